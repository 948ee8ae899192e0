// SPDX-License-Identifier: GPL-3.0-or-later
// Spares the min-sum decoder the blocks that have no errors. Included once for each
// Highway target.

#if defined(LDPCL_MIN_SUM_CLEAN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_MIN_SUM_CLEAN_INL_H
#undef LDPCL_MIN_SUM_CLEAN_INL_H
#else
#define LDPCL_MIN_SUM_CLEAN_INL_H
#endif

#include "code/min_sum_rule-inl.h"
#include "code/parity_matrix.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

/*!
 * \brief Whether a block's signs are a codeword already, with no bit erased.
 *
 * Every message would then agree with its bit, so one iteration would end with those
 * signs. That is the rule on a lattice's upper level.
 */
class clean_word_test
{
public:
    //! It keeps whole rows of bits, so it is for the heavy checks of such a level.
    static bool pays(const parity_matrix& matrix)
    {
        return lanes >= 8 &&
               matrix.edges() >=
                   matrix.rows() * std::max<size_t>(words_for(matrix) / 2, 24);
    }

    explicit clean_word_test(const parity_matrix& matrix)
        : d_n(matrix.columns()),
          d_words(words_for(matrix)),
          d_rows(matrix.rows() * d_words),
          d_signs(d_words + 1),
          d_steps(zeroed_vectors(d_words * 64 / lanes))
    {
        for (int r = 0; r < matrix.rows(); r++)
            for (const uint32_t column : matrix.row(r))
                reinterpret_cast<uint8_t*>(&d_rows[r * d_words])[column / 8] |=
                    1 << column % 8;
        std::fill(d_steps.get() + d_n, d_steps.get() + d_words * 64, 1);
    }

    //! Puts the signs in \p bits, which needs a vector's room past its end.
    bool passes(const float* llr, uint8_t* bits)
    {
        const signed_tag d;
        quantise(llr, d_steps.get(), d_n);
        auto* const packed = reinterpret_cast<uint8_t*>(d_signs.data());
        for (size_t i = 0, n = d_n; i < n; i += lanes) {
            const bytes steps = hn::Load(d, d_steps.get() + i);
            if (!hn::AllFalse(d, hn::Eq(steps, hn::Zero(d))))
                return false;
            hn::StoreMaskBits(d, hn::Lt(steps, hn::Zero(d)), packed + i / 8);
            hn::StoreU(hn::ShiftRight<7>(hn::BitCast(unsigned_tag(), steps)),
                       unsigned_tag(),
                       bits + i);
        }
        for (size_t first = 0; first < d_rows.size(); first += d_words) {
            uint64_t sum = 0;
            for (size_t i = 0; i < d_words; i++)
                sum ^= d_rows[first + i] & d_signs[i];
            if (hwy::PopCount(sum) % 2 != 0)
                return false;
        }
        return true;
    }

private:
    static size_t words_for(const parity_matrix& matrix)
    {
        return hwy::DivCeil(matrix.columns(), 64);
    }

    size_t d_n, d_words;
    std::vector<uint64_t> d_rows, d_signs; // a bit for each column
    hwy::AlignedFreeUniquePtr<int8_t[]> d_steps;
};

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
