// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/worker_pool.h"

#include <deque>

namespace gr::ldpcl {

/*!
 * \brief Runs one task for a row of items side by side, and gives them back in order.
 *
 * Each item has a lane while it is in the ring. The pool must be closed before the ring,
 * or anything that the task uses, is destroyed.
 */
class job_ring
{
public:
    job_ring(worker_pool& pool,
             size_t lanes,
             const std::function<void(size_t lane, size_t worker)>& task)
        : d_pool(pool)
    {
        for (size_t lane = 0; lane < lanes; lane++)
            d_jobs.emplace_back([=](size_t worker) { task(lane, worker); });
    }

    size_t size() const { return d_pushed - d_popped; }
    bool empty() const { return size() == 0; }
    bool full() const { return size() == d_jobs.size(); }

    //! The lane of the item that push() adds next, unless the ring is full.
    size_t next() const { return d_pushed % d_jobs.size(); }
    //! An item without work only keeps its place in the order.
    void push(bool has_work = true)
    {
        if (has_work)
            d_pool.post(d_jobs[next()]);
        d_pushed++;
    }
    //! Waits for the oldest item, and returns its lane.
    size_t pop()
    {
        const size_t lane = d_popped++ % d_jobs.size();
        d_pool.wait(d_jobs[lane]);
        return lane;
    }

private:
    worker_pool& d_pool;
    std::deque<worker_pool::job> d_jobs;
    size_t d_pushed = 0, d_popped = 0;
};

} // namespace gr::ldpcl
