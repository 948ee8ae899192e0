// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/air.h>

#include <string>

namespace gr::ldpcl {

/*!
 * \brief Serves an emulated air to the virtual USRPs of other processes.
 *
 * Its clock waits for every process that holds a radio, and never gains on the
 * computer's. The radios choose the sample rate. Once all have left, the scenario begins
 * again.
 */
class LDPCL_API air_server
{
public:
    //! For \p socket, see air_socket_path().
    static std::unique_ptr<air_server>
    make(const scenario& setting, uint64_t seed, const std::string& socket);
    virtual ~air_server() = default;

    virtual std::string socket() const = 0;

    //! Works for \p seconds of the computer's time, and gives what its user should be
    //! told.
    virtual std::vector<std::string> serve(double seconds) = 0;
};

//! Where the UHD module lies, if it was built.
LDPCL_API std::string uhd_module_path();

} // namespace gr::ldpcl
