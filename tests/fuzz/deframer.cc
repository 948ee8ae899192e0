// SPDX-License-Identifier: GPL-3.0-or-later
//
// Random bytes never pass a CRC, so the input scripts a sender: good frames of any stream
// in any order, damaged ones, and raw digits. Every byte delivered must be accounted for,
// and every packet must be one that was sent.

#include "frame/frame_writer.h"
#include "frame/packet_assembler.h"
#include "frame/packet_queue.h"
#include "frame/reassembler.h"
#include "script.h"

#include <algorithm>
#include <array>

using namespace gr::ldpcl;

namespace {

frame any_header(FuzzedDataProvider& script)
{
    frame header;
    header.stream = up_to(script, 3);
    header.position = up_to(script, 30) * (script.ConsumeBool() ? 7 : 1);
    header.last = script.ConsumeBool();
    header.derived = script.ConsumeBool();
    return header;
}

void fuzz_bytes(FuzzedDataProvider& script, const codebook::sptr& book)
{
    frame_format format(book);
    reassembler stream;
    std::vector<uint8_t> digits(format.digits()), out(4096);
    uint64_t zeros = 0, others = 0, lost = 0;
    while (script.remaining_bytes() > 0) {
        const std::vector<uint8_t> data(up_to(script, format.capacity()),
                                        1 + up_to(script, 1));
        frame sent = any_header(script);
        sent.data = data;
        format.write(sent, digits);
        const size_t first = up_to(script, digits.size());
        const size_t damaged = script.ConsumeData(digits.data() + first,
                                                  up_to(script, digits.size() - first));
        const std::optional<frame> heard = format.read(digits);
        insist(damaged > 0 || (heard && heard->data == sent.data));
        if (!heard || heard->data != sent.data || heard->position != sent.position)
            continue;
        stream.push(*heard);
        const size_t room = 5 + up_to(script, out.size() - 5);
        while (const size_t count = stream.pull({ out.data(), room })) {
            const size_t blank = std::count(out.data(), out.data() + count, 0);
            zeros += blank;
            others += count - blank;
        }
    }
    for (const auto& [first, end] : stream.lost())
        lost += end - first;
    insist(lost == zeros && lost == stream.lost_bytes() &&
           zeros + others == stream.length());
}

// Packet i is full of the byte i.
void fuzz_packets(FuzzedDataProvider& script, const codebook::sptr& book)
{
    frame_writer writer(book, 1, true);
    packet_queue queue(1 << 17);
    std::vector<size_t> sizes(up_to(script, 40));
    for (size_t i = 0; i < sizes.size(); i++) {
        sizes[i] = 1 + up_to(script, 60);
        insist(queue.push(std::vector<uint8_t>(sizes[i], i)));
    }
    frame_format format(book);
    std::vector<uint8_t> room(format.capacity());
    std::vector<std::vector<uint8_t>> frames;
    while (!writer.ended()) {
        const uint64_t position = queue.position();
        const span<const uint8_t> data = queue.cut(room);
        writer.write(position, data, data.empty(), frames.emplace_back(format.digits()));
    }
    size_t next = 0;
    packet_assembler packets([&](span<const uint8_t> packet) {
        insist(packet[0] >= next && packet.size() == sizes.at(packet[0]) &&
               std::equal(packet.begin() + 1, packet.end(), packet.begin()));
        next = packet[0] + 1;
    });
    while (script.remaining_bytes() > 0)
        insist(packets.push(*format.read(frames[up_to(script, 1000) % frames.size()])));
    packets.push(*format.read(frames.back()));
    insist(packets.delivered() + packets.lost() == sizes.size());
}

void fuzz_packet_layout(FuzzedDataProvider& script)
{
    packet_assembler packets([](span<const uint8_t> packet) {
        insist(!packet.empty() && packet.size() <= packet_layout::longest);
    });
    while (script.remaining_bytes() > 0) {
        const auto data = script.ConsumeBytes<uint8_t>(up_to(script, 20));
        frame heard = any_header(script);
        heard.position += up_to(script, 5) * packet_layout::stride;
        heard.data = data;
        heard.check = up_to(script, 3);
        packets.push(heard);
        insist(packets.lost() < UINT32_MAX);
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const std::array books = { codebook::make(code::make(64, 48)),
                                      codebook::make(code::make(80, 60),
                                                     { {}, shaping::trellis }) };
    FuzzedDataProvider script(data, size);
    const codebook::sptr& book = books[up_to(script, 1)];
    switch (up_to(script, 2)) {
    case 0:
        fuzz_bytes(script, book);
        break;
    case 1:
        fuzz_packets(script, book);
        break;
    default:
        fuzz_packet_layout(script);
    }
    return 0;
}
