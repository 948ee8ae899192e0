// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/slot_forwarder.h"

#include "base/random.h"

namespace gr::ldpcl {

slot_forwarder::slot_forwarder(const radio_plan& plan, int loop_delay)
    : d_n(plan.book->n()),
      d_delay(plan.delay),
      d_echoes(plan, loop_delay),
      d_bursts(plan.sample_rate, longest_slot(plan)),
      d_words(slot_layout::most_blocks * d_n),
      d_point(d_n)
{
}

bool slot_forwarder::forward(slot_receiver& slot,
                             word_kit& words,
                             std::optional<sender> end,
                             int block)
{
    word_decoder& decoder = end ? words.whole : words.sum;
    const float variance = end ? slot.equalise(*end, block, word(block))
                               : slot.equalise_sum(block, word(block));
    const bool decoded = decoder.decode(word(block), variance, d_point);
    (decoded ? d_decoded : d_failed)++;
    d_losses.add(decoded ? 0 : 1);
    if (!decoded)
        return false;
    decoder.modulate(d_point, word(block));
    if (end) // which bares any tone
        slot.know(*end, block, word(block));
    else
        slot.know_sum(block, word(block));
    d_sums += end ? 0 : 1;
    words.resolver.resolve(d_point.data(), d_point.data());
    words.resolution.modulate(d_point, word(block));
    return true;
}

control slot_forwarder::decode(slot_listener& listener, bool with_words)
{
    slot_receiver& slot = listener.slot();
    const control& heard = *listener.leader();
    word_kit& words = *listener.words(heard.who);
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
    if (heard.blocks != 0 && words.whole.is_marginal(slot.variance(heard.who, 0)))
        slot.cancel(heard.who);
    for (int block = 0; block < listener.layout().blocks; block++)
        if (heard.has(block) && forward(slot, words, heard.who, block))
            answer.blocks |= 1 << block;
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
    status.blocks = d_decoded;
    status.failed_blocks = d_failed;
    status.summed_blocks = d_sums;
    if (!d_echoes.loop().found())
        return;
    status.cancellation_db = ratio_db(*measured.slot().levels(from_relay).power,
                                      *measured.slot().levels(from_source).noise);
    status.loop_delay = d_echoes.loop_delay();
}

} // namespace gr::ldpcl
