// SPDX-License-Identifier: GPL-3.0-or-later
#include "helpers.h"
#include "lattice/parallel_decoder.h"
#include "scheme/split_impl.h"
#include "sim/channel.h"

#include <numeric>
#include <valarray>

using namespace gr::ldpcl;

class kernels_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(kernels_test);
    CPPUNIT_TEST(all_targets_send_and_decode_alike);
    CPPUNIT_TEST(threads_change_no_bit);
    CPPUNIT_TEST(abandoning_failures_loses_no_block);
    CPPUNIT_TEST(the_nearest_multiple_matches_a_search);
    CPPUNIT_TEST(a_staircase_gives_codewords);
    CPPUNIT_TEST_SUITE_END();

    static std::vector<float> noisy(const codebook& book, size_t blocks, float deviation)
    {
        std::vector<float> samples(blocks * book.n()), noise(samples.size());
        book.encode(
            random_digits(blocks * book.bits(), 2, 1).data(), samples.data(), blocks);
        draw_noise({ 1, 0 }, 0, deviation, noise.data(), noise.size());
        superpose(noise.data(), 1, samples.data(), samples.size());
        return samples;
    }

    void all_targets_send_and_decode_alike()
    {
        const code::sptr odd = code::make(122, 61);
        for (const auto& book : { codebook::preset("paper-1000"),
                                  codebook::preset("cube-1000"),
                                  codebook::preset("trellis-1000"),
                                  codebook::preset("dprime-1000"),
                                  codebook::make(odd, { { 256, 10 } }),
                                  codebook::make(odd, { {}, shaping::trellis }) })
            assert_same_on_every_target([&] {
                std::vector<float> samples = noisy(*book, 20, 0.11f);
                samples[3] = NAN;
                std::vector<uint8_t> bits(20 * book->bits());
                std::valarray<bool> ok(20);
                book->decode(samples.data(), 0.012f, bits.data(), &ok[0], 20);
                CPPUNIT_ASSERT(!ok[0]);
                samples[3] = 0;
                return std::pair(samples, bits);
            });
    }

    void threads_change_no_bit()
    {
        const auto book = codebook::preset("dprime-1000");
        const std::vector<float> samples = noisy(*book, 150, 0.118f);
        const auto decoded = [&](int threads) {
            parallel_decoder decoder(book->model(), {}, threads);
            std::vector<int32_t> points(samples.size());
            std::vector<decode_status> status(150);
            for (const size_t blocks : { 1, 40, 150 })
                decoder.decode(
                    { samples.data(), 1, 0.014f }, blocks, points.data(), status.data());
            for (const decode_status& one : status)
                points.push_back(one.converged ? one.iterations : -one.iterations);
            return points;
        };
        CPPUNIT_ASSERT(decoded(2) == decoded(1));
        CPPUNIT_ASSERT(decoded(7) == decoded(1));
    }

    void abandoning_failures_loses_no_block()
    {
        const auto book = codebook::preset("dprime-1000");
        const size_t n = book->n(), blocks = 100;
        const std::vector<float> samples = noisy(*book, blocks, 0.117f);
        const decoder_options options{ algorithm::min_sum, 20 };
        point_decoder patient(book->model(), options),
            hasty(book->model(), options, point_decoder::failures::abandoned);
        int failed = 0, saved = 0;
        for (size_t block = 0; block < blocks; block++) {
            const observation seen{ &samples[block * n], 1, 0.0137f };
            std::vector<int32_t> expected(n), point(n);
            decode_status whole, early;
            patient.decode(seen, 1, expected.data(), &whole);
            hasty.decode(seen, 1, point.data(), &early);
            CPPUNIT_ASSERT_EQUAL(whole.converged, early.converged);
            CPPUNIT_ASSERT(!whole.converged || point == expected);
            failed += whole.converged ? 0 : 1;
            saved += whole.iterations - early.iterations;
        }
        CPPUNIT_ASSERT(failed > 10 && failed < 90);
        CPPUNIT_ASSERT(saved > failed * options.max_iterations / 2);
    }

    void the_nearest_multiple_matches_a_search()
    {
        for (const int32_t step : { 1, 2, 3, 4, 6, 16 })
            for (const int32_t period : { 1, 2, 4 })
                for (int32_t known = -3; known <= 3; known++) {
                    std::vector<int32_t> u(201), low(u.size(), known);
                    std::iota(u.begin(), u.end(), -100);
                    const std::vector<int32_t> periods(u.size(), period);
                    kernels().nearest_multiple(
                        u.data(), low.data(), periods.data(), step, u.size());
                    for (size_t i = 0; i < u.size(); i++) {
                        int32_t best = known - 128 * period;
                        while (2 * (u[i] - step * best) >= step * period)
                            best += period;
                        CPPUNIT_ASSERT_EQUAL(best, low[i]);
                    }
                }
    }

    void a_staircase_gives_codewords()
    {
        for (const int size : { 11, 25, 32, 33, 64, 125 })
            for (const int rows : { 3, 4, 9 }) {
                const code::sptr binary =
                    code::make(20 * size, (20 - rows) * size, 1, {}, size);
                CPPUNIT_ASSERT(impl(*binary).fast_encoder());
                std::vector<uint8_t> word(binary->n());
                binary->encode(
                    random_digits(binary->k(), 2, size).data(), word.data(), 1);
                CPPUNIT_ASSERT(impl(*binary).matrix().accepts(word.data()));
            }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(kernels_test);
