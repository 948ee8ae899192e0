// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "server/wire.h"

#include <cstring>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace gr::ldpcl {

//! Owns a file descriptor.
class descriptor
{
public:
    explicit descriptor(int number = -1) : d_number(number) {}
    descriptor(descriptor&& other) noexcept : d_number(std::exchange(other.d_number, -1))
    {
    }
    descriptor& operator=(descriptor&& other) noexcept
    {
        std::swap(d_number, other.d_number);
        return *this;
    }
    ~descriptor();

    int get() const { return d_number; }

private:
    int d_number;
};

//! Valid until its link is next filled.
struct wire_message {
    wire::kind id;
    span<const char> bytes;

    template <typename Body>
    Body body() const
    {
        if (bytes.size() < sizeof(Body))
            throw std::runtime_error("a message is too short");
        Body read;
        std::memcpy(&read, bytes.data(), sizeof read);
        return read;
    }

    //! What follows the body.
    template <typename Body, typename Item>
    std::vector<Item> rest() const
    {
        const span<const char> tail = bytes.subspan(std::min(sizeof(Body), bytes.size()));
        std::vector<Item> items(tail.size() / sizeof(Item));
        if (!items.empty())
            std::memcpy(items.data(), tail.data(), items.size() * sizeof(Item));
        return items;
    }
};

//! Messages over a stream socket, which may block or not. One thread may write while
//! another reads.
class socket_link
{
public:
    explicit socket_link(descriptor socket) : d_socket(std::move(socket)) {}

    int socket() const { return d_socket.get(); }

    template <typename Body, typename Item = char>
    void put(const Body& body, span<const Item> rest = {})
    {
        const header head{ Body::id,
                           static_cast<uint32_t>(sizeof body + rest.size_bytes()) };
        append(&head, sizeof head);
        append(&body, sizeof body);
        append(rest.data(), rest.size_bytes());
    }
    bool has_output() const { return !d_output.empty(); }
    //! Writes as much as the socket takes. What a peer that has gone would get is
    //! dropped.
    void flush();

    //! Reads what has come. False once the peer has gone.
    bool fill();
    std::optional<wire_message> next();

private:
    struct header {
        wire::kind id;
        uint32_t size;
    };

    void append(const void* bytes, size_t count);

    descriptor d_socket;
    std::vector<char> d_output, d_input;
    size_t d_read = 0, d_filled = 0;
};

} // namespace gr::ldpcl
