/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief A rate-1/2 convolutional code that starts in state 0 and may end in any.
 *
 * Input a(D) gives a g1 on the even coordinates and a g2 on the odd ones. Bit i of a
 * polynomial is its coefficient of D^i.
 */
struct convolutional_code {
    //! Refuses any count but a power of two from 4 to 256.
    explicit convolutional_code(int states);

    int states;
    uint32_t g1, g2;
    //! For state j < states / 2 and input 0, the two output bits; g1's is the lower.
    std::vector<uint8_t> labels;
};

//! Finds the codeword whose ones cost least. Each thread needs its own.
class viterbi
{
public:
    //! Costs will be odd, and no further from 0 than \p greatest_cost (at most 127).
    viterbi(convolutional_code code, size_t n, int greatest_cost);

    //! Every SIMD target breaks ties alike.
    void search(const int8_t* costs, uint8_t* word);

private:
    convolutional_code d_code;
    size_t d_n;
    bool d_wide;
    std::vector<uint8_t> d_decisions;
};

} // namespace gr::ldpcl
