/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "frame/reassembler.h"
#include "helpers.h"

using namespace gr::ldpcl;

class frame_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(frame_test);
    CPPUNIT_TEST(any_wrong_digit_or_codebook_is_caught);
    CPPUNIT_TEST(lost_frames_become_zeros_in_place);
    CPPUNIT_TEST_SUITE_END();

    void any_wrong_digit_or_codebook_is_caught()
    {
        const auto book = codebook::make(code::make(96, 64));
        frame_format format(book);
        const auto data = random_digits(format.capacity(), 256, 1);
        std::vector<uint8_t> digits(book->n());
        format.write({ 7, false, data.size(), data.data() }, digits.data());
        CPPUNIT_ASSERT_EQUAL(7U, format.read(digits.data())->number);
        CPPUNIT_ASSERT(
            !frame_format(codebook::make(code::make(96, 64, 2))).read(digits.data()));
        for (uint8_t& digit : digits) {
            digit ^= 1;
            CPPUNIT_ASSERT(!format.read(digits.data()));
            digit ^= 1;
        }
    }

    void lost_frames_become_zeros_in_place()
    {
        const auto book = codebook::make(code::make(96, 64));
        frame_format format(book);
        reassembler stream(book);
        const size_t size = format.capacity();
        auto data = random_digits(4 * size + 3, 256, 1);
        std::vector<uint8_t> digits(book->n()), out(data.size());
        size_t written = 0;
        for (const uint32_t number : { 0, 3, 4 }) {
            format.write(
                { number, number == 4, number == 4 ? 3 : size, &data[number * size] },
                digits.data());
            CPPUNIT_ASSERT(stream.push(digits.data()));
            while (stream.pending() > 0)
                written += stream.pull(&out[written], 7);
        }
        std::fill_n(&data[size], 2 * size, 0);
        CPPUNIT_ASSERT(out == data && written == data.size() && stream.ended());
        CPPUNIT_ASSERT(stream.lost() ==
                       std::vector{ reassembler::range(size, 3 * size) });
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(frame_test);
