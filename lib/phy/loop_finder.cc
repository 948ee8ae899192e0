/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/loop_finder.h"

#include "base/random.h"
#include "base/vectors.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gr::ldpcl {

// A well-isolated relay never hears itself, and should not spend its time on this. The
// few looks are at random, or they would keep step with the turns.
bool loop_finder::wants_look() const
{
    constexpr uint64_t prompt_looks = 16; // in a row: the probes, and as many again
    constexpr int rarely = 64;            // slots to a look, which then costs little
    return !d_found && (d_looks < prompt_looks || d_last ||
                        random_bits(10, d_looks).below(rarely) == 0);
}

std::optional<int> loop_finder::look(span<complex> sent,
                                     size_t elements,
                                     const sample_window& heard,
                                     int64_t expected)
{
    const bool wanted = wants_look();
    d_looks++;
    if (!wanted)
        return std::nullopt;
    std::optional<int> lag = lag_of(sent, elements, heard, expected);
    d_mirrored = !lag;
    if (d_mirrored) {
        conjugate(sent, sent);
        lag = lag_of(sent, elements, heard, expected);
    }
    const std::optional<int> before = std::exchange(d_last, lag);
    d_found = lag && before && std::abs(*lag - *before) <= 2;
    return d_found ? lag : std::nullopt;
}

std::optional<int> loop_finder::lag_of(span<const complex> sent,
                                       size_t elements,
                                       const sample_window& heard,
                                       int64_t expected)
{
    std::array<float, 2 * longest + 1> scores{}; // squared correlations
    const auto count = static_cast<int64_t>(sent.size());
    const float energy = energy_in(sent);
    for (int64_t at = std::max(expected - longest, heard.first());
         at <= std::min(expected + longest, heard.end() - count);
         at++) {
        const span<const complex> there = heard.part(at, count);
        scores[at - expected + longest] =
            std::norm(inner(there, sent)) / (energy * energy_in(there) + 1e-30f);
    }
    constexpr float unlikely = 21; // times that, which one look in a million reaches
    constexpr int earliest = 24;   // samples before the strongest path: a room's spread
    constexpr float sidelobe = 0.06f; // of the strongest, just over a sinc's first
    // Other signals have a mean of 1 / resource elements. The loop is the first path,
    // which need not be the strongest.
    const float least = unlikely / static_cast<float>(elements);
    const auto best = std::max_element(scores.begin(), scores.end()) - scores.begin();
    std::optional<int> lag;
    for (auto i = std::max<ptrdiff_t>(best - earliest, 0); i <= best && !lag; i++)
        if (scores[i] > std::max(least, sidelobe * scores[best]) &&
            (i == best || scores[i] > scores[i + 1]))
            lag = static_cast<int>(i - longest);
    return lag;
}

} // namespace gr::ldpcl
