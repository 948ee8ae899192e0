// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/loop_probe.h"

#include "base/random.h"

#include <numeric>

namespace gr::ldpcl {
namespace {

constexpr int longest_loop = 512; // samples

} // namespace

loop_probe::loop_probe(double sample_rate)
    : d_rate(sample_rate), d_probe(length), d_samples(2 * (length + longest_loop))
{
    random_bits random(3);
    grid symbols(length / symbol_length);
    for (bins& symbol : symbols)
        for (complex& value : symbol)
            value = training(from_relay)[random.below(bin_count)];
    ofdm().modulate(symbols.data(), static_cast<int>(symbols.size()), 0, d_probe.data());
    d_results.reserve(probes);
}

void loop_probe::jump(int64_t index)
{
    d_samples.restart(index);
    d_due.reset(); // an overflow says nothing about this lead: try it again
}

//! Three probes at each lead, from 100 ms down to 0.6 ms.
double loop_probe::lead() const
{
    const size_t step = d_results.size() / 3;
    return 0.1 * std::pow(0.8, step);
}

std::optional<burst_parts> loop_probe::step()
{
    if (d_due &&
        d_samples.end() >= *d_due + static_cast<int64_t>(length) + longest_loop) {
        d_results.push_back(examine(d_samples.at(*d_due)));
        d_due.reset();
    }
    d_samples.drop_before(d_due.value_or(d_samples.end()));
    if (d_due || finished() || d_samples.end() == 0) // the first sample brings the time
        return std::nullopt;
    d_due = d_samples.end() + std::llround(lead() * d_rate);
    return burst_parts{ { d_probe.data(), length, d_due, true } };
}

probe_result loop_probe::examine(const complex* heard) const
{
    std::array<float, longest_loop> powers{};
    for (int delay = 0; delay < longest_loop; delay++) {
        complex match;
        volk_32fc_x2_conjugate_dot_prod_32fc(
            &match, heard + delay, d_probe.data(), length);
        powers[delay] = std::norm(match / (length * bin_count * bin_power));
    }
    const auto peak = std::max_element(powers.begin(), powers.end());
    const auto delay = static_cast<int>(peak - powers.begin());
    // Paths add up; a probe that fills a share of the band shows each 1 / share times.
    const float gain = std::accumulate(peak - std::min(delay, 8),
                                       std::min(peak + 12, powers.end()),
                                       0.0f) *
                       bin_count / fft_size;
    const float highest = *peak;
    std::nth_element(powers.begin(), powers.begin() + longest_loop / 2, powers.end());
    return { lead(),
             highest > 40 * powers[longest_loop / 2],
             delay,
             10 * std::log10(gain + 1e-30) };
}

} // namespace gr::ldpcl
