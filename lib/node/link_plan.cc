// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "mac/tdd_schedule.h"
#include "node/link_parts.h"
#include "node/usual_delay.h"
#include "phy/slot_layout.h"

#include <gnuradio/ldpcl/link_plan.h>

namespace gr::ldpcl {

namespace {

int length_of(const link_rates::sptr& rates)
{
    return rates ? rates->rates().front().book->n() : preset_table_length();
}

} // namespace

// The turns repeat within D, and within the 65,536 numbers that a slot can have.
link_plan::link_plan(double sample_rate,
                     std::optional<int> delay,
                     double timeout,
                     bool half_duplex,
                     link_mode mode,
                     link_rates::sptr rates)
    : sample_rate(require_within("the sample rate", sample_rate, 1e3, 1e10)),
      timeout(require_within("the timeout", timeout, 0.0, 1e6)),
      half_duplex(half_duplex),
      mode(mode),
      slot_length(slot_layout(waveform_of(mode), length_of(rates)).length()),
      rates(std::move(rates))
{
    // Counted in slots of waveform 2, so that no host that had time enough with those
    // lacks it.
    const int wanted = delay.value_or(usual_delay(
        link_period, sample_rate, slot_layout(2, length_of(this->rates)).length()));
    const int least = mode == link_mode::turns ? shortest_link_delay : link_period;
    for (this->delay = least; this->delay < std::min(wanted, longest_link_delay);)
        this->delay *= 2;
    require(delay.value_or(this->delay) == this->delay,
            "an adaptive link's delay must be {}16, 32, 64, 128, 256 or 512, not {}",
            mode == link_mode::turns ? "4, 8, " : "",
            wanted);
    require(mode >= link_mode::turns && mode <= link_mode::automatic,
            "there is no mode {}",
            static_cast<int>(mode));
    require(!half_duplex || mode == link_mode::turns,
            "a half-duplex relay needs the mode turns");
}

} // namespace gr::ldpcl
