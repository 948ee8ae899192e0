/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "blocks/tunable_block.h"

#include <algorithm>
#include <mutex>

namespace gr::ldpcl {
namespace {

//! One for all blocks, so that none moves on while a slot is being picked.
std::mutex tuning_mutex;

tunable_block& tunable(const basic_block_sptr& block)
{
    return *require_given("a block with settings",
                          dynamic_cast<tunable_block*>(block.get()));
}

} // namespace

void change_together(const std::vector<tuning>& tunings)
{
    const std::lock_guard lock(tuning_mutex);
    uint64_t slot = 0;
    for (const tuning& one : tunings)
        slot = std::max(
            slot, (tunable(one.block).d_begun + one.period - 1) / one.period + one.lag);
    for (const tuning& one : tunings) {
        tunable_block& block = tunable(one.block);
        if (one.values.empty())
            continue;
        if (block.flowgraph() == 0)
            block.tune(one.values);
        else
            block.d_due.emplace_back((slot - one.lag) * one.period, one.values);
    }
}

std::pair<uint64_t, bool> flowgraph_of(const basic_block_sptr& block)
{
    return { tunable(block).flowgraph(), tunable(block).running() };
}

void tunable_block::tune_until(uint64_t block)
{
    for (; !d_due.empty() && d_due.front().first <= block; d_due.pop_front())
        try {
            tune(d_due.front().second);
        } catch (const std::invalid_argument& error) {
            d_logger->error("the new plan cannot be followed: {:s}", error.what());
        }
}

size_t tunable_block::begin_blocks(size_t blocks)
{
    const uint64_t first = nitems_read(0) / n();
    const std::lock_guard lock(tuning_mutex);
    tune_until(first);
    if (!d_due.empty())
        blocks = std::min<uint64_t>(blocks, d_due.front().first - first);
    d_begun = first + blocks;
    return blocks;
}

void tunable_block::begin_block(uint64_t block)
{
    const std::lock_guard lock(tuning_mutex);
    tune_until(block);
    d_begun = block + 1;
}

blockwise::moved tunable_block::transfer(size_t items_in, size_t room)
{
    return blockwise::transfer(begin_blocks(std::min(items_in, room) / n()) * n(), room);
}

void tunable_block::realign()
{
    const std::lock_guard lock(tuning_mutex);
    tune_until(UINT64_MAX);
}

void tunable_block::resume()
{
    const std::lock_guard lock(tuning_mutex);
    d_begun = (nitems_read(0) + n() - 1) / n();
}

} // namespace gr::ldpcl
