// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_layout.h"

#include "base/random.h"
#include "base/require.h"

#include <algorithm>
#include <numeric>

namespace gr::ldpcl {
namespace {

complex draw_qpsk(random_bits& random, float power)
{
    const auto level = [&] {
        return static_cast<float>((random() & 1) != 0 ? -M_SQRT1_2 : M_SQRT1_2);
    };
    const float real = level();
    return complex(real, level()) * std::sqrt(power);
}

std::vector<complex> draw_scrambling(random_bits& random, size_t count)
{
    constexpr std::array<complex, 4> quarters = {
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
    };
    std::vector<complex> turns(count);
    std::generate(turns.begin(), turns.end(), [&] { return quarters[random() & 3]; });
    return turns;
}

//! Subcarriers count from the lowest, and skip DC.
uint32_t element_at(const slot_layout& layout, int symbol, int subcarrier)
{
    return symbol * layout.fft_size + layout.first_column() + subcarrier +
           (subcarrier >= layout.half_band ? 1 : 0);
}

namespace first_waveform {

constexpr int subcarriers = 60, tracking_pilots = 5,
              data_subcarriers = subcarriers - 2 * tracking_pilots, header_symbols = 4;
constexpr int pilot_subcarrier(int pilot_set, int pilot)
{
    return 12 * pilot + 3 + 5 * pilot_set;
}
int symbols_for(int n) { return header_symbols + (n - 1) / (2 * data_subcarriers) + 1; }

void place_pilots(slot_layout& layout)
{
    random_bits random(1);
    for (int s = 0; s < 2; s++) {
        pilot_set& one = layout.pilot_sets[s];
        one.training_symbol = 2 * s;
        one.training_elements = one.control_elements = subcarriers;
        for (int subcarrier = 0; subcarrier < 2 * subcarriers; subcarrier++)
            one.pilots.push_back(element_at(
                layout, 2 * s + subcarrier / subcarriers, subcarrier % subcarriers));
        for (int subcarrier = 0; subcarrier < subcarriers; subcarrier++)
            one.values.push_back(draw_qpsk(random, 1));
        const auto sign_of = [&](int bit) {
            const int part = (7 * bit + 3) % (2 * subcarriers);
            const complex value = layout.pilot_sets[0].values[part / 2];
            return part % 2 == 0 ? value.real() : value.imag();
        };
        for (int subcarrier = 0; subcarrier < subcarriers; subcarrier++)
            one.values.emplace_back(sign_of(2 * subcarrier), sign_of(2 * subcarrier + 1));
        for (int i = 0; i < (layout.symbols() - header_symbols) * tracking_pilots; i++) {
            one.pilots.push_back(element_at(layout,
                                            header_symbols + i / tracking_pilots,
                                            pilot_subcarrier(s, i % tracking_pilots)));
            one.values.push_back(one.values[i % subcarriers]);
        }
    }
}

void lay_out(slot_layout& layout)
{
    layout.pilot_sets.resize(2);
    layout.fft_size = 128;
    layout.half_band = subcarriers / 2;
    layout.tile_symbols = symbols_for(layout.n);
    layout.subcarrier_power =
        slot_layout::rms * slot_layout::rms / (data_subcarriers + tracking_pilots);
    place_pilots(layout);

    std::vector<uint32_t> free;
    for (int symbol = header_symbols; symbol < layout.symbols(); symbol++)
        for (int subcarrier = 0; subcarrier < subcarriers; subcarrier++)
            if (subcarrier != pilot_subcarrier(0, subcarrier / 12) &&
                subcarrier != pilot_subcarrier(1, subcarrier / 12))
                free.push_back(element_at(layout, symbol, subcarrier));
    for (int s = 0; s < 2; s++) {
        pilot_set& one = layout.pilot_sets[s];
        random_bits random(2, s);
        one.scrambling = draw_scrambling(random, free.size());
        std::vector<uint32_t> order(free.size());
        std::iota(order.begin(), order.end(), 0);
        random.shuffle(order);
        one.data.resize(free.size());
        for (size_t i = 0; i < free.size(); i++)
            one.data[order[i]] = free[i];
    }
}

} // namespace first_waveform

// What the waveforms from 2 on have in common.
namespace tiled {

constexpr int training_symbol = 3;

// A slot is no shorter than one of waveform 1, so that a delay D that covers a host's
// latency there does so here. Of up to twice as many tiles, the fullest count wins.
void choose_size(slot_layout& layout, int data_elements)
{
    const int word = (layout.n + 1) / 2;
    const int shortest =
        first_waveform::symbols_for(layout.n) * (128 + layout.cyclic_prefix);
    const int least = (shortest - 1) / layout.tile_length() + 1,
              most_blocks = layout.is_lean() ? slot_layout::most_lean_blocks
                                             : slot_layout::most_blocks;
    double fullest = 0;
    // Shares of the resource elements; less is not worth a longer slot.
    constexpr double full_enough = 0.95, fuller = 0.01;
    for (int tiles = least; tiles <= 2 * least && fullest < full_enough; tiles++) {
        const int blocks = std::min(tiles * data_elements / word, most_blocks);
        if (const double share = 1.0 * blocks * word / (tiles * data_elements);
            share > fullest + fuller) {
            fullest = share;
            layout.tiles = tiles;
            layout.blocks = blocks;
        }
    }
}

//! For pilots that have their places, of which the first so many are \p training.
void draw_pilots(slot_layout& layout, size_t training)
{
    for (size_t s = 0; s < layout.pilot_sets.size(); s++) {
        pilot_set& one = layout.pilot_sets[s];
        one.training_symbol = training_symbol;
        one.training_elements = training;
        one.control_elements = one.pilots.size() - one.training_elements;
        random_bits values(4, s);
        for (size_t i = 0; i < layout.tiles * one.pilots.size(); i++)
            one.values.push_back(draw_qpsk(values, layout.pilot_power));
    }
}

void place_data(slot_layout& layout, random_bits& random)
{
    std::vector<bool> taken(layout.tile_elements());
    for (const pilot_set& one : layout.pilot_sets)
        for (const uint32_t element : one.pilots)
            taken[element] = true;
    std::vector<uint32_t> free;
    for (int symbol = 0; symbol < layout.symbols(); symbol++)
        for (int subcarrier = 0; subcarrier < 2 * layout.half_band; subcarrier++)
            if (!taken[element_at(layout, symbol % layout.tile_symbols, subcarrier)])
                free.push_back(element_at(layout, symbol, subcarrier));
    random.shuffle(free);
    const size_t word = (layout.n + 1) / 2;
    free.resize(layout.blocks * word);
    for (pilot_set& one : layout.pilot_sets) {
        one.data = free;
        one.scrambling = draw_scrambling(random, word);
    }
    // Two words add up to a lattice point only if they are turned alike.
    layout.pilot_sets[layout.pilot_set_of(from_destination)].scrambling =
        layout.pilot_sets[0].scrambling;
}

} // namespace tiled

namespace second_waveform {

using tiled::training_symbol;
constexpr int subcarriers = 240, symbols = 8;
constexpr int all_pilots = 420, data_elements = symbols * subcarriers - all_pilots;

//! Each pilot set gets one subcarrier of every \p group.
void place_training(slot_layout& layout, int group, random_bits& random)
{
    for (int subcarrier = 0; subcarrier < subcarriers; subcarrier += group) {
        std::vector<int> some(group);
        std::iota(some.begin(), some.end(), subcarrier);
        random.shuffle(some);
        for (size_t s = 0; s < layout.pilot_sets.size(); s++)
            layout.pilot_sets[s].pilots.push_back(
                element_at(layout, training_symbol, some[s]));
    }
}

// The control elements are the pilots too, once they are read. In each symbol they form a
// comb, which confuses a path with a much later one. The combs are staggered so that the
// confusion turns by 3/7 of a cycle a symbol, which no moving channel does.
void add_control_element(slot_layout& layout, int pilot_set, int count, int subcarrier)
{
    const int row = (5 * count + 2 * pilot_set) % (symbols - 1);
    layout.pilot_sets[pilot_set].pilots.push_back(
        element_at(layout, row + (row >= training_symbol ? 1 : 0), subcarrier));
}

// The band's edges have neighbours on one side only, and get more resource elements.
void place_control(slot_layout& layout)
{
    if (layout.pilot_sets.size() == 2) {
        for (int subcarrier = 0, i = 0; subcarrier < subcarriers; subcarrier++) {
            const int inside = std::min(subcarrier, subcarriers - 1 - subcarrier);
            for (const int end = i + (inside < 2 ? 3 : inside < 8 ? 2 : 1); i < end; i++)
                add_control_element(layout, i % 2, i / 2, subcarrier);
        }
        return;
    }
    for (int i = 0; i < 100; i++)
        for (int pilot_set = 0; pilot_set < 3; pilot_set++)
            add_control_element(layout,
                                pilot_set,
                                i,
                                i < 2    ? i
                                : i > 97 ? 140 + i
                                         : 3 + (i - 2) * 233 / 95);
}

// Waveform 3 shares the same count of pilots among three pilot sets. Each pilot set's
// have the same energy as in waveform 2, and are too few to show a curve in time.
void lay_out(slot_layout& layout)
{
    const int pilot_sets = layout.is_two_way() ? 3 : 2;
    constexpr float pilot_energy = 1.5 * all_pilots / 2;
    layout.pilot_sets.resize(pilot_sets);
    layout.fft_size = 320;
    layout.half_band = subcarriers / 2;
    layout.tile_symbols = symbols;
    layout.orders = pilot_sets == 2 ? 3 : 2;
    layout.pilot_power = pilot_energy * static_cast<float>(pilot_sets) / all_pilots;
    layout.subcarrier_power =
        slot_layout::rms * slot_layout::rms * symbols / (data_elements + pilot_energy);
    tiled::choose_size(layout, data_elements);
    random_bits random(3);
    const int group = pilot_sets == 2 ? 3 : 6;
    place_training(layout, group, random);
    place_control(layout);
    tiled::draw_pilots(layout, subcarriers / group);
    tiled::place_data(layout, random);
}

} // namespace second_waveform

// Longer symbols spend less on the cyclic prefix, and their spectrum falls off sooner, so
// the band can be wider. The pilots are what five blocks of 1000 leave of a tile.
namespace lean_waveform {

constexpr int symbols = 7, data_elements = 2500;

//! Each pilot set gets one subcarrier of each of \p count equal stretches.
void place_training(slot_layout& layout, int count, random_bits& random)
{
    const int subcarriers = 2 * layout.half_band;
    for (int i = 0; i < count; i++) {
        const int first = i * subcarriers / count;
        std::vector<int> some((i + 1) * subcarriers / count - first);
        std::iota(some.begin(), some.end(), first);
        random.shuffle(some);
        for (size_t s = 0; s < layout.pilot_sets.size(); s++)
            layout.pilot_sets[s].pilots.push_back(
                element_at(layout, tiled::training_symbol, some[s]));
    }
}

// Staggered combs, as in waveform 2, and denser at the band's edges.
void place_control(slot_layout& layout, int count)
{
    constexpr int edge = 3; // elements, in neighbouring subcarriers
    const int subcarriers = 2 * layout.half_band, inner = subcarriers - 2 * edge;
    std::vector<bool> taken(layout.tile_elements());
    for (const pilot_set& one : layout.pilot_sets)
        for (const uint32_t element : one.pilots)
            taken[element] = true;
    for (int i = 0; i < count; i++) {
        const int place = i < edge            ? i
                          : i >= count - edge ? subcarriers - count + i
                                              : edge + (2 * (i - edge) + 1) * inner /
                                                           (2 * (count - 2 * edge));
        for (size_t s = 0; s < layout.pilot_sets.size(); s++) {
            const int symbol = (3 * i + 2 * static_cast<int>(s)) % symbols;
            int subcarrier = place;
            while (taken[element_at(layout, symbol, subcarrier)])
                subcarrier += 2 * i < count ? 1 : -1;
            taken[element_at(layout, symbol, subcarrier)] = true;
            layout.pilot_sets[s].pilots.push_back(element_at(layout, symbol, subcarrier));
        }
    }
}

void lay_out(slot_layout& layout)
{
    const bool sums = layout.is_two_way();
    const int training = sums ? 46 : 48, control = sums ? 100 : 130;
    layout.pilot_sets.resize(sums ? 3 : 2);
    layout.fft_size = sums ? 528 : 512;
    layout.half_band = sums ? 210 : 204;
    layout.tile_symbols = symbols;
    layout.orders = 2;
    // A tenth of the energy or a little more, so that a control field is read as far down
    // as in waveform 2.
    layout.pilot_power = sums ? 2.25f : 1.75f;
    layout.subcarrier_power =
        slot_layout::rms * slot_layout::rms * symbols /
        (data_elements + layout.pilot_power * static_cast<float>(training + control));
    tiled::choose_size(layout, data_elements);
    random_bits random(3);
    place_training(layout, training, random);
    place_control(layout, control);
    tiled::draw_pilots(layout, training);
    tiled::place_data(layout, random);
}

} // namespace lean_waveform
} // namespace

slot_layout::slot_layout(int waveform, int n)
    : waveform(require_within("the waveform", waveform, 1, waveforms)),
      n(require_within("a radio's n", n, 1, 65536))
{
    if (waveform == 1)
        first_waveform::lay_out(*this);
    else if (is_lean())
        lean_waveform::lay_out(*this);
    else
        second_waveform::lay_out(*this);
    for (pilot_set& one : pilot_sets) {
        for (const uint32_t pilot : one.pilots)
            one.columns.push_back(pilot % fft_size);
        one.block_bits.resize(elements());
        for (size_t i = 0; i < one.data.size(); i++)
            one.block_bits[one.data[i]] = 1 << i / block_elements();
    }
}

std::array<int, 2> sought_waveforms(int expected)
{
    if (expected == slot_layout::for_turns)
        return { 2, expected };
    if (expected == slot_layout::for_sums || expected == slot_layout::former_for_sums)
        return { slot_layout::former_for_sums, slot_layout::for_sums };
    return { 1, 2 };
}

int longest_slot(int expected_waveform, int n)
{
    const auto [one, other] = sought_waveforms(expected_waveform);
    return std::max(slot_layout(one, n).length(), slot_layout(other, n).length());
}

} // namespace gr::ldpcl
