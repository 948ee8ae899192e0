// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame/frame_format.h"

#include <utility>

namespace gr::ldpcl {

//! Puts frames back into a byte stream, with zeros where frames were lost.
class reassembler
{
public:
    using range = std::pair<uint64_t, uint64_t>; //!< first byte, and one past the last

    explicit reassembler(const codebook::sptr& book) : d_format(book) {}

    size_t span() const { return d_format.span(); }

    size_t capacity() const { return d_format.capacity(); }

    //! Takes a frame's digits, and tells whether its CRC held. Call only when pending()
    //! is 0.
    bool push(const uint8_t* digits);

    uint64_t pending() const { return d_zeros + d_frame.length; }

    //! Writes up to \p room pending bytes, and returns how many.
    size_t pull(uint8_t* out, size_t room);

    //! The length of the stream so far, lost bytes included.
    uint64_t length() const { return d_length; }
    bool ended() const { return d_ended; }
    const std::vector<range>& lost() const { return d_lost; }

private:
    frame_format d_format;
    frame d_frame; // what is left of it
    uint64_t d_zeros = 0, d_length = 0, d_expected = 0;
    bool d_ended = false;
    std::vector<range> d_lost;
};

} // namespace gr::ldpcl
