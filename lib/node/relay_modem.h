// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/fault_advice.h"
#include "node/relaying_modem.h"

namespace gr::ldpcl {

//! A relay that follows the source. It answers in the source's waveform, codebook and
//! split.
class relay_modem : public relaying_modem
{
public:
    relay_modem(const radio_plan& plan, int loop_delay);

    slot_stream& reader() final { return d_reader; }
    const slot_stream& reader() const final { return d_reader; }
    radio_status status(double sample_rate) const final;

protected:
    relay_modem(const radio_plan& plan,
                int loop_delay,
                const audience& whom,
                int margin,
                turn_taking turns);

    struct answer {
        std::optional<control> what;
        float amplitude = 1;
    };

    //! To the reader's slot.
    virtual answer respond();

    //! Decodes the reader's slot, if the source was heard in it.
    std::optional<control> hear_source(bool with_words);

    virtual void advise(double sample_rate, radio_status& status) const;

    slot_reader d_reader;

private:
    std::optional<burst_parts> answer_next() override;
    bool is_losing() const;
    impairment blamed() const;

    int d_delay, d_margin;
    bool d_ended = false;
};

} // namespace gr::ldpcl
