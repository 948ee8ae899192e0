// SPDX-License-Identifier: GPL-3.0-or-later
#include "device/virtual_usrp.h"

#include <uhd/utils/static.hpp>

namespace gr::ldpcl {
namespace {

// It answers only to its own type, so that a search for real radios never finds it. UHD
// shares a device between the blocks whose searches give the same address.
uhd::device_addrs_t find_virtual_usrp(const uhd::device_addr_t& hint)
{
    if (hint.get("type", "") != "ldpcl")
        return {};
    uhd::device_addr_t found;
    for (const char* const key : { "type", "radio", "socket" })
        if (hint.has_key(key))
            found[key] = hint[key];
    found["serial"] = hint.get("radio", "");
    return { found };
}

} // namespace

UHD_STATIC_BLOCK(register_virtual_usrp)
{
    uhd::device::register_device(
        find_virtual_usrp,
        [](const uhd::device_addr_t& args) {
            return std::make_shared<virtual_usrp>(args);
        },
        uhd::device::USRP);
}

} // namespace gr::ldpcl
