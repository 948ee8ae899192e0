// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/source_modem.h"

#include "base/require.h"
#include "node/word_table.h"

#include <numeric>

namespace gr::ldpcl {
namespace {

// One slot in so many is idle. The relay then has no word D slots later, so a destination
// that subtracts the relay's words unheard can start again there. With no factor in
// common with D, each of the D chains gets its turn: within 0.94 s at the defaults.
uint64_t rest_period(int delay)
{
    int period = 33;
    while (std::gcd(period, delay) > 1)
        period++;
    return period;
}

} // namespace

source_modem::source_modem(const radio_plan& plan)
    : d_layout(plan.waveform, plan.book->n()),
      d_writer(d_layout),
      d_bursts(plan.sample_rate, d_layout.length()),
      d_rest_period(rest_period(plan.delay)),
      d_word(d_layout.n)
{
    d_control.delay = plan.delay;
    use(plan.split);
}

void source_modem::use(const split::sptr& words)
{
    require(words->book()->n() == d_layout.n,
            "slots for blocks of {} cannot carry blocks of {}",
            d_layout.n,
            words->book()->n());
    d_book = words->book();
    d_control.words = identify(*words, d_layout.waveform);
}

// The relay must lock, and hear itself, before its first word.
bool source_modem::has_opened() const { return d_slots >= d_control.delay + 24U; }

int source_modem::room() const
{
    const bool rests = d_layout.waveform > 1 && d_slots % d_rest_period == 0;
    return has_opened() && !rests ? d_layout.blocks : 0;
}

burst_parts source_modem::send(span<const int32_t> points)
{
    const size_t n = d_layout.n, blocks = points.size() / n;
    d_control.number = static_cast<uint16_t>(d_slots);
    d_control.holds = blocks > 0 ? content::word : content::idle;
    d_control.blocks = (1 << blocks) - 1;
    d_writer.begin(d_control);
    for (size_t block = 0; block < blocks; block++) {
        d_book->modulate(&points[block * n], d_word.data(), 1);
        d_writer.put(static_cast<int>(block), d_word);
    }
    return finish_slot();
}

burst_parts source_modem::send_end()
{
    d_control.number = static_cast<uint16_t>(d_slots);
    d_control.holds = content::end;
    d_control.blocks = 0;
    d_writer.begin(d_control);
    return finish_slot();
}

burst_parts source_modem::finish_slot()
{
    d_slots++;
    return d_bursts.add(
        d_writer.samples({}),
        std::max(d_bursts.free_from(), d_bursts.end() + slot_layout::guard));
}

} // namespace gr::ldpcl
