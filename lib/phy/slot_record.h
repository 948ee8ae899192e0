// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/control_field.h"
#include "phy/ofdm.h"

namespace gr::ldpcl {

//! What a receiver found of one sender in a slot.
struct recorded_sender {
    control what;
    uint8_t known = 0;  //!< the blocks that have been subtracted
    uint8_t usable = 0; //!< those still there that belong to this slot's place
    float noise = 0;    //!< in a resource element, without the others' words
    uint64_t epoch = 0; //!< see receiver_model::sender_model
};

inline constexpr std::array<sender, 2> recorded_senders = { from_source, from_relay };

struct slot_header {
    uint64_t origin = 0; //!< for its writer to fill, so that a reader can tell a stranger
    slot_timing timing;
    //! Source and relay. If neither was heard, the rest of the record means nothing.
    std::array<std::optional<recorded_sender>, 2> senders;

    uint8_t usable(sender who) const { return senders[who] ? senders[who]->usable : 0; }
};

/*!
 * \brief A slot that has been read, laid out in plain bytes so that it can pass between
 * threads. It is a view, and no stored format.
 *
 * It holds the resource elements less all that is known, but with each sender's pilots;
 * each sender's channel; and the noise map's excess.
 */
template <typename Byte>
class slot_record_view
{
    template <typename Value>
    using part = std::conditional_t<std::is_const_v<Byte>, const Value, Value>;

public:
    //! \p bytes must be aligned as a slot_header is.
    slot_record_view(const slot_layout& layout, Byte* bytes)
        : d_bytes(bytes), d_elements(layout.elements()), d_columns(layout.fft_size)
    {
    }

    static size_t size(const slot_layout& layout)
    {
        return offset_of(grids, layout.elements()) + layout.fft_size * sizeof(float);
    }

    Byte* bytes() const { return d_bytes; }
    part<slot_header>& header() const { return *at<slot_header>(0); }
    span<part<complex>> elements() const { return grid_at(0); }
    span<part<complex>> response(sender who) const { return grid_at(1 + who); }
    span<part<float>> excess() const
    {
        return { at<float>(offset_of(grids, d_elements)), d_columns };
    }

private:
    static_assert(std::is_trivially_copyable_v<slot_header>);
    static constexpr size_t grids = 3;

    static size_t offset_of(size_t grid, size_t elements)
    {
        constexpr size_t header_room = 256; // which starts the grids on a cache line
        static_assert(sizeof(slot_header) <= header_room);
        return header_room + grid * elements * sizeof(complex);
    }
    template <typename Value>
    part<Value>* at(size_t offset) const
    {
        return reinterpret_cast<part<Value>*>(d_bytes + offset);
    }
    span<part<complex>> grid_at(size_t grid) const
    {
        return { at<complex>(offset_of(grid, d_elements)), d_elements };
    }

    Byte* d_bytes;
    size_t d_elements, d_columns;
};

using slot_record = slot_record_view<std::byte>;
using const_slot_record = slot_record_view<const std::byte>;

} // namespace gr::ldpcl
