// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/noise_causes.h"

namespace gr::ldpcl {

namespace {

//! A median, as tones and the pilots' neighbours hold more.
float noise_in_data_elements(const slot_layout& layout, const grid& residual)
{
    constexpr size_t count = 255; // which gives it to 0.4 dB
    std::array<float, count> powers;
    const std::vector<uint32_t>& elements = layout.pilot_sets[0].data;
    for (size_t i = 0; i < count; i++)
        powers[i] = power_of(residual[elements[i * elements.size() / count]]);
    std::nth_element(powers.begin(), powers.begin() + count / 2, powers.end());
    return powers[count / 2] / float{ M_LN2 };
}

} // namespace

void noise_causes::add(const heard_slot& heard)
{
    const slot_measurements& measured = heard.measurements();
    const slot_receiver& slot = heard.slot();
    if (heard.model().gain_steps() != d_gain_steps) {
        *this = {};
        d_gain_steps = heard.model().gain_steps();
    }
    const control *const source = slot.heard(from_source), *const relay =
                                                               slot.heard(from_relay);
    if ((source == nullptr && relay == nullptr) ||
        (relay != nullptr && relay->is_probe()))
        return;
    const sender who = source != nullptr ? from_source : from_relay;
    const double noise_db = 10 * std::log10(measured.senders[who].noise);
    const bool relay_has_words = relay != nullptr && relay->blocks != 0;
    means& kind = d_kinds[relay_has_words ? 1 : 0];
    kind.noise_db.add(noise_db);
    kind.sinr_db.add(measured.senders[who].sinr_db);
    kind.latest = ++d_slots;
    constexpr uint64_t spread_period = 4; // slots, as it changes slowly
    if (const auto spread = measured.is_studied && d_studied++ % spread_period == 0
                                ? heard.model().delay_spread()
                                : std::nullopt)
        d_spread.add(*spread);
    if (relay == nullptr) {
        d_alone_db.add(noise_db);
        d_least_alone_db = std::min(d_least_alone_db, *d_alone_db);
    }
    if (measured.is_studied && !relay_has_words && source != nullptr &&
        source->blocks == 0)
        d_empty_db.add(
            10 * std::log10(noise_in_data_elements(heard.layout(), measured.residual) +
                            1e-30));
}

const noise_causes::means& noise_causes::noisiest() const
{
    constexpr uint64_t lately = 128; // slots: a relay that fails by its echo rests for D
    const auto weight_of = [&](const means& kind) {
        return kind.latest > 0 && d_slots - kind.latest < lately ? *kind.noise_db
                                                                 : -HUGE_VAL;
    };
    return d_kinds[weight_of(d_kinds[1]) > weight_of(d_kinds[0]) ? 1 : 0];
}

std::optional<bool> noise_causes::comes_with_signals() const
{
    constexpr double least_db = 5.5; // two thirds of the noise, and the estimates' 0.7 dB
    if (d_empty_db.count() == 0)
        return std::nullopt;
    return *noisiest().noise_db > *d_empty_db + least_db;
}

std::optional<noise_causes::contrast> noise_causes::comes_with_relay() const
{
    constexpr double least_db = 3.5; // half the noise, and the scatter of a least value
    const means& now = noisiest();
    const double rise_db = *now.noise_db - d_least_alone_db;
    return rise_db > least_db
               ? std::optional(contrast{ *now.sinr_db, *now.sinr_db + rise_db })
               : std::nullopt;
}

} // namespace gr::ldpcl
