// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame/reassembler.h"

#include <algorithm>

namespace gr::ldpcl {

bool reassembler::push(const uint8_t* digits)
{
    const std::optional<frame> got = d_format.read(digits);
    if (!got)
        return false;
    // Empty frames after the first only keep a link running: they tell nothing of the
    // length, since the end of the data may have been lost before them.
    if (got->length == 0 && got->number > 0)
        return true;
    if (got->number < d_expected) { // the sender has started again: append its new stream
        if (!d_ended)
            d_lost.emplace_back(d_length,
                                d_length); // the old one's tail, of unknown size
        d_expected = 0;
    }
    d_zeros = (got->number - d_expected) * capacity();
    if (d_zeros > 0)
        d_lost.emplace_back(d_length, d_length + d_zeros);
    d_frame = *got;
    d_length += pending();
    d_expected = uint64_t{ got->number } + 1;
    d_ended = got->last;
    return true;
}

size_t reassembler::pull(uint8_t* out, size_t room)
{
    const size_t zeros = std::min<uint64_t>(d_zeros, room);
    const size_t data = std::min(d_frame.length, room - zeros);
    std::copy_n(d_frame.data, data, std::fill_n(out, zeros, 0));
    d_zeros -= zeros;
    d_frame.data += data;
    d_frame.length -= data;
    return zeros + data;
}

} // namespace gr::ldpcl
