// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "server/socket_link.h"

#include <ctime>

namespace gr::ldpcl {

/*!
 * \brief Tells when every other thread of this process sleeps.
 *
 * The process has then done all that it will do with the samples it has, whatever its
 * flowgraph is, and the air may go on.
 */
class idle_watch
{
public:
    //! Returns once the process is idle, or has shown that it never will be. Only one
    //! thread may call it.
    void wait();

private:
    struct watched {
        descriptor state;
        clockid_t clock;
        int64_t used = 0; // ns of processor time
        bool is_watcher = false;
    };

    void list_threads();
    bool is_busy(watched& thread);
    bool is_idle();

    descriptor d_folder;
    std::vector<watched> d_threads;
    size_t d_listed = 0; // the folder's links then; 0 to list it again
    bool d_restless = false;
};

} // namespace gr::ldpcl
