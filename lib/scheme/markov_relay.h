// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/split_codec.h"

namespace gr::ldpcl {

//! The relay of the block-Markov scheme, one-way or two-way. Each thread needs its own.
class markov_relay
{
public:
    //! With \p n, its working memory is made at once.
    explicit markov_relay(size_t n = 0) : d_word(n) {}

    /*!
     * \brief Decodes a slot's blocks, and finds the points to send for them.
     *
     * \param senders of each block: an end, both, or none. Those that fail become none. A
     * batch has the same in all.
     * \param decoded, relayed each block's point in turn; the two may be the same
     */
    void forward(received_slot& slot,
                 split_codec& codec,
                 span<std::optional<sender>> senders,
                 span<int32_t> decoded,
                 span<int32_t> relayed);

private:
    std::vector<float> d_word;
};

} // namespace gr::ldpcl
