// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/link_rates.h>
#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

//! How the two directions share the air.
enum class link_mode {
    turns,    //!< only the relay need be full duplex, and it may be absent
    sum,      //!< both ends send at once, and the relay forwards the sum of their words
    automatic //!< sums while the ends line up well enough at the relay, and else turns
};

//! All that the three radios of an adaptive link agree on. The rest they work out.
struct LDPCL_API link_plan {
    /*!
     * \param sample_rate in samples a second
     * \param delay D, the slots that each node has for its round trip through its host:
     * a power of two up to 512, from 4 for turns and else from 16; unless given, 16
     * up to 2 MS/s, and more in step with a higher rate
     * \param timeout seconds without progress after which bytes are given up; 0 is never
     * \param half_duplex the relay hears and sends by turns, as a comparison
     * \param mode all but turns need three full-duplex radios
     * \param rates the MCS table; null is that of the rate-* presets
     */
    explicit link_plan(double sample_rate = 2e6,
                       std::optional<int> delay = std::nullopt,
                       double timeout = 10,
                       bool half_duplex = false,
                       link_mode mode = link_mode::turns,
                       link_rates::sptr rates = nullptr);

    double sample_rate;
    int delay = 0;
    double timeout;
    bool half_duplex;
    link_mode mode;
    int slot_length; //!< in samples
    link_rates::sptr rates;
};

//! One end's view of an adaptive link. The setting and the levels are those of the
//! direction in which it sends.
struct link_status {
    double seconds = 0; //!< of samples heard
    bool up = false;    //!< the other end's reports are coming in
    //! Of bytes: all that it sends has been confirmed, and all that it is sent delivered.
    bool complete = false;
    std::string failure; //!< why it gave up, if it did

    std::string preset, split; //!< no split while the relay is silent
    double rate = 0;           //!< bits a dimension
    double backoff_db = 0, relay_backoff_db = 0;
    //! On the data subcarriers, equalised, at the nominal amplitude, as reported.
    std::optional<double> first_hop_db, direct_db, second_hop_db;
    int turns = 0;        //!< its slots in every 16
    bool summing = false; //!< the other end sends in them too

    uint64_t confirmed_bytes = 0, delivered_bytes = 0; //!< sent; received
    uint64_t acknowledged_bytes = 0; //!< confirmed, or held behind a gap
    uint64_t resent_blocks = 0;
    uint64_t dropped_packets = 0; //!< that found the queue full, or were no PDUs of bytes

    //! On the radio's clock: the first sample sent, and the last byte delivered.
    std::optional<double> first_time, last_time;

    //! Blocks of which only cosets were sent again; resent_blocks counts the plain
    //! repeats.
    uint64_t coset_repeats = 0;
    uint64_t stale_packets = 0; //!< IP packets that were given up for their age

    //! The three levels as SNRs over the whole sampled band.
    std::optional<double> first_hop_band_db, direct_band_db, second_hop_band_db;
};

} // namespace gr::ldpcl
