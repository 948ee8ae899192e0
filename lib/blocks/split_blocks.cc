// SPDX-License-Identifier: GPL-3.0-or-later
//
// The decomposer, and the combiner that undoes it.

#include "blocks/blockwise.h"
#include "scheme/split_impl.h"

#include <gnuradio/ldpcl/combiner.h>
#include <gnuradio/ldpcl/decomposer.h>

namespace gr::ldpcl {
namespace {

int length_of(const split::sptr& split)
{
    return require_given("the split", split)->book()->n();
}

class decomposer_impl final : public decomposer, public blockwise
{
public:
    explicit decomposer_impl(const split::sptr& split)
        : gr::block("decomposer", ports<int32_t>(), ports<int32_t>(1, 2)),
          blockwise(length_of(split)),
          d_split(split),
          d_resolver(*split)
    {
    }

private:
    void process(size_t blocks) override
    {
        for (size_t at = 0; at < blocks * n(); at += n())
            d_resolver.resolve(input<int32_t>() + at, output<int32_t>() + at);
        if (auto* vestigial = output<int32_t>(1))
            add_points(input<int32_t>(), -1, output<int32_t>(), vestigial, blocks * n());
    }

    split::sptr d_split;
    resolver d_resolver;
};

class combiner_impl final : public combiner, public blockwise
{
public:
    explicit combiner_impl(const split::sptr& split)
        : gr::block("combiner", ports<int32_t>(2), ports<int32_t>()),
          blockwise(length_of(split))
    {
    }

private:
    void process(size_t blocks) override
    {
        add_points(
            input<int32_t>(0), 1, input<int32_t>(1), output<int32_t>(), blocks * n());
    }
};

} // namespace

decomposer::sptr decomposer::make(const split::sptr& split)
{
    return gnuradio::make_block_sptr<decomposer_impl>(split);
}

combiner::sptr combiner::make(const split::sptr& split)
{
    return gnuradio::make_block_sptr<combiner_impl>(split);
}

} // namespace gr::ldpcl
