// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/goodput_model.h"

#include "mac/harq.h"
#include "mac/link_adaptation.h"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {
namespace {

constexpr double waterfall_width_db = 3; // a level is a mean over slots, which blurs it

//! An SNR in dB, and the bits a dimension that it is worth.
struct look {
    explicit look(double db) : db(db), bits(std::log2(1 + std::pow(10, db / 10)) / 2) {}

    //! The share of the words that arrive.
    double passes(double needed_db) const
    {
        constexpr double tail = 0.01; // so that of hopeless settings, the least so wins
        const double share = 0.5 + (db - needed_db) / waterfall_width_db;
        return share > tail ? std::min(share, 1.0) : tail / (1 + tail - share);
    }

    double db, bits;
};

//! What the receivers get at one back-off.
struct looks {
    look first, direct, second;
};

looks looks_of(const hop_levels& levels, int backoff, bool half_duplex, double reserve_db)
{
    const double backoff_db = backoff * tdd_report::end_step_db,
                 direct_db = seen_db(levels.direct, backoff_db);
    const double beside = half_duplex ? 0 : std::pow(10, direct_db / 10);
    return { look(seen_db(levels.first_hop, backoff_db) - reserve_db),
             look(direct_db - reserve_db),
             look(seen_db(levels.second_hop, 0, beside) - reserve_db) };
}

class word_model
{
public:
    word_model(const mcs_entry& mcs, const goodput_goal& goal)
        : d_mcs(mcs),
          d_goal(goal),
          d_bytes(mcs.bytes()),
          d_plane_bytes(static_cast<double>(mcs.plane_bytes())),
          d_needed_bits(look(mcs.whole_db).bits),
          d_relayed_bits(std::log2(mcs.modulus))
    {
    }

    //! Of a block's bytes, the share that it delivers.
    double share(const looks& heard, bool relayed) const
    {
        const double directly = heard.direct.passes(d_mcs.whole_db),
                     unaided = directly + (1 - directly) * completed(heard.direct.bits);
        if (!relayed)
            return unaided;
        const double first = heard.first.passes(d_mcs.whole_db),
                     second = heard.second.passes(d_mcs.resolution_db),
                     vestigial =
                         heard.direct.passes(d_mcs.vestigial_db.value_or(-HUGE_VAL));
        const double aided =
            vestigial + (1 - vestigial) * completed(heard.direct.bits + d_relayed_bits);
        // A relay's word that fails lies over the direct one, unless that of D slots
        // before has given it.
        const double rest = d_mcs.vestigial_db ? 0 : completed(heard.second.bits);
        return first *
                   (second * aided + (1 - second) * (directly + (1 - directly) * rest)) +
               (1 - first) * unaided;
    }

    double worth(const looks& heard, bool relayed) const
    {
        if (!d_goal.enough)
            return d_bytes * share(heard, relayed);
        // Among equals: a block that comes directly, which is the quicker; then one that
        // has a second way, unless the first is safe; then the slowest.
        constexpr double for_quickness = 0.01, safe_db = 5, for_each_byte = -1e-5;
        const double quick = heard.direct.passes(d_mcs.whole_db),
                     doubt = 1 - heard.direct.passes(d_mcs.whole_db + safe_db);
        const double spare = relayed
                                 ? (doubt - 0.5) * heard.first.passes(d_mcs.whole_db) *
                                       heard.second.passes(d_mcs.resolution_db)
                                 : 0;
        return std::min(d_bytes, *d_goal.enough) *
               (share(heard, relayed) + for_quickness * (quick + spare) +
                for_each_byte * d_bytes);
    }

private:
    //! The share that is left after paying for the planes that so many \p bits lack.
    double completed(double bits) const
    {
        // Planes are whole and have a margin; and some repeats fail or come too late.
        constexpr double rounding = 0.6, succeeding = 0.85;
        const double planes = std::max(d_needed_bits - bits + rounding, 1.0),
                     cost = planes * d_plane_bytes;
        if (d_goal.enough || planes > coset_request::most_planes + 0.5 ||
            !is_worth_cosets(cost, d_mcs.bytes()))
            return 0;
        return succeeding * (1 - (cost + coset_piece::header_size) / d_bytes);
    }

    const mcs_entry& d_mcs;
    const goodput_goal& d_goal;
    double d_bytes, d_plane_bytes, d_needed_bits, d_relayed_bits;
};

} // namespace

link_setting most_goodput(const mcs_table& table,
                          span<const hop_levels> outcomes,
                          const goodput_goal& goal,
                          const link_setting& present)
{
    // Where levels vary, finer steps gain nothing.
    constexpr std::array backoffs{ 0, 1, 2, 4, 6, 9, 12 };
    constexpr double for_each_step = 0.9999; // so that equals keep their power
    // A change of power may drown the words that the relay holds.
    const double for_staying = goal.enough ? 1.002 : 1.04;
    // The blurred waterfall keeps some of it already.
    const double reserve_db = std::max(goal.reserve_db - waterfall_width_db / 2, 0.0);
    const bool has_relay =
        goal.half_duplex || (outcomes[0].first_hop && outcomes[0].second_hop);
    link_setting best{ &table.front(), goal.half_duplex };
    double highest = -HUGE_VAL;
    boost::container::small_vector<looks, 96> heard;
    for (const int backoff : backoffs) {
        heard.clear();
        // Where no setting leaves the reserve, one must still work without.
        for (const hop_levels& levels : outcomes) {
            heard.push_back(looks_of(levels, backoff, goal.half_duplex, reserve_db));
            if (reserve_db > 0)
                heard.push_back(looks_of(levels, backoff, goal.half_duplex, 0));
        }
        for (const mcs_entry& mcs : table)
            for (const bool relayed : { false, true }) {
                if (relayed ? !has_relay
                            : backoff > 0 || mcs.vestigial_db || goal.half_duplex)
                    continue;
                const word_model model(mcs, goal);
                double score = 0;
                for (const looks& one : heard)
                    score += model.worth(one, relayed);
                const bool stays = &mcs == present.mcs && relayed == present.relayed &&
                                   backoff == present.end_backoff;
                score *= std::pow(for_each_step, backoff) * (stays ? for_staying : 1);
                if (score > highest) {
                    highest = score;
                    best = { &mcs, relayed, backoff };
                }
            }
    }
    return best;
}

} // namespace gr::ldpcl
