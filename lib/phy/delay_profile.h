// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/ofdm.h"

#include <memory>
#include <optional>

namespace gr::ldpcl {

//! Where a sender's paths lie, so that a receiver can keep them all within the cyclic
//! prefix.
class delay_profile
{
public:
    explicit delay_profile(const slot_layout& layout);

    //! Takes a row that holds the channel.
    void add(span<const complex> channel);
    void forget() { d_count = 0; }

    //! Shares of the strongest path's power. A strong path sets the timing, a weak one
    //! may go on doing so, and a faint one still harms if it is outside the cyclic
    //! prefix.
    static constexpr float strong = 0.1f, weak = 0.01f, faint = 1e-3f;

    //! In samples after the slot's start.
    struct extent {
        int first, last;
    };

    //! Of the paths that have \p share of the strongest's power, and stand out of the
    //! noise.
    std::optional<extent> paths(float share) const;

    //! The same, with the strongest that lie beyond the cyclic prefix, however far.
    std::optional<extent> all_paths(float share) const;

private:
    static constexpr int widest = 40;

    int middle() const { return static_cast<int>(d_powers.size()) / 2; }
    //! Widens \p found by the peaks over \p least, within \p reach.
    std::optional<extent>
    peaks(float least, int reach, std::optional<extent> found) const;

    std::shared_ptr<ofdm> d_ofdm; // of all copies, as only one of them learns
    std::vector<float> d_window;
    std::vector<complex> d_row;
    std::vector<float> d_powers;        // a delay of 0 is in the middle
    float d_noise = 0, d_strongest = 0; // of the near: lower quartile, greatest
    int d_count = 0;
};

//! The delay of a channel's centre of power, in samples.
double mean_delay(span<const complex> row);

} // namespace gr::ldpcl
