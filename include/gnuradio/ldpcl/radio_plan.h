// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/radio_status.h>
#include <gnuradio/ldpcl/split.h>

#include <optional>

namespace gr::ldpcl {

//! What a radio_receiver gives for a block that it could not decode, or never heard.
enum class lost_blocks {
    drop, //!< nothing
    keep, //!< zeros in its place
    guess //!< its likeliest point, or zeros if nothing of it was heard
};

//! All that three radios agree on. Gains, offsets and noise they find for themselves.
struct LDPCL_API radio_plan {
    /*!
     * \param book the codebook, of length 65,536 at most
     * \param split see split::make(); empty picks coset:4 where the codebook allows
     * \param delay D, the slots that the relay has for hearing, decoding and sending;
     * unless given, 20 up to 2 MS/s, and as many as last as long at a higher rate
     * \param sample_rate in samples a second
     * \param burst_slots has no effect: a sender keeps to one long burst
     * \param waveform what the source sends, 1 or 2; a receiver recognises either
     */
    explicit radio_plan(const codebook::sptr& book,
                        const std::string& split = "",
                        std::optional<int> delay = std::nullopt,
                        double sample_rate = 2e6,
                        int burst_slots = 0,
                        int waveform = 2);

    codebook::sptr book;
    ldpcl::split::sptr split;
    int delay = 0;
    double sample_rate;
    int burst_slots;
    int waveform;
    int slot_length = 0; //!< in samples
    int slot_blocks = 0; //!< that a slot carries
};

} // namespace gr::ldpcl
