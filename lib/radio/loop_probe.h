// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/burst_maker.h"
#include "radio/sample_window.h"

namespace gr::ldpcl {

//! One probe. Its lead is how long before its time the radio's samples asked for it.
struct probe_result {
    double lead; //!< in seconds
    bool heard;
    int loop_delay; //!< in samples
    double gain_db; //!< from sent to received samples
};

/*!
 * \brief Measures a radio's own loop by sending probes at ever shorter notice.
 *
 * The shortest notice that still comes back is the host's round trip.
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
    bool finished() const { return d_results.size() == probes; }

    static constexpr size_t length = 16 * symbol_length, probes = 72;

private:
    double lead() const;
    probe_result examine(const complex* heard) const;

    double d_rate;
    std::vector<complex> d_probe;
    sample_window d_samples;
    std::optional<int64_t> d_due;
    std::vector<probe_result> d_results;
};

} // namespace gr::ldpcl
