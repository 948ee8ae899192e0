// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the tests of the adaptive link send, and what befalls it on the way.

#include "mac/connection.h"
#include "node/link_parts.h"
#include "signals.h"

#include <algorithm>
#include <malloc.h>
#include <map>

namespace gr::ldpcl {

//! Has no period that a ring or a wrapping position could hide behind.
inline uint8_t byte_at(uint64_t position) { return random_bits::mix(position) >> 56; }

//! Writes a stream at one end, and checks each byte at the other.
struct byte_traffic {
    explicit byte_traffic(uint64_t length) : length(length) {}

    void feed(connection& from)
    {
        while (written < length && from.backlog() < 50'000) {
            const size_t count = std::min<uint64_t>(buffer.size(), length - written);
            if (from.write(std::array{ byte_at(written) }) == 0)
                return;
            for (size_t i = 1; i < count; i++)
                buffer[i] = byte_at(written + i);
            written += 1 + from.write(span(buffer).subspan(1, count - 1));
        }
        if (written == length)
            from.close();
    }

    void drain(connection& to)
    {
        while (const size_t count = to.read(buffer)) {
            bool right = read + count <= written;
            for (size_t i = 0; i < count; i++)
                right &= buffer[i] == byte_at(read++);
            CPPUNIT_ASSERT(right);
        }
    }

    uint64_t length, written = 0, read = 0;
    std::vector<uint8_t> buffer = std::vector<uint8_t>(3001);
};

//! Numbered packets. Those that arrive must be whole, and in rising order.
struct packet_traffic {
    static std::vector<uint8_t> packet(uint32_t number)
    {
        std::vector<uint8_t> bytes(4 + random_bits(number).below(1500));
        for (size_t i = 0; i < bytes.size(); i++)
            bytes[i] = i < 4 ? number >> 8 * i : byte_at(2000 * uint64_t{ number } + i);
        return bytes;
    }

    void feed(connection& from)
    {
        while (from.backlog() < 60'000 && from.send_packet(packet(sent)))
            sent++;
    }

    void drain(connection& to)
    {
        while (const auto got = to.next_packet()) {
            CPPUNIT_ASSERT(got->size() >= 4);
            uint32_t number = 0;
            for (size_t i = 0; i < 4; i++)
                number |= uint32_t{ (*got)[i] } << 8 * i;
            const std::vector<uint8_t> expected = packet(number);
            CPPUNIT_ASSERT(number >= next && number < sent && *got == span(expected));
            next = number + 1;
            arrived++;
        }
    }

    uint32_t sent = 0, next = 0, arrived = 0;
};

//! The chances of each mishap.
struct mishaps {
    double lost = 0, damaged = 0, repeated = 0, late = 0;
};
inline constexpr mishaps rough{ 0.15, 0.05, 0.1, 0.1 };

inline bool happens(double chance, random_bits& random)
{
    return random.below(1'000'000) < 1e6 * chance;
}

//! One direction's blocks in flight. Times are in slots.
class block_pipe
{
public:
    explicit block_pipe(uint64_t seed) : d_random(seed, 1) {}

    void
    put(int64_t due, block_place place, std::vector<uint8_t> payload, const mishaps& odds)
    {
        if (happens(odds.lost, d_random))
            return;
        if (happens(odds.repeated, d_random))
            d_flight.insert({ due + d_random.below(100), { place, payload } });
        if (happens(odds.damaged, d_random))
            payload[d_random.below(payload.size())] ^= 1 + d_random.below(255);
        due += happens(odds.late, d_random) ? d_random.below(60) : 0;
        d_flight.insert({ due, { place, std::move(payload) } });
    }

    template <typename Take>
    void deliver(int64_t now, Take take)
    {
        while (!d_flight.empty() && d_flight.begin()->first <= now) {
            auto& [place, payload] = d_flight.begin()->second;
            take(place, span(payload));
            d_flight.erase(d_flight.begin());
        }
    }

    void clear() { d_flight.clear(); }

private:
    random_bits d_random;
    std::multimap<int64_t, std::pair<block_place, std::vector<uint8_t>>> d_flight;
};

//! The heap must be the same after \p run has done 20,000 slots, and 100,000. A leak of
//! one byte a slot would show; what is in flight varies by less.
template <typename Run>
void assert_flat_heap(Run run)
{
    const auto heap = [] {
        const auto all = mallinfo2();
        return static_cast<double>(all.uordblks + all.hblkhd);
    };
    run(20'000);
    [[maybe_unused]] const double early = heap();
    run(80'000);
#ifndef LDPCL_SANITIZE // sanitizers have their own heap
    ASSERT_BETWEEN(-HUGE_VAL, heap() - early, 64'000);
#endif
}

} // namespace gr::ldpcl
