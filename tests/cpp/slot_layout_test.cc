// SPDX-License-Identifier: GPL-3.0-or-later
#include "slots.h"

#include <set>

using namespace gr::ldpcl;

class slot_layout_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(slot_layout_test);
    CPPUNIT_TEST(sizes_are_those_of_the_format);
    CPPUNIT_TEST(no_element_serves_twice);
    CPPUNIT_TEST(a_full_slot_has_the_nominal_power);
    CPPUNIT_TEST(the_lean_waveforms_carry_more_in_four_fifths_of_the_band);
    CPPUNIT_TEST(the_lean_waveforms_spill_no_more);
    CPPUNIT_TEST(it_refuses_what_has_no_layout);
    CPPUNIT_TEST_SUITE_END();

    static constexpr std::array lengths = { 1,    2,    7,    100,  101,   999,
                                            1000, 1401, 3001, 5000, 20000, 65536 };

    void sizes_are_those_of_the_format()
    {
        for (const int n : lengths) {
            const slot_layout first(1, n), second(2, n);
            CPPUNIT_ASSERT_EQUAL((4 + (n + 99) / 100) * 160 + 16, first.length());
            CPPUNIT_ASSERT_EQUAL(1, first.blocks);
            CPPUNIT_ASSERT_EQUAL(second.tiles * 2816 + 16, second.length());
            CPPUNIT_ASSERT(second.length() >= first.length());
            CPPUNIT_ASSERT_EQUAL(
                n <= 2 ? 1 : std::min(second.tiles * 1500 / ((n + 1) / 2), 8),
                second.blocks);
        }
        for (const auto& [n, tiles, blocks] : { std::array{ 7, 1, 8 },
                                                { 1000, 1, 3 },
                                                { 3001, 4, 3 },
                                                { 5000, 5, 3 },
                                                { 20000, 14, 2 } }) {
            CPPUNIT_ASSERT_EQUAL(tiles, slot_layout(2, n).tiles);
            CPPUNIT_ASSERT_EQUAL(blocks, slot_layout(2, n).blocks);
        }
    }

    static void check_elements(const slot_layout& layout)
    {
        std::set<size_t> used;
        const auto use = [&](size_t element) {
            const int subcarrier =
                static_cast<int>(element % layout.fft_size) - layout.fft_size / 2;
            CPPUNIT_ASSERT(element < layout.elements() && subcarrier != 0 &&
                           std::abs(subcarrier) <= layout.half_band);
            CPPUNIT_ASSERT(used.insert(element).second);
        };
        for (const pilot_set& place : layout.pilot_sets) {
            CPPUNIT_ASSERT_EQUAL(layout.tiles * place.pilots.size(), place.values.size());
            CPPUNIT_ASSERT_EQUAL(layout.blocks * layout.block_elements(),
                                 place.data.size());
            for (int tile = 0; tile < layout.tiles; tile++)
                for (const uint32_t element : place.pilots)
                    use(tile * layout.tile_elements() + element);
        }
        const std::vector<uint32_t>&ours = layout.pilot_sets[0].data,
              &theirs = layout.pilot_sets[1].data;
        for (const uint32_t element : ours)
            use(element);
        CPPUNIT_ASSERT(std::set(ours.begin(), ours.end()) ==
                       std::set(theirs.begin(), theirs.end()));
        CPPUNIT_ASSERT(2 * static_cast<int>(layout.block_elements()) >= layout.n);
    }

    void no_element_serves_twice()
    {
        for (const int waveform : { 1, 2, 3, 4, 5 })
            for (const int n : lengths)
                check_elements(slot_layout(waveform, n));
    }

    void a_full_slot_has_the_nominal_power()
    {
        gaussian_source random(1);
        for (const int waveform : { 1, 2, 3, 4, 5 })
            for (const sender who : { from_source, from_relay }) {
                const slot_layout layout(waveform, 5000);
                slot_writer writer(layout);
                write_words(layout, full_slot(layout, who), random, writer);
                const int header = waveform == 1 ? 4 * 160 : 0; // half of it is silent
                ASSERT_BETWEEN(0.146,
                               std::sqrt(mean_power(writer.samples({}).subspan(header))),
                               0.154);
                ASSERT_BETWEEN(
                    -0.05,
                    db(layout.concentration()) -
                        (std::array{ 3.7, 1.5, 1.5, 1.05, 1.15 }[waveform - 1]),
                    0.05);
            }
    }

    void the_lean_waveforms_carry_more_in_four_fifths_of_the_band()
    {
        for (const auto& [waveform, least] : { std::pair{ 4, 1.3 }, { 5, 1.27 } }) {
            const slot_layout layout(waveform, 1000);
            ASSERT_BETWEEN(least, 1000.0 * layout.blocks / layout.length(), 1.6);
            ASSERT_BETWEEN(0.75, 1.0 * layout.band() / layout.fft_size, 0.8);
        }
    }

    //! The share of a burst's power that lies further from the carrier.
    static double spill_db(const slot_layout& layout, double frequency)
    {
        constexpr size_t size = 1 << 18;
        gaussian_source random(2);
        slot_writer writer(layout);
        fourier transform(size, fourier::forward);
        std::fill_n(transform.input(), size, 0);
        for (size_t at = 0; at + layout.length() <= size; at += layout.length()) {
            write_words(layout, full_slot(layout, from_source), random, writer);
            std::copy_n(writer.samples({}).data(), layout.body(), transform.input() + at);
        }
        transform.execute();
        const span<const complex> all(transform.output(), size);
        const auto inside = static_cast<size_t>(frequency * size);
        const span<const complex> outside = all.subspan(inside, size - 2 * inside);
        return db(mean_power(outside) * (1 - 2 * frequency) / mean_power(all));
    }

    void the_lean_waveforms_spill_no_more()
    {
        const auto past_its_band = [](const slot_layout& layout, double by) {
            return spill_db(layout, 0.5 * layout.band() / layout.fft_size + by);
        };
        const slot_layout second(2, 1000);
        for (const int waveform : { 4, 5 }) {
            const slot_layout lean(waveform, 1000);
            for (const double by : { 0.0, 0.01, 0.05 })
                ASSERT_BETWEEN(
                    -60, past_its_band(lean, by), past_its_band(second, by) - 1);
            ASSERT_BETWEEN(-60, spill_db(lean, 0.44), spill_db(second, 0.44));
        }
    }

    void it_refuses_what_has_no_layout()
    {
        CPPUNIT_ASSERT_THROW(slot_layout(6, 1000), std::invalid_argument);
        CPPUNIT_ASSERT_THROW(slot_layout(2, 0), std::invalid_argument);
        CPPUNIT_ASSERT_THROW(slot_layout(2, 65537), std::invalid_argument);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(slot_layout_test);
