// SPDX-License-Identifier: GPL-3.0-or-later
#include "server/socket_link.h"

#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>

namespace gr::ldpcl {

descriptor::~descriptor()
{
    if (d_number >= 0)
        close(d_number);
}

void socket_link::append(const void* bytes, size_t count)
{
    const auto* const first = static_cast<const char*>(bytes);
    d_output.insert(d_output.end(), first, first + count);
}

void socket_link::flush()
{
    while (has_output()) {
        const ssize_t count =
            send(socket(), d_output.data(), d_output.size(), MSG_NOSIGNAL);
        if (count >= 0)
            d_output.erase(d_output.begin(), d_output.begin() + count);
        else if (errno == EAGAIN)
            return;
        else if (errno != EINTR)
            d_output.clear();
    }
}

bool socket_link::fill()
{
    constexpr size_t portion = 1 << 16; // bytes: several steps of the air
    std::copy(d_input.data() + d_read, d_input.data() + d_filled, d_input.data());
    d_filled -= std::exchange(d_read, 0);
    d_input.resize(std::max(d_input.size(), d_filled + portion));
    const ssize_t count =
        recv(socket(), &d_input[d_filled], d_input.size() - d_filled, 0);
    if (count < 0)
        return errno == EAGAIN || errno == EINTR;
    d_filled += count;
    return count > 0;
}

std::optional<wire_message> socket_link::next()
{
    constexpr uint32_t largest = 1 << 20; // bytes: far more than any packet
    header head{};
    if (d_filled - d_read < sizeof head)
        return std::nullopt;
    std::memcpy(&head, &d_input[d_read], sizeof head);
    if (head.size > largest)
        throw std::runtime_error("a message is too long");
    if (d_filled - d_read < sizeof head + head.size)
        return std::nullopt;
    d_read += sizeof head + head.size;
    return wire_message{ head.id, span(d_input).subspan(d_read - head.size, head.size) };
}

} // namespace gr::ldpcl
