// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/slot_finder.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

//! Least squared correlation. Other OFDM symbols pass now and then, and
//! the control field's CRC turns those away.
constexpr float threshold = 0.2f;

} // namespace

slot_finder::slot_finder() : d_weights(stride), d_scores(stride)
{
    ofdm modem;
    std::array<complex, symbol_length> wave;
    for (const sender who : { from_source, from_relay }) {
        modem.modulate(&training(who), 1, 0, wave.data());
        std::fill_n(d_forward.get_inbuf(), span, 0);
        std::copy_n(&wave[prefix], fft_size, d_forward.get_inbuf());
        d_forward.execute();
        const float scale = 1 / (span * std::sqrt(fft_size * bin_count * bin_power));
        for (int i = 0; i < 2 * span; i++)
            d_filters[who].push_back(d_forward.get_outbuf()[i % span] * scale);
    }
}

void slot_finder::look_at(const complex* samples)
{
    d_samples = samples;
    std::copy_n(samples, span, d_forward.get_inbuf());
    d_forward.execute();
    std::array<double, span + 1> energy{};
    for (int i = 0; i < span; i++)
        energy[i + 1] = energy[i] + std::norm(samples[i]);
    const double floor = 1e-9 * energy[span] + 1e-30; // of the transform's rounding
    for (int i = 0; i < stride; i++)
        d_weights[i] = static_cast<float>(1 / (energy[i + fft_size] - energy[i] + floor));
}

std::optional<slot_finder::candidate> slot_finder::best(sender who)
{
    constexpr int half_bin = span / fft_size / 2;
    std::optional<candidate> found;
    float highest = threshold;
    for (int offset = -3 * half_bin; offset <= 3 * half_bin; offset += half_bin) {
        volk_32fc_x2_multiply_conjugate_32fc(d_reverse.get_inbuf(),
                                             d_forward.get_outbuf(),
                                             &d_filters[who][(span - offset) % span],
                                             span);
        d_reverse.execute();
        volk_32fc_magnitude_squared_32f(d_scores.data(), d_reverse.get_outbuf(), stride);
        volk_32f_x2_multiply_32f(
            d_scores.data(), d_scores.data(), d_weights.data(), stride);
        uint32_t peak = 0;
        volk_32f_index_max_32u(&peak, d_scores.data(), stride);
        if (d_scores[peak] > highest) {
            highest = d_scores[peak];
            found = { static_cast<int>(peak) - prefix,
                      static_cast<double>(offset) / span };
        }
    }
    if (found)
        found->carrier = refine(found->place, found->carrier);
    return found;
}

// A prefix and its original differ by the carrier's turn in one FFT length.
double slot_finder::refine(int place, double coarse) const
{
    complex turn = 0;
    for (const int symbol : { place, place + symbol_length })
        for (int i = symbol + 6; i < symbol + prefix - 2; i++)
            turn += d_samples[i + fft_size] * std::conj(d_samples[i]);
    return coarse +
           std::remainder(std::arg(turn) / (2 * M_PI) - coarse * fft_size, 1) / fft_size;
}

} // namespace gr::ldpcl
