// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_model.h"
#include "phy/slot_receiver.h"

#include <algorithm>

namespace gr::ldpcl {

void slot_receiver::map_interference()
{
    const span<const float> weights = d_model.noise().weights();
    for (const link& one : d_links) {
        if (!one.what)
            continue;
        const grid& response = one.estimator->response();
        const pilot_set& place = pilot_set_of(one.what->who);
        for (size_t tile = 0; tile < d_heard.size(); tile += d_layout.tile_elements())
            for (size_t i = 0; i < place.pilots.size(); i++) {
                const size_t at = tile + place.pilots[i];
                d_interference.add_pilot(
                    at,
                    power_of(d_heard[at] - times(response[at], one.sent[at])) *
                        weights[place.columns[i]]);
            }
    }
    d_interference.find(!d_model.interference().narrow_is_steady());
}

// The first fit has taken some of the interference for the channel, so the map is made
// twice.
void slot_receiver::screen()
{
    const bool knows_shapes =
        std::none_of(all_senders.begin(), all_senders.end(), [&](sender who) {
            return heard(who) != nullptr && d_model.of(who).channel->is_young();
        });
    if (!d_layout.is_lean() || !d_studies || !d_leader || !knows_shapes)
        return;
    map_interference();
    if (!d_interference.hit().any())
        return;
    refit();
    map_interference();
    refit_afresh();
}

// A burst that covers the whole slot shows no contrast within it.
interference_hit slot_receiver::hit() const
{
    constexpr float louder = 6;         // than the usual noise
    constexpr float distortion = 0.01f; // of the senders' power, at most
    if (d_interference.hit().any() || !d_layout.is_lean() || !d_leader)
        return d_interference.hit();
    float all = 0;
    for (const sender who : all_senders)
        all += heard(who) != nullptr ? power(who) : 0;
    const running_mean& usual = d_model.levels(*d_leader).noise;
    const bool is_drowned =
        usual.count() > 0 && least_noise() > louder * *usual + distortion * all;
    return { is_drowned ? 1.0f : 0.0f };
}

std::optional<double> slot_receiver::level_db(sender who) const
{
    if (!hit().any())
        return sinr_db(who);
    if (!d_model.interference().is_the_rule())
        return std::nullopt;
    if (!d_interference.hit().any())
        return sinr_db(who);
    const size_t first = d_layout.first_column(), count = d_layout.band();
    double missed = 0;
    for (int symbol = 0; symbol < d_layout.symbols(); symbol++) {
        const double error = equaliser::variance(
            channel(who).subspan(first, count),
            clean_noise(who),
            d_layout.row_of(d_interference.excess(), symbol).subspan(first, count));
        missed += error / (1 + error) / d_layout.symbols();
    }
    return 10 * std::log10(1 / missed - 1);
}

} // namespace gr::ldpcl
