// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/frame_reading_block.h"
#include "blocks/outbox.h"
#include "frame/packet_assembler.h"

#include <gnuradio/ldpcl/packet_deframer.h>

namespace gr::ldpcl {
namespace {

class packet_deframer_impl final : public packet_deframer, public frame_reading_block
{
public:
    explicit packet_deframer_impl(const codebook::sptr& book)
        : gr::block("packet_deframer", ports<uint8_t>(), io_signature::make(0, 0, 0)),
          frame_reading_block(book, true),
          d_packets([this](span<const uint8_t> packet) {
              d_outbox.add(d_port,
                           pmt::cons(pmt::make_dict(),
                                     pmt::init_u8vector(packet.size(), packet.data())));
          })
    {
        message_port_register_out(d_port);
    }

    uint64_t packets() const override { return locked(&packet_assembler::delivered); }
    uint64_t lost_packets() const override { return locked(&packet_assembler::lost); }
    uint64_t cut_streams() const override
    {
        return locked(&packet_assembler::cut_streams);
    }
    bool ended() const override { return locked(&packet_assembler::ended); }
    uint64_t good_frames() const override { return good(); }
    uint64_t bad_frames() const override { return bad(); }

private:
    template <typename Result>
    Result locked(Result (packet_assembler::*ask)() const) const
    {
        const auto lock = guard();
        return (d_packets.*ask)();
    }

    void begin_stream() override
    {
        const auto lock = guard();
        d_packets.forget_streams();
    }

    void pause(bool finished) override
    {
        frame_reading_block::pause(finished);
        const auto lock = guard();
        if (finished)
            d_packets.give_up_packet();
    }

    moved transfer(size_t items_in, size_t /*room*/) override
    {
        auto lock = guard();
        size_t consumed = 0;
        while (const std::optional<frame> heard = next_frame(consumed, items_in))
            if (!d_packets.push(*heard))
                reject_frame();
        d_outbox.publish(lock);
        return { consumed, 0 };
    }

    const pmt::pmt_t d_port = pmt::mp("pdus");
    outbox d_outbox{ *this };
    packet_assembler d_packets;
};

} // namespace

packet_deframer::sptr packet_deframer::make(const codebook::sptr& book)
{
    return gnuradio::make_block_sptr<packet_deframer_impl>(book);
}

} // namespace gr::ldpcl
