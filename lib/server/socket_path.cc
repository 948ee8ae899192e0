// SPDX-License-Identifier: GPL-3.0-or-later
#include "server/socket_path.h"

#include "base/require.h"

#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

namespace gr::ldpcl {
namespace {

std::string variable(const char* name, const std::string& otherwise)
{
    const char* const value = std::getenv(name);
    return value != nullptr && *value != 0 ? value : otherwise;
}

std::string own_folder()
{
    return fmt::format("{}/ldpcl-{}",
                       variable("XDG_RUNTIME_DIR", variable("TMPDIR", "/tmp")),
                       geteuid());
}

std::string usual_path() { return own_folder() + "/air"; }

// In a folder that all may write to, somebody else may have been first.
void make_own_folder()
{
    const std::string folder = own_folder();
    const bool is_there = mkdir(folder.c_str(), S_IRWXU) == 0 || errno == EEXIST;
    require(is_there, "{}: {}", folder, std::strerror(errno));
    struct stat about {
    };
    require(lstat(folder.c_str(), &about) == 0 && S_ISDIR(about.st_mode) &&
                about.st_uid == geteuid() && (about.st_mode & (S_IRWXG | S_IRWXO)) == 0,
            "{} must be a folder that only you can open",
            folder);
}

descriptor new_socket(int flags = 0)
{
    descriptor made(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0));
    require(made.get() >= 0, "no socket can be made: {}", std::strerror(errno));
    return made;
}

//! Calls bind() or connect(), and returns its error or 0.
template <typename Call>
int with_address(Call call, const descriptor& socket, const std::string& path)
{
    sockaddr_un address{};
    address.sun_family = AF_UNIX;
    require(path.size() < sizeof address.sun_path,
            "the socket's path, {}, must be shorter than {} bytes",
            path,
            sizeof address.sun_path);
    path.copy(address.sun_path, path.size());
    return call(socket.get(),
                reinterpret_cast<const sockaddr*>(&address),
                sizeof address) == 0
               ? 0
               : errno;
}

} // namespace

std::string air_socket_path(const std::string& given)
{
    return given.empty() ? variable("LDPCL_AIR", usual_path()) : given;
}

private_socket::private_socket(std::string path)
    : d_path(std::move(path)), d_socket(new_socket(SOCK_NONBLOCK))
{
    if (d_path == usual_path())
        make_own_folder();
    if (struct stat about{}; lstat(d_path.c_str(), &about) == 0) {
        require(S_ISSOCK(about.st_mode), "{} is there already, and is no socket", d_path);
        const int error = with_address(connect, new_socket(SOCK_NONBLOCK), d_path);
        require(error != 0,
                "the air is served on {} already: stop that server, or give this one "
                "another --socket",
                d_path);
        if (error == ECONNREFUSED)
            unlink(d_path.c_str());
    }
    fchmod(get(), S_IRUSR | S_IWUSR); // Linux gives the file this mode
    const int error = with_address(bind, d_socket, d_path);
    require(error == 0, "{}: {}", d_path, std::strerror(error));
    listen(get(), SOMAXCONN);
}

private_socket::~private_socket() { unlink(d_path.c_str()); }

descriptor connect_to_air(const std::string& given)
{
    const std::string path = air_socket_path(given);
    descriptor made = new_socket();
    const int error = with_address(connect, made, path);
    require(error != ENOENT && error != ECONNREFUSED,
            "no air is served on {}: start 'ldpcl radio air' first",
            path);
    require(error == 0, "the air on {} cannot be joined: {}", path, std::strerror(error));
    require(peer_of(made.get()).uid == geteuid() ||
                (geteuid() == 0 && path != usual_path()),
            "the air on {} is another user's",
            path);
    return made;
}

ucred peer_of(int socket)
{
    ucred peer{ 0, static_cast<uid_t>(-1), static_cast<gid_t>(-1) };
    socklen_t size = sizeof peer;
    getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size);
    return peer;
}

} // namespace gr::ldpcl
