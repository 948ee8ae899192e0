// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/fading_nodes.h"

#include "scheme/allocation.h"

#include <numeric>

namespace gr::ldpcl {
namespace {

// Of the logarithm of the odds that the relay sent. A relay mostly does, so silence must
// be the plainer.
constexpr double surely_silent = -3, surely_sent = 10;

// In order, so that every machine rounds alike.
double mean_product(span<const float> a, span<const float> b)
{
    return std::inner_product(a.data(), a.data() + a.size(), b.data(), 0.0) /
           static_cast<double>(a.size());
}

void subtract(span<const float> word, float gain, std::vector<float>& rest)
{
    std::transform(
        rest.begin(), rest.end(), word.data(), rest.begin(), [=](float a, float b) {
            return a - gain * b;
        });
}

} // namespace

lone_decoder::lone_decoder(signal_set::sptr signal, const decoder_options& options)
    : d_signal(std::move(signal)),
      d_least(
          static_cast<float>(std::pow(10, (needed_snr_db(d_signal) - hopeless_db) / 10))),
      d_decoder(d_signal->model(), options)
{
}

bool lone_decoder::decode(const observation& seen, span<int32_t> point)
{
    decode_status status;
    d_decoder.decode(seen, 1, point.first(d_signal->n()).data(), &status);
    return status.converged;
}

word_maker::word_maker(const split::sptr& words)
    : d_split(words),
      d_resolver(*words),
      d_limiter(*words->book()),
      d_point(words->book()->n())
{
}

// A whole word is not shaped again, which could give another point than the source's.
void word_maker::make(span<const int32_t> point, span<float> word)
{
    if (d_split->vestigial())
        d_resolver.resolve(point.data(), d_point.data());
    else
        d_limiter.limit(point, d_point);
    d_split->resolution()->modulate(d_point.data(), word.first(d_point.size()).data(), 1);
}

fading_relay::fading_relay(const one_way_plan& plan, const decoder_options& options)
    : d_decoder(plan.book, options), d_words(plan.split), d_point(plan.book->n())
{
}

bool fading_relay::forward(span<const float> heard,
                           float gain,
                           float variance,
                           span<float> word)
{
    const bool decoded = d_decoder.has_hope(gain, variance) &&
                         d_decoder.decode({ heard.data(), gain, variance }, d_point);
    if (decoded)
        d_words.make(d_point, word);
    else
        std::fill(word.begin(), word.end(), 0);
    return decoded;
}

fading_decoder::fading_decoder(const one_way_plan& plan, const decoder_options& options)
    : d_split(plan.split),
      d_n(plan.book->n()),
      d_delay(plan.delay),
      d_chain(plan.chain),
      d_patience(plan.latency - 1),
      d_whole(plan.book, options),
      d_resolution(plan.split->resolution(), options),
      d_words(plan.split),
      d_slots(plan.latency),
      d_word(d_n)
{
    if (d_split->vestigial())
        d_vestigial.emplace(d_split->vestigial(), options);
    for (slot& one : d_slots) {
        one.rest.resize(d_n);
        one.point.resize(d_n);
        one.resolution.resize(d_vestigial ? d_n : 0);
    }
}

void fading_decoder::restart(bool midway)
{
    d_pushed = d_start = d_next = d_ready = 0;
    d_midway = midway;
}

//! By the energy that is left in the slot, as if all were Gaussian.
double fading_decoder::odds_of_relay(const slot& one) const
{
    if (one.relay == 0)
        return -HUGE_VAL;
    const double without = 1 + one.source * one.source,
                 with = without + one.relay * one.relay;
    return static_cast<double>(d_n) / 2 *
           (std::log(without / with) +
            mean_product(one.rest, one.rest) * (1 / without - 1 / with));
}

//! Only at a better SNR than before.
bool fading_decoder::tries(lone_decoder& decoder,
                           slot& one,
                           attempt kind,
                           const observation& seen,
                           span<int32_t> point)
{
    const float snr = seen.gain * seen.gain / seen.variance;
    if (!decoder.has_hope(seen.gain, seen.variance) || snr < 1.02f * one.tried[kind])
        return false;
    one.tried[kind] = snr;
    return decoder.decode(seen, point);
}

//! The best that the samples tell of a block, with \p later's copy of it if given.
observation fading_decoder::combined(const slot& one, const slot* later)
{
    const float jam = odds_of_relay(one) > surely_silent ? one.relay : 0;
    const float first = one.source / (1 + jam * jam);
    const float second =
        later != nullptr ? later->relay / (1 + later->source * later->source) : 0;
    const float snr =
        first * one.source + (later != nullptr ? second * later->relay : 0) + 1e-20f;
    for (size_t i = 0; i < d_n; i++)
        d_word[i] =
            (first * one.rest[i] + (later != nullptr ? second * later->rest[i] : 0)) /
            snr;
    return { d_word.data(), 1, 1 / snr };
}

//! Subtracts the relay's word for a block, unless the slot shows that it was not sent.
bool fading_decoder::cancel_relay(slot& one, slot& later)
{
    one.cancelled = true;
    if (one.resolved)
        d_split->resolution()->modulate(one.resolution.data(), d_word.data(), 1);
    else
        d_words.make(one.point, d_word);
    const double odds = static_cast<double>(d_n) * later.relay *
                        (mean_product(later.rest, d_word) -
                         later.relay * mean_product(d_word, d_word) / 2) /
                        (1 + later.source * later.source);
    if (!(odds > surely_silent))
        return false;
    subtract(d_word, std::exchange(later.relay, 0), later.rest);
    return true;
}

//! Returns whether it learnt anything.
bool fading_decoder::improve(size_t block)
{
    slot& one = at(block);
    slot* const later = block + d_delay < d_pushed ? &at(block + d_delay) : nullptr;
    bool progress = false;
    if (!one.decoded) {
        // A relay that may be silent is tried both ways.
        const double odds = odds_of_relay(one);
        const float jammed = 1 + one.relay * one.relay;
        const auto by = [&](lone_decoder& decoder,
                            attempt kind,
                            const int32_t* resolution) {
            observation seen{ one.rest.data(), one.source, jammed, nullptr, resolution };
            if (odds > surely_silent && tries(decoder, one, kind, seen, one.point))
                return true;
            seen.variance = 1;
            return odds < surely_sent && tries(decoder, one, kind, seen, one.point);
        };
        one.decoded = by(d_whole, directly, nullptr);
        const bool helps =
            !one.decoded && later != nullptr && odds_of_relay(*later) > surely_silent;
        if (helps && !d_vestigial)
            one.decoded = tries(d_whole, one, by_copies, combined(one, later), one.point);
        else if (helps && !one.resolved)
            progress = one.resolved = tries(
                d_resolution,
                one,
                resolving,
                { later->rest.data(), later->relay, 1 + later->source * later->source },
                one.resolution);
        if (!one.decoded && one.resolved && d_vestigial &&
            by(*d_vestigial, completing, one.resolution.data())) {
            add_points(one.resolution.data(), 1, one.point.data(), one.point.data(), d_n);
            one.decoded = true;
        }
        if (one.decoded) {
            d_split->book()->modulate(one.point.data(), d_word.data(), 1);
            subtract(d_word, std::exchange(one.source, 0), one.rest);
            progress = true;
        }
    }
    if (later != nullptr && (one.decoded || one.resolved) && !one.cancelled)
        progress |= cancel_relay(one, *later);
    return progress;
}

//! Works on a block, and on those that share its slots for as long as that helps.
void fading_decoder::settle(size_t block)
{
    d_to_try = { block };
    while (!d_to_try.empty()) {
        const size_t next = d_to_try.back();
        d_to_try.pop_back();
        if (next >= d_next && next < d_pushed &&
            (d_chain == 0 || next - d_start < d_chain) && improve(next))
            d_to_try.insert(d_to_try.end(), { next + d_delay, next - d_delay });
    }
}

void fading_decoder::push(span<const float> samples, float source, float relay)
{
    if (d_chain > 0 && d_pushed == d_start + d_slots.size())
        d_next = d_ready = d_start = d_pushed;
    const size_t number = d_pushed++, place = number - d_start;
    slot& one = at(number);
    std::copy_n(samples.first(d_n).data(), d_n, one.rest.begin());
    one.source = d_chain > 0 && place >= d_chain ? 0 : source;
    one.relay = place >= d_delay || (d_midway && d_chain == 0) ? relay : 0;
    one.decoded = one.resolved = one.cancelled = false;
    one.tried = {};
    settle(number - d_delay);
    settle(number);
    if (d_chain > 0)
        d_ready = place + 1 == d_slots.size() ? d_start + d_chain : d_start;
    while (d_chain == 0 &&
           d_ready + (at(d_ready).decoded ? d_delay : d_patience) <= number)
        d_ready++;
}

void fading_decoder::flush()
{
    const size_t end = std::max(d_pushed, d_start + d_delay) - d_delay;
    for (size_t number = end; number < d_pushed; number++) {
        at(number).source = 0;
        settle(number - d_delay);
    }
    d_ready = end;
}

// Even a decoder that fails gets most digits right.
std::optional<fading_decoder::verdict> fading_decoder::pop()
{
    if (d_next == d_ready)
        return std::nullopt;
    slot &one = at(d_next), &later = at(d_next + d_delay);
    d_next++;
    if (!one.decoded) {
        const bool helps = !d_vestigial && odds_of_relay(later) > surely_silent;
        d_whole.decode(combined(one, helps ? &later : nullptr), one.point);
    }
    return verdict{ one.point, one.decoded };
}

} // namespace gr::ldpcl
