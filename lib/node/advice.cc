// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/advice.h"
#include "node/preset_table.h"

#include <gnuradio/ldpcl/plan.h>

#include <boost/range/adaptor/reversed.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gr::ldpcl {
namespace {

//! A link that is not heard lies under this, where a control field is still read.
constexpr double unheard_db = 0;

double power_sum_db(double a, double b)
{
    return 10 * std::log10(std::pow(10, a / 10) + std::pow(10, b / 10));
}

//! What each step of the relayed way lacks, in dB.
struct shortfalls {
    shortfalls(const link_levels& levels, const word_needs& needs)
    {
        const double direct = levels.source_destination.value_or(unheard_db);
        alone = needs.whole - direct;
        // A relay of waveform 1 does not report.
        first_hop = levels.source_relay ? needs.whole - *levels.source_relay : 0;
        second_hop = needs.resolution + power_sum_db(direct, 0) -
                     levels.relay_destination.value_or(unheard_db);
        if (needs.vestigial)
            vestigial = *needs.vestigial - direct;
        if (needs.vestigial && !levels.source_destination)
            vestigial = std::max(vestigial, 1.0);
    }

    double relayed() const { return std::max({ first_hop, second_hop, vestigial }); }
    bool none() const { return alone <= 0 || relayed() <= 0; }

    double alone, first_hop, second_hop, vestigial = 0;
};

std::string split_name(int modulus)
{
    return modulus > 0 ? fmt::format("coset:{}", modulus) : "whole";
}

//! Another split of the same codebook, or else the fastest rate-* preset that works.
std::string other_plan(const link_levels& levels, const split_codec& words)
{
    const codebook& book = *words.split->book();
    for (const int q : { 0, 8, 4, 2 })
        if ((q == 0 || impl(book).allows_cosets(q)) &&
            split_name(q) != words.split->name() &&
            shortfalls(levels, word_needs::of(words).with_cosets(q)).none())
            return "--split " + split_name(q);
    constexpr double like_rate = 0.1; // a preset this near the plan's needs as much
    for (const auto& [name, rate, gap_db, is_advised] :
         boost::adaptors::reverse(rate_presets))
        for (const int q : { 0, 4, 2 })
            if (is_advised && rate < book.rate() - like_rate &&
                q < std::exp2(rate - least_vestigial_bits) &&
                shortfalls(levels, word_needs::of_rate(rate, q)).none())
                return fmt::format("--preset {} --split {}", name, split_name(q));
    return "";
}

//! Over what its words need, for a file to arrive whole.
double spare_db_of(const codebook& book)
{
    constexpr double flaws_db = 1; // that radios cost
    // One level leaves its upper bits bare, and a longer block has more of them.
    constexpr double bare_db = 0.5, db_a_decade = 2, usual_n = 1000;
    if (book.codes().size() > 1)
        return flaws_db;
    return flaws_db + bare_db +
           db_a_decade * std::max(std::log10(book.n() / usual_n), 0.0);
}

std::string raise(const char* node, double db)
{
    return fmt::format("raise the {}'s transmit gain by {:.0f} dB", node, std::ceil(db));
}

void blame(const char* link,
           double db,
           bool heard,
           const std::string& gains,
           const std::string& plan,
           radio_status& status)
{
    status.cause = "noise";
    status.short_link = link;
    status.short_db = db;
    status.advice = fmt::format("the {} link is {}{:.1f} dB short: {}{}{}",
                                link,
                                heard ? "" : "not heard, so at least ",
                                db,
                                gains,
                                plan.empty() ? "" : ", or use ",
                                plan);
}

void blame_fades(radio_status& status)
{
    status.cause = "fading";
    status.advice =
        "the levels suffice on average: fades or interference take the blocks";
}

} // namespace

word_needs word_needs::of(const split_codec& words)
{
    return { words.whole.needed_db(),
             words.resolution.needed_db(),
             words.vestigial ? std::optional(words.vestigial->needed_db())
                             : std::nullopt };
}

// The gaps are those of docs/results.md at 1% of blocks lost, and 0.8 dB more.
word_needs word_needs::of_rate(double rate, int modulus)
{
    // Where the presets change their codes.
    constexpr double low_rate = 0.75, high_rate = 1.75;
    // Under, between and over those.
    constexpr double lowest_gap_db = 4, low_gap_db = 3.3, high_gap_db = 2.8;
    const double gap = rate < low_rate    ? lowest_gap_db
                       : rate < high_rate ? low_gap_db
                                          : high_gap_db;
    return word_needs{ link_bound_db(rate) + gap, 0, std::nullopt }.with_cosets(modulus);
}

// The coarser lattice bears Q^2 times the noise, of which MMSE scaling saves the signal's
// own share. The cosets go out unshaped, Q to a dimension.
word_needs word_needs::with_cosets(int modulus) const
{
    if (modulus == 0)
        return { whole, whole, std::nullopt };
    const double coarse = (std::pow(10, whole / 10) + 1) / (modulus * modulus);
    constexpr double unshaped_gap_db = 4; // the code's gap, and a cube's 1.5 dB
    return { whole,
             20 * std::log10(modulus) + unshaped_gap_db,
             10 * std::log10(std::max(coarse - 1, 1.0)) };
}

uint32_t level_report(double snr_db, impairment blamed)
{
    return 1 | std::lround(std::clamp(4 * (snr_db + 10), 0.0, 255.0)) << 2 |
           static_cast<uint32_t>(blamed) << 10;
}

std::optional<double> reported_level(uint32_t report)
{
    return (report & 3) == 1 ? std::optional((report >> 2 & 255) / 4.0 - 10)
                             : std::nullopt;
}

impairment reported_impairment(uint32_t report)
{
    return reported_level(report) ? static_cast<impairment>(report >> 10 & 7)
                                  : impairment::none;
}

std::array<bool, 2> advise_destination(const link_levels& levels,
                                       const split_codec& words,
                                       radio_status& status)
{
    const shortfalls lack(levels, word_needs::of(words));
    if (lack.none()) {
        blame_fades(status);
        return {};
    }
    // A stronger source is more noise to the relay's word.
    const double source = std::ceil(std::max({ lack.first_hop, lack.vestigial, 0.0 }));
    const double direct = levels.source_destination.value_or(unheard_db);
    const double relay =
        lack.second_hop + power_sum_db(direct + source, 0) - power_sum_db(direct, 0);
    const std::string plan = other_plan(levels, words);
    const bool heard = levels.source_destination.has_value();
    if (!levels.relay_destination || lack.alone <= lack.relayed()) {
        blame("source-destination",
              lack.alone,
              heard,
              raise("source", lack.alone),
              plan,
              status);
        if (!levels.relay_destination)
            status.advice.insert(
                0, "no relay is heard (if one runs, read its advice first), and ");
        return { true, false };
    }
    std::vector<std::string> gains;
    if (source > 0)
        gains.push_back(raise("source", source));
    if (relay > 0)
        gains.push_back(raise("relay", relay));
    const std::string both = fmt::format("{}", fmt::join(gains, " and "));
    if (lack.first_hop > std::max(lack.second_hop, lack.vestigial))
        blame("source-relay", lack.first_hop, true, both, plan, status);
    else if (lack.second_hop > lack.vestigial)
        blame("relay-destination", lack.second_hop, true, both, plan, status);
    else
        blame("source-destination", lack.vestigial, heard, both, plan, status);
    return { source > 0, relay > 0 };
}

std::optional<link_levels>
levels_to_carry(const link_levels& levels, const split::sptr& words, double residue_db)
{
    const word_needs needs = word_needs::of(split_codec(words));
    constexpr double waterfall_db = 2; // under what a word needs, most are lost
    const double spare_db = spare_db_of(*words->book());
    const auto with_residue = [&](double relay_db) {
        return power_sum_db(0, relay_db + residue_db);
    };
    // A word that is not known leaves so much more of its distortion than one that is.
    constexpr double uncancelled_db = 12;
    const double whole_db =
        needs.whole + spare_db + with_residue(needs.whole + uncancelled_db);
    const shortfalls lack(levels, needs);
    if (lack.alone <= waterfall_db)
        return std::nullopt;
    const link_levels alone{ std::nullopt, whole_db, std::nullopt };
    if (!levels.source_relay || !levels.relay_destination)
        return alone;
    const double bared =
        needs.vestigial ? lack.vestigial + with_residue(*levels.relay_destination) : 0;
    if (std::max(lack.relayed(), bared) <= waterfall_db)
        return std::nullopt;

    // A stronger source needs a stronger relay, which leaves more.
    link_levels enough = levels;
    enough.source_relay = std::max(*levels.source_relay, whole_db);
    constexpr int rounds =
        30; // it settles in a few, unless the radios' range is too short
    for (int round = 0; round < rounds; round++) {
        const double direct = enough.source_destination.value_or(-HUGE_VAL);
        const double relay =
            std::max(*levels.relay_destination,
                     needs.resolution + spare_db + power_sum_db(direct, 0));
        const double least =
            needs.vestigial ? *needs.vestigial + spare_db + with_residue(relay) : direct;
        enough.relay_destination = relay;
        constexpr double settled_db = 0.1; // a scenario's level is rounded up by more
        if (least <= direct + settled_db)
            return enough;
        enough.source_destination = least;
    }
    return link_levels{ enough.source_relay,
                        std::max(*alone.source_destination, *levels.relay_destination),
                        std::nullopt };
}

void advise_relay(double snr_db, const split_codec& words, radio_status& status)
{
    const double lack = words.whole.needed_db() - snr_db;
    if (lack <= 0) {
        blame_fades(status);
        return;
    }
    std::string plan;
    for (const rate_preset& one : boost::adaptors::reverse(rate_presets))
        if (plan.empty() && one.is_advised &&
            word_needs::of_rate(one.rate, 0).whole <= snr_db)
            plan = fmt::format("--preset {}", one.name);
    blame("source-relay", lack, true, raise("source", lack), plan, status);
}

} // namespace gr::ldpcl
