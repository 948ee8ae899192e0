// SPDX-License-Identifier: GPL-3.0-or-later
//
// The three blocks that each make one call of a codebook's mapper.

#include "blocks/blockwise.h"
#include "lattice/codebook_impl.h"

#include <gnuradio/ldpcl/indexer.h>
#include <gnuradio/ldpcl/lattice_encoder.h>
#include <gnuradio/ldpcl/shaper.h>

namespace gr::ldpcl {
namespace {

template <typename Interface, typename In, typename Out, typename Step>
class mapping_block final : public Interface, public blockwise
{
public:
    mapping_block(const char* name, const codebook::sptr& book, Step step)
        : gr::block(name, ports<In>(), ports<Out>()),
          blockwise(require_given("the codebook", book)->n()),
          d_book(book),
          d_mapper(impl(*book).make_mapper()),
          d_step(step)
    {
    }

private:
    void process(size_t blocks) override
    {
        for (size_t at = 0; at < blocks * n(); at += n())
            d_step(*d_mapper, input<In>() + at, output<Out>() + at, n());
    }

    codebook::sptr d_book;
    std::unique_ptr<mapper> d_mapper;
    Step d_step;
};

template <typename Interface, typename In, typename Out, typename Step>
typename Interface::sptr
make_mapping(const char* name, const codebook::sptr& book, Step step)
{
    return gnuradio::make_block_sptr<mapping_block<Interface, In, Out, Step>>(
        name, book, step);
}

} // namespace

lattice_encoder::sptr lattice_encoder::make(const codebook::sptr& book)
{
    return make_mapping<lattice_encoder, uint8_t, int32_t>(
        "lattice_encoder",
        book,
        [](mapper& map, const uint8_t* in, int32_t* out, size_t) { map.point(in, out); });
}

shaper::sptr shaper::make(const codebook::sptr& book)
{
    return make_mapping<shaper, int32_t, int32_t>(
        "shaper", book, [](mapper& map, const int32_t* in, int32_t* out, size_t n) {
            std::copy_n(in, n, out);
            map.shape(out);
        });
}

indexer::sptr indexer::make(const codebook::sptr& book)
{
    return make_mapping<indexer, int32_t, uint8_t>(
        "indexer", book, [](mapper& map, const int32_t* in, uint8_t* out, size_t) {
            map.index(in, out);
        });
}

} // namespace gr::ldpcl
