// SPDX-License-Identifier: GPL-3.0-or-later
// Layered min-sum on one block, with a heavy check's columns across the SIMD lanes.
// Included once for each Highway target.

#if defined(LDPCL_MIN_SUM_DENSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_MIN_SUM_DENSE_INL_H
#undef LDPCL_MIN_SUM_DENSE_INL_H
#else
#define LDPCL_MIN_SUM_DENSE_INL_H
#endif

#include "code/binary_decoder.h"
#include "code/min_sum_rule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

/*!
 * \brief Gives the lane decoder's bits for a lone block of a lattice's upper level.
 *
 * Each check takes in all columns, and those that are not its own as certain.
 */
class dense_decoder
{
public:
    dense_decoder(const parity_matrix& matrix, int max_iterations)
        : d_max_iterations(max_iterations),
          d_n(matrix.columns()),
          d_vectors(hwy::DivCeil(d_n, lanes)),
          d_beliefs(zeroed_vectors(d_vectors)),
          d_members(zeroed_vectors(matrix.rows() * d_vectors)),
          d_messages(zeroed_vectors(matrix.rows() * d_vectors))
    {
        for (int r = 0; r < matrix.rows(); r++) {
            for (const uint32_t column : matrix.row(r))
                d_members[r * d_vectors * lanes + column] = -1;
            d_odd_strangers.push_back((d_vectors * lanes - matrix.row(r).size()) % 2);
        }
    }

    //! How many blocks it iterates on in the time that the lanes take, roughly.
    static size_t worth(const parity_matrix& matrix)
    {
        constexpr size_t joining = 16; // vectors, whose time the lanes take to agree
        const size_t weight = matrix.edges() / std::max(matrix.rows(), 1);
        return lanes < 16
                   ? 0
                   : (weight / (hwy::DivCeil(matrix.columns(), lanes) + joining) + 1) / 2;
    }

    //! \p bits needs a vector's room past its end.
    decode_status decode(const float* llr, uint8_t* bits)
    {
        quantise(llr, d_beliefs.get(), d_n);
        decode_status status;
        do {
            const bool stuck = iterate(status.iterations++ == 0);
            status.converged = !stuck && satisfied();
        } while (!status.converged && status.iterations < d_max_iterations);
        for (size_t i = 0; i < d_vectors; i++)
            hn::StoreU(
                hn::ShiftRight<7>(hn::BitCast(unsigned_tag(), at(d_beliefs.get(), i))),
                unsigned_tag(),
                bits + i * lanes);
        return status;
    }

private:
    static HWY_INLINE bytes at(const int8_t* row, size_t vector)
    {
        return hn::Load(signed_tag(), row + vector * lanes);
    }

    //! Whether some check had two erased inputs.
    bool iterate(bool is_first)
    {
        const signed_tag d;
        int8_t* const beliefs = d_beliefs.get();
        const size_t count = d_vectors;
        bool stuck = false;
        for (size_t r = 0; r < d_odd_strangers.size(); r++) {
            const int8_t* const members = d_members.get() + r * count * lanes;
            int8_t* const slots = d_messages.get() + r * count * lanes;
            const auto own_or = [&](size_t i, bytes own, bytes other) HWY_ATTR {
                return hn::IfThenElse(hn::MaskFromVec(at(members, i)), own, other);
            };
            check_rule check;
            check.hear(
                count,
                [&](size_t i)
                    HWY_ATTR { return own_or(i, at(beliefs, i), hn::Set(d, INT8_MIN)); },
                hn::Set(d, is_first ? 0 : -1),
                slots);
            check.join_lanes(d_odd_strangers[r] != 0);
            check.conclude();
            stuck |= hn::GetLane(check.grip()) == 0;
            check.give_back(count, slots, [&](size_t i, bytes belief) HWY_ATTR {
                hn::Store(own_or(i, belief, at(beliefs, i)), d, beliefs + i * lanes);
                hn::Store(hn::And(at(slots, i), at(members, i)), d, slots + i * lanes);
            });
        }
        return stuck;
    }

    bool satisfied() const
    {
        const signed_tag d;
        for (size_t r = 0; r < d_odd_strangers.size(); r++) {
            bytes signs = hn::Zero(d);
            for (size_t i = 0; i < d_vectors; i++)
                signs = hn::Xor(signs,
                                hn::And(at(d_beliefs.get(), i),
                                        at(d_members.get(), r * d_vectors + i)));
            if (hn::CountTrue(d, hn::Lt(signs, hn::Zero(d))) % 2 != 0)
                return false;
        }
        return true;
    }

    int d_max_iterations;
    size_t d_n, d_vectors; // in a row
    hwy::AlignedFreeUniquePtr<int8_t[]> d_beliefs, d_members, d_messages;
    std::vector<uint8_t> d_odd_strangers; // of each check, which turn its sign
};

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
