// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/staircase.h"

#include <cstring>
#include <tuple>

namespace gr::ldpcl {
namespace {

//! Work goes in whole chunks, from the last, so what overshoots is overwritten later.
using chunk = uint8_t __attribute__((vector_size(16)));
constexpr size_t half = sizeof(chunk), width = 2 * half;

struct piece {
    chunk low{}, high{};

    piece& add(const uint8_t* from)
    {
        chunk first, second;
        std::memcpy(&first, from, half);
        std::memcpy(&second, from + half, half);
        low ^= first;
        high ^= second;
        return *this;
    }

    void store(uint8_t* to) const
    {
        std::memcpy(to, &low, half);
        std::memcpy(to + half, &high, half);
    }
};

//! A block twice over, so that every rotation of it is one stretch.
void double_up(const uint8_t* block, size_t size, uint8_t* to)
{
    for (const size_t start : { size_t{ 0 }, size })
        for (size_t at = 0; at < size; at += width)
            piece().add(block + at).store(to + start + at);
}

} // namespace

std::optional<staircase> staircase::of(const parity_matrix& matrix)
{
    staircase made;
    const size_t size = made.d_size = matrix.circulant(),
                 rows = made.d_rows = matrix.rows() / size;
    if (size < 8 || rows < 3 || rows * size < width || matrix.columns() <= matrix.rows())
        return std::nullopt;
    const size_t first = made.d_columns = matrix.columns() / size - rows;
    std::vector<std::vector<int>> taps(rows);
    std::vector<std::pair<size_t, size_t>> heavy; // row and shift
    for (size_t row = 0; row < rows; row++) {
        size_t steps = 0;
        for (const uint32_t one : matrix.row(static_cast<int>(row * size))) {
            const size_t column = one / size, shift = one % size;
            if (column < first)
                taps[row].push_back(static_cast<int>(2 * size * column + shift));
            else if (column == first)
                heavy.emplace_back(row, shift);
            else if (shift == 0 && column - first - row <= 1)
                steps++;
            else
                return std::nullopt;
        }
        if (steps != (row == 0 || row == rows - 1 ? 1 : 2))
            return std::nullopt;
    }
    if (heavy.size() != 3 || heavy[0].first != 0 || heavy[2].first != rows - 1 ||
        heavy[0].second != heavy[2].second)
        return std::nullopt;
    made.d_outer_shift = heavy[0].second;
    std::tie(made.d_middle_row, made.d_middle_shift) = heavy[1];
    made.d_doubled.resize(2 * size * (first + 1) + width);
    made.d_taps = parity_matrix(static_cast<int>(made.d_doubled.size()), taps);
    made.d_sums.resize((rows + 1) * (size + width));
    made.d_parity.resize(rows * size + width);
    return made;
}

const uint8_t* staircase::parity(const uint8_t* word)
{
    const size_t size = d_size, rows = d_rows, stride = size + width;
    uint8_t* const doubled = d_doubled.data();
    uint8_t* const sums = d_sums.data();
    for (size_t column = 0, end = d_columns; column < end; column++)
        double_up(word + column * size, size, doubled + 2 * size * column);
    for (size_t at = 0; at < size; at += width) {
        piece total;
        for (size_t row = 0; row < rows; row++) {
            piece sum;
            for (const uint32_t tap : d_taps.row(static_cast<int>(row)))
                sum.add(doubled + tap + at);
            sum.store(sums + row * stride + at);
            total.add(sums + row * stride + at);
        }
        total.store(sums + rows * stride + at);
    }

    // The total is the first parity block, turned by the middle shift.
    uint8_t* const total = doubled + 2 * size * d_columns;
    double_up(sums + rows * stride, size, total);
    const uint8_t* const first = total + (size - d_middle_shift) % size;
    const uint8_t* const outer = total + (size + d_outer_shift - d_middle_shift) % size;
    uint8_t* const parity = d_parity.data();
    for (size_t at = (size - 1) / width * width + width; at > 0;) {
        at -= width;
        piece().add(first + at).store(parity + at);
        piece running = piece().add(outer + at);
        for (size_t row = 0; row + 1 < rows; row++) {
            if (row == d_middle_row)
                running.add(total + at);
            running.add(sums + row * stride + at).store(parity + (row + 1) * size + at);
        }
    }
    return parity;
}

} // namespace gr::ldpcl
