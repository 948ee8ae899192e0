// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/destination_modem.h"

#include "relay/split_impl.h"

namespace gr::ldpcl {
namespace {

bool decodes(point_decoder& decoder, const observation& seen, int32_t* point)
{
    decode_status status;
    decoder.decode(seen, 1, point, &status);
    return status.converged;
}

} // namespace

destination_modem::destination_modem(const radio_plan& plan)
    : d_plan(plan),
      d_n(plan.book->n()),
      d_reader(plan, true),
      d_spreader(plan.book->n(), from_relay),
      d_resolution_decoder(plan.split->resolution()->model(), {}),
      d_direct_decoder(plan.book->model(), {}),
      d_word(d_n),
      d_kept((plan.delay + 2) * d_n),
      d_relayed(slot_format(plan.book->n()).data_symbols),
      d_resolution(d_n),
      d_waiting(plan.delay + 2)
{
    if (const auto vestigial = plan.split->vestigial())
        d_vestigial_decoder.emplace(vestigial->model(), decoder_options{});
}

bool destination_modem::step(int32_t* point)
{
    while (true) {
        const bool matched =
            d_resolved && !d_waiting.empty() && d_waiting.front().number == d_due;
        if (!matched && !d_waiting.empty() && is_overdue(d_waiting.front())) {
            if (settle(point, false))
                return true;
        } else if (d_resolved) {
            if (settle(point, true))
                return true;
        } else if (d_reader.next(samples().end())) {
            take_slot();
        } else {
            return false;
        }
    }
}

bool destination_modem::is_overdue(const waiting_block& block) const
{
    const uint16_t slots_left = block.number - d_due;
    return slots_left == 0 || slots_left > d_plan.delay || d_waiting.full() ||
           d_draining || !d_reader.locked();
}

//! Decodes the oldest waiting block, or the one that d_resolution is for.
bool destination_modem::settle(int32_t* point, bool with_resolution)
{
    std::optional<observation> seen;
    if (!d_waiting.empty() && (!with_resolution || d_waiting.front().number == d_due)) {
        seen = { d_waiting.front().samples,
                 1,
                 d_waiting.front().variance,
                 nullptr,
                 d_resolution.data() };
        d_waiting.pop_front();
    }
    bool decoded = true;
    if (!with_resolution) {
        decoded = decodes(d_direct_decoder, *seen, point);
        d_counts.direct_blocks += decoded ? 1 : 0;
    } else if (d_vestigial_decoder) {
        decoded = seen && decodes(*d_vestigial_decoder, *seen, point);
        add_points(d_resolution.data(), 1, point, point, d_n);
    } else {
        std::copy(d_resolution.begin(), d_resolution.end(), point);
    }
    d_resolved &= !with_resolution;
    (decoded ? d_counts.blocks : d_counts.failed_blocks)++;
    return decoded;
}

void destination_modem::take_slot()
{
    const std::optional<control>& source = d_reader.heard(from_source);
    const std::optional<control>& relay = d_reader.heard(from_relay);
    if (!source && !relay)
        return;
    const uint16_t number = (source ? source : relay)->number;
    d_due = number - d_plan.delay;
    if (source)
        d_source_ended = source->holds == content::end;
    d_counts.ended = d_source_ended || (relay && relay->holds == content::end);

    const bool source_sends = source && source->holds == content::word;
    const bool relay_sends = relay && relay->holds == content::word;
    const bool cancelled =
        relay_sends && cancel_relay(source_sends ? d_reader.channel(from_source).powers()
                                                 : bin_powers{});
    d_resolved = cancelled && relay->number == number;
    if (source_sends) {
        float* const kept = &d_kept[d_taken++ % d_waiting.capacity() * d_n];
        const bin_powers in_the_way = relay_sends && !cancelled
                                          ? d_reader.channel(from_relay).powers()
                                          : bin_powers{};
        d_waiting.push_back(
            { number, d_reader.equalise(from_source, in_the_way, kept), kept });
    }
}

bool destination_modem::cancel_relay(const bin_powers& source)
{
    const float variance = d_reader.equalise(from_relay, source, d_word.data());
    if (!decodes(
            d_resolution_decoder, { d_word.data(), 1, variance }, d_resolution.data()))
        return false;
    d_plan.split->resolution()->modulate(d_resolution.data(), d_word.data(), 1);
    d_spreader.spread(d_word.data(), d_relayed.data());
    d_reader.channel(from_relay).cancel(d_relayed, source, d_reader.symbols());
    return true;
}

radio_status destination_modem::status(double sample_rate) const
{
    radio_status all = d_counts;
    d_reader.describe(sample_rate, all);
    all.ended &= d_waiting.empty();
    return all;
}

} // namespace gr::ldpcl
