// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/rf_tuning.h"
#include "phy/radio_time.h"

#include <array>
#include <cstdint>

/*
 * What a virtual USRP and the air's server say to each other. Both run on one host, so a
 * message is a plain struct, and perhaps samples or text after it. Samples are as on a
 * USRP's cable: 32 bits, with I in the upper half.
 *
 * The server sends a tick for each step of the air, and takes the next step once every
 * device has answered that its process is idle.
 */
namespace gr::ldpcl::wire {

constexpr uint32_t version = 1;
constexpr std::array<const char*, 3> radio_names{ "source", "relay", "destination" };
constexpr float full_scale = 32767;

enum class kind : uint32_t {
    hello,
    welcome,
    answer,
    settings,
    stream,
    sent,
    idle,
    goodbye,
    heard,
    late,
    report,
    tick
};

// From a device.

//! Gets a welcome, or an answer that refuses.
struct hello {
    static constexpr kind id = kind::hello;
    uint32_t version, radio;
};

//! Gets an answer.
struct settings {
    static constexpr kind id = kind::settings;
    rf_tuning sending, receiving;
    double sample_rate = 0; //!< 0 until the host has chosen one
    bool one_antenna = false, external_reference = false;
};

struct stream {
    static constexpr kind id = kind::stream;
    uint64_t number; //!< which its samples bear
    bool on, timed;
    radio_time time;
};

//! Samples follow.
struct sent {
    static constexpr kind id = kind::sent;
    bool timed, ends_burst;
    radio_time time;
};

struct idle {
    static constexpr kind id = kind::idle;
    bool is_full; //!< of samples that the host has not read
};

struct goodbye {
    static constexpr kind id = kind::goodbye;
};

// From the server.

struct tick {
    static constexpr kind id = kind::tick;
    radio_time now;
    double air_seconds; //!< a PPS comes at each whole one
    uint64_t played;    //!< all the samples that have left the radio's buffer
};

struct welcome {
    static constexpr kind id = kind::welcome;
    tick start;
    bool is_x310;
    int32_t packet_samples, buffer_samples;
    double master_clock_hz; //!< 0 for the product's own
};

//! The cause of a refusal follows, or nothing.
struct answer {
    static constexpr kind id = kind::answer;
};

//! Samples follow.
struct heard {
    static constexpr kind id = kind::heard;
    uint64_t stream;
    radio_time time;
    bool after_overflow;
};

//! The time of a stream's start had passed.
struct late {
    static constexpr kind id = kind::late;
    uint64_t stream;
};

struct report {
    static constexpr kind id = kind::report;
    //! As in UHD's async_metadata_t.
    enum event : uint32_t {
        burst_ack = 1,
        underflow = 2,
        seq_error = 4,
        time_error = 8,
        seq_error_in_burst = 32
    };
    event what;
    bool timed;
    radio_time time;
};

} // namespace gr::ldpcl::wire
