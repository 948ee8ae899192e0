// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/burst_maker.h"
#include "phy/sample_window.h"

#include <gnuradio/ldpcl/echo_model.h>

namespace gr::ldpcl {

//! One probe. Its lead is how long before its time the radio's samples asked for it.
struct probe_result {
    double lead; //!< in seconds
    bool heard;
};

/*!
 * \brief Measures a radio's own loop by sending probes at ever shorter notice.
 *
 * The shortest notice that still comes back is the host's round trip. A last, long
 * probe shows how much of the echo can be cancelled.
 */
class loop_probe
{
public:
    explicit loop_probe(double sample_rate);

    sample_window& samples() { return d_samples; }
    void jump(int64_t index);

    //! The next probe, when one is due.
    std::optional<burst_parts> step();

    const std::vector<probe_result>& results() const { return d_results; }
    bool finished() const { return d_finished; }

    //! Null until finished, and if no probe was heard.
    echo_model::sptr echo() const { return d_echo; }

    //! The most samples that one step gives.
    static int most_samples();

private:
    double lead() const;
    span<const complex> probe() const;
    probe_result examine(const complex* heard) const;
    void fit(const complex* heard);

    double d_rate;
    std::vector<complex> d_probe, d_zeros;
    sample_window d_samples;
    std::optional<int64_t> d_due;
    std::vector<probe_result> d_results;
    echo_model::sptr d_echo;
    bool d_finished = false;
};

} // namespace gr::ldpcl
