// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/two_way_relay_modem.h"

#include "node/fault_advice.h"

#include "base/vectors.h"

#include <bitset>

namespace gr::ldpcl {
namespace {

// Samples after the relay's own echo. A terminal then hears its echo about as far before
// the relay.
constexpr int arrival = 4;

} // namespace

two_way_relay_modem::two_way_relay_modem(const link_plan& plan, int loop_delay)
    : relaying_modem(radio_plan_of(plan), loop_delay),
      d_delay(plan.delay),
      d_reader(radio_plan_of(plan),
               { { from_source, from_destination } },
               { [](uint16_t) { return true; }, link_patience(plan) },
               plan.delay),
      d_logic(plan),
      d_lateness{ lateness_meter(from_source), lateness_meter(from_destination) },
      d_channels(d_reader.listener().layout(), 2 * plan.delay),
      d_weights(d_reader.listener().layout().fft_size),
      d_point(d_reader.listener().layout().n)
{
    d_means.fill(d_weights);
    prepare_ladder(d_reader.table(), slot_layout::two_way);
}

void two_way_relay_modem::decode(uint16_t number, control& answer, relay_report& report)
{
    slot_listener& listener = d_reader.listener();
    slot_receiver& slot = listener.slot();
    const precoder* const weights = d_channels.precoder_for(number);
    std::array<uint8_t, 2> blocks{};
    bool can_sum = weights != nullptr;
    for (const int side : { 0, 1 }) {
        const control* const what = slot.heard(sender_on(side));
        if (what == nullptr)
            continue;
        const terminal_report told = terminal_report::unpack(what->report);
        const float amplitude = amplitude_of(told.backoff * turn_report::end_step_db);
        slot.precode(
            what->who,
            weights_at(told.precoded ? weights : nullptr, side, amplitude, d_weights));
        blocks[side] = what->blocks & (holds_channels(number) ? ~1 : ~0);
        can_sum &= told.precoded;
        if (what->holds == content::end)
            answer.holds = content::end;
    }
    slot.settle();
    slot.cancel(from_relay);

    const sender first = sender_on(blocks[0] != 0 ? 0 : 1);
    const bool both = blocks[0] != 0 && blocks[1] != 0;
    if ((blocks[0] | blocks[1]) == 0 || answer.holds == content::end ||
        !d_logic.order_for(number).setting.relayed ||
        (both && !(can_sum && d_reader.table().codec(from_source) ==
                                  d_reader.table().codec(from_destination))))
        return;
    answer.words = slot.heard(first)->words;
    answer.blocks = d_forwarder.forward(slot, *d_reader.table().codec(first), blocks);
    for (const int side : { 0, 1 })
        report.blocks[side] = blocks[side] & answer.blocks;
}

void two_way_relay_modem::average(int side, span<const complex> channel)
{
    constexpr int memory = 8; // slots
    std::vector<complex>& mean = d_means[side];
    // A new burst has a new phase.
    const bool jumped =
        !(inner(channel, mean).real() > 0.45f * (energy_in(channel) + energy_in(mean)));
    d_counts[side] = jumped ? 1 : std::min(d_counts[side] + 1, memory);
    const float share = 1.0f / static_cast<float>(d_counts[side]);
    for (size_t column = 0; column < mean.size(); column++)
        mean[column] = (1 - share) * mean[column] + share * channel[column];
}

void two_way_relay_modem::measure(uint16_t number)
{
    const slot_receiver& slot = d_reader.listener().slot();
    int heard = 0;
    for (const int side : { 0, 1 })
        if (const control* const what = slot.heard(sender_on(side))) {
            heard++;
            average(side, slot.channel(what->who));
            d_logic.hear(side,
                         number,
                         terminal_report::unpack(what->report),
                         slot.sinr_db(what->who),
                         static_cast<int>(std::bitset<8>(what->blocks).count()));
        }
    const precoder* const weights = d_channels.precoder_for(number);
    if (heard < 2 || weights == nullptr)
        return;
    const auto [degrees, level_db] =
        weights->judge({ slot.channel(from_source), slot.channel(from_destination) },
                       (slot.noise(from_source) + slot.noise(from_destination)) / 2);
    d_logic.hear_alignment(
        { level_db, degrees, { weights->power_db(0), weights->power_db(1) } });
}

void two_way_relay_modem::hear(uint16_t number, control& answer, relay_report& report)
{
    slot_listener& listener = d_reader.listener();
    const double due = d_reader.timing_after(0).start + arrival;
    std::array<bool, 2> heard{};
    d_forwarder.echoes().admit(listener, samples());
    if (d_reader.heard()) {
        decode(number, answer, report);
        measure(number);
        d_reader.finish();
        for (const int side : { 0, 1 }) {
            heard[side] = listener.slot().heard(sender_on(side)) != nullptr;
            if (heard[side])
                d_lateness[side].measure(listener, due);
        }
    }
    d_forwarder.echoes().study(listener, samples());
    for (const int side : { 0, 1 })
        if (!heard[side] && is_knock(number, side))
            d_lateness[side].search(listener, samples(), due);
}

void two_way_relay_modem::report_channels(int backoff, control& answer)
{
    constexpr double spare_db = 3;
    const auto& [fine, coarse] = channel_rungs();
    const codebook& book =
        *(d_logic.weakest_db(backoff) > fine->whole_db + spare_db ? fine : coarse)
             ->words->book();
    const span<uint8_t> payload = d_codec.blank(book);
    d_channels.write(d_means, answer.number, payload);
    d_codec.encode(book, d_point, d_forwarder.word(0));
    d_channels.read(answer.number, answer.number + d_delay - 1, payload); // as they will
    answer.blocks |= 1;
}

std::optional<burst_parts> two_way_relay_modem::answer_next()
{
    if (!d_reader.next())
        return std::nullopt;
    const uint16_t number = d_reader.number().value();
    d_channels.forget_before(number);
    control answer{
        from_relay, content::idle, 0, static_cast<uint16_t>(number + d_delay)
    };
    answer.delay = d_delay;
    answer.words = id_of(ladder().front());
    relay_report heard;
    hear(number, answer, heard);

    relay_report report = d_logic.answer(number);
    report.blocks = heard.blocks;
    report.lateness = d_lateness[answer.number % 2].report();
    if (holds_channels(answer.number) && answer.holds != content::end &&
        d_logic.has_both())
        report_channels(report.backoff, answer);
    if (answer.blocks != 0)
        answer.holds = content::word;
    answer.report = report.pack();
    const auto is_awaited = [&](int side) {
        return !d_logic.has(side) && is_knock(answer.number, side);
    };
    const bool silent = (is_awaited(0) || is_awaited(1)) && !d_forwarder.is_probing();
    return d_forwarder.send(silent ? std::nullopt : std::optional(answer),
                            d_reader.timing_after(d_delay),
                            d_reader.listener(),
                            amplitude_of(report.backoff * turn_report::relay_step_db));
}

radio_status two_way_relay_modem::status(double sample_rate) const
{
    radio_status all = relaying_modem::status(sample_rate);
    all.alignment_deg = d_logic.alignment_deg();
    advise_of_clipping(reader().listener(), all);
    return all;
}

} // namespace gr::ldpcl
