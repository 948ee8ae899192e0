// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/harq.h"
#include "node/payload_codec.h"
#include "scheme/coset_planes.h"
#include "scheme/split_impl.h"

#include <deque>

namespace gr::ldpcl {

/*!
 * \brief A node's side of hybrid ARQ: it keeps the samples of the blocks that it could
 * not decode, and completes them by their cosets.
 *
 * Its memory is bounded. When that is full, a block is asked for plainly.
 */
class harq_buffer final : public coset_codec
{
public:
    //! The samples that it holds: two or three round trips in which all is lost, at D
    //! = 16.
    static constexpr size_t most_samples = 1 << 20;

    explicit harq_buffer(const mac_plan& plan);

    //! Keeps a block, if cosets are the better repeat, and says which to ask for. \p
    //! relayed is the relay's point for it, if that was decoded.
    std::optional<coset_request> keep(block_place place,
                                      const split::sptr& words,
                                      const std::optional<received_word>& look,
                                      span<const int32_t> relayed = {});

    void write_planes(const mcs_entry& mcs,
                      span<const uint8_t> payload,
                      coset_request request,
                      span<uint8_t> planes) override;
    outcome take(const coset_piece& piece) override;

private:
    struct kept_block {
        block_place place;
        const mcs_entry* mcs = nullptr; // null while it is free
        int modulus = 1;
        float variance = 0;
        std::vector<float> samples;
        std::vector<int32_t> relayed;
        std::vector<uint8_t> planes; // that have come
    };

    coset_planes& planes_of(const mcs_entry& mcs);
    kept_block* make_room(block_place place);

    std::shared_ptr<const mcs_table> d_table;
    int d_patience; // slots
    payload_codec d_codec;
    std::deque<coset_planes> d_books;
    std::deque<resolver> d_resolvers; // of each MCS
    std::vector<kept_block> d_kept;
    std::vector<int32_t> d_point;
};

} // namespace gr::ldpcl
