// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/checked_plans.h"

#include "base/require.h"
#include "scheme/allocation.h"
#include "scheme/sum_splitter.h"

namespace gr::ldpcl {
namespace {

void require_split_of(const codebook& book, const split::sptr& split)
{
    require(require_given("the plan's split", split)->book()->checksum() ==
                book.checksum(),
            "the plan's split belongs to another codebook");
}

} // namespace

radio_plan checked(const radio_plan& plan)
{
    radio_plan again(plan.book,
                     "whole",
                     plan.delay,
                     plan.sample_rate,
                     plan.burst_slots,
                     plan.waveform);
    require_split_of(*plan.book, plan.split);
    again.split = plan.split;
    return again;
}

link_plan checked(const link_plan& plan)
{
    return link_plan(plan.sample_rate,
                     plan.delay,
                     plan.timeout,
                     plan.half_duplex,
                     plan.mode,
                     plan.rates);
}

two_way_plan checked(const two_way_plan& plan)
{
    for (const codebook::sptr& book : plan.books)
        require_given("the codebook", book);
    require_split_of(*common_book(plan.books), plan.split);
    require_within("the delay", plan.delay, 1, max_delay);
    for (const int weight : plan.weights)
        inverse_weight(*plan.split, weight);
    return plan;
}

} // namespace gr::ldpcl
