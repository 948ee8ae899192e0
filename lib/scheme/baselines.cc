// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/baselines.h"

#include "base/require.h"
#include "lattice/codebook_impl.h"
#include "scheme/allocation.h"
#include "scheme/outage.h"

namespace gr::ldpcl {
namespace {

double power_of_db(double db) { return std::pow(10, db / 10); }

//! Of the plan's own, its lattice with other sizes, and the MCS table where that is as
//! long.
codebook::sptr book_with(const codebook::sptr& own, double rate)
{
    codebook::sptr best;
    const auto consider = [&](const codebook::sptr& book) {
        const bool enough = book->rate() >= rate - 1e-9;
        if (enough && (!best || book->rate() < best->rate()))
            best = book;
        return enough;
    };
    if (consider(own) && own->rate() < rate + 1e-9)
        return own;
    const codebook_impl& inside = impl(*own);
    const bool trellis = inside.options().shaping == shaping::trellis;
    const int levels = inside.lattice().levels();
    for (int side = 1 << levels; side <= (trellis ? 128 : 256); side += 1 << levels) {
        if (std::log2(side) - inside.lattice().log_volume() + (trellis ? 0.5 : 0) <
            rate - 1e-9)
            continue;
        std::vector sizes = { side, side / 2, side / 4 };
        sizes.resize(trellis ? 1 : levels + 1);
        if (consider(own->resized(sizes)))
            break;
    }
    for (int halves = std::max(static_cast<int>(2 * rate), 1);
         own->n() == 1000 && halves <= 10;
         halves++)
        if (consider(codebook::preset(fmt::format("rate-{:.1f}", halves / 2.0))))
            break;
    require(
        best != nullptr,
        "a half-duplex relay would need {:.2f} bits a dimension, more than this lattice "
        "has: compare at a lower rate",
        rate);
    return best;
}

//! At the destination, on still links.
double snr_of(baseline kind, link_snrs links)
{
    return kind == baseline::amplify
               ? links.sd + links.sr * links.rd / (links.sr + links.rd + 1)
               : std::max(links.sd, std::min(links.sr, links.sd + links.rd));
}

double outage_of(baseline kind, const block_fading& law, link_snrs means, double needed)
{
    return kind == baseline::amplify ? amplify_forward_outage(law, means, needed)
                                     : decode_forward_outage(law, means, needed);
}

link_snrs shared(const one_way_gains& gains, double total, double relay_share)
{
    return snrs_of(gains, total * (1 - relay_share), total * relay_share);
}

allocation best_still(baseline kind, const one_way_gains& gains, double total)
{
    return allocate({}, [&](double share) {
        return -10 * std::log10(snr_of(kind, shared(gains, total, share)));
    });
}

} // namespace

baseline_plan::baseline_plan(const codebook::sptr& book,
                             double power_db,
                             const std::string& fading)
    : kind(baseline::direct),
      book(require_given("the codebook", book)),
      gains{ 1, 1, 1 },
      fading(block_fading(fading).name()),
      source_power(total_power(link_bound_db(book->rate()),
                               power_db - link_bound_db(book->rate()))),
      bound_db(link_bound_db(book->rate()))
{
    if (!fading.empty())
        outage = block_fading(fading).below(power_of_db(bound_db), source_power);
}

baseline_plan::baseline_plan(baseline kind, const one_way_plan& ours, double power_db)
    : kind(kind),
      gains{ ours.gains.sr, ours.gains.rd, ours.gains.sd },
      fading(ours.fading)
{
    const int phases = kind == baseline::direct ? 1 : 2;
    book = book_with(ours.book, phases * ours.rate);
    duty = ours.rate / book->rate();
    const block_fading law(fading);
    const double mean = total_power(ours.bound_db, power_db - ours.bound_db),
                 needed = power_of_db(link_bound_db(phases * ours.rate));
    if (kind == baseline::direct) {
        require(gains.sd > 0, "with no direct link, there is none to compare with");
        source_power = mean / duty;
        bound_db = 10 * std::log10(needed / (gains.sd * gains.sd));
        if (law)
            outage = law.below(needed, gains.sd * gains.sd * mean);
        return;
    }
    double low = -200, high = 300;
    while (high - low > 1e-6) {
        bound_db = (low + high) / 2;
        const double snr_db =
            -best_still(kind, gains, 2 * power_of_db(bound_db)).strain_db;
        (power_of_db(snr_db) < needed ? low : high) = bound_db;
    }
    const auto faded = [&](double share) {
        return std::log(
            outage_of(kind, law, shared(gains, mean / duty, share), waterfall_snr(book)) +
            1e-300);
    };
    const double share =
        (law ? allocate_in_fading({}, faded) : best_still(kind, gains, mean / duty))
            .relay_share;
    source_power = mean / duty * (1 - share);
    relay_power = mean / duty * share;
    if (law)
        outage = outage_of(kind, law, shared(gains, 2 * mean, share), needed);
}

double cut_set_outage(const one_way_plan& ours, double power_db)
{
    const block_fading law(ours.fading);
    const one_way_gains gains{ ours.gains.sr, ours.gains.rd, ours.gains.sd };
    const auto outage = [&](double share) {
        return std::log(cut_set_outage(law,
                                       shared(gains, power_of_db(power_db), share),
                                       power_of_db(link_bound_db(ours.rate))) +
                        1e-300);
    };
    return std::exp(allocate_in_fading({}, outage).strain_db);
}

} // namespace gr::ldpcl
