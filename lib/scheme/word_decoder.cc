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

bool word_decoder::converges(std::optional<point_decoder>& decoder,
                             const decoder_options& options,
                             const observation& seen,
                             span<int32_t> points)
{
    if (!decoder)
        decoder.emplace(model(),
                        options,
                        d_effort == decoding_effort::real_time
                            ? point_decoder::failures::abandoned
                            : point_decoder::failures::finished);
    d_status.resize(points.size() / model().n());
    decoder->decode(seen, d_status.size(), points.data(), d_status.data());
    return d_status.at(0).converged;
}

bool word_decoder::decode(const received_word& word,
                          span<int32_t> points,
                          const int32_t* resolution)
{
    if (!has_hope(word))
        return false;
    const observation seen{ word.samples, word.gain, word.variance, nullptr, resolution };
    const bool decoded = converges(d_decoder, d_options, seen, points);
    if (d_effort != decoding_effort::real_time)
        return decoded || d_effort == decoding_effort::batched;

    // The slow decoder saves most of the rare losses, and there is time for it only then.
    constexpr double rare = 0.02, waterfall_db = -2; // of the words; of margin
    constexpr int iterations = 100;                  // more would save hardly any
    d_losses.add(decoded ? 0 : 1);
    return decoded ||
           (*d_losses < rare && margin_db(word) > waterfall_db &&
            converges(d_thorough, { algorithm::sum_product, iterations }, seen, points));
}

// In real time the first decoder gives up before it has a point.
void word_decoder::guess(const received_word& word,
                         span<int32_t> point,
                         const int32_t* resolution)
{
    const bool gives_up = d_effort == decoding_effort::real_time;
    if (gives_up && !d_guesser)
        d_guesser.emplace(model(), d_options, point_decoder::failures::finished);
    converges(gives_up ? d_guesser : d_decoder,
              d_options,
              { word.samples, word.gain, word.variance, nullptr, resolution },
              point);
}

void word_decoder::modulate(span<const int32_t> point, span<float> word) const
{
    model().modulate(
        point.first(model().n()).data(), 1, nullptr, word.first(model().n()).data(), 1);
}

} // namespace gr::ldpcl
