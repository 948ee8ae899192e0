// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::ldpcl {

//! Uniform PAM of mean power 1 with the binary reflected Gray code. Bit 0 is the sign's.
class gray_pam
{
public:
    explicit gray_pam(int bits);

    int bits() const { return d_bits; }
    float symbol(const uint8_t* bits) const;

    //! The exact LLR of each bit (positive means 0), for y = gain * symbol + noise of
    //! variance 1.
    void demap(float y, float gain, float* llrs) const;

private:
    static constexpr int most_bits = 10;

    int d_bits;
    std::vector<float> d_symbols; // by their labels
};

} // namespace gr::ldpcl
