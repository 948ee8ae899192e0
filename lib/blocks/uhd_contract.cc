// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/uhd_contract.h"

#include <gnuradio/block_detail.h>

namespace gr::ldpcl {
namespace {

void add_tag(gr::block& writer,
             uint64_t offset,
             const pmt::pmt_t& key,
             const pmt::pmt_t& value)
{
    tag_t one;
    one.offset = offset;
    one.key = key;
    one.value = value;
    writer.detail()->add_item_tag(0, one);
}

} // namespace

const uhd_names& uhd()
{
    static const uhd_names names;
    return names;
}

pmt::pmt_t to_pmt(radio_time time)
{
    return pmt::make_tuple(pmt::from_uint64(time.seconds),
                           pmt::from_double(time.fraction));
}

std::optional<radio_time> time_in(const pmt::pmt_t& value)
{
    try {
        const radio_time time{ pmt::to_uint64(pmt::tuple_ref(value, 0)),
                               pmt::to_double(pmt::tuple_ref(value, 1)) };
        return std::abs(time.fraction) < 1e9 ? std::optional(time) : std::nullopt;
    } catch (const std::logic_error&) {
        return std::nullopt;
    }
}

pmt::pmt_t async_message(const pmt::pmt_t& event, std::optional<radio_time> time)
{
    pmt::pmt_t about =
        pmt::dict_add(pmt::make_dict(), uhd().event_code, pmt::list1(event));
    if (time)
        about = pmt::dict_add(about,
                              uhd().time_spec,
                              pmt::cons(pmt::from_long(static_cast<long>(time->seconds)),
                                        pmt::from_double(time->fraction)));
    about = pmt::dict_add(about, pmt::intern("channel"), pmt::from_uint64(0));
    return pmt::cons(pmt::intern("uhd_async_msg"), about);
}

sink_reports::sink_reports(gr::block& owner, const sending_lead& lead)
    : d_owner(owner), d_lead(lead)
{
    owner.message_port_register_in(uhd().async_msgs);
    owner.set_msg_handler(uhd().async_msgs,
                          [this](const pmt::pmt_t& message) { note(message); });
}

void sink_reports::note(const pmt::pmt_t& message)
{
    if (!pmt::is_pair(message) || !pmt::is_dict(pmt::cdr(message)))
        return;
    for (pmt::pmt_t events =
             pmt::dict_ref(pmt::cdr(message), uhd().event_code, pmt::PMT_NIL);
         pmt::is_pair(events);
         events = pmt::cdr(events)) {
        const pmt::pmt_t event = pmt::car(events);
        d_underruns +=
            event == uhd().underflow || event == uhd().underflow_in_packet ? 1 : 0;
        d_late += event == uhd().time_error ? 1 : 0;
        d_lost += event == uhd().seq_error || event == uhd().seq_error_in_burst ? 1 : 0;
        // Older radios time each packet, and say when they missed one.
        if (event == uhd().seq_error &&
            !pmt::dict_has_key(pmt::cdr(message), uhd().time_spec))
            d_shifted = true;
    }
}

void sink_reports::take_waiting()
{
    while (const pmt::pmt_t message = d_owner.delete_head_nowait(uhd().async_msgs))
        note(message);
}

void sink_reports::describe(radio_status& status)
{
    take_waiting();
    status.underruns = d_underruns;
    status.late_packets = d_late;
    status.lost_packets = d_lost;
    advise_of_lateness(d_lead, status);
}

void sink_reports::clear()
{
    take_waiting();
    d_underruns = d_late = d_lost = 0;
    d_shifted = false;
}

size_t write_bursts(const burst_parts& parts,
                    const sample_clock* clock,
                    gr::block& writer,
                    uint64_t first,
                    complex* out)
{
    size_t written = 0;
    for (const burst_part& part : parts) {
        if (part.opens)
            add_tag(writer, first + written, uhd().tx_sob, pmt::PMT_T);
        if (part.opens && clock != nullptr)
            add_tag(writer,
                    first + written,
                    uhd().tx_time,
                    to_pmt(clock->time_of(*part.opens)));
        std::copy_n(part.samples.data(), part.samples.size(), out + written);
        written += part.samples.size();
        if (part.closes)
            add_tag(writer, first + written - 1, uhd().tx_eob, pmt::PMT_T);
    }
    return written;
}

void split_first_send(const burst_parts& parts,
                      const sample_clock& clock,
                      gr::block& writer,
                      uint64_t first)
{
    if (const auto opens = parts.empty() ? std::nullopt : parts.front().opens;
        opens && first == 0)
        add_tag(writer, 1, uhd().tx_time, to_pmt(clock.time_of(*opens + 1)));
}

} // namespace gr::ldpcl
