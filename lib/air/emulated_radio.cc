// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/emulated_radio.h"

#include "air/draws.h"
#include "air/path.h"

namespace gr::ldpcl {

constexpr int64_t reach = interpolator_reach;
static_assert(emulated_radio::history > path::longest + path::widest + path::band_taps +
                                            front_end::longest_delay +
                                            2 * emulated_radio::ahead);
static_assert(synthesiser::memory > emulated_radio::step + front_end::longest_delay +
                                        2 * emulated_radio::ahead);

emulated_radio::emulated_radio(const scenario& setting,
                               scenario::node which,
                               double sample_rate,
                               uint64_t seed)
    : clock{ { random_bits(seed, air_stream::epoch, which).below(1000), 0 },
             sample_rate },
      analogue(setting, which, sample_rate, seed),
      outgoing(setting, which, sample_rate, seed),
      incoming(setting, which, sample_rate, seed),
      one_antenna(setting.radios[which].one_antenna),
      d_emitted(history + 2 * step, -history)
{
    d_emitted.extend(history + reach);
    tune(analogue.sending(), analogue.receiving());
}

void emulated_radio::tune(const rf_tuning& sending, const rf_tuning& receiving)
{
    analogue.tune(sending, receiving);
    outgoing.set_mixing(sending.lo_offset_hz != 0);
    incoming.set_mixing(receiving.lo_offset_hz != 0);
}

void emulated_radio::mute_while_sending(int64_t first, span<complex> samples) const
{
    const auto size = static_cast<int64_t>(samples.size());
    for (const auto& [from, until] : d_keyed)
        std::fill(samples.data() + std::clamp<int64_t>(from - first, 0, size),
                  samples.data() + std::clamp<int64_t>(until - first, 0, size),
                  0);
}

int64_t emulated_radio::sample_at(int64_t time) const
{
    return static_cast<int64_t>(analogue.crystal().place_at(static_cast<double>(time)));
}

void emulated_radio::emit(transmit_queue::run& run)
{
    std::vector<complex>& samples = run.samples;
    d_keyed.emplace_back(run.start, run.start + static_cast<int64_t>(samples.size()));
    if (run.switches_on)
        analogue.switch_on();
    analogue.transmit(run.start, samples, run.mixer);
    if (run.fraction == 0) {
        complex* const out = d_emitted.at(run.start);
        std::transform(samples.begin(), samples.end(), out, out, std::plus<>());
        return;
    }
    // Each run's ends spread into its neighbours', and there they add up.
    std::array<complex, 2 * reach + 1> filter{};
    add_tap(filter, reach - run.fraction, 1);
    samples.insert(samples.begin(), 2 * reach, 0);
    samples.insert(samples.end(), 2 * reach, 0);
    add_filtered(
        filter, samples, { d_emitted.at(run.start - reach), samples.size() - 2 * reach });
}

void emulated_radio::emit_until(int64_t time)
{
    analogue.crystal().move_to(time);
    const int64_t end = sample_at(time) + ahead;
    const size_t count = end - played();
    d_emitted.drop_before(played() - history);
    while (!d_keyed.empty() && d_keyed.front().second + ahead < d_emitted.first())
        d_keyed.pop_front();
    std::fill_n(d_emitted.extend(count), count, 0);
    while (auto run = outgoing.play(end))
        emit(*run);
}

} // namespace gr::ldpcl
