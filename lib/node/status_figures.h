// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

//! Calls \p visit with the key and the value of each.
template <typename Visit>
void each_figure(const radio_status& status, Visit visit)
{
    visit("locked", status.locked);
    visit("ended", status.ended);
    visit("mismatch", status.mismatch);
    visit("source_snr_db", status.source_snr_db);
    visit("relay_snr_db", status.relay_snr_db);
    visit("source_snr_band_db", status.source_snr_band_db);
    visit("relay_snr_band_db", status.relay_snr_band_db);
    visit("noise_dbfs", status.noise_dbfs);
    visit("cancellation_db", status.cancellation_db);
    visit("carrier_offset_hz", status.carrier_offset_hz);
    visit("clock_offset_ppm", status.clock_offset_ppm);
    visit("slots", status.slots);
    visit("blocks", status.blocks);
    visit("failed_blocks", status.failed_blocks);
    visit("direct_blocks", status.direct_blocks);
    visit("overflows", status.overflows);
    visit("underruns", status.underruns);
    visit("late_packets", status.late_packets);
    visit("lost_packets", status.lost_packets);
    visit("loop_delay", status.loop_delay);
    visit("waveform", status.waveform);
    visit("advice", status.advice);
    visit("cause", status.cause);
    visit("short_link", status.short_link);
    visit("short_db", status.short_db);
    visit("alignment_deg", status.alignment_deg);
    visit("summed_blocks", status.summed_blocks);
    visit("mirrored", status.mirrored);
    visit("sustainable_rate", status.sustainable_rate);
    visit("interference", status.interference);
}

} // namespace gr::ldpcl
