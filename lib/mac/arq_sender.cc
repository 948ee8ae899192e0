// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/arq_sender.h"

#include "mac/block_options.h"
#include "mac/tdd_schedule.h"

namespace gr::ldpcl {

// A block is given up after four round trips, or those of a D of 128 if that is longer.
arq_sender::arq_sender(int delay)
    : d_ring(byte_ring::size_for(delay)),
      d_delay(delay),
      d_longest_flight(4 * round_trip_delays * std::max(delay, 128))
{
}

void arq_sender::use_cosets(coset_codec& codec, int rounds)
{
    d_cosets.emplace(codec, d_delay, rounds);
}

void arq_sender::write(span<const uint8_t> data)
{
    d_ring.write(d_written, data);
    d_written += data.size();
}

bool arq_sender::confirm_all()
{
    if (d_sent <= d_written)
        return false;
    d_delivered = d_sent;
    d_unconfirmed.clear();
    d_due.clear();
    if (d_cosets)
        d_cosets->clear();
    return true;
}

uint64_t arq_sender::backlog() const
{
    return end() - d_sent + boost::icl::length(d_due) +
           (d_cosets ? d_cosets->backlog() : 0);
}

void arq_sender::give_up(const sent_block& block)
{
    if (block.own.end > block.own.first)
        d_due += d_unconfirmed &
                 ranges::interval_type::right_open(block.own.first, block.own.end);
    for (const coset_repeat& one : block.completes)
        if (!is_awaited(one.block) || !d_cosets || !d_cosets->retry(one))
            give_up(one.block);
}

bool arq_sender::is_awaited(const sent_block& block) const
{
    return std::any_of(
        block.brings.begin(), block.brings.end(), [&](sent_block::range one) {
            return boost::icl::intersects(
                d_unconfirmed, ranges::interval_type::right_open(one.first, one.end));
        });
}

// After an outage of 65,536 slots, one block can be taken for another of the same place.
// A few denials may just be old acknowledgements.
void arq_sender::reopen_if_missing(uint64_t position)
{
    constexpr int enough = 3 * block_place::most_in_slot;
    const bool denied =
        position < d_sent && !boost::icl::contains(d_unconfirmed, position);
    d_denials = denied ? d_denials + 1 : 0;
    if (d_denials < enough)
        return;
    const auto doubtful = ranges::interval_type::right_open(position, d_sent);
    d_unconfirmed += doubtful;
    d_due += doubtful;
}

sent_block::range arq_sender::next_range() const
{
    if (d_due.empty())
        return { d_sent, end() };
    return { boost::icl::first(*d_due.begin()), boost::icl::last_next(*d_due.begin()) };
}

// For the packets that may begin in this block, while the options fit in the room.
void arq_sender::add_marks(size_t room)
{
    d_express.erase(d_express.begin(), d_express.lower_bound(d_delivered));
    const auto [first, limit] = next_range();
    for (auto mark = d_express.lower_bound(first); mark != d_express.end(); ++mark) {
        const auto [position, after] = *mark;
        if (position >= limit ||
            d_options.size() + express_mark::size + (position - first) >= room)
            return;
        append(express_mark{ static_cast<uint32_t>(position & link_block::position_mask),
                             after },
               d_options);
    }
}

void arq_sender::fill_data(size_t size,
                           span<uint8_t> scratch,
                           link_block& block,
                           sent_block& record)
{
    const bool again = !d_due.empty();
    const auto [first, limit] = next_range();
    if (first == limit)
        return;
    const size_t room = block.room(size), there = std::min(limit, d_written) - first;
    const size_t length = there >= room ? room : std::min(there, room - 2);
    d_ring.read(first, scratch.first(length));
    block.position = first & link_block::position_mask;
    block.data = scratch.first(length);
    block.last = limit > d_written && first + length == d_written;

    const uint64_t after = first + length + (block.last ? 1 : 0);
    if (after == first)
        return;
    const auto range = ranges::interval_type::right_open(first, after);
    d_due -= range;
    d_unconfirmed += range;
    record.brings.push_back(record.own = { first, after });
    d_sent = std::max(d_sent, after);
    d_resent += again ? 1 : 0;
}

bool arq_sender::fill(block_place place,
                      size_t size,
                      span<uint8_t> scratch,
                      link_block& block)
{
    while (!d_flight.empty() &&
           static_cast<uint16_t>(place.slot - d_flight.front().place.slot) >
               d_longest_flight) {
        give_up(d_flight.front());
        d_flight.pop_front();
    }
    // Nothing else will use the air, and each round of waiting costs 0.1 s.
    if (d_closed && backlog() == 0)
        d_due = d_unconfirmed;

    sent_block record{ place, size };
    d_options.clear();
    constexpr size_t lengths = 4; // bytes: of the options, and of data that is short
    if (d_cosets)
        d_cosets->fill(block.room(size) - lengths, d_options, record);
    add_marks(block.room(size) - lengths);
    block.options = d_options;
    fill_data(size, scratch, block, record);
    record.content = block.options.size() + block.data.size();
    if (record.brings.empty() && d_options.empty())
        return false;
    d_flight.push_back(std::move(record));
    return true;
}

void arq_sender::store(const mcs_entry& mcs, span<const uint8_t> payload)
{
    if (d_cosets)
        d_cosets->store(mcs, payload, d_flight.back());
}

const mcs_entry*
arq_sender::mcs_for_relay(const mcs_table& table, const mcs_entry* present, size_t blocks)
{
    while (d_cosets) {
        if (const mcs_entry* const mcs =
                present != nullptr ? d_cosets->mcs_for_relay(table, *present, blocks)
                                   : nullptr)
            return mcs;
        const std::optional<sent_block> refused = d_cosets->refuse_relay();
        if (!refused)
            break;
        give_up(*refused);
        d_coset_repeats--;
    }
    return nullptr;
}

// The other end gets another word than this one, so it cannot be asked for in turn.
bool arq_sender::fill_for_relay(block_place place, link_block& block)
{
    sent_block record{ place };
    d_options.clear();
    if (d_cosets)
        d_cosets->fill_for_relay(d_options, record);
    block.options = d_options;
    if (!d_options.empty())
        d_flight.push_back(std::move(record));
    return !d_options.empty();
}

arq_sender::tally arq_sender::acknowledge(const acknowledgement& ack, size_t size)
{
    tally all;
    const auto confirm = [&](const ranges::interval_type& range) {
        all.progress |= boost::icl::intersects(d_unconfirmed, range);
        d_unconfirmed -= range;
        d_due -= range;
    };
    // An old one lies far ahead, as positions wrap.
    const auto unwrap = [&](uint32_t position) {
        return d_delivered + ((position - d_delivered) & link_block::position_mask);
    };
    const uint64_t delivered = unwrap(ack.delivered), missing = unwrap(ack.missing);
    if (delivered <= missing && missing <= d_sent) {
        d_delivered = delivered;
        if (missing > 0) // Boost cannot look up an empty interval
            confirm(ranges::interval_type::right_open(0, missing));
        reopen_if_missing(missing);
    }
    // What lies before its slots may be in the next, unless that is too old for any.
    const auto settles = [&](const sent_block& one) {
        const auto age = static_cast<int16_t>(ack.horizon - one.place.slot);
        if (age < 0 || (age >= ack.slots && age < acknowledgement::most_slots))
            return false;
        const block_fate fate =
            age < ack.slots ? ack.fates[age][one.place.index] : block_fate::lost;
        if (age < ack.slots && one.size == size) {
            all.blocks++;
            all.lost += fate == block_fate::arrived ? 0 : 1;
            all.wiped += ack.fates[age].has_arrivals() ? 0 : 1;
        }
        if (fate == block_fate::arrived)
            for (const auto [first, end] : one.brings)
                confirm(ranges::interval_type::right_open(first, end));
        else if (d_cosets && (one.brings.empty() || is_awaited(one)) &&
                 d_cosets->take(one, fate))
            d_coset_repeats++;
        else
            give_up(one);
        return true;
    };
    d_flight.erase(std::remove_if(d_flight.begin(), d_flight.end(), settles),
                   d_flight.end());
    return all;
}

} // namespace gr::ldpcl
