// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/record_canceller.h"

#include "phy/channel_model.h"

namespace gr::ldpcl {

record_canceller::record_canceller(const slot_layout& layout, sender who)
    : d_sender(who), d_listener(layout.waveform, layout.n, {})
{
}

// Statistics change slowly, but a tone must be followed from slot to slot.
bool record_canceller::is_worth_studying()
{
    constexpr int share = 8; // one slot in so many, which saves a third of the work
    const receiver_model& model = d_listener.model();
    return d_draws.below(share) == 0 || !model.tones().tones().tones.empty() ||
           std::any_of(recorded_senders.begin(), recorded_senders.end(), [&](sender who) {
               return d_listener.slot().heard(who) != nullptr &&
                      model.of(who).channel->is_young();
           });
}

void record_canceller::cancel(const const_slot_record& heard,
                              span<const float> words,
                              uint8_t blocks,
                              const slot_record& rest)
{
    const slot_layout& layout = d_listener.layout();
    const slot_header& before = heard.header();
    blocks &= before.usable(d_sender);
    // The pilots of a sender without words have distortion too.
    if (!before.senders[d_sender] ||
        (blocks == 0 && before.senders[d_sender].value().what.blocks != 0)) {
        std::copy_n(heard.bytes(), slot_record::size(layout), rest.bytes());
        return;
    }
    d_listener.read(heard);
    slot_receiver& slot = d_listener.slot();
    const bool studies = is_worth_studying();
    if (studies)
        slot.settle();
    for (int block = 0; block < layout.blocks; block++)
        if ((blocks >> block & 1) != 0)
            slot.know(d_sender, block, words.subspan(block * layout.n, layout.n));
    slot.cancel(d_sender);
    slot.save(rest, recorded_senders);
    rest.header().origin = before.origin;
    for (const sender who : recorded_senders)
        if (std::optional<recorded_sender>& one = rest.header().senders[who]) {
            one->usable &= before.usable(who);
            one->epoch = before.senders[who].value().epoch;
        }
    if (studies)
        d_listener.finish();
    else
        d_listener.finish_distortion();
}

} // namespace gr::ldpcl
