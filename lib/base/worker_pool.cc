// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/worker_pool.h"

#include "base/require.h"

#include <algorithm>
#include <utility>

namespace gr::ldpcl {

worker_pool::worker_pool(int workers, std::chrono::microseconds alert) : d_alert(alert)
{
    require_within("threads", workers, 1, most_workers);
    try {
        for (int worker = 1; worker < workers; worker++)
            d_threads.emplace_back(&worker_pool::serve, this, worker);
    } catch (const std::system_error&) {
        close();
        throw;
    }
}

void worker_pool::close()
{
    {
        const std::lock_guard lock(d_mutex);
        d_closing = true;
    }
    d_posted.notify_all();
    for (std::thread& thread : d_threads)
        thread.join();
    d_threads.clear();
}

//! Within the time for which a thread stays alert.
template <typename Ready>
bool worker_pool::becomes(Ready ready) const
{
    const auto until = std::chrono::steady_clock::now() + d_alert;
    while (!ready()) {
        if (std::chrono::steady_clock::now() > until)
            return false;
        std::this_thread::yield();
    }
    return true;
}

void worker_pool::post(job& one)
{
    one.d_done = false;
    std::unique_lock lock(d_mutex);
    d_queue.push_back(&one);
    const bool wakes = ++d_queued > 1;
    lock.unlock();
    if (wakes)
        d_posted.notify_one();
}

//! The oldest, unless the preferred one is still there; null if there is none.
worker_pool::job* worker_pool::take(const job* preferred)
{
    const std::lock_guard lock(d_mutex);
    if (d_queue.empty())
        return nullptr;
    const auto found = std::find(d_queue.begin(), d_queue.end(), preferred),
               place = found != d_queue.end() ? found : d_queue.begin();
    job* const one = *place;
    d_queue.rerase(place);
    d_queued--;
    return one;
}

void worker_pool::run(job& one, size_t worker)
{
    try {
        one.d_task(worker);
    } catch (...) {
        one.d_error = std::current_exception();
    }
    one.d_done = true;
    if (d_owner_sleeps) {
        const std::lock_guard lock(d_mutex);
        d_finished.notify_one();
    }
}

void worker_pool::wait(job& one)
{
    const auto is_done = [&] { return one.d_done.load(); };
    while (!is_done()) {
        if (job* const next = take(&one)) {
            run(*next, 0);
        } else if (!becomes(is_done)) {
            std::unique_lock lock(d_mutex);
            d_owner_sleeps = true;
            d_finished.wait(lock, is_done);
            d_owner_sleeps = false;
        }
    }
    if (one.d_error)
        std::rethrow_exception(std::exchange(one.d_error, nullptr));
}

void worker_pool::serve(size_t worker)
{
    const auto is_wanted = [this] { return d_queued > 0 || d_closing; };
    while (!d_closing) {
        if (job* const next = take(nullptr)) {
            run(*next, worker);
        } else if (!becomes(is_wanted)) {
            std::unique_lock lock(d_mutex);
            d_posted.wait(lock, is_wanted);
        }
    }
}

} // namespace gr::ldpcl
