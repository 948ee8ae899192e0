// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::ldpcl {

//! Threads that wait to run one task, which must not throw. The caller is worker 0.
class worker_pool
{
public:
    worker_pool(size_t workers, std::function<void(size_t worker)> task);
    ~worker_pool();

    //! Runs the task on the first \p workers, and returns when all are done.
    void run(size_t workers);

private:
    void serve(size_t worker);
    template <typename Ready>
    void await(Ready ready);
    void announce();

    std::function<void(size_t)> d_task;
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::vector<std::atomic<bool>> d_due;
    std::atomic<size_t> d_running = 0;
    std::atomic<bool> d_closing = false;
    std::vector<std::thread> d_threads;
};

} // namespace gr::ldpcl
