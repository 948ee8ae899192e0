// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/aligned_vector.h"
#include "base/vectors.h"

#include <boost/circular_buffer.hpp>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::ldpcl {

//! A stretch of a stream, addressed by the samples' numbers on the radio's clock.
class sample_window
{
public:
    static constexpr size_t least_step_distance = 1024; //!< in samples

    explicit sample_window(size_t capacity, int64_t first = 0)
        : d_samples(2 * capacity),
          d_first(first),
          d_end(first),
          d_base(first),
          d_steps(capacity / least_step_distance + 2)
    {
    }

    int64_t first() const { return d_first; }
    int64_t end() const { return d_end; }
    size_t room() const { return d_samples.size() / 2 - (d_end - d_first); }

    complex* at(int64_t index) { return d_samples.data() + (index - d_base); }
    const complex* at(int64_t index) const { return d_samples.data() + (index - d_base); }

    span<const complex> part(int64_t from, size_t count) const
    {
        return span(at(d_first), at(d_end)).subspan(from - d_first, count);
    }

    //! Adds up to room() samples, and returns them for the caller to fill.
    complex* extend(size_t count)
    {
        if (d_end - d_base + count > d_samples.size()) {
            std::copy(at(d_first), at(d_end), d_samples.data());
            d_base = d_first;
        }
        d_end += static_cast<int64_t>(count);
        return at(d_end) - count;
    }

    //! Takes as many as fit. What no converter could give, such as NaN, becomes zero.
    size_t append(const complex* samples, size_t count)
    {
        count = std::min(count, room());
        constexpr float absurd = 1e5f; // over even a 16-bit recording that was not scaled
        copy_within(absurd, { samples, count }, { extend(count), count });
        return count;
    }

    //! From sample \p index on, another offset has been subtracted.
    void note_step(int64_t index, complex before, complex after)
    {
        d_steps.push_back({ index, before, after });
    }

    //! Makes the offset of all these samples that of the last. A receiver can follow one
    //! from slot to slot, but not within a slot.
    void level(int64_t from, int64_t end)
    {
        for (const step& one : d_steps)
            d_offset = one.index < end ? one.after : d_offset;
        for (; !d_steps.empty() && d_steps.front().index < end; d_steps.pop_front()) {
            const complex more = d_offset - d_steps.front().before;
            const int64_t until = std::max(from, d_steps.front().index);
            subtract_offset(more, { at(from), at(until) });
            from = until;
        }
    }

    //! That was subtracted from the samples last levelled.
    complex offset() const { return d_offset; }

    void drop_before(int64_t index) { d_first = std::clamp(index, d_first, d_end); }

    //! Empties the window, which goes on at \p index.
    void restart(int64_t index) { d_first = d_end = d_base = index; }

private:
    struct step {
        int64_t index;
        complex before, after;
    };

    aligned_vector<complex> d_samples;
    int64_t d_first, d_end, d_base;
    boost::circular_buffer<step> d_steps;
    complex d_offset = 0;
};

} // namespace gr::ldpcl
