// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/word_decoder.h"
#include "scheme/allocation.h"

namespace gr::ldpcl {

word_decoder::word_decoder(signal_set::sptr signal,
                           decoding_effort effort,
                           const decoder_options& options)
    : d_signal(std::move(signal)),
      d_effort(effort),
      d_options(options),
      d_needed_db(needed_snr_db(d_signal)),
      d_least_snr(static_cast<float>(std::pow(10, (d_needed_db - hopeless_db) / 10))),
      d_status(1)
{
    constexpr int loss_memory = 128; // words: enough to tell a share of 2%
    d_losses =
        std::make_shared<loss_records>(work_place::phases, running_mean(loss_memory));
}

word_decoder word_decoder::twin() const
{
    word_decoder other(*this);
    other.d_decoders = {};
    return other;
}

void word_decoder::prepare(bool guesses)
{
    decoder(usual);
    if (d_effort != decoding_effort::hasty)
        decoder(thorough);
    if (guesses)
        decoder(guessing);
}

point_decoder& word_decoder::decoder(kind which)
{
    constexpr int iterations = 100; // of the thorough one; more would save hardly any
    std::shared_ptr<point_decoder>& made = d_decoders[which];
    if (!made)
        made = std::make_shared<point_decoder>(
            model(),
            which == thorough ? decoder_options{ algorithm::sum_product, iterations }
                              : d_options,
            cuts_short() && which != guessing ? point_decoder::failures::abandoned
                                              : point_decoder::failures::finished);
    return *made;
}

double word_decoder::margin_db(const received_word& word) const
{
    return 10 * std::log10(word.snr()) - d_needed_db;
}

bool word_decoder::has_hope(const received_word& word) const
{
    return d_effort == decoding_effort::batched ||
           word.gain * word.gain > d_least_snr * word.variance;
}

bool word_decoder::is_marginal(const received_word& word) const
{
    constexpr double gain_db = 0.5; // that cancelling its own distortion may bring
    const double margin = margin_db(word);
    return margin > -hopeless_db - gain_db && margin < 0;
}

bool word_decoder::is_likely(const received_word& word) const
{
    constexpr double least_db = -1.6; // of margin, where one word in a hundred is lost
    return margin_db(word) > least_db;
}

bool word_decoder::profits_from(const refining_gain& gain) const
{
    // Of margin. There dprime-1000 lost none of 500,000 words, whole or vestigial.
    constexpr double ample_db = 0.5;
    return gain.before_db < d_needed_db + ample_db &&
           gain.after_db > d_needed_db - hopeless_db;
}

bool word_decoder::converges(kind which,
                             const received_word& word,
                             const int32_t* resolution,
                             span<int32_t> points)
{
    const observation seen{ word.samples, word.gain, word.variance, nullptr, resolution };
    d_status.resize(points.size() / model().n());
    decoder(which).decode(seen, d_status.size(), points.data(), d_status.data());
    return d_status.at(0).converged;
}

bool word_decoder::decode(const received_word& word,
                          span<int32_t> points,
                          const int32_t* resolution)
{
    return conclude(attempt(word, points, resolution), word, points, resolution);
}

bool word_decoder::attempt(const received_word& word,
                           span<int32_t> points,
                           const int32_t* resolution)
{
    return has_hope(word) && converges(usual, word, resolution, points);
}

bool word_decoder::conclude(bool decoded,
                            const received_word& word,
                            span<int32_t> points,
                            const int32_t* resolution)
{
    if (!has_hope(word))
        return false;
    if (d_effort != decoding_effort::real_time)
        return decoded || d_effort == decoding_effort::batched;

    // The slow decoder saves most of the rare losses, and there is time for it only then.
    constexpr double rare = 0.02, waterfall_db = -2; // of the words; of margin
    running_mean& losses = (*d_losses)[d_phase];
    losses.add(decoded ? 0 : 1);
    return decoded || (*losses < rare && margin_db(word) > waterfall_db &&
                       converges(thorough, word, resolution, points));
}

// In real time the first decoder gives up before it has a point.
void word_decoder::guess(const received_word& word,
                         span<int32_t> point,
                         const int32_t* resolution)
{
    converges(cuts_short() ? guessing : usual, word, resolution, point);
}

void word_decoder::modulate(span<const int32_t> point, span<float> word) const
{
    model().modulate(
        point.first(model().n()).data(), 1, nullptr, word.first(model().n()).data(), 1);
}

} // namespace gr::ldpcl
