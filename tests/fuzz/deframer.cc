// SPDX-License-Identifier: GPL-3.0-or-later
//
// Random bytes never pass a CRC, so the input scripts a sender: good frames in any order,
// damaged ones, and raw digits. Every byte delivered must be accounted for.

#include "frame/reassembler.h"

#include <fuzzer/FuzzedDataProvider.h>

#include <cstdlib>

using namespace gr::ldpcl;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const std::array books = { codebook::make(code::make(64, 48)),
                                      codebook::make(code::make(80, 60),
                                                     { {}, shaping::trellis }) };
    FuzzedDataProvider script(data, size);
    const codebook::sptr& book = books[script.ConsumeBool() ? 1 : 0];
    frame_format sender(book);
    reassembler stream(book);
    std::vector<uint8_t> digits(sender.span() * book->n()),
        contents(sender.capacity(), 0xff), out(4096);
    uint64_t zeros = 0, others = 0;
    while (script.remaining_bytes() > 0) {
        const bool last = script.ConsumeBool();
        const size_t length =
            script.ConsumeBool()
                ? contents.size()
                : script.ConsumeIntegralInRange<size_t>(0, contents.size());
        sender.write({ script.ConsumeIntegralInRange<uint32_t>(0, 300),
                       last,
                       length,
                       contents.data() },
                     digits.data());
        const size_t first = script.ConsumeIntegralInRange<size_t>(0, digits.size());
        const size_t damaged = script.ConsumeData(
            digits.data() + first,
            script.ConsumeIntegralInRange<size_t>(0, digits.size() - first));
        if (stream.push(digits.data()) != (last || length == contents.size()) &&
            damaged == 0)
            std::abort();
        const size_t room = script.ConsumeIntegralInRange<size_t>(5, out.size());
        while (const size_t count = stream.pull(out.data(), room)) {
            const size_t blank = std::count(out.data(), out.data() + count, 0);
            zeros += blank;
            others += count - blank;
        }
    }
    uint64_t lost = 0;
    for (const auto& [first, end] : stream.lost())
        lost += end - first;
    if (lost != zeros || zeros + others != stream.length())
        std::abort();
    return 0;
}
