// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_receiver.h"
#include "slots.h"

#include <fstream>

using namespace gr::ldpcl;

//! Each stored file has a slot of its waveform from each of the three senders.
class stored_slot_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(stored_slot_test);
    CPPUNIT_TEST(the_links_waveforms_are_read_and_written_alike);
    CPPUNIT_TEST_SUITE_END();

    static std::vector<complex> next_slot(std::istream& file, size_t count)
    {
        std::vector<complex> samples(count);
        for (complex& sample : samples) {
            std::array<int16_t, 2> parts{};
            CPPUNIT_ASSERT(file.read(reinterpret_cast<char*>(&parts), sizeof parts));
            sample = complex(parts[0], parts[1]) / 32768.0f;
        }
        return samples;
    }

    void the_links_waveforms_are_read_and_written_alike()
    {
        for (const int waveform : { 3, 4, 5 })
            compare(slot_layout(waveform, 1000));
    }

    static void compare(const slot_layout& layout)
    {
        std::ifstream file(LDPCL_STORED "/slots-" + std::to_string(layout.waveform) +
                               ".ci16",
                           std::ios::binary);
        gaussian_source random(3);
        for (const sender who : { from_source, from_relay, from_destination }) {
            control what = full_slot(layout, who, 4660);
            what.report = layout.is_lean() ? 0x1a5a5a5a5a5 : 0x5a5a5;
            what.delay = layout.is_lean() ? 256 : what.delay;
            slot_writer writer(layout);
            write_words(layout, what, random, writer);
            const span<const complex> sent = writer.samples({});
            const std::vector<complex> stored = next_slot(file, sent.size());
            for (size_t i = 0; i < sent.size(); i++)
                ASSERT_BETWEEN(0, std::abs(sent[i] - stored[i]) * 32768, 0.8);

            learning_receiver learner(layout);
            slot_receiver& receiver = learner.slot;
            receiver.load(stored, {});
            const control read = receiver.read_control(layout.pilot_set_of(who)).value();
            CPPUNIT_ASSERT(read.who == who && read.number == what.number &&
                           read.blocks == what.blocks && read.delay == what.delay &&
                           read.report == what.report);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(stored_slot_test);
