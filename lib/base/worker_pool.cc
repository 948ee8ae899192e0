// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/worker_pool.h"

namespace gr::ldpcl {

worker_pool::worker_pool(size_t workers, std::function<void(size_t)> task)
    : d_task(std::move(task)), d_due(workers, false)
{
    for (size_t worker = 1; worker < workers; worker++)
        d_threads.emplace_back(&worker_pool::serve, this, worker);
}

worker_pool::~worker_pool()
{
    {
        const std::lock_guard lock(d_mutex);
        d_closing = true;
    }
    d_called.notify_all();
    for (std::thread& thread : d_threads)
        thread.join();
}

void worker_pool::run(size_t workers)
{
    if (workers <= 1)
        return d_task(0);
    std::unique_lock lock(d_mutex);
    std::fill_n(d_due.begin() + 1, d_running = workers - 1, true);
    lock.unlock();
    d_called.notify_all();
    d_task(0);
    lock.lock();
    d_finished.wait(lock, [this] { return d_running == 0; });
}

void worker_pool::serve(size_t worker)
{
    std::unique_lock lock(d_mutex);
    while (true) {
        d_called.wait(lock, [&] { return d_due[worker] || d_closing; });
        if (d_closing)
            return;
        d_due[worker] = false;
        lock.unlock();
        d_task(worker);
        lock.lock();
        if (--d_running == 0)
            d_finished.notify_one();
    }
}

} // namespace gr::ldpcl
