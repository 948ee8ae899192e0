// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_receiver.h"
#include "slots.h"

using namespace gr::ldpcl;

class control_field_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(control_field_test);
    CPPUNIT_TEST(every_field_comes_back);
    CPPUNIT_TEST(waveform_1_has_fewer_fields);
    CPPUNIT_TEST(the_links_waveforms_have_longer_reports);
    CPPUNIT_TEST(noise_and_the_other_pilot_set_give_nothing);
    CPPUNIT_TEST(what_is_expected_is_read_at_a_lower_snr);
    CPPUNIT_TEST(it_is_read_again_once_a_wide_interferer_has_gone);
    CPPUNIT_TEST_SUITE_END();

    static auto fields(const control& what)
    {
        return std::tuple(what.who,
                          what.holds,
                          what.blocks,
                          what.number,
                          what.delay,
                          what.words,
                          what.report,
                          what.version);
    }

    //! A flat channel, which the reader is told.
    struct link {
        explicit link(int waveform) : layout(waveform, 1000) {}

        std::optional<control> pass(const control& what,
                                    double noise,
                                    int pilot_set,
                                    const control* expected = nullptr)
        {
            grid elements(layout.elements());
            field.write(what, elements);
            for (complex& element : elements)
                element *= gains[0];
            for (const uint32_t element : layout.pilot_sets[pilot_set].pilots)
                elements[element] += random(noise * layout.pilot_power);
            return field.read(pilot_set, elements, gains, expected);
        }

        slot_layout layout;
        control_field field{ layout };
        grid gains = grid(layout.fft_size, phasor(0.3));
        gaussian_source random{ 1 };
    };

    static control draw(int trial)
    {
        random_bits random(trial);
        const auto bits = [&](int width) {
            return static_cast<uint16_t>(random() >> (64 - width));
        };
        return { static_cast<sender>(trial % 3),
                 static_cast<content>(bits(2)),
                 static_cast<uint8_t>(bits(8)),
                 bits(16),
                 bits(10),
                 { bits(6), bits(10), bits(12) },
                 static_cast<uint32_t>(random()),
                 2 };
    }

    void every_field_comes_back()
    {
        link air(2);
        for (int trial = 0; trial < 60; trial++) {
            const control sent = draw(trial);
            CPPUNIT_ASSERT(
                fields(air.pass(sent, 0.1, air.layout.pilot_set_of(sent.who)).value()) ==
                fields(sent));
        }
    }

    void waveform_1_has_fewer_fields()
    {
        link air(1);
        for (int trial = 0; trial < 60; trial++) {
            control sent = draw(trial);
            sent.who = static_cast<sender>(trial % 2);
            sent.words.preset %= 32;
            sent.words.split %= 256;
            sent.version = 1;
            const control heard = air.pass(sent, 0.1, trial % 2).value();
            sent.blocks = sent.holds == content::word ? 1 : 0;
            sent.report = 0;
            CPPUNIT_ASSERT(fields(heard) == fields(sent));
        }
    }

    void the_links_waveforms_have_longer_reports()
    {
        for (const auto& [waveform, report_bits] :
             { std::pair(4, 41), std::pair(5, 44) }) {
            link air(waveform);
            for (int trial = 0; trial < 60; trial++) {
                control sent = draw(trial);
                sent.version = waveform;
                sent.blocks %= 32;
                sent.delay = 4 << trial % 8;
                sent.report = random_bits(trial, 1)() >> (64 - report_bits);
                const control heard =
                    air.pass(sent, 0.1, air.layout.pilot_set_of(sent.who)).value();
                CPPUNIT_ASSERT(fields(heard) == fields(sent));
            }
        }
    }

    void noise_and_the_other_pilot_set_give_nothing()
    {
        for (const int waveform : { 1, 2 }) {
            link air(waveform);
            for (int trial = 0; trial < 200; trial++) {
                const control sent = draw(trial);
                CPPUNIT_ASSERT(!air.pass(sent,
                                         trial % 2,
                                         1 - air.layout.pilot_set_of(sent.who),
                                         trial % 4 < 2 ? &sent : nullptr));
            }
        }
    }

    //! Of 100 fields at this SNR in a pilot. None may be read wrongly.
    static int read_at(double snr_db, bool aided)
    {
        link air(2);
        int count = 0;
        for (int trial = 0; trial < 100; trial++) {
            const control sent = draw(trial);
            control expected = sent; // but for what may change
            expected.holds = content::idle;
            expected.blocks = 0;
            expected.report = ~sent.report;
            const auto heard = air.pass(sent,
                                        std::pow(10, -snr_db / 10),
                                        air.layout.pilot_set_of(sent.who),
                                        aided ? &expected : nullptr);
            CPPUNIT_ASSERT(!heard || fields(*heard) == fields(sent));
            count += heard ? 1 : 0;
        }
        return count;
    }

    // QPSK's capacity holds 117 bits in 130 resource elements from -0.5 dB, and 58 from
    // -4.4 dB.
    void what_is_expected_is_read_at_a_lower_snr()
    {
        ASSERT_BETWEEN(95, read_at(3, false), 100);
        ASSERT_BETWEEN(0, read_at(-0.5, false), 20);
        ASSERT_BETWEEN(80, read_at(-0.5, true), 100);
    }

    // Without the 28 of its 60 resource elements that the noise map weighs down, a field
    // of 72 bits cannot be read.
    void it_is_read_again_once_a_wide_interferer_has_gone()
    {
        const slot_layout layout(1, 1000);
        slot_writer writer(layout);
        learning_receiver learner(layout);
        slot_receiver& receiver = learner.slot;
        gaussian_source random(1);
        std::vector<complex> heard(layout.body());
        const auto load = [&](const control& what, double interference) {
            writer.begin(what);
            grid elements = writer.elements();
            random.add_to(elements, 1e-5);
            for (const uint32_t element : layout.pilot_sets[0].data)
                if (element % layout.fft_size < 68)
                    elements[element] += random(interference);
            receiver.modem().modulate(elements, {}, heard);
            receiver.load(heard, {});
        };
        for (int slot = 0; slot < 2; slot++) {
            load({}, 1);
            receiver.admit({});
            receiver.settle();
            learner.finish();
        }
        for (int trial = 0; trial < 10; trial++) {
            const control sent = draw(3 * trial);
            load(sent, 0);
            CPPUNIT_ASSERT_EQUAL(sent.number, receiver.read_control(0).value().number);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(control_field_test);
