// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/lattice.h"

#include "base/random.h"
#include "base/require.h"
#include "lattice/bit_kernels.h"
#include "lattice/kernels.h"

#include <algorithm>

namespace gr::ldpcl {

namespace {

//! Only then can every word of the lower code be lifted to a lattice point.
void require_nested(const code& lower, const code& upper)
{
    require(upper.n() == lower.n(),
            "the upper code has n = {}, and the lower {}",
            upper.n(),
            lower.n());
    require(upper.checks() == upper.n() - upper.k(),
            "the upper code's checks must be independent");
    std::vector<uint8_t> bits(lower.k()), word(lower.n());
    word_encoder encoder(impl(lower));
    random_bits random(0);
    constexpr int trials = 40; // each misses a bad check with chance 1/2
    for (int trial = 0; trial < trials; trial++) {
        std::generate(bits.begin(), bits.end(), [&] { return random() & 1; });
        encoder.encode(bits.data(), word.data());
        require(
            impl(upper).matrix().accepts(word.data()),
            "the upper code is not nested: its checks must be sums of the lower code's");
    }
}

} // namespace

lattice::lattice(std::vector<code::sptr> codes)
    : d_codes(std::move(codes)), d_weights(d_codes[0]->n(), 1)
{
    d_solvers.push_back(impl(*d_codes[0]).solver());
    for (int level = 1; level < levels(); level++) {
        require_nested(*d_codes[level - 1], *d_codes[level]);
        std::vector<int> candidates = d_solvers.back().parity_columns();
        std::sort(candidates.begin(), candidates.end());
        d_solvers.emplace_back(checks(level), candidates);
    }
    for (int level = 0; level < levels(); level++) {
        d_deciding.emplace_back(n(), (2 << level) - 1);
        for (const int column : d_solvers[level].parity_columns()) {
            d_weights[column] = 2 << level;
            d_deciding[level][column] = (1 << level) - 1;
        }
    }
    if (levels() > 1 && checks(1).rows() * row_words() < checks(1).edges()) {
        d_upper_rows.resize(checks(1).rows() * row_words());
        for (int r = 0; r < checks(1).rows(); r++)
            for (const uint32_t column : checks(1).row(r))
                d_upper_rows[r * row_words() + column / 64] |= uint64_t{ 1 }
                                                               << column % 64;
    }
}

double lattice::log_volume() const
{
    double bits = 0;
    for (const parity_solver& level : d_solvers)
        bits += level.rank();
    return bits / static_cast<double>(n());
}

point_maker::point_maker(const lattice& lattice)
    : d_lattice(lattice),
      d_staircase(impl(*lattice.codes()[0]).fast_encoder()),
      d_plane(lattice.row_words() + 1),
      d_overlaps(lattice.checks(lattice.levels() - 1).rows()),
      d_bytes(lattice.n()),
      d_syndrome(lattice.checks(0).rows()),
      d_multiple(lattice.n())
{
    for (int level = 0; level < lattice.levels(); level++)
        d_work.push_back(lattice.solver(level).make_workspace());
}

//! Bit \p level of each check's sum over d_bytes.
void point_maker::find_syndrome(int level)
{
    const parity_matrix& checks = d_lattice.checks(level);
    const size_t rows = checks.rows();
    uint8_t* const syndrome = d_syndrome.data();
    if (level == 0 || d_lattice.upper_rows().empty()) {
        checks.sums(d_bytes.data(), syndrome);
    } else {
        std::fill_n(syndrome, rows, 0);
        for (int plane = 0; plane <= level; plane++) {
            if (bitwise().pack(d_bytes.data(),
                               plane,
                               reinterpret_cast<uint8_t*>(d_plane.data()),
                               d_bytes.size()) >>
                    plane ==
                0)
                break;
            bitwise().overlaps(d_lattice.upper_rows().data(),
                               d_plane.data(),
                               d_lattice.row_words(),
                               d_overlaps.data(),
                               rows);
            for (size_t r = 0; r < rows; r++)
                syndrome[r] += d_overlaps[r] << plane;
        }
    }
    for (size_t r = 0; r < rows; r++)
        syndrome[r] = (syndrome[r] >> level) & 1;
}

void point_maker::complete_level(int level, int32_t* u)
{
    const parity_solver& solver = d_lattice.solver(level);
    kernels().masked_bytes(
        u, d_lattice.deciding_bits(level).data(), d_bytes.data(), d_lattice.n());
    if (level == 0 && d_staircase) {
        kernels().set_bits(d_staircase->parity(d_bytes.data()),
                           u + d_lattice.n() - solver.rank(),
                           solver.rank());
        return;
    }
    find_syndrome(level);
    solver.solve(d_syndrome.data(), d_work[level]);
    const uint8_t* parity = d_work[level].parity.data();
    for (const int column : solver.parity_columns())
        u[column] = (u[column] & ~(1 << level)) | (*parity++ << level);
}

void point_maker::complete(int32_t* u)
{
    for (int level = 0; level < d_lattice.levels(); level++)
        complete_level(level, u);
}

// Builds the lattice point nearest u / q a depth at a time, since a coordinate can be
// rounded only once its parity bits are known.
void point_maker::reduce(int32_t* u, int q)
{
    const size_t n = d_lattice.n();
    int32_t* const multiple = d_multiple.data();
    for (int level = 0; level <= d_lattice.levels(); level++) {
        kernels().nearest_multiple(u, multiple, d_lattice.weights().data(), q, n);
        if (level < d_lattice.levels())
            complete_level(level, multiple);
    }
    for (size_t i = 0; i < n; i++) // unsigned, so that wild input wraps without harm
        u[i] = static_cast<int32_t>(static_cast<uint32_t>(u[i]) -
                                    q * static_cast<uint32_t>(multiple[i]));
}

} // namespace gr::ldpcl
