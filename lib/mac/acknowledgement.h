// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"

#include <array>
#include <cstdint>

namespace gr::ldpcl {

//! Where a block was sent.
struct block_place {
    //! That acknowledgements and reports can tell of.
    static constexpr int most_in_slot = 5;

    uint16_t slot = 0;
    int index = 0;

    bool operator==(const block_place& other) const
    {
        return slot == other.slot && index == other.index;
    }
};

//! What became of a block. The values between the two are those of a coset_request.
enum class block_fate : uint8_t { lost = 0, arrived = 7 };

//! The fates of a slot's blocks.
class slot_fates
{
public:
    static constexpr int fate_bits = 3, fate_mask = (1 << fate_bits) - 1;

    slot_fates() = default;
    explicit slot_fates(uint16_t bits) : d_bits(bits) {}
    uint16_t bits() const { return d_bits; }

    block_fate operator[](int index) const
    {
        return static_cast<block_fate>(d_bits >> fate_bits * index & fate_mask);
    }
    void set(int index, block_fate fate)
    {
        d_bits = (d_bits & ~(fate_mask << fate_bits * index)) | static_cast<int>(fate)
                                                                    << fate_bits * index;
    }
    //! Gives the blocks from \p first on one fate.
    slot_fates filled(int first, block_fate fate) const;
    bool is_uniform() const { return filled(0, (*this)[0]).bits() == d_bits; }
    bool has_arrivals() const;

private:
    uint16_t d_bits = 0;
};

//! What a receiver holds of one stream. It stands alone, so any may be lost or repeated.
struct acknowledgement {
    static constexpr int most_slots = 96;

    uint32_t stream = 0;
    uint32_t delivered = 0; //!< the next position to be read, modulo 2^24
    uint32_t missing = 0;   //!< the first position that has not come, modulo 2^24
    uint16_t horizon = 0;   //!< no more will come from this slot
    int slots = 0;          //!< that it tells of, from the horizon back
    std::array<slot_fates, most_slots> fates;

    //! Of the fates, in bytes.
    size_t size() const;
    //! Leaves out the oldest slots, until it is no longer.
    void shorten_to(size_t size);
    //! Into size() bytes.
    void write_fates(span<uint8_t> bytes) const;
    //! False if the bytes are cut short, or tell of too many slots.
    bool read_fates(span<const uint8_t> bytes);
};

} // namespace gr::ldpcl
