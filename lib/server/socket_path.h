// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "server/socket_link.h"

#include <sys/socket.h>

namespace gr::ldpcl {

//! \p given, or else $LDPCL_AIR, or else one in a folder of the user's own.
std::string air_socket_path(const std::string& given);

//! A Unix socket that only this user can open. It goes with its owner.
class private_socket
{
public:
    //! Takes the place of one that a killed server has left, and of nothing else.
    explicit private_socket(std::string path);
    private_socket(const private_socket&) = delete;
    private_socket& operator=(const private_socket&) = delete;
    ~private_socket();

    const std::string& path() const { return d_path; }
    int get() const { return d_socket.get(); }

private:
    std::string d_path;
    descriptor d_socket;
};

//! Throws unless this user serves the air there. Root may join anyone's that it names.
descriptor connect_to_air(const std::string& given);

//! The process at the other end.
ucred peer_of(int socket);

} // namespace gr::ldpcl
