// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"

#include <gnuradio/ldpcl/plan.h>

#include <algorithm>

namespace gr::ldpcl {
namespace {

double needed_snr(double rate)
{
    return std::exp2(2 * require_within("the rate", rate, 1e-6, 32.0)) - 1;
}

double squared(const char* name, double gain, double least = 1e-6)
{
    return std::pow(require_within(name, gain, least, 1e6), 2);
}

} // namespace

double link_bound_db(double rate) { return 10 * std::log10(needed_snr(rate)); }

// The relay must decode, and the two powers arriving at the destination must add up.
// What the first leaves to do goes to whichever link is the stronger.
double one_way_bound_db(double rate, const one_way_gains& gains)
{
    const double snr = needed_snr(rate);
    const double direct = squared("h_sd", gains.sd, 0);
    const double source = snr / squared("h_sr", gains.sr);
    const double missing = std::max(snr - direct * source, 0.0);
    return 10 *
           std::log10(source + missing / std::max(direct, squared("h_rd", gains.rd)));
}

} // namespace gr::ldpcl
