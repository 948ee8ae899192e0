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

std::vector<complex> draw_turns(random_bits& random, size_t count)
{
    constexpr std::array<complex, 4> quarters = {
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
    };
    std::vector<complex> turns(count);
    std::generate(turns.begin(), turns.end(), [&] { return quarters[random() & 3]; });
    return turns;
}

//! Bins count from the lowest, and skip DC.
uint32_t cell_at(const slot_layout& layout, int symbol, int bin)
{
    return symbol * layout.fft_size + layout.first_column() + bin +
           (bin >= layout.half_band ? 1 : 0);
}

namespace first_waveform {

constexpr int bins = 60, pilots = 5, data_bins = bins - 2 * pilots, header_symbols = 4;
constexpr int pilot_bin(int seat, int pilot) { return 12 * pilot + 3 + 5 * seat; }
int symbols_for(int n) { return header_symbols + (n - 1) / (2 * data_bins) + 1; }

void place_known(slot_layout& layout)
{
    random_bits random(1);
    for (int s = 0; s < 2; s++) {
        seat& one = layout.seats[s];
        one.training_symbol = 2 * s;
        one.training_cells = one.control_cells = bins;
        for (int bin = 0; bin < 2 * bins; bin++)
            one.known.push_back(cell_at(layout, 2 * s + bin / bins, bin % bins));
        for (int bin = 0; bin < bins; bin++)
            one.values.push_back(draw_qpsk(random, 1));
        const auto sign_of = [&](int bit) {
            const int part = (7 * bit + 3) % (2 * bins);
            const complex value = layout.seats[0].values[part / 2];
            return part % 2 == 0 ? value.real() : value.imag();
        };
        for (int bin = 0; bin < bins; bin++)
            one.values.emplace_back(sign_of(2 * bin), sign_of(2 * bin + 1));
        for (int i = 0; i < (layout.symbols() - header_symbols) * pilots; i++) {
            one.known.push_back(
                cell_at(layout, header_symbols + i / pilots, pilot_bin(s, i % pilots)));
            one.values.push_back(one.values[i % bins]);
        }
    }
}

void lay_out(slot_layout& layout)
{
    layout.seats.resize(2);
    layout.fft_size = 128;
    layout.half_band = bins / 2;
    layout.tile_symbols = symbols_for(layout.n);
    layout.bin_power = slot_layout::rms * slot_layout::rms / (data_bins + pilots);
    place_known(layout);

    std::vector<uint32_t> free;
    for (int symbol = header_symbols; symbol < layout.symbols(); symbol++)
        for (int bin = 0; bin < bins; bin++)
            if (bin != pilot_bin(0, bin / 12) && bin != pilot_bin(1, bin / 12))
                free.push_back(cell_at(layout, symbol, bin));
    for (int s = 0; s < 2; s++) {
        seat& one = layout.seats[s];
        random_bits random(2, s);
        one.turns = draw_turns(random, free.size());
        std::vector<uint32_t> order(free.size());
        std::iota(order.begin(), order.end(), 0);
        random.shuffle(order);
        one.data.resize(free.size());
        for (size_t i = 0; i < free.size(); i++)
            one.data[order[i]] = free[i];
    }
}

} // namespace first_waveform

namespace second_waveform {

constexpr int bins = 240, symbols = 8, training_symbol = 3;
constexpr int known_cells = 420, data_cells = symbols * bins - known_cells;

// A slot is no shorter than one of waveform 1, so that a delay D that covers a host's
// latency there does so here. Of up to twice as many tiles, the fullest count wins.
void choose_size(slot_layout& layout)
{
    const int word = (layout.n + 1) / 2;
    const int shortest = first_waveform::symbols_for(layout.n) * (128 + layout.prefix);
    const int least = (shortest - 1) / layout.tile_length() + 1;
    double fullest = 0;
    // Shares of the cells; less is not worth a longer slot.
    constexpr double full_enough = 0.95, fuller = 0.01;
    for (int tiles = least; tiles <= 2 * least && fullest < full_enough; tiles++) {
        const int blocks = std::min(tiles * data_cells / word, slot_layout::most_blocks);
        if (const double share = 1.0 * blocks * word / (tiles * data_cells);
            share > fullest + fuller) {
            fullest = share;
            layout.tiles = tiles;
            layout.blocks = blocks;
        }
    }
}

//! Each seat gets one bin of every \p group.
void place_training(slot_layout& layout, int group, random_bits& random)
{
    for (int bin = 0; bin < bins; bin += group) {
        std::vector<int> some(group);
        std::iota(some.begin(), some.end(), bin);
        random.shuffle(some);
        for (size_t s = 0; s < layout.seats.size(); s++)
            layout.seats[s].known.push_back(cell_at(layout, training_symbol, some[s]));
    }
}

// The control cells are the pilots too, once they are read. In each symbol they form a
// comb, which confuses a path with a much later one. The combs are staggered so that the
// confusion turns by 3/7 of a cycle a symbol, which no moving channel does.
void add_control_cell(slot_layout& layout, int seat, int count, int bin)
{
    const int row = (5 * count + 2 * seat) % (symbols - 1);
    layout.seats[seat].known.push_back(
        cell_at(layout, row + (row >= training_symbol ? 1 : 0), bin));
}

// The band's edges have neighbours on one side only, and get more cells.
void place_control(slot_layout& layout)
{
    if (layout.seats.size() == 2) {
        for (int bin = 0, i = 0; bin < bins; bin++) {
            const int inside = std::min(bin, bins - 1 - bin);
            for (const int end = i + (inside < 2 ? 3 : inside < 8 ? 2 : 1); i < end; i++)
                add_control_cell(layout, i % 2, i / 2, bin);
        }
        return;
    }
    for (int i = 0; i < 100; i++)
        for (int seat = 0; seat < 3; seat++)
            add_control_cell(layout,
                             seat,
                             i,
                             i < 2    ? i
                             : i > 97 ? 140 + i
                                      : 3 + (i - 2) * 233 / 95);
}

void place_known(slot_layout& layout, random_bits& random)
{
    const int group = layout.seats.size() == 2 ? 3 : 6;
    place_training(layout, group, random);
    place_control(layout);
    for (size_t s = 0; s < layout.seats.size(); s++) {
        seat& one = layout.seats[s];
        one.training_symbol = training_symbol;
        one.training_cells = bins / group;
        one.control_cells = one.known.size() - one.training_cells;
        random_bits values(4, s);
        for (size_t i = 0; i < layout.tiles * one.known.size(); i++)
            one.values.push_back(draw_qpsk(values, layout.known_power));
    }
}

// Waveform 3 shares the same count of known cells among three seats. Each seat's have the
// same energy as in waveform 2, and are too few to show a curve in time.
void lay_out(slot_layout& layout)
{
    const int seats = layout.waveform == slot_layout::two_way ? 3 : 2;
    constexpr float known_energy = 1.5 * known_cells / 2;
    layout.seats.resize(seats);
    layout.fft_size = 320;
    layout.half_band = bins / 2;
    layout.tile_symbols = symbols;
    layout.orders = seats == 2 ? 3 : 2;
    layout.known_power = known_energy * static_cast<float>(seats) / known_cells;
    layout.bin_power =
        slot_layout::rms * slot_layout::rms * symbols / (data_cells + known_energy);
    choose_size(layout);
    random_bits random(3);
    place_known(layout, random);

    std::vector<bool> taken(layout.tile_cells());
    for (const seat& one : layout.seats)
        for (const uint32_t cell : one.known)
            taken[cell] = true;
    std::vector<uint32_t> free;
    for (int symbol = 0; symbol < layout.symbols(); symbol++)
        for (int bin = 0; bin < bins; bin++)
            if (!taken[cell_at(layout, symbol % symbols, bin)])
                free.push_back(cell_at(layout, symbol, bin));
    random.shuffle(free);
    const size_t word = (layout.n + 1) / 2;
    free.resize(layout.blocks * word);
    for (seat& one : layout.seats) {
        one.data = free;
        one.turns = draw_turns(random, word);
    }
    // Two words add up to a lattice point only if they are turned alike.
    layout.seats[layout.seat_of(from_destination)].turns = layout.seats[0].turns;
}

} // namespace second_waveform
} // namespace

slot_layout::slot_layout(int waveform, int n)
    : waveform(require_within("the waveform", waveform, 1, two_way)),
      n(require_within("a radio's n", n, 1, 65536))
{
    if (waveform == 1)
        first_waveform::lay_out(*this);
    else
        second_waveform::lay_out(*this);
}

} // namespace gr::ldpcl
