// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/emulated_radio.h"
#include "air/interferer.h"
#include "air/path.h"

namespace gr::ldpcl {

//! A scenario's radios and the paths between them. Whoever owns it says when time passes.
class room
{
public:
    using node = scenario::node;
    static constexpr std::array<node, 3> nodes{ scenario::source,
                                                scenario::relay,
                                                scenario::destination };

    room(const scenario& setting, double sample_rate, uint64_t seed);

    emulated_radio& operator[](node radio) { return d_radios.at(radio); }
    const emulated_radio& operator[](node radio) const { return d_radios.at(radio); }

    //! In samples of a true clock.
    int64_t now() const { return d_now; }
    //! The same moment, as a number of that radio's samples.
    int64_t sample_now(node radio) const { return (*this)[radio].sample_at(d_now); }

    void tune(node radio, const rf_tuning& sending, const rf_tuning& receiving);
    //! The scenario's faults and levels count from this time, which at first is 0.
    void set_origin(int64_t time);

    //! By at most emulated_radio::step. Every radio sends what is due.
    void advance(int64_t samples);
    //! Brings a radio's receive queue up to now. Call it after each advance, or skip.
    void hear(node radio);

    //! A link's power gain over the noise's power; see path::power_gain().
    double gain_over_noise(node from, node to, double frequency) const;

private:
    void carry(path& way, double place, span<complex> heard);

    double d_sample_rate, d_noise_power;
    std::vector<emulated_radio> d_radios;
    std::vector<path> d_paths;
    std::vector<interferer> d_neighbours;
    int64_t d_now = 0;
};

} // namespace gr::ldpcl
