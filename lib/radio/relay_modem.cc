// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/relay_modem.h"

#include "base/require.h"

namespace gr::ldpcl {

relay_modem::relay_modem(const radio_plan& plan, int loop_delay)
    : d_plan(plan),
      d_loop_delay(require_within("the loop delay", loop_delay, 0, plan.slot_length)),
      d_reader(plan, false),
      d_canceller(slot_format(plan.book->n()), plan.delay + 4),
      d_decoder(plan.book->model(), {}),
      d_resolver(*plan.split),
      d_bursts(plan, from_relay, plan.burst_slots),
      d_word(plan.book->n()),
      d_points(plan.book->n())
{
}

void relay_modem::jump(int64_t index)
{
    if (index < samples().end()) {
        d_canceller.forget();
        d_busy_until.reset();
    }
    d_reader.jump(index);
}

std::optional<burst_parts> relay_modem::step()
{
    if (!d_reader.next(d_canceller.cancel(samples())))
        return std::nullopt;
    const std::optional<control>& heard = d_reader.heard(from_source);
    slot_timing timing = d_reader.timing(d_plan.delay);
    timing.start -= d_loop_delay;
    if (!heard || (d_busy_until && timing.start < static_cast<double>(*d_busy_until)))
        return d_bursts.close();

    const control answer{ decode(heard->holds),
                          static_cast<uint16_t>(heard->number + d_plan.delay) };
    d_counts.ended = heard->holds == content::end;
    const burst_parts parts = d_bursts.add(
        answer, answer.holds == content::word ? d_points.data() : nullptr, timing);
    d_canceller.expect(d_bursts.slot_start() + d_loop_delay, d_bursts.slot());
    d_busy_until = d_bursts.slot_start() + d_plan.slot_length - guard + 2;
    return parts;
}

content relay_modem::decode(content offered)
{
    if (offered != content::word)
        return offered;
    measure_residue();
    const float variance = d_reader.equalise(from_source, {}, d_word.data());
    decode_status status;
    d_decoder.decode({ d_word.data(), 1, variance }, 1, d_points.data(), &status);
    (status.converged ? d_counts.blocks : d_counts.failed_blocks)++;
    if (!status.converged)
        return content::silent;
    d_resolver.resolve(d_points.data(), d_points.data());
    return content::word;
}

// While the source sends its word, the relay's pilot bins hold only noise and echo.
void relay_modem::measure_residue()
{
    const grid& symbols = d_reader.symbols();
    double sum = 0;
    for (size_t s = header_symbols; s < symbols.size(); s++)
        for (int pilot = 0; pilot < pilot_count; pilot++)
            sum += std::norm(symbols[s][pilot_bin(from_relay, pilot)]);
    d_residue.add(sum /
                  static_cast<double>(pilot_count * (symbols.size() - header_symbols)));
}

radio_status relay_modem::status(double sample_rate) const
{
    radio_status all = d_counts;
    d_reader.describe(sample_rate, all);
    all.cancellation_db = ratio_db(d_canceller.echo_power(), *d_residue);
    return all;
}

} // namespace gr::ldpcl
