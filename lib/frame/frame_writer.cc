// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame/frame_writer.h"

#include "base/crc32.h"

namespace gr::ldpcl {

frame_writer::frame_writer(const codebook::sptr& book,
                           std::optional<uint32_t> identity,
                           bool packets)
    : d_format(book), d_first_identity(identity), d_packets(packets)
{
}

void frame_writer::next_stream()
{
    d_earlier_streams += d_identity ? 1 : 0;
    d_identity.reset();
    d_frames = 0;
    d_ended = false;
}

void frame_writer::write(uint64_t position,
                         span<const uint8_t> data,
                         bool last,
                         span<uint8_t> digits)
{
    // Receivers ignore the fillers before a stream's first data, so those need none.
    if (!d_identity && (last || !data.empty()))
        d_identity = d_first_identity.value_or(crc32_of(data)) + d_earlier_streams;
    d_format.write({ d_identity.value_or(0),
                     position,
                     data,
                     last,
                     !d_first_identity,
                     d_packets,
                     static_cast<uint8_t>(d_frames++) },
                   digits);
    d_ended = last;
}

} // namespace gr::ldpcl
