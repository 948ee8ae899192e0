// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/transport.h"

#include "base/require.h"
#include "scheme/transport_mapper.h"

#include <algorithm>
#include <list>
#include <mutex>

namespace gr::ldpcl {
namespace {

using level_codes = std::vector<code::sptr>;

constexpr int widest_side = 128; // that trellis shaping takes

//! The two lattices of the rate-* presets, for any length.
struct lattice_recipe {
    int checks, upper_checks; // in a thousand coordinates
    std::map<int, double> degrees;
};

const lattice_recipe dense_recipe{
    500, 25, { { 3, 0.56 }, { 4, 0.13 }, { 5, 0.1 }, { 12, 0.21 } }
};
const lattice_recipe sparse_recipe{ 910, 110, { { 3, 0.9 }, { 4, 0.1 } } };

level_codes construct_lattice(int n, const lattice_recipe& recipe)
{
    constexpr int upper_weight = 3;  // for a low floor
    constexpr int fewest_upper = 12; // tell 220 columns of that weight apart
    const int upper = std::max(n * recipe.upper_checks / 1000, fewest_upper);
    const code::sptr lower =
        code::make(n, n - (n * recipe.checks / 1000 - upper), 1, recipe.degrees);
    return { lower, lower->nested(upper, 1, upper_weight) };
}

//! Constructing one takes a second, and a plan asks for it several times.
level_codes kept_lattice(int n, const lattice_recipe& recipe)
{
    constexpr size_t most_kept = 8; // both, at a few lengths
    static std::mutex mutex;
    static std::list<std::pair<std::pair<int, int>, level_codes>> kept;
    const std::lock_guard lock(mutex);
    const std::pair key(n, recipe.checks);
    for (const auto& [other, codes] : kept)
        if (other == key)
            return codes;
    kept.emplace_front(key, construct_lattice(n, recipe));
    kept.resize(std::min(kept.size(), most_kept));
    return kept.front().second;
}

double bits_of_side(int side, bool trellis)
{
    return std::log2(side) + (trellis ? 0.5 : 0);
}

codebook::sptr with_side(const level_codes& codes, int side, bool trellis)
{
    codebook_options options{ { side, side / 2, side / 4 },
                              trellis ? shaping::trellis : shaping::hypercube };
    options.sizes.resize(trellis ? 1 : codes.size() + 1);
    options.upper_code = codes.size() > 1 ? codes[1] : nullptr;
    return codebook::make(codes[0], options);
}

//! The least codebook on this lattice that holds the digits; null if there is none.
codebook::sptr least_on(const level_codes& codes, int q)
{
    const size_t n = codes[0]->n();
    const int period = 1 << codes.size();
    for (int side = std::max(q / period, 1) * period; side <= widest_side; side += period)
        if (auto made = with_side(codes, side, n % 2 == 0);
            static_cast<size_t>(made->bits()) >= transport_mapper::bits(n, q))
            return made;
    return nullptr;
}

//! The one of the lowest rate, on either recipe.
codebook::sptr made_to_measure(int n, int q)
{
    // Trellis shaping takes pairs, and gives 1.5 bits or more.
    const bool trellis = n % 2 == 0 && q > 2;
    const size_t needed = transport_mapper::bits(n, q);
    constexpr int period = 4; // of two levels
    std::multimap<double, std::pair<int, const lattice_recipe*>> by_rate;
    for (int side = period; side <= widest_side; side += period)
        for (const lattice_recipe* recipe : { &dense_recipe, &sparse_recipe })
            by_rate.emplace(bits_of_side(side, trellis) - recipe->checks / 1000.0,
                            std::pair(side, recipe));
    for (const auto& [rate, choice] : by_rate)
        if (rate * n >= static_cast<double>(needed))
            if (auto made =
                    with_side(kept_lattice(n, *choice.second), choice.first, trellis);
                static_cast<size_t>(made->bits()) >= needed)
                return made;
    return nullptr;
}

codebook::sptr chosen_transport(const codebook_impl& book, int q)
{
    const int n = book.n();
    const size_t needed = transport_mapper::bits(n, q);
    for (size_t halves = 2; n == 1000 && halves <= 10; halves++)
        if (halves * n / 2 + n / 10 >= needed)
            if (auto preset = kept_preset(fmt::format("rate-{:.1f}", halves / 2.0));
                static_cast<size_t>(preset->bits()) >= needed)
                return preset;
    if (n == 5000 || n == 20000 || n == 48000)
        return least_on(kept_preset(fmt::format("steady-{}", n))->codes(), q);

    constexpr int shortest = 64;       // that has room for the recipes' heaviest columns
    constexpr double spare_bits = 0.1; // in a dimension: what the recipes may leave too
    const bool has_two_levels = book.lattice().levels() == 2 && n % 2 == 0;
    if (n < shortest || has_two_levels)
        if (auto own = least_on(book.codes(), q);
            n < shortest || (own && own->rate() <= std::log2(q) + spare_bits))
            return own;
    return made_to_measure(n, q);
}

} // namespace

codebook::sptr transport_for(const codebook_impl& book, int q)
{
    codebook::sptr chosen = chosen_transport(book, q);
    require(chosen != nullptr,
            "no codebook of length {} can carry digits below {}",
            book.n(),
            q);
    return chosen;
}

} // namespace gr::ldpcl
