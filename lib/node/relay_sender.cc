// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/relay_sender.h"

#include "base/random.h"
#include "base/require.h"

namespace gr::ldpcl {

relay_sender::relay_sender(const radio_plan& plan, int loop_delay, transmitter& sender)
    : d_delay(plan.delay), d_transmitter(sender)
{
    for (const int waveform : sought_waveforms(plan.waveform))
        sender.prepare(waveform); // it answers in whichever it hears
    sender.cancel_self_interference(
        plan.delay,
        require_within("the loop delay",
                       loop_delay,
                       0,
                       longest_slot(plan.waveform, plan.book->n())));
}

relay_sender::target relay_sender::aim(slot_timing timing,
                                       const slot_listener& measured) const
{
    const self_interference_canceller& echo = d_transmitter.self_interference();
    timing.start -= echo.loop_delay();
    timing.mirrored = echo.sends_mirrored(measured);
    // The mixer's image is taken out before it leaves, or it would drown the words.
    const complex image = measured.model().of(from_relay).distortion.image();
    return { { measured.layout().waveform, timing, 1, image }, echo.loop().settled() };
}

// Until the first slots have come back, the next may be off time. Idle ones would then
// only spoil the source's first words. And until those have been learnt from, the next
// would have an image, which the destination would go on cancelling long after it is
// gone. But waveform 1's probes show the image poorly, so the next are needed soon.
bool relay_sender::awaits_echo(const control& answer, const target& where)
{
    const int lag = where.place.waveform > 1 ? slot_listener::learning_lag : 1;
    if (where.loop_settled)
        d_settled = std::min(d_settled + 1, lag);
    return answer.holds == content::idle && !is_probing() && d_settled < lag &&
           d_awaited++ < d_delay + lag - 1;
}

burst_parts relay_sender::send(std::optional<control> answer, const target& where)
{
    const slot_layout& layout = d_transmitter.prepare(where.place.waveform);
    const slot_timing& timing = where.place.timing;
    if (!answer || !d_transmitter.is_free_at(timing) || awaits_echo(*answer, where))
        return d_transmitter.bursts().skip(timing.first_sample() + layout.body());

    // Noise in the first idle slots makes their echo easy to find.
    if (layout.waveform > 1 && answer->holds == content::idle && is_probing()) {
        answer->blocks = (1 << layout.blocks) - 1;
        random_bits random(5, d_sent);
        for (int block = 0; block < layout.blocks; block++)
            for (float& value : d_transmitter.word(block))
                value = (random() & 1) != 0 ? 1 : -1;
    }
    d_sent++;
    return d_transmitter.send(*answer, where.place);
}

void relay_sender::describe(const slot_listener& measured, radio_status& status) const
{
    if (!d_transmitter.self_interference().loop().found())
        return;
    status.cancellation_db = ratio_db(*measured.model().levels(from_relay).power,
                                      *measured.model().levels(from_source).noise);
    status.loop_delay = d_transmitter.self_interference().loop_delay();
}

} // namespace gr::ldpcl
