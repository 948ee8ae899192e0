// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/equaliser.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

//! \p missed: the share of the signal that the filter does not pass.
float unbiased(float missed) { return missed / std::max(1 - missed, 1e-6f); }

} // namespace

equaliser::equaliser(const slot_layout& layout)
    : d_spreader(layout), d_values(layout.block_elements())
{
}

float equaliser::variance(span<const complex> response,
                          float level,
                          span<const float> excess)
{
    float missed = 0;
    for (size_t i = 0; i < response.size(); i++)
        missed += (level + excess[i]) / (power_of(response[i]) + level + excess[i]);
    return unbiased(missed / static_cast<float>(response.size()));
}

float equaliser::variance(const view& slot, size_t block) const
{
    float missed = 0;
    for (const uint32_t element : d_spreader.elements(slot.place, block))
        missed += slot.noise[element] * slot.inverse_power(element);
    return unbiased(missed / static_cast<float>(d_values.size()));
}

float equaliser::estimate(const view& slot, size_t block, span<float> word)
{
    complex* value = d_values.data();
    float missed = 0;
    for (const uint32_t element : d_spreader.elements(slot.place, block)) {
        const float share = slot.inverse_power(element);
        missed += slot.noise[element] * share;
        *value++ = slot.matched(element) * share;
    }
    const float error = unbiased(missed / static_cast<float>(d_values.size()));
    d_spreader.gather(slot.place, d_values, 1 + error, word);
    return error;
}

void fill_noise_rows(float level, span<const float> excess, grid_powers& noise)
{
    for (size_t row = 0; row < noise.size(); row += excess.size())
        std::transform(excess.data(),
                       excess.data() + excess.size(),
                       &noise[row],
                       [level](float more) { return level + more; });
}

void add_interference(const pilot_set& place,
                      uint8_t blocks,
                      span<const complex> response,
                      grid_powers& noise)
{
    const size_t size = place.scrambling.size();
    const complex* const gains = response.first(noise.size()).data();
    for (size_t first = 0; first < place.data.size(); first += size, blocks >>= 1)
        if ((blocks & 1) != 0)
            for (const uint32_t element : span(place.data).subspan(first, size))
                noise[element] += power_of(gains[element]);
}

} // namespace gr::ldpcl
