// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <vector>

namespace gr::ldpcl {

//! Delays samples by whole blocks, starting from silence.
class delay_line
{
public:
    delay_line(size_t blocks, size_t n) : d_held(blocks * n, 0), d_n(n) {}

    void clear() { std::fill(d_held.begin(), d_held.end(), 0.0f); }

    //! Takes a block in, and gives out the one from \p blocks calls ago.
    void exchange(const float* in, float* out)
    {
        if (d_held.empty()) {
            std::copy_n(in, d_n, out);
            return;
        }
        float* oldest = d_held.data() + d_at;
        std::copy_n(oldest, d_n, out);
        std::copy_n(in, d_n, oldest);
        d_at = (d_at + d_n) % d_held.size();
    }

private:
    std::vector<float> d_held;
    size_t d_n, d_at = 0;
};

} // namespace gr::ldpcl
