// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "node/preset_table.h"
#include "phy/slot_layout.h"

#include <gnuradio/ldpcl/link_plan.h>

namespace gr::ldpcl {

// The turns repeat within D, and within the 65,536 numbers that a slot can have.
link_plan::link_plan(double sample_rate,
                     int delay,
                     double timeout,
                     bool half_duplex,
                     link_mode mode,
                     link_rates::sptr rates)
    : sample_rate(require_within("the sample rate", sample_rate, 1e3, 1e10)),
      delay(delay),
      timeout(require_within("the timeout", timeout, 0.0, 1e6)),
      half_duplex(half_duplex),
      mode(mode),
      slot_length(
          slot_layout(2, rates ? rates->rates().front().book->n() : preset_table_length())
              .length()),
      rates(std::move(rates))
{
    require(delay == 16 || delay == 32 || delay == 64 || delay == 128,
            "an adaptive link's delay must be 16, 32, 64 or 128, not {}",
            delay);
    require(mode >= link_mode::turns && mode <= link_mode::automatic,
            "there is no mode {}",
            static_cast<int>(mode));
    require(!half_duplex || mode == link_mode::turns,
            "a half-duplex relay needs the mode turns");
}

} // namespace gr::ldpcl
