// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace gr::ldpcl {

//! What a node has measured and counted. What it has not measured is empty.
struct radio_status {
    bool locked = false;  //!< to a stream of slots
    bool ended = false;   //!< the source has sent its last block
    std::string mismatch; //!< how a sender's plan differs, if one was heard that does

    //! 3.7 dB over source_snr_band_db and relay_snr_band_db, as a scenario's snr_db is.
    std::optional<double> source_snr_db, relay_snr_db;
    std::optional<double> noise_dbfs;
    //! The relay's own signal over what remains, noise included, while the source sends.
    std::optional<double> cancellation_db;
    std::optional<double> carrier_offset_hz, clock_offset_ppm;

    uint64_t slots = 0;         //!< heard, or sent by the transmitter
    uint64_t blocks = 0;        //!< decoded, or sent by the transmitter
    uint64_t failed_blocks = 0; //!< heard of, but not decoded
    uint64_t direct_blocks = 0; //!< decoded without the relay
    uint64_t overflows = 0, underruns = 0, late_packets = 0;
    uint64_t lost_packets = 0; //!< on the way from the host to its radio

    std::optional<int> loop_delay; //!< the relay's, in samples, once it has heard itself
    std::optional<int> waveform;   //!< that was last heard

    //! While blocks are being lost: why, and what would work.
    std::string advice;
    //! The link that it blames, as a scenario names it, and what that lacks.
    std::string short_link;
    std::optional<double> short_db;

    //! Of the two-way scheme: how far apart the terminals' lattices are at the relay. It
    //! is the RMS over the subcarriers, and counts errors of amplitude too.
    std::optional<double> alignment_deg;
    uint64_t summed_blocks = 0; //!< that the relay decoded as the sum of two

    bool mirrored = false; //!< what it hears has I and Q swapped, which it undoes
    //! What the advice blames, in a word: noise, fading, echo, delay_spread, distortion,
    //! clipping, late, slow, rate or carrier.
    std::string cause;
    //! While it loses samples for being too slow: the sample rate that it could hold.
    std::optional<double> sustainable_rate;
    //! On an adaptive link: the share of its latest symbols that another transmitter has
    //! hit.
    std::optional<double> interference;

    //! Each sender's SNR over the whole sampled band. The radios' flaws count as noise.
    std::optional<double> source_snr_band_db, relay_snr_band_db;
};

} // namespace gr::ldpcl
