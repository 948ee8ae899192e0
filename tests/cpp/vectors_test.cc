// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/real_matrix.h"
#include "base/rotator.h"
#include "base/vectors.h"
#include "helpers.h"
#include "signals.h"

#include <Eigen/Core>

#include <numeric>

using namespace gr::ldpcl;

class vectors_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(vectors_test);
    CPPUNIT_TEST(each_loop_matches_a_plain_one);
    CPPUNIT_TEST(a_rotator_keeps_its_phase);
    CPPUNIT_TEST(a_matrix_multiplies_as_eigens_does);
    CPPUNIT_TEST_SUITE_END();

    using samples = std::vector<complex>;

    //! Sizes that leave every kind of tail.
    template <typename Check>
    static void for_each_target_and_size(Check check)
    {
        on_every_target([&] {
            for (const size_t size : { 0, 1, 3, 8, 15, 31, 32, 33, 67, 257 })
                check(size);
        });
    }

    //! \p loop works in place on all of \p before but its last sample.
    template <typename Loop, typename Plain>
    static void assert_gives(const samples& before, Loop loop, Plain plain)
    {
        samples after = before;
        loop(span(after).first(after.size() - 1));
        for (size_t i = 0; i + 1 < after.size(); i++)
            ASSERT_BETWEEN(0, std::abs(after[i] - plain(i)), 2e-5);
        CPPUNIT_ASSERT(after.back() == before.back());
    }

    void each_loop_matches_a_plain_one()
    {
        gaussian_source random(1);
        for_each_target_and_size([&](size_t size) {
            const samples x = random.values(size + 1), a = random.values(size),
                          b = random.values(size);
            const std::vector<float> real = random.word(size);
            const complex c = random();
            assert_gives(
                x,
                [&](auto io) { subtract_offset(c, io); },
                [&](size_t i) { return x[i] - c; });
            assert_gives(
                x,
                [&](auto io) { multiply(io, span(a), io); },
                [&](size_t i) { return x[i] * a[i]; });
            assert_gives(
                x,
                [&](auto io) { multiply(io, span(real), io); },
                [&](size_t i) { return x[i] * real[i]; });
            assert_gives(
                x,
                [&](auto io) { multiply(io, c, io); },
                [&](size_t i) { return x[i] * c; });
            assert_gives(
                x,
                [&](auto io) { conjugate(io, io); },
                [&](size_t i) { return std::conj(x[i]); });
            assert_gives(
                x,
                [&](auto io) { add_multiple(a, c, io); },
                [&](size_t i) { return x[i] + a[i] * c; });
            assert_gives(
                x,
                [&](auto io) { subtract_products(io, a, b, io); },
                [&](size_t i) { return x[i] - a[i] * b[i]; });
            const complex d = random();
            assert_gives(
                x,
                [&](auto io) { add_image(io, c, d, io); },
                [&](size_t i) { return x[i] * c + std::conj(x[i]) * d; });
            assert_gives(
                x,
                [&](auto io) { combine_two(io, c, a, d, io); },
                [&](size_t i) { return x[i] * c + a[i] * d; });
            assert_gives(
                x,
                [&](auto io) { multiply_conjugate(io, a, 0.5f, io); },
                [&](size_t i) { return x[i] * std::conj(a[i]) * 0.5f; });
            const auto within = [](float part) { return std::abs(part) < 1 ? part : 0; };
            assert_gives(
                x,
                [&](auto out) { copy_within(1, a, out); },
                [&](size_t i) {
                    return complex(within(a[i].real()), within(a[i].imag()));
                });
            float distance = 0;
            for (size_t i = 0; i < size; i++)
                distance += std::norm(a[i] - b[i]) * real[i];
            ASSERT_BETWEEN(-1e-3, weighted_distance(a, b, real) - distance, 1e-3);
            complex sum = 0;
            for (size_t i = 0; i < size; i++)
                sum += a[i] * std::conj(x[i]);
            ASSERT_BETWEEN(0, std::abs(inner(a, x) - sum), 1e-4);
            ASSERT_BETWEEN(
                0, std::abs(sum_of(a) - std::reduce(a.begin(), a.end())), 1e-4);
        });
    }

    void a_rotator_keeps_its_phase()
    {
        constexpr double frequency = -0.123456789, first = 1e8 + 0.25;
        const rotator tone(frequency);
        gaussian_source random(2);
        const auto check = [&](size_t size) {
            const samples x = random.values(size + 1);
            const complex c = random();
            const auto wave = [&](size_t i) {
                const double cycles = frequency * (first + static_cast<double>(i));
                return c * complex(std::polar(1.0, 2 * M_PI * std::fmod(cycles, 1)));
            };
            assert_gives(
                x,
                [&](auto io) { tone.apply(io, first, io, c); },
                [&](size_t i) { return x[i] * wave(i); });
            assert_gives(
                x,
                [&](auto io) { tone.add(first, io, c); },
                [&](size_t i) { return x[i] + wave(i); });
        };
        for_each_target_and_size(check);
        check(100'000);
    }

    void a_matrix_multiplies_as_eigens_does()
    {
        gaussian_source random(3);
        for_each_target_and_size([&](size_t rows) {
            for (const int columns : { 1, 6, 21 }) {
                const std::vector<float> entries = random.word(rows * columns);
                const samples in = random.values(columns);
                const Eigen::MatrixXf matrix = Eigen::MatrixXf::Map(
                    entries.data(), static_cast<Eigen::Index>(rows), columns);
                const Eigen::VectorXcf product =
                    matrix.lazyProduct(Eigen::VectorXcf::Map(in.data(), columns));
                assert_gives(
                    random.values(rows + 1),
                    [&](auto out) { real_matrix(matrix).apply(in, out); },
                    [&](size_t i) { return product(static_cast<Eigen::Index>(i)); });
            }
        });
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(vectors_test);
