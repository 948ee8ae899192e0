// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "lattice/codebook_impl.h"
#include "node/usual_delay.h"
#include "phy/slot_layout.h"
#include "scheme/allocation.h"

#include <gnuradio/ldpcl/radio_plan.h>

#include <algorithm>

namespace gr::ldpcl {
namespace {

// A radio's clean range leaves room for two bits from the relay on top of the source.
std::string usual_split(const codebook& book)
{
    for (const int q : { 4, 2 })
        if (impl(book).allows_cosets(q))
            return fmt::format("coset:{}", q);
    return "subset";
}

} // namespace

radio_plan::radio_plan(const codebook::sptr& book,
                       const std::string& split,
                       std::optional<int> delay,
                       double sample_rate,
                       int burst_slots,
                       int waveform)
    : book(require_given("the codebook", book)),
      split(split::make(book, split.empty() ? usual_split(*book) : split)),
      sample_rate(require_within("the sample rate", sample_rate, 1e3, 1e10)),
      burst_slots(require_within("burst_slots", burst_slots, 0, 1 << 30)),
      waveform(require_within("the waveform", waveform, 1, 2))
{
    const slot_layout layout(waveform, book->n());
    slot_length = layout.length();
    slot_blocks = layout.blocks;
    // A receiver recognises either waveform, so the plan's own must not matter.
    constexpr int usual = 20; // slots: 28 ms
    const int most = std::min(max_delay, (1 << 24) / book->n()),
              length = waveform == 2 ? slot_length : slot_layout(2, book->n()).length();
    this->delay = require_within(
        "a radio's delay",
        delay.value_or(std::min(usual_delay(usual, sample_rate, length), most)),
        2,
        most);
}

} // namespace gr::ldpcl
