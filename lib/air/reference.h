// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/channel.h"

#include <gnuradio/ldpcl/air.h>

#include <deque>

namespace gr::ldpcl {

/*!
 * \brief A radio's crystal, from which its sample clock and its carrier both come.
 *
 * Times are in samples of a true clock; places are in the radio's own samples.
 */
class reference
{
public:
    reference(const scenario::radio& flaws,
              scenario::node which,
              double sample_rate,
              uint64_t seed);

    //! Makes it valid for some 10,000 samples either side of \p time, which never falls.
    void move_to(int64_t time);

    //! From \p time on it runs as \p other does. Its clock takes no step.
    void become(reference other, int64_t time);

    //! The samples by which the radio's clock is ahead.
    double lead(double time) const;
    double place_at(double time) const { return time + lead(time); }
    double time_of(double place) const;

private:
    static constexpr int64_t spacing = 2048; // of the knots; its frequency holds between
    static constexpr int64_t margin = 8;     // knots on either side
    static constexpr size_t terms = 10;

    void add_knot();

    noise_source d_noise;
    double d_error, d_deviation, d_head_start = 0;
    std::array<double, terms> d_kept{}, d_weights{}, d_terms{};
    std::deque<double> d_knots{ 0 }; // the lead that wander has built up
    int64_t d_first_knot = 0;
};

} // namespace gr::ldpcl
