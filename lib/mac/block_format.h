// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/acknowledgement.h"

#include <optional>

namespace gr::ldpcl {

//! The payload of a block of the adaptive link; docs/formats.md has the layout.
struct link_block {
    static constexpr uint32_t position_mask = (1 << 24) - 1;

    uint32_t stream = 0;
    bool names_stream = false;          //!< otherwise only the CRC depends on it
    std::optional<acknowledgement> ack; //!< needs names_stream
    span<const uint8_t> options;        //!< see block_option
    uint32_t position = 0;              //!< of the data, modulo 2^24
    span<const uint8_t> data;
    bool last = false; //!< the stream ends with this data

    static constexpr size_t least_size = 48; //!< of a payload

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
