// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/acknowledgement.h"
#include "mac/mac_plan.h"

// Hybrid ARQ by cosets. A receiver keeps the samples of a block that it cannot decode,
// and asks for as many planes of its coset as those lack. They travel within later
// blocks.

namespace gr::ldpcl {

struct coset_request {
    static constexpr int most_planes = 3;

    int planes = 1;
    //! Of a split word: the receiver has the relay's coset, which the planes follow. Of a
    //! whole word: it is the relay that asks.
    bool after_relay = false;

    static std::optional<coset_request> of(block_fate fate)
    {
        const int code = static_cast<int>(fate) - 1;
        if (fate == block_fate::lost || fate == block_fate::arrived)
            return std::nullopt;
        return coset_request{ code % most_planes + 1, code >= most_planes };
    }
    block_fate fate() const
    {
        return static_cast<block_fate>(planes + (after_relay ? most_planes : 0));
    }

    size_t bytes(const mcs_entry& mcs) const { return planes * mcs.plane_bytes(); }
    int modulus(const mcs_entry& mcs) const { return after_relay ? mcs.modulus : 1; }
    bool is_the_relays(const mcs_entry& mcs) const
    {
        return after_relay && !mcs.vestigial_db;
    }
};

//! Some of the planes that were asked for.
struct coset_piece {
    static constexpr size_t header_size = 7;

    block_place place; //!< of the block that they complete
    coset_request request;
    bool for_relay = false;
    uint16_t offset = 0;
    span<const uint8_t> bytes;
};

//! Whether planes of that size are a better repeat than so many bytes of \p content.
inline bool is_worth_cosets(double plane_bytes, size_t content)
{
    // They take a round trip in which they can be lost too, and the samples with them.
    constexpr double most = 0.85;
    return plane_bytes + coset_piece::header_size < most * static_cast<double>(content);
}

//! What the MAC needs of a node's lattices.
class coset_codec
{
public:
    virtual ~coset_codec() = default;

    //! The planes of the word that had this \p payload.
    virtual void write_planes(const mcs_entry& mcs,
                              span<const uint8_t> payload,
                              coset_request request,
                              span<uint8_t> planes) = 0;

    struct outcome {
        bool awaits_more = false;
        const mcs_entry* mcs = nullptr; //!< null unless it has been decoded
        span<uint8_t> payload = {};     //!< valid until the next call
    };
    //! Adds a piece to the samples that are kept, and decodes with the last.
    virtual outcome take(const coset_piece& piece) = 0;
};

} // namespace gr::ldpcl
