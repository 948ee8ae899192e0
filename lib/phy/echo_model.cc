/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/require.h"
#include "phy/echo_filter.h"
#include "phy/fourier.h"

#include <gnuradio/ldpcl/echo_model.h>

#include <algorithm>
#include <mutex>
#include <numeric>

namespace gr::ldpcl {
namespace {

// Of the signal's power, which allows a depth of 60 dB.
constexpr double echo_loading = 1e-6;

constexpr int early = 8, late = 15, taps = early + late + 1;
constexpr int longest_lag = 2048;
constexpr size_t stretch = 64;          // samples that share a weight in the fit
constexpr size_t most_stretches = 2048; // in a fit; more would only take longer

using samples = echo_model::samples;

void require_capture(const samples& sent, const samples& heard)
{
    require(sent.size() == heard.size(),
            "sent has {} samples and heard {}: they must be of one length",
            sent.size(),
            heard.size());
    for (const auto& [name, all] : { std::pair{ "sent", &sent }, { "heard", &heard } })
        for (size_t i = 0; i < all->size(); i++)
            require(std::norm((*all)[i]) < 1e24f,
                    "sample {} of {} is not finite, or huge",
                    i,
                    name);
}

std::vector<echo_term> terms_to(int order)
{
    require(order >= 1 && order <= 7 && order % 2 == 1,
            "the order must be 1, 3, 5 or 7, not {}",
            order);
    std::vector<echo_term> terms;
    for (int sum = 1; sum <= order; sum += 2)
        for (int conjugate = 0; conjugate <= sum; conjugate++)
            terms.push_back({ sum - conjugate, conjugate });
    return terms;
}

complex mean_of(const samples& all)
{
    return complex(std::accumulate(all.begin(),
                                   all.end(),
                                   std::complex<double>(),
                                   [](auto sum, complex one) {
                                       return sum + std::complex<double>(one);
                                   }) /
                   static_cast<double>(all.size()));
}

//! \p count samples from \p first on, less \p offset; zeros where there are none.
void copy_part(const samples& from, int64_t first, complex offset, span<complex> to)
{
    for (complex& value : to) {
        const bool there = first >= 0 && first < static_cast<int64_t>(from.size());
        value = there ? from[first] - offset : 0;
        first++;
    }
}

//! The lag of the greatest cross-correlation.
int find_lag(const samples& sent, const samples& heard)
{
    constexpr int piece = 2 * longest_lag, size = 2 * piece;
    fourier of_sent(size, fourier::forward), of_heard(size, fourier::forward),
        back(size, fourier::reverse);
    const complex sent_mean = mean_of(sent), heard_mean = mean_of(heard);
    std::fill_n(back.input(), size, 0);
    std::fill_n(of_sent.input(), size, 0);
    for (int64_t first = 0; first < static_cast<int64_t>(sent.size()); first += piece) {
        copy_part(sent, first, sent_mean, { of_sent.input(), piece });
        copy_part(heard, first - longest_lag, heard_mean, { of_heard.input(), size });
        of_sent.execute();
        of_heard.execute();
        for (int i = 0; i < size; i++)
            back.input()[i] += of_heard.output()[i] * std::conj(of_sent.output()[i]);
    }
    back.execute();
    const complex* const lags = back.output();
    return static_cast<int>(std::max_element(lags,
                                             lags + piece + 1,
                                             [](complex a, complex b) {
                                                 return std::abs(a) < std::abs(b);
                                             }) -
                            lags) -
           longest_lag;
}

class echo_model_impl final : public echo_model
{
public:
    echo_model_impl(const samples& sent, const samples& heard, int order)
        : d_filter(terms_to(order), taps, echo_loading), d_context(stretch + taps - 1)
    {
        require_capture(sent, heard);
        double energy = 0;
        for (const complex one : sent)
            energy += std::norm(one);
        require(energy > 0, "sent is silent, so it has no echo");
        d_scale =
            static_cast<float>(std::sqrt(static_cast<double>(sent.size()) / energy));
        d_delay = find_lag(sent, heard);
        d_offset = mean_of(heard);

        std::vector<part> parts = usable_parts(sent);
        constexpr size_t samples_each = 4; // for an unknown; with fewer it fits the noise
        const size_t needed = samples_each * taps * terms_to(order).size();
        require(parts.size() * stretch >= needed,
                "order {} needs {} samples in which the echo is heard, not {}",
                order,
                needed,
                parts.size() * stretch);
        constexpr int most_rounds = 3; // after which the weights hardly change
        // The first fit shows where others are heard, and each round sharpens that.
        for (int round = 0; round < most_rounds && (round == 0 || !all_alike(parts));
             round++) {
            refit(sent, heard, parts);
            weigh(sent, heard, parts);
        }
    }

    samples cancel(const samples& sent, const samples& heard) const override
    {
        require_capture(sent, heard);
        const std::lock_guard lock(d_mutex);
        samples left(heard.size());
        for (size_t first = 0; first < left.size(); first += stretch)
            residual(sent,
                     heard,
                     first,
                     span<complex>(left).subspan(first,
                                                 std::min(stretch, left.size() - first)));
        blank_edges(left);
        return left;
    }

    std::pair<int, int> edges() const override
    {
        return { std::max(d_delay + late, 0), std::max(early - d_delay, 0) };
    }

    int delay() const override { return d_delay; }
    double gain_db() const override { return d_gain_db; }
    double cancellation_db() const override { return d_cancellation_db; }

private:
    struct part {
        size_t first;
        double weight = 1;
    };

    static bool all_alike(const std::vector<part>& parts)
    {
        return std::all_of(
            parts.begin(), parts.end(), [](part one) { return one.weight > 0.5; });
    }

    //! An edge is right as it is if the radio was silent beyond the capture.
    void blank_edges(span<complex> left) const
    {
        constexpr float spoilt = 2; // times the power between the edges
        const size_t head = std::min<size_t>(edges().first, left.size()),
                     tail = std::min<size_t>(edges().second, left.size() - head);
        const auto power_in = [](span<const complex> part) {
            return part.empty() ? 0 : energy_in(part) / static_cast<float>(part.size());
        };
        const float usual = power_in(left.subspan(head, left.size() - head - tail));
        for (const span<complex> edge : { left.first(head), left.last(tail) })
            if (power_in(edge) > spoilt * usual)
                std::fill(edge.begin(), edge.end(), 0);
    }

    //! Stretches of heard whose causes all lie in the capture, and are not silence.
    std::vector<part> usable_parts(const samples& sent) const
    {
        constexpr double silence = 0.01; // of the mean power
        std::vector<part> all, spread;
        const auto size = static_cast<int64_t>(sent.size());
        for (int64_t first = edges().first;
             first + int64_t{ stretch } + edges().second <= size;

             first += stretch)
            if (energy_in({ &sent[first - d_delay], stretch }) * d_scale * d_scale >
                silence * stretch)
                all.push_back({ static_cast<size_t>(first) });
        const size_t count = std::min(all.size(), most_stretches);
        for (size_t i = 0; i < count; i++)
            spread.push_back(all[i * all.size() / count]);
        return spread;
    }

    //! Afterwards the filter's output taps - 1 is the echo in sample \p first of heard.
    void expand(const samples& sent, size_t first) const
    {
        copy_part(sent, static_cast<int64_t>(first) - d_delay - late, 0, d_context);
        d_filter.expand(d_context, d_scale);
    }

    //! Returns the echo's energy.
    float residual(const samples& sent,
                   const samples& heard,
                   size_t first,
                   span<complex> left) const
    {
        expand(sent, first);
        d_filter.predict(taps - 1, left);
        const float echo = energy_in(left);
        for (complex& value : left)
            value = heard[first++] - d_offset - d_filter.constant() - value;
        return echo;
    }

    void refit(const samples& sent, const samples& heard, const std::vector<part>& parts)
    {
        std::array<complex, stretch> wanted;
        d_filter.fade(0);
        for (const part& one : parts) {
            expand(sent, one.first);
            copy_part(heard, static_cast<int64_t>(one.first), d_offset, wanted);
            d_filter.learn(taps - 1, wanted, one.weight);
        }
        d_filter.solve();
    }

    //! Weighs down the stretches that hold well over the residual of the quietest.
    void weigh(const samples& sent, const samples& heard, std::vector<part>& parts)
    {
        std::array<complex, stretch> left;
        std::vector<double> powers;
        double echo = 0, cause = 0;
        for (const part& one : parts) {
            echo += residual(sent, heard, one.first, left);
            cause += energy_in({ &sent[one.first - d_delay], stretch });
            powers.push_back(energy_in(left) + 1e-30);
        }
        std::vector<double> sorted = powers;
        std::sort(sorted.begin(), sorted.end());
        // One part in so many must be free of others' signals.
        constexpr size_t quietest = 20;
        constexpr double scatter = 4; // which the power of so few samples stays under
        const double quiet = scatter * sorted[sorted.size() / quietest];
        for (size_t i = 0; i < parts.size(); i++)
            parts[i].weight = quiet / std::max(powers[i], quiet);
        sorted.erase(std::upper_bound(sorted.begin(), sorted.end(), quiet), sorted.end());
        const double floor = std::reduce(sorted.begin(), sorted.end()) /
                             static_cast<double>(sorted.size());
        d_gain_db = 10 * std::log10(echo / cause + 1e-30);
        d_cancellation_db =
            10 * std::log10(echo / static_cast<double>(parts.size()) / floor + 1e-30);
    }

    mutable std::mutex d_mutex; // over the working memory of the next two
    mutable echo_filter d_filter;
    mutable samples d_context;
    float d_scale = 1;
    complex d_offset; // taken out first, so that it costs the fit no precision
    int d_delay = 0;
    double d_gain_db = 0, d_cancellation_db = 0;
};

} // namespace

echo_model::sptr echo_model::fit(const samples& sent, const samples& heard, int order)
{
    return std::make_shared<echo_model_impl>(sent, heard, order);
}

} // namespace gr::ldpcl
