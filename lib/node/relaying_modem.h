// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/slot_forwarder.h"

#include <utility>

namespace gr::ldpcl {

//! Any relay, from the samples that it hears to the burst that it sends.
class relaying_modem
{
public:
    virtual ~relaying_modem() = default;

    virtual slot_stream& reader() = 0;
    virtual const slot_stream& reader() const = 0;
    sample_window& samples() { return reader().samples(); }

    void jump(int64_t index) { reader().jump(index); }
    void interrupt() { d_forwarder.bursts().interrupt(); }

    //! What to send for the next slot; empty once the samples are used up.
    std::optional<burst_parts> step()
    {
        if (auto parts = answer_next())
            return parts;
        const bool closes =
            std::exchange(d_draining, false) && d_forwarder.bursts().is_open();
        return closes ? std::optional(d_forwarder.bursts().close()) : std::nullopt;
    }

    //! No more samples will come, so step() closes the burst. Returns whether one is
    //! open.
    bool drain() { return d_draining = d_forwarder.bursts().is_open(); }

    //! One past the last sample sent.
    int64_t sent_until() const { return d_forwarder.bursts().end(); }

    virtual radio_status status(double sample_rate) const
    {
        radio_status all;
        reader().describe(sample_rate, all);
        d_forwarder.describe(reader().listener(), all);
        return all;
    }

protected:
    relaying_modem(const radio_plan& plan, int loop_delay) : d_forwarder(plan, loop_delay)
    {
    }

    //! Empty if the reader has no next slot yet.
    virtual std::optional<burst_parts> answer_next() = 0;

    slot_forwarder d_forwarder;

private:
    bool d_draining = false;
};

} // namespace gr::ldpcl
