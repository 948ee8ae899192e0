// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/limiter.h"

#include "blocks/blockwise.h"
#include "scheme/chain_decoder.h"

namespace gr::ldpcl {
namespace {

class limiter_impl final : public limiter, public blockwise
{
public:
    explicit limiter_impl(const codebook::sptr& book)
        : gr::block("limiter", ports<int32_t>(), ports<int32_t>()),
          blockwise(require_given("the codebook", book)->n()),
          d_limiter(*book)
    {
    }

private:
    void process(size_t blocks) override
    {
        d_limiter.limit({ input<int32_t>(), blocks * n() },
                        { output<int32_t>(), blocks * n() });
    }

    point_limiter d_limiter;
};

} // namespace

std::shared_ptr<limiter> limiter::make(const codebook::sptr& book)
{
    return gnuradio::make_block_sptr<limiter_impl>(book);
}

} // namespace gr::ldpcl
