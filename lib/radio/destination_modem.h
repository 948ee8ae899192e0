// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/point_decoder.h"
#include "radio/slot_reader.h"

#include <boost/circular_buffer.hpp>

namespace gr::ldpcl {

//! The destination, from the samples that it hears to the source's points.
class destination_modem
{
public:
    explicit destination_modem(const radio_plan& plan);

    sample_window& samples() { return d_reader.samples(); }
    void jump(int64_t index) { d_reader.jump(index); }

    //! Writes the next decoded point; false once the samples are used up.
    bool step(int32_t* point);

    //! No more samples will come, so step() stops waiting for the relay's words.
    //! Returns whether any block is waiting.
    bool drain()
    {
        d_draining = true;
        return !d_waiting.empty();
    }

    const std::string& mismatch() const { return d_reader.mismatch(); }
    radio_status status(double sample_rate) const;

private:
    //! The source's part of a slot, kept until the relay's word for it has come.
    struct waiting_block {
        uint16_t number;
        float variance;
        float* samples;
    };

    void take_slot();
    bool cancel_relay(const bin_powers& source);
    bool is_overdue(const waiting_block& block) const;
    bool settle(int32_t* point, bool with_resolution);

    radio_plan d_plan;
    size_t d_n;
    slot_reader d_reader;
    spreader d_spreader;
    point_decoder d_resolution_decoder, d_direct_decoder;
    std::optional<point_decoder> d_vestigial_decoder;
    std::vector<float> d_word, d_kept;
    grid d_relayed;
    std::vector<int32_t> d_resolution;
    boost::circular_buffer<waiting_block> d_waiting;
    size_t d_taken = 0;
    uint16_t d_due = 0;      // the block that the latest slot's relay word is for
    bool d_resolved = false; // d_resolution is that word, and not yet used
    bool d_draining = false;
    bool d_source_ended = false; // as its last control field said
    radio_status d_counts;
};

} // namespace gr::ldpcl
