// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/circular_buffer.hpp>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::ldpcl {

//! Threads that run jobs for one owner. That is worker 0, and runs jobs while it waits.
class worker_pool
{
public:
    static constexpr int most_workers = 64;

    class job
    {
    public:
        explicit job(std::function<void(size_t worker)> task) : d_task(std::move(task)) {}

    private:
        friend worker_pool;

        std::function<void(size_t)> d_task;
        std::atomic<bool> d_done = true;
        std::exception_ptr d_error;
    };

    //! A thread that sleeps tends to be woken on its owner's core, so one without a job
    //! stays \p alert for a moment.
    worker_pool(int workers, std::chrono::microseconds alert);
    ~worker_pool() { close(); }

    size_t workers() const { return d_threads.size() + 1; }

    //! Up to most_workers may be outstanding. A lone job wakes nobody.
    void post(job& one);
    //! Throws what the job threw.
    void wait(job& one);
    //! Ends the threads, once they have finished the jobs that they have begun.
    void close();

private:
    job* take(const job* preferred);
    void run(job& one, size_t worker);
    void serve(size_t worker);
    template <typename Ready>
    bool becomes(Ready ready) const;

    std::chrono::microseconds d_alert;
    std::mutex d_mutex;
    std::condition_variable d_posted, d_finished;
    boost::circular_buffer<job*> d_queue{ most_workers };
    std::atomic<size_t> d_queued = 0;
    std::atomic<bool> d_closing = false, d_owner_sleeps = false;
    std::vector<std::thread> d_threads;
};

} // namespace gr::ldpcl
