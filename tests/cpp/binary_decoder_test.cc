/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/binary_decoder.h"
#include "code/code_impl.h"
#include "helpers.h"
#include "sim/channel.h"

#include <limits>

using namespace gr::ldpcl;

namespace {

struct recording_job final : decoding_job {
    recording_job(const float* input, size_t n, size_t blocks)
        : input(input), n(n), results(blocks)
    {
    }
    const float* llr(size_t block, float* /*scratch*/) override
    {
        return input + block * n;
    }
    void finish(size_t block, const uint8_t* bits, decode_status status) override
    {
        results[block].assign(bits, bits + n);
        results[block].push_back(status.iterations);
        results[block].push_back(status.converged ? 1 : 0);
    }

    const float* input;
    size_t n;
    std::vector<std::vector<uint8_t>> results; // bits, iterations, converged
};

//! All-zero words, at a noise that lets only some of them converge.
struct noisy_words {
    static constexpr size_t blocks = 150;

    explicit noisy_words(code::sptr any)
        : binary(std::move(any)), llr(blocks * binary->n())
    {
        draw_noise({ 1, 0 }, 0, 3.2f, llr.data(), llr.size());
        for (float& value : llr)
            value += 5.1f;
        llr[5] = std::numeric_limits<float>::quiet_NaN();
        llr[6] = std::numeric_limits<float>::infinity();
        llr[7] = -1e30f;
        size_t at = 0; // and each kind of wild value alone in a block
        for (const float wild : { NAN, INFINITY, 1e30f, 1e6f, 40.0f, -40.0f, -1e6f })
            llr[at += binary->n() + 11] = wild;
    }

    auto decode(size_t first, size_t count) const
    {
        recording_job job(&llr[first * binary->n()], binary->n(), count);
        binary_decoder::make(impl(*binary).matrix(), {})->decode(count, job);
        return job.results;
    }

    code::sptr binary;
    std::vector<float> llr;
};

std::vector<noisy_words> samples()
{
    return { noisy_words(code::make(203, 150)),
             noisy_words(code::make(600, 450, 1, {}, 25)),
             noisy_words(code::make(1680, 1260, 1, {}, 70)) };
}

} // namespace

class binary_decoder_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(binary_decoder_test);
    CPPUNIT_TEST(all_targets_give_the_same_bits);
    CPPUNIT_TEST(a_block_alone_decodes_as_in_a_batch);
    CPPUNIT_TEST(a_word_without_errors_is_told_from_one_with);
    CPPUNIT_TEST(so_does_a_lone_word_of_an_upper_level);
    CPPUNIT_TEST_SUITE_END();

    void all_targets_give_the_same_bits()
    {
        for (const noisy_words& words : samples())
            assert_same_on_every_target(
                [&] { return words.decode(0, noisy_words::blocks); });
    }

    void a_block_alone_decodes_as_in_a_batch()
    {
        for (const noisy_words& words : samples()) {
            const auto together = words.decode(0, noisy_words::blocks);
            size_t converged = 0;
            for (size_t block = 0; block < together.size(); block++) {
                CPPUNIT_ASSERT(words.decode(block, 1)[0] == together[block]);
                CPPUNIT_ASSERT(
                    together[block].back() == 0 ||
                    impl(*words.binary).matrix().accepts(together[block].data()));
                converged += together[block].back();
            }
            CPPUNIT_ASSERT(converged > 10 && converged < together.size() - 3);
        }
    }

    // Its checks' columns lie across the lanes. The scalar target takes them one by one.
    void so_does_a_lone_word_of_an_upper_level()
    {
        for (const int checks : { 25, 40 }) {
            noisy_words words(code::make(1003, 500)->nested(checks, 1, 3));
            for (float& value : words.llr)
                value += 3.5f;
            const auto together = words.decode(0, noisy_words::blocks);
            const auto converged =
                std::count_if(together.begin(), together.end(), [](const auto& one) {
                    return one.back() == 1;
                });
            CPPUNIT_ASSERT(converged > 10 && converged < 147);
            on_every_target([&] {
                for (size_t block = 0; block < together.size(); block += 3)
                    CPPUNIT_ASSERT(words.decode(block, 1)[0] == together[block]);
            });
        }
    }

    // An upper level's heavy checks take a short cut, which the scalar target has not.
    void a_word_without_errors_is_told_from_one_with()
    {
        noisy_words words(code::make(1003, 500)->nested(25, 1, 3));
        const size_t n = words.binary->n();
        std::vector<uint8_t> word(n);
        words.binary->encode(
            random_digits(words.binary->k(), 2, 1).data(), word.data(), 1);
        for (size_t i = 0; i < words.llr.size(); i++)
            words.llr[i] = word[i % n] != 0 ? -12 : 12;
        for (size_t block = 1; block < noisy_words::blocks; block += 2)
            words.llr[(block + 1) * n - 1 - 6 * (block - 1)] *=
                block % 4 == 1 ? -0.2f : 0;
        assert_same_on_every_target([&] { return words.decode(0, noisy_words::blocks); });
        for (const auto& result : words.decode(0, noisy_words::blocks))
            CPPUNIT_ASSERT(std::equal(word.begin(), word.end(), result.begin()) &&
                           result.back() == 1);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(binary_decoder_test);
