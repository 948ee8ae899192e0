// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"
#include "mac/tdd_relay.h"
#include "node/fault_advice.h"
#include "node/forwarder.h"
#include "node/radio_node.h"
#include "phy/lateness_meter.h"

namespace gr::ldpcl {

/*!
 * \brief A relay on the source's timing. It answers in the waveform, codebook and split
 * that it hears.
 *
 * On an adaptive link it forwards the destination's turns too. It tells the destination
 * how late it is, and answers it only once it is on time.
 */
class relay_node final : public radio_node
{
public:
    relay_node(const radio_plan& plan, int loop_delay);
    relay_node(const mac_plan& plan, int loop_delay);

private:
    struct reverse_link {
        reverse_link(const radio_plan& plan, audience whom)
            : mac(plan.delay), listener(plan.waveform, plan.book->n(), std::move(whom))
        {
        }

        tdd_relay mac;
        slot_listener listener;
        lateness_meter lateness{ from_destination };
    };

    relay_node(const radio_plan& plan, int loop_delay, audience whom, int patience);

    void hear(uint16_t number) override;
    burst_parts answer(uint16_t number) override;
    void describe(double sample_rate, radio_status& status) const override;

    void hear_source(uint16_t number);
    void hear_destination(uint16_t number, reverse_link& link);
    void decode(slot_listener& listener, bool with_words);
    void report(uint16_t number, const slot_listener& listener, reverse_link& link);
    bool is_ready() const;
    bool is_losing() const;
    impairment blamed() const;

    int d_delay;
    slot_reader& d_reader;
    forwarder d_forwarder;
    std::optional<reverse_link> d_link;
    noise_causes d_noise;
    std::optional<control> d_answer; // to the slot just heard
    float d_amplitude = 1;
    bool d_ended = false;
};

} // namespace gr::ldpcl
