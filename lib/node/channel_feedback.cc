// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/channel_feedback.h"
#include "node/link_parts.h"

namespace gr::ldpcl {

namespace {

// They leave 9 and 6 bits for each part of a tap. The choice is part of the signal.
constexpr int fine_bits = 1500, coarse_bits = 1000;

const mcs_entry* lowest_with(const mcs_table& table, int bits)
{
    return &*std::find_if(table.begin(), table.end() - 1, [=](const mcs_entry& entry) {
        return entry.words->book()->bits() >= bits;
    });
}

} // namespace

channel_feedback::channel_feedback(const mac_plan& plan,
                                   const slot_layout& layout,
                                   payload_codec& codec)
    : d_lead(plan.delay - 1),
      d_codec(codec),
      d_reports(layout, link_period, 2 * plan.delay),
      d_choices{ lowest_with(*plan.table, fine_bits),
                 lowest_with(*plan.table, coarse_bits) },
      d_weights(layout.fft_size),
      d_word(layout.n),
      d_point(layout.n)
{
    for (const mcs_entry* entry : d_choices)
        d_decoders.emplace_back(entry->words->book());
}

void channel_feedback::write(const row_pair& channels,
                             uint16_t number,
                             double snr_db,
                             span<float> word)
{
    constexpr double spare_db = 3; // a report that is lost costs a period of sums
    const auto& [fine, coarse] = d_choices;
    const codebook& book =
        *(snr_db > fine->whole_db + spare_db ? fine : coarse)->words->book();
    const span<uint8_t> payload = d_codec.blank(book);
    d_reports.write(channels, number, payload);
    d_codec.encode(book, d_point, word);
    d_reports.read(number, number + d_lead, payload); // as the terminals will
}

void channel_feedback::read(uint16_t number, slot_receiver& slot)
{
    const received_word word{ d_word.data(), 1, slot.equalise(from_relay, 0, d_word) };
    for (size_t i = 0; i < d_decoders.size(); i++) {
        const codebook& book = *d_choices[i]->words->book();
        if (d_decoders[i].decode(word, d_point) &&
            d_reports.read(number, number + d_lead, d_codec.payload_of(book, d_point))) {
            d_decoders[i].modulate(d_point, d_word);
            return slot.know(from_relay, 0, d_word);
        }
    }
}

span<const complex>
channel_feedback::weights_of(sender end, uint16_t number, uint64_t report)
{
    const terminal_report told = terminal_report::unpack(report);
    return weights_at(told.precoded ? precoder_for(number) : nullptr,
                      side_of(end),
                      amplitude_of(told.backoff * tdd_report::end_step_db),
                      d_weights);
}

} // namespace gr::ldpcl
