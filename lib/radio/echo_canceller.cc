// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/echo_canceller.h"

#define BOOST_UBLAS_NDEBUG // its checks would throw on a matrix this ill-conditioned
#include <boost/numeric/ublas/lu.hpp>
#include <volk/volk.h>

namespace gr::ldpcl {
namespace {

constexpr int kinds = 3, taps = echo_canceller::early + echo_canceller::late + 1;
constexpr int unknowns = kinds * taps;

// Samples count from `early` before the relay's header, where its echo can begin.
constexpr int header_start = training_symbol(from_relay) * symbol_length;
constexpr int quiet_first = 24, quiet_end = 2 * symbol_length - 4;
constexpr int quiet = quiet_end - quiet_first;

complex inner(const complex* a, const complex* conjugated, int count)
{
    complex sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, conjugated, count);
    return sum;
}

} // namespace

//! Least squares over the headers so far, with a fading memory.
class echo_canceller::fit
{
public:
    //! Row i of the problem is the `unknowns` terms from terms[kinds * i].
    void add(const complex* terms, const complex* heard, double kept)
    {
        for (int kind = 0; kind < kinds; kind++)
            for (int i = 0; i < quiet + taps - 1; i++)
                d_planes[kind][i] = terms[kinds * i + kind];
        const auto column = [&](int j) { return &d_planes[j % kinds][j / kinds]; };
        for (int i = 0; i < unknowns; i++) {
            d_cross(i) = kept * d_cross(i) + value(inner(heard, column(i), quiet));
            for (int j = 0; j <= i; j++) {
                d_gram(i, j) =
                    kept * d_gram(i, j) + value(inner(column(j), column(i), quiet));
                d_gram(j, i) = std::conj(d_gram(i, j));
            }
        }
        // The signal fills half the band; loading keeps the filters calm in the rest.
        d_factors.assign(d_gram);
        for (int i = 0; i < unknowns; i++)
            d_factors(i, i) += 2e-5 * d_gram(0, 0).real() + 1e-30;
        d_solution.assign(d_cross);
        boost::numeric::ublas::lu_factorize(d_factors);
        boost::numeric::ublas::lu_substitute(std::as_const(d_factors), d_solution);
        for (int i = 0; i < unknowns; i++)
            weights[i] = complex(d_solution(i));
    }

    std::array<complex, unknowns> weights{};

private:
    using value = std::complex<double>;
    std::array<std::array<complex, quiet + taps>, kinds> d_planes{};
    boost::numeric::ublas::matrix<value> d_gram{ unknowns, unknowns, 0.0 },
        d_factors = d_gram;
    boost::numeric::ublas::vector<value> d_cross{ unknowns, 0.0 }, d_solution = d_cross;
};

echo_canceller::echo_canceller(slot_format format, int most_slots)
    : d_span(format.body - header_start),
      d_sent(static_cast<size_t>(d_span) * most_slots),
      d_due(most_slots),
      d_terms(kinds * (d_span + 2 * taps)),
      d_echo(d_span + taps - 1),
      d_fit(std::make_unique<fit>())
{
}

echo_canceller::~echo_canceller() = default;

void echo_canceller::expect(int64_t start, const complex* slot)
{
    const size_t place = d_expected++ % d_due.capacity() * d_span;
    std::copy_n(slot + header_start, d_span, &d_sent[place]);
    d_due.push_back({ start + header_start - early, place });
}

int64_t echo_canceller::cancel(sample_window& heard)
{
    for (; !d_due.empty(); d_due.pop_front()) {
        const due_slot& slot = d_due.front();
        if (slot.start < heard.first())
            continue; // lost in an overflow
        if (slot.start + static_cast<int64_t>(d_echo.size()) > heard.end())
            return std::min(slot.start, heard.end());
        cancel_slot(&d_sent[slot.place], heard.at(slot.start));
    }
    return heard.end();
}

void echo_canceller::expand(const complex* sent, complex turn, int count)
{
    constexpr float cubic_scale = 0.4f / (bin_power * bin_count); // to the others' power
    complex* terms = &d_terms[kinds * (taps - 1)];
    for (int i = 0; i < count; i++) {
        const complex x = sent[i] * turn;
        *terms++ = x;
        *terms++ = std::conj(x);
        *terms++ = x * (std::norm(x) * cubic_scale);
    }
}

void echo_canceller::predict(int first, int end)
{
    for (int i = first; i < end; i++)
        volk_32fc_x2_dot_prod_32fc(
            &d_echo[i], &d_terms[kinds * i], d_fit->weights.data(), unknowns);
}

//! The power that the prediction leaves in the header.
double echo_canceller::learn(const complex* heard)
{
    const auto misfit = [&] {
        predict(quiet_first, quiet_end);
        double sum = 0;
        for (int i = quiet_first; i < quiet_end; i++)
            sum += std::norm(heard[i] - d_echo[i]);
        return sum;
    };
    // A burst that the radio shifted or dropped teaches nothing. An echo that stays
    // different for longer than a burst has changed.
    const double left = misfit();
    d_surprises = d_lessons > 0 && left > 8 * *d_misfit ? d_surprises + 1 : 0;
    if (d_surprises > std::clamp(d_lessons - 2, 0, 12)) {
        d_lessons = d_surprises = 0;
        d_misfit.clear();
    }
    if (d_surprises > 0)
        return left;
    d_lessons = d_lessons < 1024 ? d_lessons + 1 : 1024 - 7;
    if (d_lessons <= 16 || d_lessons % 8 == 0 || left > 1.5 * *d_misfit)
        d_fit->add(
            &d_terms[kinds * quiet_first], heard + quiet_first, d_lessons == 1 ? 0 : 0.9);
    const double now = d_lessons == 1 ? misfit() : left;
    d_misfit.add(now);
    return now;
}

void echo_canceller::cancel_slot(const complex* sent, complex* heard)
{
    expand(sent, 1, quiet_end);
    predict(quiet_first, quiet_end);
    const complex match = inner(heard + quiet_first, &d_echo[quiet_first], quiet);
    expand(sent, std::polar(1.0f, std::arg(match)), d_span);
    const double before = inner(heard + quiet_first, heard + quiet_first, quiet).real();
    if (learn(heard) >= before)
        return;
    predict(0, static_cast<int>(d_echo.size()));
    d_echo_power.add(inner(&d_echo[quiet_first], &d_echo[quiet_first], quiet).real() /
                     (quiet * bin_count * bin_power));
    std::transform(heard, heard + d_echo.size(), d_echo.begin(), heard, std::minus<>());
}

} // namespace gr::ldpcl
