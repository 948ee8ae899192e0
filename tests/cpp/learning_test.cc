// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_listener.h"
#include "phy/slot_tracker.h"
#include "slots.h"
#include <future>
#include <map>

using namespace gr::ldpcl;

class learning_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(learning_test);
    CPPUNIT_TEST(slots_read_at_once_or_in_any_order_give_the_same_bits);
    CPPUNIT_TEST(a_slot_is_learnt_from_four_slots_later);
    CPPUNIT_TEST(a_still_channel_is_studied_rarely_and_a_change_at_once);
    CPPUNIT_TEST(a_jammer_is_no_step_of_gain);
    CPPUNIT_TEST(a_late_correction_moves_the_tracker_as_a_prompt_one);
    CPPUNIT_TEST_SUITE_END();

    const slot_layout d_layout{ 2, 1000 };

    slot_timing timing_of(int number) const
    {
        return { 1.0 * number * d_layout.length() };
    }

    //! With an image, a spur, and paths that change.
    std::vector<complex> heard_in(int number, int change = 60) const
    {
        gaussian_source random(number);
        slot_writer writer(d_layout);
        write_words(d_layout, full_slot(d_layout, from_source, number), random, writer);
        std::vector<complex> heard =
            random.values(d_layout.length(), sample_noise(d_layout, 1e-3));
        propagate(writer.samples({}, 0.03f),
                  { { 0, 1 }, { number < change ? 3.0 : 7.0, 0.4f } },
                  0,
                  heard);
        for (size_t i = 0; i < heard.size(); i++)
            heard[i] +=
                0.003f *
                phasor(0.1037 * (timing_of(number).start + static_cast<double>(i)));
        return heard;
    }

    std::vector<float> read(slot_receiver& receiver, int number) const
    {
        std::vector<float> word(d_layout.n);
        receiver.load(heard_in(number), timing_of(number));
        receiver.admit(receiver.read_control(0).value());
        receiver.settle();
        CPPUNIT_ASSERT(receiver.cancel(from_source));
        word.push_back(receiver.equalise(from_source, 0, word));
        return word;
    }

    void slots_read_at_once_or_in_any_order_give_the_same_bits()
    {
        learning_receiver learner(d_layout);
        for (int number = 0; number < 58; number++) {
            read(learner.slot, number);
            learner.finish();
        }
        CPPUNIT_ASSERT_EQUAL(size_t{ 1 }, learner.model.tones().tones().tones.size());

        std::deque<slot_receiver> workers;
        std::map<int, std::future<std::vector<float>>> apart;
        for (int number = 58; number < 62; number++)
            apart[number] =
                std::async(std::launch::async,
                           [this, number, &worker = workers.emplace_back(learner.model)] {
                               return read(worker, number);
                           });
        for (int number = 61; number >= 58; number--) {
            CPPUNIT_ASSERT(read(learner.slot, number) == apart[number].get());
            learner.slot.measure(learner.measured);
        }

        const std::vector<float> before = read(learner.slot, 61);
        learner.finish();
        CPPUNIT_ASSERT(read(learner.slot, 61) != before);
    }

    void a_slot_is_learnt_from_four_slots_later()
    {
        slot_listener listener(2, 1000, {});
        for (const int number : { 0, 1, 2, 3, 4, 5, 7, 20 }) {
            sample_window samples(d_layout.length(), timing_of(number).first_sample());
            samples.append(heard_in(number).data(), d_layout.length());
            while (listener.learn_before(timing_of(number).start) != nullptr) {
            }
            CPPUNIT_ASSERT_EQUAL(number < 20 ? std::max(number - 3, 0) : 7,
                                 listener.model().levels(from_source).power.count());
            CPPUNIT_ASSERT(listener.read(samples, timing_of(number)));
            listener.slot().settle();
            listener.hand_over().measure();
            listener.take_back();
        }
    }

    void a_still_channel_is_studied_rarely_and_a_change_at_once()
    {
        constexpr int change = 300;
        learning_receiver learner(d_layout);
        std::vector<bool> studied;
        std::vector<float> word(d_layout.n);
        for (int number = 0; number < change + 40; number++) {
            slot_receiver& slot = learner.slot;
            slot.load(heard_in(number, change), timing_of(number));
            slot.admit(slot.read_control(0).value());
            slot.skim();
            slot.settle();
            studied.push_back(slot.is_studied());
            if (number > 100) // the image and the noise, which are alike
                ASSERT_BETWEEN(-30, db(slot.equalise(from_source, 0, word)), -23);
            learner.finish();
        }
        const auto count = [&](int from, int to) {
            return static_cast<double>(
                std::count(studied.begin() + from, studied.begin() + to, true));
        };
        ASSERT_BETWEEN(60, count(0, 60), 60);
        ASSERT_BETWEEN(4, count(change - 124, change), 12);
        ASSERT_BETWEEN(40, count(change, change + 40), 40);
    }

    void a_jammer_is_no_step_of_gain()
    {
        learning_receiver learner(d_layout);
        const auto steps_after = [&](float power, float noise) {
            sender_measurements& source = learner.measured.senders[from_source];
            source.power = power;
            source.noise = noise;
            learner.model.learn(learner.measured);
            return learner.model.gain_steps();
        };
        for (int number = 0; number < 20; number++) {
            read(learner.slot, number);
            learner.finish();
        }
        const sender_measurements usual = learner.measured.senders[from_source];
        // Under it, the power that is measured scatters widely.
        for (const float share : { 0.15f, 0.3f, 1.0f, 2.0f, 1.0f })
            CPPUNIT_ASSERT(steps_after(share * usual.power, 10 * usual.power) == 0);
        for (int number = 0; number < 20; number++)
            CPPUNIT_ASSERT(steps_after(usual.power, usual.noise) == 0);
        CPPUNIT_ASSERT(steps_after(10 * usual.power, 10 * usual.noise) == 1);
    }

    void a_late_correction_moves_the_tracker_as_a_prompt_one()
    {
        slot_tracker prompt, late;
        prompt.acquire({ 100 }, d_layout);
        late.acquire({ 100 }, d_layout);
        late.advance(3);
        gaussian_source random(1);
        for (int number = 0; number < 100; number++) {
            const double start = 100 + number * 2832.05 + random(0.02).real();
            for (slot_tracker* tracker : { &prompt, &late }) {
                tracker->correct_timing(start);
                tracker->advance();
            }
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                prompt.timing(3).start, late.timing().start, 1e-6);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(learning_test);
