// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/allocation.h"

#include "base/require.h"
#include "scheme/split_impl.h"

#include <boost/math/tools/minima.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

//! A stage's noise over the most that any code of its density could bear, in dB.
double excess_noise_db(const reception& heard)
{
    const signal_model& model = heard.signal->model();
    const double gain = std::max(heard.gain, 1e-12f),
                 unit = gain * model.scale * model.step;
    double noise = heard.noise_variance / (unit * unit);
    if (model.gaussian)
        noise /= 1 + heard.noise_variance / (gain * gain);
    const auto n = static_cast<double>(model.n());
    // Knowing a subset's half of the information coordinates is worth about 1 dB.
    const auto known = std::count_if(
        model.known.begin(), model.known.end(), [](float p) { return p > 0; });
    constexpr double all_known_db = 2.3; // were every coordinate known
    const double known_db = all_known_db * static_cast<double>(known) / n;
    const double limit = std::exp2(2 * model.lattice->log_volume()) / (2 * M_PI * M_E);
    // Poltyrev's limit is for endless lattices. Noise of deviation s spreads a box's side
    // a by this times s / a nats, and the decoder gains as much from knowing its ends.
    constexpr double spread = 1.8;
    double ends = 0;
    for (const float edge : model.edges)
        ends += spread * std::sqrt(limit) / (2 * edge) / n;
    return 10 * std::log10(noise / limit) - known_db - 20 * M_LOG10E * ends;
}

//! How much further from that limit a lattice works than one of two levels and half a
//! bit. One level leaves its upper bits bare, and a sparser lattice has a code of low
//! rate.
double shortfall_db(const lattice& lattice)
{
    // As the presets' thresholds lie.
    constexpr double one_level_db = 0.8, db_a_bit = 0.6;
    return lattice.levels() == 1 ? one_level_db
                                 : db_a_bit * std::max(lattice.log_volume() - 0.5, 0.0);
}

bool is_the_papers(const codebook& book)
{
    const codebook_options& options = impl(book).options();
    return options.labelling == labelling::generator && !options.centred;
}

//! Whether it is long, and its upper code has few of the light columns that leave a
//! floor.
bool is_steady(const codebook& book)
{
    constexpr int shortest = 5000; // that of the first steady preset
    constexpr size_t heavy = 3;    // checks on a column
    constexpr int few = 10;        // one column in so many
    if (book.n() < shortest || book.codes().size() < 2)
        return false;
    const parity_matrix columns = impl(*book.codes()[1]).matrix().transposed();
    int light = 0;
    for (int column = 0; column < book.n(); column++)
        light += columns.row(column).size() < heavy ? 1 : 0;
    return light < book.n() / few;
}

//! A waterfall's width, and its gap to the limit, go as this.
double shortness(size_t n)
{
    constexpr double usual_n = 1000; // at which the figures here were taken
    return std::sqrt(usual_n / static_cast<double>(n));
}

double share_of(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

allocation search(const std::function<double(double)>& strain, double low, double high)
{
    constexpr int bits = 16; // of the log-odds, far finer than a strain is exact
    const auto [log_odds, least] = boost::math::tools::brent_find_minima(
        [&](double x) { return strain(share_of(x)); }, low, high, bits);
    return { share_of(log_odds), least };
}

} // namespace

double strain_db(const std::vector<stage>& stages)
{
    // Of block errors. A long code's waterfall is steeper than strains are exact, and
    // the errors of bits that one level leaves bare fall slowly at any length.
    const signal_model& first = stages[0].heard.signal->model();
    constexpr double bare_db = 0.4, usual_db = 0.3, steepest_db = 0.2; // in a decade
    const double db_per_decade =
        first.lattice->levels() == 1
            ? bare_db
            : std::max(usual_db * shortness(first.n()), steepest_db);
    std::vector<double> strains;
    strains.reserve(stages.size());
    for (const stage& one : stages)
        strains.push_back(excess_noise_db(one.heard) +
                          shortfall_db(*one.heard.signal->model().lattice));
    const double worst = *std::max_element(strains.begin(), strains.end());
    double sum = 0;
    for (const double strain : strains)
        sum += std::pow(10, (strain - worst) / db_per_decade);
    return worst + db_per_decade * std::log10(sum);
}

double bearable_strain_db(size_t n)
{
    // From the limit: of any length, and for being short.
    constexpr double endless_db = 0.7, short_db = 2;
    return -endless_db - short_db * shortness(n);
}

double working_strain_db(size_t n)
{
    constexpr double endless_db = 0.25, short_db = 0.85; // as the dprime presets' lie
    return -endless_db - short_db * shortness(n);
}

double needed_snr_db(const signal_set::sptr& signal)
{
    constexpr double precision_db = 0.01; // finer than a strain is known
    const double bearable_db = bearable_strain_db(signal->n());
    double low = -20, high = 80;
    while (high - low > precision_db) {
        const double middle = (low + high) / 2;
        const reception heard{ signal,
                               1,
                               static_cast<float>(std::pow(10, -middle / 10)) };
        (strain_db({ { "", heard } }) > bearable_db ? low : high) = middle;
    }
    return high;
}

double waterfall_snr(const signal_set::sptr& signal)
{
    // The waterfall's width, in the same two parts.
    constexpr double endless_db = 1, short_db = 1.5;
    return std::pow(
        10,
        (needed_snr_db(signal) - endless_db - short_db * shortness(signal->n())) / 10);
}

std::vector<std::string> hopeless(const std::vector<stage>& stages)
{
    std::vector<std::string> warnings;
    for (const stage& one : stages)
        if (const double excess = excess_noise_db(one.heard); excess > 0)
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
    constexpr double widest = 30; // of the log-odds: gains may differ by 130 dB
    return search(strain, -widest, widest);
}

allocation allocate_in_fading(const plan_options& options,
                              const std::function<double(double)>& strain)
{
    if (options.relay_share)
        return allocate(options, strain);
    double best = 0, least = strain(0.5);
    constexpr int widest = 16; // a share beyond that changes no outage
    for (int log_odds = -widest; log_odds <= widest; log_odds += 2)
        if (const double found = strain(share_of(log_odds)); found < least - 1e-9) {
            least = found;
            best = log_odds;
        }
    return search(strain, best - 2, best + 2);
}

std::vector<std::string> candidate_splits(const std::vector<codebook::sptr>& books,
                                          const plan_options& options,
                                          const std::string& papers_choice)
{
    if (!options.split.empty())
        return { options.split };
    if (is_the_papers(*books[0]))
        return { papers_choice };
    std::vector<std::string> names = split::suited(books[0]);
    for (const codebook::sptr& book : books) {
        const std::vector<std::string> own = split::suited(book);
        names.erase(std::remove_if(names.begin(),
                                   names.end(),
                                   [&](const std::string& name) {
                                       return std::count(own.begin(), own.end(), name) ==
                                              0;
                                   }),
                    names.end());
    }
    return names;
}

// One power serves for all, so that plans which differ only in power can replace each
// other in a running node.
split::sptr choose_split(const codebook::sptr& book,
                         const std::vector<std::string>& names,
                         double bound_db,
                         const std::function<double(const split::sptr&, double)>& strain)
{
    constexpr double worth_shaping_db = 0.05;
    constexpr double steady_db = 0.1; // of strain, which that is worth
    // A steady relay's rare error is a few coordinates. In a whole word it stays a few
    // digits, but in a coset it spoils the block.
    const double worth_whole_db = is_steady(*book) ? steady_db : 0;
    split::sptr best;
    double least = HUGE_VAL;
    for (const std::string& name : names) {
        const split::sptr trial = split::make(book, name);
        const double found = strain(trial, total_power(bound_db, usual_gap_db)) +
                             (impl(*trial).transport() ? worth_shaping_db : 0) -
                             (name == "whole" ? worth_whole_db : 0);
        if (!best || found < least) {
            least = found;
            best = trial;
        }
    }
    return best;
}

double total_power(double bound_db, double gap_db)
{
    return std::pow(10, (bound_db + require_within("gap_db", gap_db, -60.0, 100.0)) / 10);
}

double least_db(const std::function<bool(double power)>& suffices, double precision_db)
{
    double low = -200, high = 350; // which span any rate and gains allowed
    while (high - low > precision_db) {
        const double middle = (low + high) / 2;
        (suffices(std::pow(10, middle / 10)) ? high : low) = middle;
    }
    return high;
}

} // namespace gr::ldpcl
