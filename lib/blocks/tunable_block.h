/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "blocks/blockwise.h"
#include "blocks/plan_change.h"

#include <deque>

namespace gr::ldpcl {

//! Base of the blocks whose gains or powers can change at a given block of the stream.
class tunable_block : public blockwise
{
protected:
    using blockwise::blockwise;

    //! Calls the block's own setters.
    virtual void tune(const std::vector<double>& values) = 0;

    //! Makes the changes that are due. Returns how many of \p blocks precede the next.
    size_t begin_blocks(size_t blocks);

    //! The same for one block, by its number in the stream.
    void begin_block(uint64_t block);

    moved transfer(size_t items_in, size_t room) override;
    void realign() override;
    void resume() override;

private:
    friend void change_together(const std::vector<tuning>& tunings);

    void tune_until(uint64_t block);

    std::deque<std::pair<uint64_t, std::vector<double>>> d_due; // by their first blocks
    uint64_t d_begun = 0; // blocks that have been worked on, or are being
};

} // namespace gr::ldpcl
