// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/forwarder.h"

#include "base/random.h"
#include "base/require.h"
#include "node/ofdm_slot.h"

namespace gr::ldpcl {

forwarder::forwarder(const radio_plan& plan, int loop_delay, transmitter& sender)
    : d_n(plan.book->n()),
      d_delay(plan.delay),
      d_transmitter(sender),
      d_points(slot_layout::most_blocks * d_n)
{
    sender.cancel_self_interference(
        plan.delay,
        require_within("the loop delay", loop_delay, 0, longest_slot(plan.book->n())));
    sender.prepare(plan.waveform);
}

uint8_t
forwarder::forward(slot_receiver& slot, split_codec& codec, std::array<uint8_t, 2> blocks)
{
    std::array<std::optional<sender>, slot_layout::most_blocks> senders;
    for (size_t block = 0; block < senders.size(); block++) {
        const bool one = (blocks[0] >> block & 1) != 0,
                   other = (blocks[1] >> block & 1) != 0;
        if (one || other)
            senders[block] = one && other ? from_both_ends
                             : one        ? from_source
                                          : from_destination;
    }
    ofdm_slot signal(slot);
    d_relay.forward(signal, codec, senders, d_points, d_points);

    uint8_t forwarded = 0;
    for (size_t block = 0; block < senders.size(); block++) {
        if (((blocks[0] | blocks[1]) >> block & 1) != 0)
            d_tally.add(senders[block].has_value());
        if (!senders[block])
            continue;
        forwarded |= 1 << block;
        d_sums += senders[block] == from_both_ends ? 1 : 0;
        codec.resolution.modulate(span(d_points).subspan(block * d_n),
                                  d_transmitter.word(block));
    }
    return forwarded;
}

// Until the first slots have come back, the next may be off time. Idle ones would then
// only spoil the source's first words. And until those have been learnt from, the next
// would have an image, which the destination would go on cancelling long after it is
// gone. But waveform 1's probes show the image poorly, so the next are needed soon.
bool forwarder::awaits_echo(const control& answer, int waveform)
{
    const int lag = waveform > 1 ? slot_listener::learning_lag : 1;
    if (d_transmitter.self_interference().loop().settled())
        d_settled = std::min(d_settled + 1, lag);
    return answer.holds == content::idle && !is_probing() && d_settled < lag &&
           d_awaited++ < d_delay + lag - 1;
}

burst_parts forwarder::send(std::optional<control> answer,
                            slot_timing timing,
                            const slot_listener& measured,
                            float amplitude)
{
    const slot_layout& layout = measured.layout();
    timing.start -= d_transmitter.self_interference().loop_delay();
    timing.mirrored = d_transmitter.self_interference().sends_mirrored(measured);
    if (!answer || !d_transmitter.is_free_at(timing) ||
        awaits_echo(*answer, layout.waveform))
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
    // The mixer's image is taken out before it leaves, or it would drown the words.
    const complex image = measured.model().of(from_relay).distortion.image();
    return d_transmitter.send(*answer, { layout.waveform, timing, amplitude, image });
}

void forwarder::describe(const slot_listener& measured, radio_status& status) const
{
    d_tally.describe(status);
    status.summed_blocks = d_sums;
    if (!d_transmitter.self_interference().loop().found())
        return;
    status.cancellation_db = ratio_db(*measured.model().levels(from_relay).power,
                                      *measured.model().levels(from_source).noise);
    status.loop_delay = d_transmitter.self_interference().loop_delay();
}

} // namespace gr::ldpcl
