// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/job_ring.h"
#include "base/random.h"
#include "phy/slot_workers.h"

namespace gr::ldpcl {

/*!
 * \brief Takes one sender's words out of recorded slots, with their distortion, and
 * estimates the channels again.
 *
 * It learns for itself, from slots in which those words are known. So it needs nothing of
 * the receiver that recorded them, which may have gone far ahead.
 */
class record_canceller
{
public:
    record_canceller(const slot_layout& layout, sender who, int threads = 1);
    ~record_canceller() { d_pool.close(); }

    //! \p words has each block's samples in turn, of which \p blocks are known. All must
    //! last until finish(), which makes sure that the \p rest is written.
    void cancel(const const_slot_record& heard,
                span<const float> words,
                uint8_t blocks,
                const slot_record& rest);
    void finish();

private:
    struct job {
        heard_slot* heard;
        const slot_header* before;
        span<const float> words;
        uint8_t blocks;
        bool studies;
        bool skims;      // where every slot is measured, for its tones
        std::byte* rest; // null for a slot that is only learnt from
    };

    bool is_worth_studying();
    void run(const job& one) const;
    void finish_oldest();

    sender d_sender;
    random_bits d_draws{ 11 }; // so that it keeps step with nothing
    slot_workers d_pool;
    slot_listener d_listener;
    std::vector<job> d_lanes;
    job_ring d_jobs;
};

} // namespace gr::ldpcl
