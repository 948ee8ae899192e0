// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/loop_probe.h"

#include "base/random.h"
#include "phy/ofdm.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr int longest_loop = 512; // samples
constexpr size_t length = 2560, probes = 72;
constexpr size_t long_length = 16 * length;

} // namespace

loop_probe::loop_probe(double sample_rate)
    : d_rate(sample_rate),
      d_probe(long_length),
      d_zeros(std::max(burst_padding::lead(sample_rate, length), burst_padding::tail)),
      d_samples(2 * (long_length + longest_loop))
{
    random_bits random(3);
    const slot_layout narrow(1, 1);
    const pilot_set& place = narrow.pilot_sets[1];
    grid rows(long_length / narrow.symbol_length() * narrow.fft_size);
    for (size_t row = 0; row < rows.size(); row += narrow.fft_size)
        for (const uint32_t element : span(place.pilots).first(place.training_elements))
            rows[row + element % narrow.fft_size] =
                place.values[random.below(place.training_elements)];
    ofdm(narrow.fft_size, narrow.subcarrier_power).modulate(rows, {}, d_probe);
    d_results.reserve(probes);
}

int loop_probe::most_samples() { return long_length + 2 * length; }

void loop_probe::jump(int64_t index)
{
    d_samples.restart(index);
    d_due.reset(); // an overflow says nothing about this lead: try it again
}

double loop_probe::lead() const
{
    constexpr size_t each = 3; // so that one stall of the host does not decide
    constexpr double longest = 0.1, ratio = 0.8; // seconds, down to 0.6 ms
    const size_t step = d_results.size() % probes / each;
    return longest * std::pow(ratio, step);
}

span<const complex> loop_probe::probe() const
{
    return span<const complex>(d_probe).first(d_results.size() < probes ? length
                                                                        : long_length);
}

std::optional<burst_parts> loop_probe::step()
{
    if (d_due &&
        d_samples.end() >= *d_due + static_cast<int64_t>(probe().size()) + longest_loop) {
        if (d_results.size() < probes)
            d_results.push_back(examine(d_samples.at(*d_due)));
        else
            fit(d_samples.at(*d_due));
        d_due.reset();
    }
    d_samples.drop_before(d_due.value_or(d_samples.end()));
    if (d_due || finished() || d_samples.end() == 0) // the first sample brings the time
        return std::nullopt;
    const int64_t opening = d_samples.end() + std::llround(lead() * d_rate);
    d_due = opening + static_cast<int64_t>(d_zeros.size());
    return burst_parts{ { d_zeros, opening },
                        { probe() },
                        { d_zeros, std::nullopt, true } };
}

void loop_probe::fit(const complex* heard)
{
    d_finished = true;
    if (std::any_of(
            d_results.begin(), d_results.end(), [](auto one) { return one.heard; }))
        d_echo = echo_model::fit(d_probe, { heard, heard + long_length });
}

probe_result loop_probe::examine(const complex* heard) const
{
    std::array<float, longest_loop> powers{};
    for (int delay = 0; delay < longest_loop; delay++) {
        complex match;
        volk_32fc_x2_conjugate_dot_prod_32fc(
            &match, heard + delay, d_probe.data(), length);
        powers[delay] = std::norm(match);
    }
    const float highest = *std::max_element(powers.begin(), powers.end());
    std::nth_element(powers.begin(), powers.begin() + longest_loop / 2, powers.end());
    // Times the median, which noise passes at one lag in 10^12.
    constexpr float unlikely = 40;
    return { lead(), highest > unlikely * powers[longest_loop / 2] };
}

} // namespace gr::ldpcl
