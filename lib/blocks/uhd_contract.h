// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/fault_advice.h"
#include "phy/burst_maker.h"
#include "phy/radio_time.h"

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/radio_plan.h>

#include <atomic>

// The tags and messages of gr-uhd's source and sink.

namespace gr::ldpcl {

struct uhd_names {
    const pmt::pmt_t rx_time = pmt::intern("rx_time"), rx_rate = pmt::intern("rx_rate"),
                     rx_freq = pmt::intern("rx_freq"), tx_time = pmt::intern("tx_time"),
                     tx_sob = pmt::intern("tx_sob"), tx_eob = pmt::intern("tx_eob"),
                     async_msgs = pmt::intern("async_msgs"),
                     event_code = pmt::intern("event_code"),
                     time_spec = pmt::intern("time_spec"),
                     underflow = pmt::intern("underflow"),
                     underflow_in_packet = pmt::intern("underflow_in_packet"),
                     time_error = pmt::intern("time_error"),
                     seq_error = pmt::intern("seq_error"),
                     seq_error_in_burst = pmt::intern("seq_error_in_burst");
};
const uhd_names& uhd();

pmt::pmt_t to_pmt(radio_time time);
//! Empty unless \p value is a pair of whole seconds and a fraction.
std::optional<radio_time> time_in(const pmt::pmt_t& value);

pmt::pmt_t async_message(const pmt::pmt_t& event, std::optional<radio_time> time);

//! Gives a block the port "async_msgs", and counts a sink's reports there.
class sink_reports
{
public:
    sink_reports(gr::block& owner, const sending_lead& lead);

    //! Also counts what has come since the block stopped, as the last reports do. It
    //! advises if many were late, so call it last.
    void describe(radio_status& status);
    void clear();

    //! True, once, after a packet was lost on its way to an RFNoC radio. The rest of the
    //! burst then leaves early, and only a new burst is on time again.
    bool take_shift() { return d_shifted.exchange(false); }

private:
    void note(const pmt::pmt_t& message);
    void take_waiting();

    gr::block& d_owner;
    sending_lead d_lead;
    std::atomic<uint64_t> d_underruns = 0, d_late = 0, d_lost = 0;
    std::atomic<bool> d_shifted = false;
};

/*!
 * \brief Copies \p parts to \p out, which is item \p first of a stream, and tags them.
 *
 * Bursts are untimed without a \p clock. Returns the number of samples.
 */
size_t write_bursts(const burst_parts& parts,
                    const sample_clock* clock,
                    gr::block& writer,
                    uint64_t first,
                    complex* out);

/*!
 * \brief For a block whose first burst is short enough to reach the radio in one send.
 *
 * UHD gives the first send the flags of the empty start of burst that gr-uhd sends before
 * it, and the end of burst is lost. A second tx_time makes that send one sample long.
 */
void split_first_send(const burst_parts& parts,
                      const sample_clock& clock,
                      gr::block& writer,
                      uint64_t first);

} // namespace gr::ldpcl
