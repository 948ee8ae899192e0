// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/wyner_ziv.h"

#include "base/require.h"

#include <algorithm>
#include <numeric>

namespace gr::ldpcl {
namespace {

// A byte of the header is a power, counted down from the top. Steps then lie 4% apart,
// and the lowest serves 8 bits a dimension.
constexpr double top_db = 26, db_a_level = 0.375;
constexpr int levels = 256, level_bits = 8;
constexpr int unheard_level = 0; // of the noise

int level_of(double power)
{
    const double level = (top_db - 10 * std::log10(power)) / db_a_level;
    return static_cast<int>(std::lround(std::clamp(level, 0.0, levels - 1.0)));
}

double power_of_level(int level)
{
    return std::pow(10, (top_db - level * db_a_level) / 10);
}

//! In steps. It spans the whole modulus, so the digits are uniform whatever is heard.
std::vector<double> dither_for(const compression& agreed)
{
    constexpr uint64_t stream = 0x575a; // any that nothing else draws from
    random_bits random(0, stream);
    std::vector<double> dither(agreed.book()->n());
    for (double& one : dither)
        one = std::ldexp(static_cast<double>(random() >> 40), -24) * agreed.modulus();
    return dither;
}

int coarseness_of(size_t sample) { return sample < header_samples ? 2 : 1; }

double variance_at(const observation& seen, size_t sample)
{
    return seen.variances != nullptr ? seen.variances[sample] : seen.variance;
}

bool is_usable(const observation& seen, size_t sample)
{
    constexpr double huge = 1e9; // times the word's amplitude; no noise is that
    const double variance = variance_at(seen, sample);
    return std::abs(seen.samples[sample]) <= huge * seen.gain && variance > 0 &&
           std::isfinite(variance);
}

//! At gain 1; infinite for a block that cannot be used.
double mean_variance(const observation& heard, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += is_usable(heard, i) ? variance_at(heard, i) : HUGE_VAL;
    return sum / (static_cast<double>(n) * heard.gain * heard.gain);
}

} // namespace

double checked_step(double step)
{
    require(step > 0 && step <= widest_step,
            "the step must be over 0 and at most {}, not {}",
            widest_step,
            step);
    return step;
}

sample_compressor::sample_compressor(const compression& agreed)
    : d_modulus(agreed.modulus()),
      d_transport(d_modulus, agreed.words(), transport_mapper::padding::random),
      d_dither(dither_for(agreed)),
      d_digits(d_dither.size())
{
}

void sample_compressor::compress(const observation& heard,
                                 double step,
                                 double usual_variance,
                                 int32_t* word)
{
    const double variance = mean_variance(heard, d_digits.size());
    const double widening = step_spanning(
        usual_deviations, std::max(variance - usual_variance, 0.0), d_modulus);
    const int step_level = level_of(step * step + widening * widening),
              noise_level = level_of(variance);
    const int header = step_level | noise_level << level_bits;
    const double unit = heard.gain * std::sqrt(power_of_level(step_level));
    for (size_t i = 0; i < d_digits.size(); i++) {
        const int coarseness = coarseness_of(i);
        const double steps =
            d_dither[i] + (noise_level == unheard_level ? 0 : heard.samples[i] / unit);
        const auto rounded =
            static_cast<int64_t>(std::floor(steps / coarseness + 0.5)) * coarseness;
        d_digits[i] = (rounded % d_modulus + d_modulus) % d_modulus +
                      (i < header_samples ? header >> i & 1 : 0);
    }
    d_transport.to_word(d_digits.data(), word);
}

sample_decompressor::sample_decompressor(const compression& agreed)
    : d_modulus(agreed.modulus()),
      d_transport(d_modulus, agreed.words()),
      d_dither(dither_for(agreed)),
      d_errors(d_dither.size()),
      d_digits(d_dither.size()),
      d_beliefs(d_dither.size())
{
}

bool sample_decompressor::combine(const observation& direct,
                                  const int32_t* word,
                                  float* samples,
                                  float* variances)
{
    predict(direct);
    const bool described = word != nullptr && add_description(word);
    // A decoder takes samples without the shrinking toward 0 that the prior has brought.
    constexpr double least_known = 1e-9; // which gives a radio's variance for "not heard"
    for (size_t i = 0; i < d_beliefs.size(); i++) {
        const double scale = 1 / std::max(1 - d_beliefs[i].variance, least_known);
        samples[i] = static_cast<float>(d_beliefs[i].mean * scale);
        variances[i] = static_cast<float>(d_beliefs[i].variance * scale);
    }
    return described;
}

void sample_decompressor::predict(const observation& direct)
{
    const double gain = direct.gain;
    for (size_t i = 0; i < d_beliefs.size(); i++) {
        const double noise = variance_at(direct, i), share = 1 / (noise + gain * gain);
        d_beliefs[i] = is_usable(direct, i)
                           ? belief{ direct.samples[i] * gain * share, noise * share }
                           : belief{ 0, 1 };
    }
}

bool sample_decompressor::add_description(const int32_t* word)
{
    d_transport.to_digits(word, d_digits.data());
    int header = 0;
    for (int i = 0; i < header_samples; i++) {
        header |= (d_digits[i] & 1) << i;
        d_digits[i] &= ~1;
    }
    if (header >> level_bits == unheard_level)
        return false;
    const double step = std::sqrt(power_of_level(header % levels)),
                 period = step * d_modulus,
                 relays_noise = power_of_level(header >> level_bits);
    const auto noise_at = [&](size_t i) {
        return relays_noise + rounding_variance(step * coarseness_of(i));
    };

    double found = 0, expected = 0;
    for (size_t i = 0; i < d_beliefs.size(); i++) {
        const double error = (d_digits[i] - d_dither[i]) * step - d_beliefs[i].mean;
        d_errors[i] = error - period * std::floor(error / period + 0.5);
        found += d_errors[i] * d_errors[i];
        expected += d_beliefs[i].variance + noise_at(i);
    }
    // A wrong word leaves errors that are uniform over the period. Where a right one
    // would leave nearly as much, it tells nothing either.
    constexpr double least_contrast = 1.5;
    const double if_wrong =
        rounding_variance(period) * static_cast<double>(d_beliefs.size());
    if (if_wrong < least_contrast * expected || found * found > expected * if_wrong)
        return false;

    // An error near half of the period may be one from the other side that has wrapped.
    // The belief is then the mixture of both, and the decoder's checks decide.
    constexpr double negligible = 20; // in nats
    for (size_t i = 0; i < d_beliefs.size(); i++) {
        belief& x = d_beliefs[i];
        const double error = d_errors[i], precision = 1 / (x.variance + noise_at(i)),
                     weight = x.variance * precision;
        const double against = period * (period / 2 - std::abs(error)) * precision,
                     wrapped = against < negligible ? 1 / (1 + std::exp(against)) : 0;
        x.mean += weight * (error - wrapped * std::copysign(period, error));
        x.variance =
            weight * (noise_at(i) + weight * period * period * wrapped * (1 - wrapped));
    }
    return true;
}

} // namespace gr::ldpcl
