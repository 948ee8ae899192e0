// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_receiver.h"

#include "base/vectors.h"

#include <algorithm>
#include <tuple>

namespace gr::ldpcl {

slot_receiver::link::link(const slot_layout& layout, const channel_model& channel)
    : sent(layout.elements()),
      distorted(layout.elements()),
      estimator(channel_estimator::make(channel))
{
    word.reserve(layout.n);
    if (layout.is_two_way()) {
        precoder.reserve(layout.fft_size);
        precoded.resize(layout.elements());
    }
}

slot_receiver::slot_receiver(const receiver_model& model)
    : d_model(model),
      d_layout(model.layout()),
      d_ofdm(d_layout.fft_size, d_layout.subcarrier_power),
      d_control(d_layout),
      d_spreader(d_layout),
      d_equaliser(d_layout),
      d_distortion(d_layout),
      d_tones(d_layout, model.tones()),
      d_interference(d_layout),
      d_heard(d_layout.elements()),
      d_residual(d_layout.elements()),
      d_guessed(d_layout.elements()),
      d_noise(d_layout.elements()),
      d_even(d_layout.fft_size, 1)
{
    for (const sender who : all_senders)
        d_links.emplace_back(d_layout, *model.of(who).channel);
}

const pilot_set& slot_receiver::pilot_set_of(sender who) const
{
    return d_layout.pilot_sets[d_layout.pilot_set_of(who)];
}

void slot_receiver::load(span<const complex> samples,
                         const slot_timing& timing,
                         complex offset)
{
    const size_t symbols =
        std::min<size_t>(samples.size() / d_layout.symbol_length(), d_layout.symbols());
    d_ofdm.demodulate(samples, timing, span(d_heard).first(symbols * d_layout.fft_size));
    begin_slot(timing, offset);
}

void slot_receiver::begin_slot(const slot_timing& timing, complex offset)
{
    d_timing = timing;
    d_leader.reset();
    d_studies = true;
    d_interference.clear();
    d_tones.subtract(timing, timing.mirrored ? std::conj(offset) : offset, d_heard);
    for (link& one : d_links) {
        one.what.reset();
        one.known = 0;
        one.word.clear();
        one.precoder.clear();
        one.cancelled = one.deferred = one.was_absent = false;
        one.relief = one.own_relief = std::nullopt;
        one.distortion = {};
        one.estimator->begin_slot();
    }
}

// The map learns only from slots that are read, so it must not keep one from being read.
std::optional<control> slot_receiver::read_control(int pilot_set)
{
    const span<const float> weights = d_model.noise().weights();
    if (const auto found = read_control(pilot_set, weights))
        return found;
    const auto low =
        std::count_if(weights.begin(), weights.end(), [](float w) { return w < 0.5f; });
    constexpr int few = 8; // one column in so many: more are no spurs
    return low > d_layout.band() / few ? read_control(pilot_set, d_even) : std::nullopt;
}

std::optional<control> slot_receiver::read_control(int pilot_set,
                                                   span<const float> weights)
{
    for (const bool learnt : { true, false })
        for (const sender who : all_senders) {
            if (d_layout.pilot_set_of(who) != pilot_set)
                continue;
            const span<const complex> channel = d_links[who].estimator->rough(
                d_heard,
                weights,
                learnt ? std::optional<double>(d_model.of(who).last_noise)
                       : std::nullopt);
            if (channel.empty())
                continue;
            if (const auto found = d_control.read(pilot_set, d_heard, channel);
                found || !learnt)
                return found;
        }
    return std::nullopt;
}

std::optional<control> slot_receiver::read_control(const control& expected)
{
    const span<const complex> channel = d_links[expected.who].estimator->rough(
        d_heard, d_model.noise().weights(), d_model.of(expected.who).last_noise);
    if (channel.empty())
        return std::nullopt;
    return d_control.read(
        d_layout.pilot_set_of(expected.who), d_heard, channel, &expected);
}

void slot_receiver::admit(const control& what)
{
    link& one = d_links[what.who];
    one.what = what;
    d_leader = d_leader.value_or(what.who);
    // The leader's image is mirrored about the carrier. Another radio's is where this
    // one's would be only if they share a clock; otherwise it averages out.
    one.cfo = what.who == d_layout.leader() ? 0 : d_timing.cfo;
    one.image_correction = 0;
    one.lacks_pilots = true;
}

// Not in admit(), which runs on the stream's thread.
void slot_receiver::write_pilots()
{
    for (link& one : d_links)
        if (one.what && std::exchange(one.lacks_pilots, false)) {
            std::fill(one.sent.begin(), one.sent.end(), 0);
            d_control.write(*one.what, one.sent);
        }
}

void slot_receiver::admit_self_interference(const control& what,
                                            const grid& elements,
                                            double cfo,
                                            complex image)
{
    link& one = d_links[what.who];
    one.what = what;
    one.known = what.blocks;
    one.cfo = cfo;
    one.image_correction = image;
    one.sent = elements;
    one.lacks_pilots = false;
}

bool slot_receiver::amend_self_interference(sender who)
{
    link& one = d_links[who];
    const std::optional<control> read = read_control(d_layout.pilot_set_of(who), d_even);
    const auto content_of = [&](const control& what) { // waveform 1 sends no report
        return std::tuple(
            what.holds, what.blocks, d_layout.waveform > 1 ? what.report : 0);
    };
    if (!read || read->who != who ||
        (one.what && content_of(*one.what) == content_of(*read)))
        return false;
    if (!one.what)
        admit(*read);
    one.what = read;
    one.known &= read->blocks;
    for (int block = 0; block < d_layout.blocks; block++)
        if (!knows(who, block))
            for (const uint32_t element : d_spreader.elements(pilot_set_of(who), block))
                one.sent[element] = 0;
    d_control.write(*read, one.sent);
    d_studies = true;
    discard_fits();
    return true;
}

void slot_receiver::precode(sender who, span<const complex> weights)
{
    d_links[who].precoder.assign(weights.data(), weights.data() + weights.size());
    d_links[who].precoded.resize(d_layout.elements());
}

const control* slot_receiver::heard(sender who) const
{
    return d_links[who].what ? &*d_links[who].what : nullptr;
}

void slot_receiver::skim()
{
    d_studies = !d_leader;
    for (const link& one : d_links)
        d_studies |= one.what && !d_model.is_settled(one.what->who);
    d_studies |= d_leader && heard(*d_leader)->number % study_period == 0;
}

void slot_receiver::refit()
{
    write_pilots();
    for (link& one : d_links) {
        if (!one.what)
            continue;
        if (d_interference.hit().any())
            one.estimator->fit_around(d_interference, d_heard, one.sent);
        else
            one.estimator->fit(d_heard, one.sent, d_model.noise().weights(), d_studies);
        d_studies |= one.estimator->is_unusual();
        for (size_t first = 0; !one.precoder.empty() && first < d_heard.size();
             first += d_layout.fft_size)
            multiply(one.precoder,
                     span(one.estimator->response()).subspan(first),
                     span(one.precoded).subspan(first));
    }
    d_residual_is_stale = true;
    d_noise_is_for.reset();
}

void slot_receiver::update_residual()
{
    if (!std::exchange(d_residual_is_stale, false))
        return;
    const grid* rest = &d_heard;
    for (const link& one : d_links)
        if (one.what)
            subtract_products(*std::exchange(rest, &d_residual),
                              one.estimator->response(),
                              one.sent,
                              d_residual);
    if (rest == &d_heard)
        d_residual = d_heard;
}

//! Each resource element's noise, with every unknown block but those of \p wanted.
void slot_receiver::fill_noise(float level, const link* wanted, bool with_excess)
{
    if (with_excess)
        fill_noise_rows(level, d_model.noise().excess(), d_noise);
    else
        std::fill(d_noise.begin(), d_noise.end(), level);
    if (d_interference.hit().any())
        std::transform(d_noise.begin(),
                       d_noise.end(),
                       d_interference.excess().begin(),
                       d_noise.begin(),
                       std::plus<>());
    for (const link& one : d_links)
        if (one.what && &one != wanted)
            add_interference(pilot_set_of(one.what->who),
                             one.what->blocks & ~one.known,
                             one.gain(),
                             d_noise);
    d_noise_is_for.reset();
}

float slot_receiver::least_noise() const
{
    float level = HUGE_VALF;
    for (const link& one : d_links)
        if (one.what)
            level = std::min(level, one.estimator->noise());
    return level;
}

//! Returns the noise that all resource elements have.
float slot_receiver::fill_precisions(bool with_excess)
{
    const float level = least_noise();
    fill_noise(level, nullptr, with_excess);
    for (float& value : d_noise)
        value = 1 / value;
    return level;
}

void slot_receiver::discard_fits()
{
    d_tones.subtract_again(d_heard);
    for (link& one : d_links)
        one.estimator->begin_slot();
}

void slot_receiver::refit_afresh()
{
    discard_fits();
    refit();
}

//! Of the strongest sender's amplitude, over its last two slots; empty if it is steady.
std::optional<float> slot_receiver::level_change() const
{
    std::optional<sender> strongest;
    for (const sender who : all_senders)
        if (heard(who) != nullptr &&
            (!strongest || d_model.of(who).history.earlier() >
                               d_model.of(*strongest).history.earlier()))
            strongest = who;
    const std::optional<double> step =
        strongest ? d_model.of(*strongest).history.step_to(power(*strongest))
                  : std::nullopt;
    if (!step)
        return std::nullopt;
    // The receiver's gain moves all senders alike, and a fade only one.
    constexpr double tolerance = 0.3; // of the step in dB, besides what noise can add
    const double step_db = 10 * std::log10(*step);
    for (const sender who : all_senders)
        if (const auto db = heard(who) != nullptr
                                ? ratio_db(power(who), d_model.of(who).history.earlier())
                                : std::nullopt;
            db &&
            std::abs(*db - step_db) > tolerance * std::abs(step_db) +
                                          20 * std::log10(1 + noise(who) / power(who)))
            return std::nullopt;
    return std::sqrt(*step);
}

// A sender that shares this radio's reference leaks at its DC, with a new phase in each
// burst. That harms only where DC lies among the data subcarriers.
bool slot_receiver::offset_may_jump() const
{
    const bool resumes = std::any_of(d_links.begin(), d_links.end(), [](const link& one) {
        return one.what && one.was_absent;
    });

    return (resumes && std::abs(d_timing.cfo) * d_layout.fft_size > 1) || level_change();
}

// If a change of level is the receiver's gain, it gives all tones better than the few
// pilots near each.
void slot_receiver::scale_tones()
{
    // More noise: the others were fitted to these resource elements.
    constexpr float tolerated = 1.5;
    const std::optional<float> gain = level_change();
    if (!gain)
        return;
    const float noise = least_noise();
    d_tones.scale(*gain);
    refit_afresh();
    if (least_noise() < tolerated * noise)
        return;
    d_tones.undo_scaling();
    refit_afresh();
}

void slot_receiver::settle()
{
    // Each takes some 15 dB more off a tone that has jumped.
    constexpr int most_rounds = 3;
    refit();
    screen();
    for (int round = 1;; round++) {
        const bool watches = offset_may_jump();
        if (!watches && d_tones.is_idle())
            return;
        update_residual();
        fill_precisions(false);
        d_studies |= watches;
        if (watches)
            d_tones.watch_offset(d_noise, d_residual);
        if (!d_tones.refine(d_noise, d_residual, d_heard, d_studies) ||
            round == most_rounds)
            return;
        d_studies = true;
        refit_afresh();
        if (round == 1)
            scale_tones();
    }
}

equaliser::view slot_receiver::view_of(sender who)
{
    const link& one = d_links[who];
    if (d_noise_is_for != who)
        fill_noise(one.estimator->noise(), &one, true);
    d_noise_is_for = who;
    return { pilot_set_of(who), d_residual.data(), one.gain().data(), d_noise.data() };
}

float slot_receiver::equalise(sender who, size_t block, span<float> word)
{
    if (who == from_both_ends)
        return equalise_sum(block, word);
    update_residual();
    const float variance = d_equaliser.estimate(view_of(who), block, word);
    if (std::vector<float>& kept = d_links[who].word; kept.empty() || block == 0)
        kept.assign(word.data(), word.data() + d_layout.n);
    return variance;
}

// With s and d for the sum and the difference of the words, each over the root of 2, a
// resource element holds ((g1 + g2) s + (g1 - g2) d) / sqrt(2), and d is uncorrelated
// with s.
float slot_receiver::equalise_sum(size_t block, span<float> word)
{
    update_residual();
    const link &one = d_links[from_source], &other = d_links[from_destination];
    const float level = (one.estimator->noise() + other.estimator->noise()) / 2;
    const span<const float> excess = d_model.noise().excess();
    for (const uint32_t element : d_spreader.elements(pilot_set_of(from_source), block)) {
        d_guessed[element] =
            (one.gain()[element] + other.gain()[element]) * float{ M_SQRT1_2 };
        d_noise[element] =
            level + excess[element % d_layout.fft_size] +
            (d_interference.hit().any() ? d_interference.excess()[element] : 0) +
            power_of(one.gain()[element] - other.gain()[element]) / 2;
    }
    d_noise_is_for.reset();
    const float variance = d_equaliser.estimate({ pilot_set_of(from_source),
                                                  d_residual.data(),
                                                  d_guessed.data(),
                                                  d_noise.data() },
                                                block,
                                                word);
    d_links[from_source].word.assign(word.data(), word.data() + d_layout.n);
    return variance;
}

void slot_receiver::know(sender who, size_t block, span<const float> word)
{
    if (who != from_both_ends)
        return subtract(who, block, word, 1);
    for (const sender end : { from_source, from_destination })
        subtract(end, block, word, M_SQRT1_2);
}

void slot_receiver::subtract(sender who,
                             size_t block,
                             span<const float> word,
                             float amplitude)
{
    link& one = d_links[who];
    d_spreader.spread(pilot_set_of(who), block, word, one.sent);
    if (!one.precoder.empty())
        for (const uint32_t element : d_spreader.elements(pilot_set_of(who), block))
            one.sent[element] =
                times(one.sent[element], one.precoder[element % d_layout.fft_size]) *
                amplitude;
    one.known |= 1 << block;
    d_residual_is_stale = true; // all of it takes less time than a scattered third
    if (d_noise_is_for != who)
        d_noise_is_for.reset();
}

//! All of a sender's resource elements, the unknown ones by their MMSE estimates.
const grid& slot_receiver::guess(sender who)
{
    const link& one = d_links[who];
    if (knows_all(who))
        return one.sent;
    const uint8_t unknown = one.what->blocks & ~one.known;
    estimate_elements(view_of(who), unknown, one.sent, d_guessed);
    for (int block = 0; block < d_layout.blocks && !one.precoder.empty(); block++)
        if ((unknown >> block & 1) != 0)
            for (const uint32_t element : d_spreader.elements(pilot_set_of(who), block))
                d_guessed[element] =
                    times(d_guessed[element], one.precoder[element % d_layout.fft_size]);
    return d_guessed;
}

} // namespace gr::ldpcl
