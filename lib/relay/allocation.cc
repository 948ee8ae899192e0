// SPDX-License-Identifier: GPL-3.0-or-later
#include "relay/allocation.h"

#include "base/require.h"
#include "lattice/codebook_impl.h"

#include <boost/math/tools/minima.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

double stage_strain_db(const reception& heard)
{
    const signal_model& model = heard.signal->model();
    const double gain = std::max(heard.gain, 1e-12f),
                 unit = gain * model.scale * model.step;
    double noise = heard.noise_variance / (unit * unit);
    if (model.gaussian)
        noise /= 1 + heard.noise_variance / (gain * gain);
    // Knowing a subset's half of the information coordinates is worth about 1 dB.
    const auto known = std::count_if(
        model.known.begin(), model.known.end(), [](float p) { return p > 0; });
    const double known_db =
        2.3 * static_cast<double>(known) / static_cast<double>(model.n());
    const double limit = std::exp2(2 * model.lattice->log_volume()) / (2 * M_PI * M_E);
    return 10 * std::log10(noise / limit) - known_db;
}

} // namespace

double strain_db(const std::vector<stage>& stages)
{
    constexpr double db_per_decade = 0.4; // of block errors, in a short code's waterfall
    double worst = -HUGE_VAL, sum = 0;
    for (const stage& one : stages)
        worst = std::max(worst, stage_strain_db(one.heard));
    for (const stage& one : stages)
        sum += std::pow(10, (stage_strain_db(one.heard) - worst) / db_per_decade);
    return worst + db_per_decade * std::log10(sum);
}

std::vector<std::string> hopeless(const std::vector<stage>& stages)
{
    std::vector<std::string> warnings;
    for (const stage& one : stages)
        if (const double excess = stage_strain_db(one.heard); excess > 0)
            warnings.push_back(fmt::format(
                "{} cannot be decoded: it is {:.1f} dB short of the lattice's limit",
                one.name,
                excess));
    return warnings;
}

allocation allocate(const plan_options& options,
                    const std::function<double(double)>& strain)
{
    if (const auto share = options.relay_share) {
        require(*share > 0 && *share < 1,
                "the relay's share must lie between 0 and 1, not {}",
                *share);
        return { *share, strain(*share) };
    }
    const auto share_of = [](double log_odds) { return 1 / (1 + std::exp(-log_odds)); };
    const auto [log_odds, least] = boost::math::tools::brent_find_minima(
        [&](double x) { return strain(share_of(x)); }, -30.0, 30.0, 16);
    return { share_of(log_odds), least };
}

std::vector<std::string> candidate_splits(const std::vector<codebook::sptr>& books,
                                          const plan_options& options,
                                          const std::string& papers_choice)
{
    if (!options.split.empty())
        return { options.split };
    if (books[0]->name().rfind("paper-", 0) == 0)
        return { papers_choice };
    std::vector<std::string> names;
    for (const int q : { 2, 4, 8 })
        if (std::all_of(books.begin(), books.end(), [q](const auto& book) {
                return impl(*book).allows_cosets(q);
            }))
            names.push_back(fmt::format("coset:{}", q));
    names.emplace_back("whole");
    return names;
}

double total_power(double bound_db, double gap_db)
{
    return std::pow(10, (bound_db + require_within("gap_db", gap_db, -60.0, 100.0)) / 10);
}

} // namespace gr::ldpcl
