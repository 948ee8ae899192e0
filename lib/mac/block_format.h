// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"

#include <array>
#include <cstdint>
#include <optional>

namespace gr::ldpcl {

//! Where a block was sent.
struct block_place {
    //! That acknowledgements and reports can tell of.
    static constexpr int most_in_slot = 3;

    uint16_t slot = 0;
    int index = 0;
};

//! What a receiver holds of one stream. It stands alone, so any may be lost or repeated.
struct acknowledgement {
    static constexpr int slots = 42;

    uint32_t stream = 0;
    uint32_t delivered = 0; //!< the next position to be read, modulo 2^24
    uint32_t missing = 0;   //!< the first position that has not come, modulo 2^24
    uint16_t horizon = 0;   //!< the last slot of which no more will come
    std::array<uint8_t, 16> blocks{};

    //! \p age: slots before the horizon.
    bool holds(int age, int index) const
    {
        const int bit = age * block_place::most_in_slot + index;
        return age < slots && (blocks[bit / 8] >> bit % 8 & 1) != 0;
    }
    void add(int age, int index)
    {
        const int bit = age * block_place::most_in_slot + index;
        blocks[bit / 8] |= 1 << bit % 8;
    }
};

//! The payload of a block of the adaptive link; docs/formats.md has the layout.
struct link_block {
    static constexpr uint32_t position_mask = (1 << 24) - 1;

    uint32_t stream = 0;
    bool names_stream = false;          //!< otherwise only the CRC depends on it
    std::optional<acknowledgement> ack; //!< needs names_stream
    uint32_t position = 0;              //!< of the data, modulo 2^24
    span<const uint8_t> data;
    bool last = false; //!< the stream ends with this data

    //! The data that fits in a payload of \p size bytes, with the fields as they are.
    size_t room(size_t size) const;

    //! Data that does not fill room() must leave two bytes of it.
    void write(block_place place, span<uint8_t> payload) const;

    //! Nothing unless the CRC holds. \p stream is assumed if the block names none. The
    //! data lies in \p payload, which is changed.
    static std::optional<link_block>
    read(block_place place, std::optional<uint32_t> stream, span<uint8_t> payload);
};

} // namespace gr::ldpcl
