// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/link_adaptation.h"
#include "node/preset_table.h"
#include "signals.h"

using namespace gr::ldpcl;

class link_adaptation_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(link_adaptation_test);
    CPPUNIT_TEST(better_levels_never_lower_the_rate);
    CPPUNIT_TEST(the_relay_is_silent_when_the_direct_link_is_best);
    CPPUNIT_TEST(hidden_ends_relay_whole_words);
    CPPUNIT_TEST(the_choice_has_its_margins);
    CPPUNIT_TEST(a_rise_in_power_spares_the_words_that_the_relay_holds);
    CPPUNIT_TEST(beside_a_strong_end_the_relays_level_keeps_their_ratio);
    CPPUNIT_TEST(losses_lower_the_rate_for_a_while);
    CPPUNIT_TEST(a_rise_that_is_soon_taken_back_is_not_repeated);
    CPPUNIT_TEST(a_dip_in_a_links_first_levels_is_forgotten);
    CPPUNIT_TEST(a_failed_rates_last_losses_are_not_blamed_on_the_next);
    CPPUNIT_TEST(levels_that_keep_changing_lower_the_rate);
    CPPUNIT_TEST(each_mcs_needs_what_the_table_says);
    CPPUNIT_TEST(each_mcs_has_a_resolution_of_unit_power);
    CPPUNIT_TEST_SUITE_END();

    //! A rate may be worth some losses, but this far under its need most blocks are lost.
    static constexpr double slack_db = 0.7;

    static link_setting chosen(const hop_levels& levels, bool half_duplex = false)
    {
        return link_adaptation(preset_table(),
                               half_duplex ? link_adaptation::route::half_duplex
                                           : link_adaptation::route::either)
            .choose(std::array{ levels });
    }

    static hop_levels draw(random_bits& random)
    {
        const auto level = [&](int least) { return least + random.below(60) / 2.0; };
        return { level(8), level(-2), level(8) };
    }

    // A stronger direct link alone may lower it, since it lies over the relay's words.
    void better_levels_never_lower_the_rate()
    {
        random_bits random(1);
        for (int trial = 0; trial < 2000; trial++) {
            const bool half_duplex = trial % 2 == 1;
            const hop_levels low = draw(random);
            const double all = random.below(8) / 2.0;
            const hop_levels high{ *low.first_hop + all + random.below(3),
                                   *low.direct + all,
                                   *low.second_hop + all + random.below(3) };
            ASSERT_BETWEEN(chosen(low, half_duplex).mcs->bytes(),
                           chosen(high, half_duplex).mcs->bytes(),
                           625);
        }
    }

    void the_relay_is_silent_when_the_direct_link_is_best()
    {
        for (int direct = 6; direct < 40; direct++) {
            for (const hop_levels& levels :
                 { hop_levels{ direct - 1, direct, 40 },
                   hop_levels{ 40, direct, direct - 3 },
                   hop_levels{ std::nullopt, direct, std::nullopt } }) {
                const link_setting way = chosen(levels);
                CPPUNIT_ASSERT(!way.relayed);
                CPPUNIT_ASSERT_EQUAL(chosen({ {}, direct, {} }).mcs->bytes(),
                                     way.mcs->bytes());
            }
            CPPUNIT_ASSERT(chosen({ 20, direct, 20 }, true).relayed);
        }
    }

    void hidden_ends_relay_whole_words()
    {
        for (int first = 8; first < 40; first += 2)
            for (int second = 8; second < 40; second += 2) {
                const link_setting way = chosen({ first, std::nullopt, second });
                CPPUNIT_ASSERT(way.relayed);
                CPPUNIT_ASSERT_EQUAL(std::string("whole"), way.mcs->words->name());
                const int weaker = std::min(first, second);
                ASSERT_BETWEEN(
                    std::min(weaker, 30) - 10, way.mcs->whole_db, weaker + slack_db);
            }
    }

    void the_choice_has_its_margins()
    {
        random_bits random(2);
        int splits = 0;
        for (int trial = 0; trial < 2000; trial++) {
            const bool half_duplex = trial % 2 == 1;
            const hop_levels levels = draw(random);
            const link_setting way = chosen(levels, half_duplex);
            const mcs_entry& entry = *way.mcs;
            const double direct = *levels.direct - 1.5 * way.end_backoff;
            if (!way.relayed) {
                ASSERT_BETWEEN(entry.whole_db - slack_db, direct, 99);
                continue;
            }
            const double jamming = half_duplex ? 0 : db(1 + std::pow(10, direct / 10));
            ASSERT_BETWEEN(
                entry.whole_db - slack_db, *levels.first_hop - 1.5 * way.end_backoff, 99);
            ASSERT_BETWEEN(entry.resolution_db - slack_db,
                           *levels.second_hop - 2 * way.relay_backoff - jamming,
                           99);
            ASSERT_BETWEEN(entry.vestigial_db.value_or(-99) - slack_db, direct, 99);
            splits += entry.vestigial_db ? 1 : 0;
        }
        CPPUNIT_ASSERT(splits > 100);
    }

    void a_rise_in_power_spares_the_words_that_the_relay_holds()
    {
        int rises = 0;
        for (int direct_db = 6; direct_db < 20; direct_db++) {
            link_adaptation control(preset_table(), link_adaptation::route::either);
            link_setting held = control.setting();
            for (int tenths = 400; tenths > 200; tenths--) {
                const link_setting next = control.choose(
                    std::array{ hop_levels{ tenths / 10.0, direct_db, 28 } });
                const double jamming =
                    db(1 + std::pow(10, (direct_db - 1.5 * next.end_backoff) / 10));
                if (held.relayed && next.end_backoff < held.end_backoff) {
                    rises++;
                    ASSERT_BETWEEN(held.mcs->resolution_db,
                                   28 - 2 * held.relay_backoff - jamming,
                                   99);
                }
                held = next;
            }
        }
        CPPUNIT_ASSERT(rises > 10);
    }

    void beside_a_strong_end_the_relays_level_keeps_their_ratio()
    {
        constexpr double direct_db = 22, sinr_db = 12;
        const double beside = 1 + std::pow(10, direct_db / 10);
        const std::array levels{ hop_levels{
            60, direct_db, nominal_db(sinr_db + db(beside), 0, beside) } };
        const link_setting way{ &preset_table()->back(), true };
        ASSERT_BETWEEN(-0.01,
                       link_adaptation(preset_table(), link_adaptation::route::either)
                               .margin_db(way, levels) -
                           (sinr_db - way.mcs->resolution_db),
                       0.01);
    }

    void losses_lower_the_rate_for_a_while()
    {
        link_adaptation control(preset_table(), link_adaptation::route::either);
        const auto after = [&](int periods, int lost, double direct) {
            for (int i = 0; i < periods; i++) {
                control.learn(45, lost);
                control.choose(
                    std::array{ hop_levels{ std::nullopt, direct, std::nullopt } });
            }
            return control.setting().mcs->bytes();
        };
        const int clean = after(50, 0, 21);
        CPPUNIT_ASSERT_EQUAL(clean, after(50, 1, 21));
        CPPUNIT_ASSERT(after(50, 30, 21) < clean);
        CPPUNIT_ASSERT_EQUAL(clean, after(2000, 0, 21));
    }

    void a_rise_that_is_soon_taken_back_is_not_repeated()
    {
        const auto at = [](double direct) { return hop_levels{ {}, direct, {} }; };
        double edge = 11.5; // under a step of over 2 dB to the next
        const int low = chosen(at(edge)).mcs->bytes();
        while (chosen(at(edge)).mcs->bytes() == low)
            edge += 0.1;
        for (const int held : { 2, 50 }) {
            link_adaptation control(preset_table(), link_adaptation::route::either);
            const auto rises = [&](int periods, double direct) {
                for (int i = 0; i < periods; i++)
                    control.choose(std::array{ at(direct) });
                return control.setting().mcs->bytes() > low;
            };
            CPPUNIT_ASSERT(!rises(50, edge - 0.5));
            CPPUNIT_ASSERT(rises(held, edge + 0.3));
            CPPUNIT_ASSERT(!rises(5, edge - 0.5));
            CPPUNIT_ASSERT_EQUAL(held == 50, rises(1, edge + 0.3));
            CPPUNIT_ASSERT(rises(held, edge + 1.3));
            CPPUNIT_ASSERT(!rises(5, edge - 0.5));
            CPPUNIT_ASSERT_EQUAL(held == 50, rises(1, edge + 1.3));
            CPPUNIT_ASSERT(rises(1, edge + 2.3));
        }
    }

    void a_dip_in_a_links_first_levels_is_forgotten()
    {
        for (int tenths = 150; tenths < 180; tenths++) {
            const hop_levels usual{ {}, tenths / 10.0, {} },
                dip{ {}, tenths / 10.0 - 4, {} };
            link_adaptation control(preset_table(), link_adaptation::route::either);
            control.fall_back(false);
            const int first = control.choose(std::array{ usual }).mcs->bytes();
            CPPUNIT_ASSERT(control.choose(std::array{ dip }).mcs->bytes() < first);
            // Staying is worth a little, so it takes a little more to return.
            const hop_levels back{ {}, *usual.direct + 0.1, {} };
            CPPUNIT_ASSERT(control.choose(std::array{ back }).mcs->bytes() >= first);
        }
    }

    void a_failed_rates_last_losses_are_not_blamed_on_the_next()
    {
        const auto at = [](double hops) { return hop_levels{ hops, {}, hops + 20 }; };
        const int high = chosen(at(20)).mcs->bytes();
        double edge = 20;
        while (chosen(at(edge)).mcs->bytes() == high)
            edge -= 0.1;
        const double middle = edge - 1.2; // of the next lower rate's range
        const int low = chosen(at(middle)).mcs->bytes();
        for (const int failures : { 2, 4 }) {
            link_adaptation control(preset_table(), link_adaptation::route::relayed);
            const auto run = [&](int periods, double hops, int lost) {
                for (int i = 0; i < periods; i++) {
                    control.choose(std::array{ at(hops) });
                    control.learn(45, lost);
                }
            };
            run(20, 20, 0);
            run(failures, middle, 45);
            run(60, middle, 0);
            CPPUNIT_ASSERT_EQUAL(failures == 2, control.setting().mcs->bytes() == low);
        }
    }

    void levels_that_keep_changing_lower_the_rate()
    {
        link_adaptation control(preset_table(), link_adaptation::route::either);
        const auto bytes_at = [&](double direct) {
            return control.choose(std::array{ hop_levels{ {}, direct, {} } })
                .mcs->bytes();
        };
        const auto after = [&](int periods, double swing_db) {
            for (int i = 0; i < periods; i++)
                bytes_at(21 + swing_db * std::sin(i * M_PI / 4));
            return bytes_at(21);
        };
        const int still = after(50, 0);
        for (int i = 0; i < 50; i++)
            bytes_at(9);
        for (int i = 0; i < 20; i++) // a step leaves no trace
            CPPUNIT_ASSERT_EQUAL(still, bytes_at(21));
        CPPUNIT_ASSERT(after(100, 4) < still);
        CPPUNIT_ASSERT_EQUAL(still, after(100, 0));
    }

    //! The share of blocks with a wrong bit, on a Gaussian link.
    static double lost_at(const codebook& book, double snr_db)
    {
        constexpr int blocks = 150;
        const double variance = std::pow(10, -snr_db / 10);
        random_bits random(book.bits());
        gaussian_source noise(book.bits());
        std::vector<uint8_t> sent(book.bits()), got(book.bits());
        std::vector<float> samples(book.n());
        int lost = 0;
        for (int block = 0; block < blocks; block++) {
            for (uint8_t& bit : sent)
                bit = random.below(2);
            book.encode(sent.data(), samples.data(), 1);
            for (float& sample : samples)
                sample += noise(2 * variance).real();
            bool ok = false;
            book.decode(samples.data(), variance, got.data(), &ok, 1);
            lost += ok && got == sent ? 0 : 1;
        }
        return static_cast<double>(lost) / blocks;
    }

    void each_mcs_has_a_resolution_of_unit_power()
    {
        for (const mcs_entry& entry : *preset_table()) {
            const split::sptr exact =
                split::make(entry.words->book(), entry.words->name());
            const double ratio =
                entry.words->resolution()->scale() / exact->resolution()->scale();
            CPPUNIT_ASSERT_DOUBLES_EQUAL(0, 20 * std::log10(ratio), 0.03);
        }
    }

    void each_mcs_needs_what_the_table_says()
    {
        const mcs_entry* whole = nullptr;
        for (const mcs_entry& entry : *preset_table()) {
            if (entry.vestigial_db) {
                CPPUNIT_ASSERT(whole != nullptr && whole->whole_db == entry.whole_db);
                continue;
            }
            CPPUNIT_ASSERT(whole == nullptr || whole->bytes() < entry.bytes());
            whole = &entry;
            const codebook& book = *entry.words->book();
            // Losses in an uncoded level fall off more slowly.
            const bool is_steep = book.codes().size() > 1 || book.rate() < 1;
            const double above = lost_at(book, entry.whole_db + 0.1),
                         below = lost_at(book, entry.whole_db - (is_steep ? 0.7 : 1.0));
            CPPUNIT_ASSERT_MESSAGE(book.name(), above < 0.15 && below > 0.15);
        }
        CPPUNIT_ASSERT(whole != nullptr);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(link_adaptation_test);
