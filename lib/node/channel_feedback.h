// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/two_way_report.h"
#include "node/payload_codec.h"
#include "phy/channel_report.h"
#include "phy/slot_receiver.h"
#include "scheme/word_decoder.h"

namespace gr::ldpcl {

//! The two-way relay's reports of both channels, as blocks on the air, and the precoders
//! that all three nodes work out from them. The codec must outlive it.
class channel_feedback
{
public:
    channel_feedback(const mac_plan& plan,
                     const slot_layout& layout,
                     payload_codec& codec);

    //! The word of block 0 of the relay's slot \p number, to be heard at \p snr_db.
    void
    write(const row_pair& channels, uint16_t number, double snr_db, span<float> word);
    //! Decodes and cancels that block.
    void read(uint16_t number, slot_receiver& slot);

    //! Null if the report for that slot was missed.
    const precoder* precoder_for(uint16_t number) const
    {
        return d_reports.precoder_for(number);
    }
    //! Call it in every slot.
    void forget_before(uint16_t number) { d_reports.forget_before(number); }
    //! What multiplies a terminal's data elements, by its \p report. Valid until the next
    //! call.
    span<const complex> weights_of(sender end, uint16_t number, uint64_t report);

private:
    int d_lead; // slots from a report to the period that it serves
    payload_codec& d_codec;
    channel_reports d_reports;
    std::array<const mcs_entry*, 2> d_choices; // the finer first
    std::vector<word_decoder> d_decoders;      // of those
    std::vector<complex> d_weights;
    std::vector<float> d_word;
    std::vector<int32_t> d_point;
};

} // namespace gr::ldpcl
