// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"
#include "mac/tdd_relay.h"
#include "node/fault_advice.h"
#include "node/forwarder.h"
#include "node/radio_node.h"
#include "node/relay_harq.h"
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
    relay_node(const radio_plan& plan, int loop_delay, int threads = 1);
    relay_node(const mac_plan& plan, int loop_delay, int threads = 1);
    ~relay_node() override { stop_workers(); }

private:
    struct reverse_link {
        reverse_link(const mac_plan& plan, audience whom, size_t lanes)
            : mac(plan.delay),
              harq(plan, lanes),
              listener(slot_layout::for_turns,
                       plan.lowest().words->book()->n(),
                       std::move(whom),
                       lanes)
        {
        }

        tdd_relay mac;
        relay_harq harq;
        slot_listener listener;
        lateness_meter lateness{ from_destination };
    };

    //! What was so when a slot began.
    struct lane_state {
        bool is_reverse = false, is_ready = false, with_words = false;
        bool echo_is_on_time = false, echo_is_off_time = false;
        std::shared_ptr<split_codec> codec;
        double due = 0;                 // the sample at which the destination should be
        std::optional<double> lateness; // of one that only a search has found
        relay_sender::target where{};
    };

    relay_node(
        const radio_plan& plan, int loop_delay, int threads, audience whom, int patience);

    void begin(slot_turn& turn) override;
    void decode(const slot_turn& turn) override;
    burst_parts answer(const slot_turn& turn) override;
    bool can_read_ahead(uint16_t number, size_t open) const override;
    void describe(double sample_rate, radio_status& status) const override;

    void hear_source(slot_turn& turn, lane_state& own);
    void hear_destination(slot_turn& turn, lane_state& own, reverse_link& link);
    control forward(const slot_turn& turn, const lane_state& own);
    std::optional<control> answer_to(const slot_turn& turn, const lane_state& own);
    bool report(const slot_turn& turn, reverse_link& link, control& what);
    bool is_ready() const;

    int d_delay;
    slot_reader& d_reader;
    forwarder d_forwarder;
    std::optional<reverse_link> d_link;
    noise_causes d_noise;
    std::vector<lane_state> d_lanes;
    float d_amplitude = 1;
    bool d_ended = false;
};

} // namespace gr::ldpcl
