// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/slot_forwarder.h"

#include "base/random.h"
#include "node/ofdm_slot.h"

namespace gr::ldpcl {

slot_forwarder::slot_forwarder(const radio_plan& plan, int loop_delay)
    : d_n(plan.book->n()),
      d_delay(plan.delay),
      d_echoes(plan, loop_delay),
      d_bursts(plan.sample_rate, longest_slot(plan)),
      d_words(slot_layout::most_blocks * d_n),
      d_points(d_words.size())
{
}

uint8_t slot_forwarder::forward(slot_receiver& slot,
                                split_codec& codec,
                                std::array<uint8_t, 2> blocks)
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
        codec.resolution.modulate(span(d_points).subspan(block * d_n), word(block));
    }
    return forwarded;
}

control
slot_forwarder::decode(slot_listener& listener, const word_table& table, bool with_words)
{
    slot_receiver& slot = listener.slot();
    const control& heard = *listener.leader();
    control answer = heard;
    answer.who = from_relay;
    answer.number += d_delay;
    answer.blocks = 0;
    slot.settle();
    slot.cancel(from_relay);
    if (!with_words) {
        answer.holds = heard.holds == content::end ? content::end : content::idle;
        return answer;
    }
    std::array<uint8_t, 2> blocks{};
    blocks[heard.who == from_source ? 0 : 1] = heard.blocks;
    answer.blocks = forward(slot, *table.codec(heard.who), blocks);
    if (heard.holds == content::word && answer.blocks == 0)
        answer.holds = content::silent;
    return answer;
}

// Until the first slots have come back, the next may be off time. Idle ones would then
// only spoil the source's first words.
bool slot_forwarder::awaits_echo(const control& answer)
{
    return answer.holds == content::idle && !is_probing() && !d_echoes.loop().settled() &&
           d_awaited++ < d_delay;
}

burst_parts slot_forwarder::send(std::optional<control> answer,
                                 slot_timing timing,
                                 const slot_listener& measured,
                                 float amplitude)
{
    const slot_layout& layout = measured.layout();
    timing.start -= d_echoes.loop_delay();
    timing.mirrored = d_echoes.sends_mirrored(measured);
    if (!answer || timing.first_sample() < d_bursts.free_from() || awaits_echo(*answer))
        return d_bursts.skip(timing.first_sample() + layout.body());

    std::optional<slot_writer>& writer = d_writers[layout.waveform - 1];
    if (!writer)
        writer.emplace(layout);
    // Noise in the first idle slots makes their echo easy to find.
    if (layout.waveform > 1 && answer->holds == content::idle && is_probing()) {
        answer->blocks = (1 << layout.blocks) - 1;
        random_bits random(5, d_sent);
        for (float& value : d_words)
            value = (random() & 1) != 0 ? 1 : -1;
    }
    d_sent++;
    writer->begin(*answer);
    for (int block = 0; block < layout.blocks; block++)
        if (answer->has(block))
            writer->put(block, word(block));
    const complex image = measured.slot().image(from_relay); // it would drown the words
    d_echoes.keep(*answer, *writer, timing, image);
    return d_bursts.add(writer->samples(timing, image, amplitude), timing.first_sample());
}

void slot_forwarder::describe(const slot_listener& measured, radio_status& status) const
{
    d_tally.describe(status);
    status.summed_blocks = d_sums;
    if (!d_echoes.loop().found())
        return;
    status.cancellation_db = ratio_db(*measured.slot().levels(from_relay).power,
                                      *measured.slot().levels(from_source).noise);
    status.loop_delay = d_echoes.loop_delay();
}

} // namespace gr::ldpcl
