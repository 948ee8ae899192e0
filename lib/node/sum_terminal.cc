// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/sum_terminal.h"

namespace gr::ldpcl {

sum_terminal::sum_terminal(const mac_plan& plan,
                           sender self,
                           const slot_layout& layout,
                           payload_codec& codec)
    : d_plan(plan),
      d_side(side_of(self)),
      d_feedback(plan, layout, codec),
      d_follower(layout),
      d_own(size_t{ 2 } * plan.delay,
            { 0, 0, false, std::vector<int32_t>(plan.slot_blocks * layout.n) })
{
}

bool sum_terminal::can_hear(uint16_t number) const
{
    const own_words& own = d_own[number % d_own.size()];
    return own.number != number || !own.deafens;
}

word_mixture sum_terminal::prepare(uint16_t number,
                                   slot_receiver& slot,
                                   self_interference_canceller& self_interference)
{
    self_interference.admit(number, slot);
    if (const control* const other = slot.heard(sender_on(1 - d_side)))
        slot.precode(other->who,
                     d_feedback.weights_of(other->who, number, other->report));
    slot.settle();
    slot.cancel(sender_on(d_side));

    const control* const relay = slot.heard(from_relay);
    if (relay == nullptr || relay->is_probe())
        return { 0, 0 };
    if (holds_channels(number) && relay->has(0))
        d_feedback.read(number, slot);

    // A word that holds one of an earlier run of this terminal is of no use.
    const auto blocks = relay_report::unpack(relay->report, *d_plan.table).value().blocks;
    const uint16_t due = number - d_plan.delay;
    const own_words& own = words_of(due);
    const uint8_t unknown = blocks[d_side] & ~(own.number == due ? own.blocks : 0);
    return { static_cast<uint8_t>(blocks[1 - d_side] & ~unknown),
             static_cast<uint8_t>(blocks[d_side] & ~unknown),
             own.points };
}

span<int32_t> sum_terminal::begin_slot(uint16_t number)
{
    own_words& own = words_of(number);
    own.blocks = 0;
    own.deafens = false;
    return own.points;
}

void sum_terminal::keep(const control& what, bool on_time)
{
    own_words& own = words_of(what.number);
    own.number = what.number;
    own.blocks = what.blocks;
    own.deafens = !on_time;
}

} // namespace gr::ldpcl
