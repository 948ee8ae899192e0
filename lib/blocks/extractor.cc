/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "blocks/blockwise.h"
#include "blocks/checked_plans.h"
#include "scheme/sum_splitter.h"

#include <gnuradio/ldpcl/extractor.h>

namespace gr::ldpcl {
namespace {

class extractor_impl final : public extractor, public blockwise
{
public:
    extractor_impl(const two_way_plan& plan, int terminal)
        : gr::block("extractor", ports<int32_t>(2), ports<int32_t>()),
          blockwise(plan.books[0]->n()),
          d_splitter(plan, require_within("the terminal", terminal, 1, 2) - 1)
    {
        // The terminal's own points wait here until the relay has forwarded their sum.
        widen_inputs(plan.delay + batch_blocks(plan.books[0]->n()));
    }

private:
    bool passes_tags(int port) const override { return port == 0; }

    void process(size_t blocks) override
    {
        for (size_t at = 0; at < blocks * n(); at += n())
            d_splitter.extract(
                input<int32_t>(0) + at, input<int32_t>(1) + at, output<int32_t>() + at);
    }

    sum_splitter d_splitter;
};

} // namespace

extractor::sptr extractor::make(const two_way_plan& plan, int terminal)
{
    return gnuradio::make_block_sptr<extractor_impl>(checked(plan), terminal);
}

} // namespace gr::ldpcl
