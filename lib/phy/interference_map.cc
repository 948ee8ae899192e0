// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/interference_map.h"

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {
namespace {

constexpr int group_columns = 16; // which hold seven pilots of each sender, in a tile

} // namespace

interference_map::interference_map(const slot_layout& layout)
    : d_layout(layout),
      d_symbols(layout.symbols()),
      d_groups((layout.fft_size - 1) / group_columns + 1),
      d_sums(d_groups.size()),
      d_excess(layout.elements())
{
    d_pilots.reserve(layout.pilot_sets.size() * layout.pilot_sets[0].values.size());
}

void interference_map::clear()
{
    d_pilots.clear();
    d_hit = {};
}

// By their medians, which a narrow signal hardly moves.
void interference_map::measure_symbols()
{
    std::sort(d_pilots.begin(), d_pilots.end(), [](pilot one, pilot other) {
        return one.element < other.element;
    });
    auto first = d_pilots.begin();
    for (int symbol = 0; symbol < d_layout.symbols(); symbol++) {
        const uint32_t next = (symbol + 1) * d_layout.fft_size;
        const auto end = std::partition_point(
            first, d_pilots.end(), [=](pilot one) { return one.element < next; });
        const auto middle = first + (end - first) / 2;
        std::nth_element(first, middle, end, [](pilot one, pilot other) {
            return one.left < other.left;
        });
        // The mean scatters less, once what lies far over the median is cut off.
        constexpr float most = 6; // times the median: noise passes it once in 64
        float sum = 1e-30f;
        for (auto one = first; one != end; ++one)
            sum += std::min(one->left, most * middle->left);
        d_symbols[symbol] = sum / static_cast<float>(std::max<ptrdiff_t>(end - first, 1));
        first = end;
    }
}

void interference_map::find_bursts()
{
    // Of two symbols with 18 pilots each, one has so much more noise once in 30,000.
    constexpr float contrast = 4.5f;
    const float least = *std::min_element(d_symbols.begin(), d_symbols.end());
    float sum = 0, count = 0;
    for (const float level : d_symbols)
        if (level <= contrast * least) {
            sum += level;
            count++;
        }
    d_clean = sum / count;
    for (float& level : d_symbols) {
        level = level > contrast * (least + d_clean) / 2 ? level - d_clean : 0;
        d_hit.bursts += level > 0 ? 1 / static_cast<float>(d_symbols.size()) : 0;
    }
}

void interference_map::find_narrow()
{
    // Over the clean noise. A strong sender's distortion follows its channel, by less.
    constexpr float contrast = 7;
    // Of a group's excess, in the next: a signal may end between two pilots.
    constexpr float spilt = 0.1f;
    std::fill(d_sums.begin(), d_sums.end(), group_sums{});
    for (const pilot& one : d_pilots) {
        const float burst = d_symbols[one.element / d_layout.fft_size],
                    share = d_clean / (d_clean + burst);
        group_sums& sums = d_sums[one.element % d_layout.fft_size / group_columns];
        sums.left += (one.left - burst) * share * share;
        sums.weight += share * share;
    }
    const auto excess_in = [&](size_t group, float least) {
        constexpr float few = 2; // pilots, which say too little
        if (group >= d_sums.size() || d_sums[group].weight < few)
            return 0.0f;
        const float level = d_sums[group].left / d_sums[group].weight;
        return level > least * d_clean ? level - d_clean : 0;
    };
    for (size_t group = 0; group < d_groups.size(); group++)
        d_hit.is_narrow |= excess_in(group, contrast) > 0;
    constexpr float skirt = 2; // over the clean noise, where such a signal leaks
    for (size_t group = 0; group < d_groups.size() && d_hit.is_narrow; group++)
        d_groups[group] = std::max({ excess_in(group, skirt),
                                     spilt * excess_in(group - 1, contrast),
                                     spilt * excess_in(group + 1, contrast) });
}

void interference_map::find(bool seeks_narrow)
{
    d_hit = {};
    std::fill(d_groups.begin(), d_groups.end(), 0);
    measure_symbols();
    find_bursts();
    if (seeks_narrow)
        find_narrow();
    d_pilots.clear();
    for (int symbol = 0; symbol < d_layout.symbols() && d_hit.any(); symbol++) {
        const span<float> row = d_layout.row_of(d_excess, symbol);
        for (size_t column = 0; column < row.size(); column++)
            row[column] = d_symbols[symbol] + d_groups[column / group_columns];
    }
}

} // namespace gr::ldpcl
