// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/sample_window.h"
#include "phy/slot_layout.h"

#include <memory>
#include <optional>

namespace gr::ldpcl {

/*!
 * \brief Recognises slots that no search finds, as their rate or carrier is too far off.
 *
 * Whatever those are, the signal repeats after one FFT length, in its cyclic prefixes,
 * and after one slot, in its pilots. So its autocorrelation has two peaks, whose lags are
 * in a known ratio.
 */
class signal_survey
{
public:
    struct finding {
        double stretch; //!< the samples that a slot takes, over those that it should
        double cfo;     //!< roughly, in cycles a sample
    };

    explicit signal_survey(const slot_layout& layout);
    ~signal_survey();
    signal_survey(const signal_survey&) = delete;
    signal_survey& operator=(const signal_survey&) = delete;

    //! Takes what is new in the window, or some of it.
    void add(const sample_window& samples);
    void forget();

    const std::optional<finding>& found() const { return d_found; }

private:
    struct transform;

    void add_block();
    void judge();
    double cfo_by_edge() const;

    int d_fft_size, d_slot_length;
    double d_half_band;                     // in cycles a sample
    std::unique_ptr<transform> d_transform; // made at the first use
    std::vector<complex> d_block, d_spectrum;
    std::vector<float> d_powers;
    int64_t d_next = 0;
    size_t d_filled = 0, d_blocks = 0;
    std::optional<finding> d_found;
};

} // namespace gr::ldpcl
