// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/chain_decoder.h"
#include "scheme/sum_splitter.h"
#include "scheme/word_decoder.h"

namespace gr::ldpcl {

//! The words that a node decodes.
struct codec_use {
    static codec_use at_relay(bool sums) { return { true, sums }; }
    static codec_use at_end(bool guesses) { return { true, false, true, guesses }; }

    bool whole = false, sums = false;
    bool parts = false; //!< the resolution word, and the vestigial one
    bool guesses = false;
};

//! The decoders of one split's words, and the relay's encoder.
class split_codec
{
public:
    explicit split_codec(const ldpcl::split::sptr& split,
                         decoding_effort effort = decoding_effort::real_time,
                         const decoder_options& options = {});

    //! Makes its working memory now, for so many threads.
    void prepare(size_t workers, const codec_use& use);
    //! Itself for worker 0, and a twin for any other that it was prepared for.
    split_codec& at(const work_place& place);

    size_t n() const { return whole.model().n(); }
    bool is_batched() const { return d_effort == decoding_effort::batched; }

    //! From now on a whole word is only limited. Shaping it again could give another
    //! point than the source's, and the two copies could not be combined.
    void keep_whole_words();
    //! The point that the relay sends for one that it has decoded; they may be the same.
    void relayed_for(const int32_t* point, int32_t* relayed);
    //! The other end's resolution, from the relay's point and this end's \p own.
    void extract(const int32_t* relayed, const int32_t* own, int32_t* other);

    ldpcl::split::sptr split;
    word_decoder whole, resolution;
    std::optional<word_decoder> vestigial;
    std::optional<word_decoder> sum;      //!< of two whole words, unless it is replaced
    std::optional<sum_splitter> splitter; //!< for weights of 1, unless it is set

private:
    struct twin_of {
        const split_codec& original;
    };

    explicit split_codec(twin_of source);

    decoding_effort d_effort;
    resolver d_resolver;
    std::optional<point_limiter> d_limiter;
    std::vector<std::shared_ptr<split_codec>> d_twins;
};

} // namespace gr::ldpcl
