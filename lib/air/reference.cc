// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/reference.h"

#include "air/draws.h"

#include <algorithm>

namespace gr::ldpcl {

// A crystal's Allan deviation is flat over the times that matter here: flicker noise of
// frequency. Gauss-Markov terms whose time constants lie a factor of 4 apart add up to
// that, and the Allan deviation is then the deviation of each.
reference::reference(const scenario::radio& flaws,
                     scenario::node which,
                     double sample_rate,
                     uint64_t seed)
    : d_deviation(1e-9 * flaws.wander_ppb)
{
    constexpr uint32_t shared = 3; // as if it were a fourth radio's
    const uint32_t crystal = flaws.shared_reference ? shared : uint32_t{ which };
    random_bits random(seed, air_stream::radio + 2 * crystal);
    d_error = 1e-6 * (flaws.ppm + (2 * draw_share(random) - 1) * flaws.max_ppm);
    d_noise = { seed, air_stream::wander + crystal };
    double seconds = 1e-3;
    for (size_t i = 0; i < terms; i++, seconds *= 4) {
        const double decay = spacing / sample_rate / seconds;
        d_kept[i] = std::exp(-decay);
        // A term that is quicker than the knots partly averages out between them.
        d_weights[i] = std::sqrt(2 / decay * std::tanh(decay / 2));
    }
    move_to(0);
}

void reference::add_knot()
{
    const uint64_t knot = d_first_knot + d_knots.size() - 1;
    std::array<float, terms> fresh{};
    if (d_deviation > 0)
        draw_noise(d_noise, knot, 1, fresh.data(), terms);
    double sum = 0;
    for (size_t i = 0; i < terms; i++) {
        const double kept = knot == 0 ? 0 : d_kept[i];
        d_terms[i] = kept * d_terms[i] + std::sqrt(1 - kept * kept) * fresh[i];
        sum += d_weights[i] * d_terms[i];
    }
    d_knots.push_back(d_knots.back() + sum * d_deviation * spacing);
}

void reference::move_to(int64_t time)
{
    while (d_first_knot + static_cast<int64_t>(d_knots.size()) <= time / spacing + margin)
        add_knot();
    for (; d_first_knot < time / spacing - margin; d_first_knot++)
        d_knots.pop_front();
}

void reference::become(reference other, int64_t time)
{
    other.move_to(time);
    other.d_head_start =
        lead(static_cast<double>(time)) - other.lead(static_cast<double>(time));
    *this = std::move(other);
}

double reference::lead(double time) const
{
    const double knots = time / spacing - static_cast<double>(d_first_knot);
    const auto knot = static_cast<size_t>(
        std::clamp(knots, 0.0, static_cast<double>(d_knots.size() - 2)));
    const double before = d_knots[knot], after = d_knots[knot + 1];
    return d_head_start + time * d_error + before +
           (knots - static_cast<double>(knot)) * (after - before);
}

double reference::time_of(double place) const
{
    auto time = static_cast<double>((d_first_knot + margin) * spacing);
    for (int round = 0; round < 3; round++) // each leaves 2e-4 of the error, at most
        time = place - lead(time);
    return time;
}

} // namespace gr::ldpcl
