// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/acknowledgement.h"

namespace gr::ldpcl {
namespace {

constexpr int longest_run = 16; // of slots whose blocks all have one fate
constexpr uint8_t is_mixed = 128;

//! Calls \p visit with each slot that is mixed and each run of others, while it agrees.
template <typename Visit>
void each_run(const acknowledgement& ack, Visit visit)
{
    for (int age = 0, run = 0; age < ack.slots; age += run) {
        const slot_fates first = ack.fates[age];
        for (run = 1; first.is_uniform() && run < longest_run && age + run < ack.slots &&
                      ack.fates[age + run].bits() == first.bits();)
            run++;
        if (!visit(first, run))
            return;
    }
}

size_t size_of(slot_fates fates) { return fates.is_uniform() ? 1 : 2; }

} // namespace

slot_fates slot_fates::filled(int first, block_fate fate) const
{
    slot_fates all = *this;
    for (int index = first; index < block_place::most_in_slot; index++)
        all.set(index, fate);
    return all;
}

bool slot_fates::has_arrivals() const
{
    for (int index = 0; index < block_place::most_in_slot; index++)
        if ((*this)[index] == block_fate::arrived)
            return true;
    return false;
}

size_t acknowledgement::size() const
{
    size_t all = 0;
    each_run(*this, [&](slot_fates one, int /*run*/) {
        all += size_of(one);
        return true;
    });
    return all;
}

void acknowledgement::shorten_to(size_t size)
{
    int kept = 0;
    size_t used = 0;
    each_run(*this, [&](slot_fates one, int run) {
        used += size_of(one);
        kept += used <= size ? run : 0;
        return used <= size;
    });
    slots = kept;
}

void acknowledgement::write_fates(span<uint8_t> bytes) const
{
    size_t at = 0;
    each_run(*this, [&](slot_fates one, int run) {
        if (one.is_uniform()) {
            bytes[at++] = (run - 1) << slot_fates::fate_bits | static_cast<int>(one[0]);
        } else {
            bytes[at++] = is_mixed | one.bits() >> 8;
            bytes[at++] = one.bits() & 255;
        }
        return true;
    });
}

bool acknowledgement::read_fates(span<const uint8_t> bytes)
{
    slots = 0;
    for (size_t at = 0; at < bytes.size(); at++) {
        const uint8_t first = bytes[at];
        const bool mixed = (first & is_mixed) != 0;
        const int run = mixed ? 1 : (first >> slot_fates::fate_bits) + 1;
        if ((mixed && ++at == bytes.size()) || slots + run > most_slots)
            return false;
        const slot_fates one = mixed ? slot_fates((first & ~is_mixed) << 8 | bytes[at])
                                     : slot_fates().filled(0, slot_fates(first)[0]);
        for (int i = 0; i < run; i++)
            fates[slots++] = one;
    }
    return true;
}

} // namespace gr::ldpcl
