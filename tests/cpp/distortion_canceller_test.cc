// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_receiver.h"
#include "slots.h"

using namespace gr::ldpcl;

class distortion_canceller_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(distortion_canceller_test);
    CPPUNIT_TEST(the_echo_goes_while_the_source_sends);
    CPPUNIT_TEST_SUITE_END();

    static constexpr complex image{ 0.04f, 0.03f };
    static constexpr double cfo = 1e-3;

    struct result {
        double depth_db; //!< the echo over what it leaves in the source's words
        complex image;
    };

    //! The source lies 10 dB under the echo, and the noise 45 dB.
    static result run(int waveform, bool with_distortion)
    {
        const slot_layout layout(waveform, 1000);
        const std::vector<ray> paths = { { 1, 1 }, { 2, { 0.1f, 0.3f } }, { 5, -0.15f } };
        constexpr float gain = 0.316f;
        constexpr double noise = 3e-5;
        slot_writer source(layout), relay(layout);
        learning_receiver learner(layout);
        slot_receiver& receiver = learner.slot;
        gaussian_source random(1);
        const slot_timing timing{ 0, 0, cfo };
        std::vector<float> estimate(layout.n);
        double echo = 0, left = 0;
        for (int slot = 0; slot < 60; slot++) {
            const control theirs = full_slot(layout, from_source, slot),
                          ours = full_slot(layout, from_relay, slot);
            const auto words = write_words(layout, theirs, random, source);
            write_words(layout, ours, random, relay);
            std::vector<complex> heard = random.values(layout.length(),
                                                       sample_noise(layout, noise)),
                                 sent;
            for (complex x : relay.samples(timing)) {
                x += image * std::conj(x);
                x *= phasor(0.16 * slot); // the synthesiser's phase
                sent.push_back(x / std::sqrt(1 + 4 * std::norm(x)));
            }
            propagate(sent, paths, 0, heard);
            propagate(source.samples(timing), { { 0, gain } }, 0, heard);

            receiver.load(heard, timing);
            receiver.admit(theirs);
            receiver.admit_self_interference(ours, relay.elements(), cfo, 0);
            receiver.settle();
            if (with_distortion)
                CPPUNIT_ASSERT(receiver.cancel(from_relay));
            for (int block = 0; block < layout.blocks && slot >= 30; block++) {
                receiver.equalise(from_source, block, estimate);
                left += gain * gain * mean_square_error(estimate, words[block]) - noise;
                echo += receiver.power(from_relay);
            }
            learner.finish();
        }
        return { db(echo / left), learner.model.of(from_relay).distortion.image() };
    }

    void the_echo_goes_while_the_source_sends()
    {
        for (const int waveform : { 1, 2 }) {
            ASSERT_BETWEEN(20, run(waveform, false).depth_db, 26);
            const result full = run(waveform, true);
            ASSERT_BETWEEN(35, full.depth_db, 60);
            ASSERT_BETWEEN(0, std::abs(full.image - image), 0.008);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(distortion_canceller_test);
