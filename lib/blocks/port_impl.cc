// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/port_impl.h"

#include "base/require.h"
#include "blocks/checked_plans.h"
#include "node/codec_table.h"

#include <boost/container_hash/hash.hpp>

#include <unistd.h>

namespace gr::ldpcl {
namespace {

const char* name_of(radio_port::role node)
{
    return std::array{ "source", "relay", "destination" }.at(static_cast<size_t>(node));
}

//! GNU Radio rounds a buffer up until it is whole pages of whole items.
int in_whole_pages(size_t bytes)
{
    const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
    return static_cast<int>((bytes + page - 1) / page * page);
}

uint64_t origin_of(const radio_plan& plan, radio_port::role node)
{
    const word_id words = identify(*plan.split, plan.waveform);
    const std::array<int, 6> facts{
        plan.book->n(), plan.waveform,  plan.delay,
        words.split,    words.checksum, static_cast<int>(node)
    };
    return boost::hash_range(facts.begin(), facts.end());
}

} // namespace

radio_port::sptr
radio_port::make(const radio_plan& plan, role node, int loop_delay, int threads)
{
    require(node >= role::source && node <= role::destination,
            "there is no role {}",
            static_cast<int>(node));
    require(loop_delay == 0 || node == role::relay, "only a relay has a loop delay");
    return std::make_shared<port_impl>(checked(plan), node, loop_delay, threads);
}

port_impl::port_impl(const radio_plan& plan, role node, int loop_delay, int threads)
    : d_plan(plan),
      d_role(node),
      d_threads(require_within("threads", threads, 1, worker_pool::most_workers)),
      d_layout(plan.waveform, plan.book->n()),
      d_slot_size(in_whole_pages(slot_record::size(d_layout))),
      d_origin(origin_of(plan, node))
{
    if (node == role::relay)
        d_relay.emplace(plan, loop_delay);
}

port_impl::sptr port_impl::of(const radio_port::sptr& port, const char* block, role unfit)
{
    require(require_given("the port", port)->node() != unfit,
            "a {} cannot have a {}'s port: a {} {} nothing",
            block,
            name_of(unfit),
            name_of(unfit),
            unfit == role::source ? "hears" : "sends");
    return std::static_pointer_cast<port_impl>(port);
}

sender port_impl::heard(role other) const
{
    require(other == role::source || other == role::relay,
            "the sender must be the source or the relay");
    require(other != d_role,
            "the sender at a relay's port must be the source: the synchroniser has "
            "removed the relay's own signal");
    return other == role::source ? from_source : from_relay;
}

long port_impl::buffered_slots() const
{
    constexpr long spare = 16; // so that the threads need not take turns
    return d_plan.delay + spare;
}

bool port_impl::accepts(const slot_header& header, gr::logger& reader) const
{
    if (header.origin != d_origin)
        reader.error("its slots do not come from a port of its own plan and role ({:s}, "
                     "D = {:d}, the {:s}): give it the port of its synchroniser",
                     d_plan.book->name(),
                     d_plan.delay,
                     name_of(d_role));
    return header.origin == d_origin;
}

} // namespace gr::ldpcl
