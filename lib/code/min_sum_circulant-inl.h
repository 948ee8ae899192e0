// SPDX-License-Identifier: GPL-3.0-or-later
// Layered min-sum on one block, with a circulant's rows across the SIMD lanes. Included
// once for each Highway target.

#if defined(LDPCL_MIN_SUM_CIRCULANT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_MIN_SUM_CIRCULANT_INL_H
#undef LDPCL_MIN_SUM_CIRCULANT_INL_H
#else
#define LDPCL_MIN_SUM_CIRCULANT_INL_H
#endif

#include "code/binary_decoder.h"
#include "code/min_sum_rule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

/*!
 * \brief Gives the lane decoder's bits, without paying for idle lanes.
 *
 * The rows of a circulant share no column, so doing them at once changes nothing. Each
 * block column stays turned as its last check wanted it, and is stored twice over, so
 * that any other turn is one unaligned load.
 */
class circulant_decoder
{
public:
    circulant_decoder(const parity_matrix& matrix, int max_iterations)
        : d_max_iterations(max_iterations),
          d_size(matrix.circulant()),
          d_chunks(hwy::DivCeil(d_size, lanes)),
          d_stride(hwy::RoundUpTo(2 * d_size + lanes, lanes)),
          d_turns(matrix.columns() / d_size, 0),
          d_steps(matrix.columns() + lanes),
          d_beliefs(zeroed_vectors(d_turns.size() * d_stride / lanes)),
          d_messages(zeroed_vectors(matrix.edges() / d_size * d_chunks)),
          d_checks(d_chunks)
    {
        for (int r = 0; r < matrix.rows(); r += matrix.circulant()) {
            for (const uint32_t one : matrix.row(r))
                d_edges.push_back({ static_cast<uint32_t>(one / d_size * d_stride), {} });
            d_layer_ends.push_back(d_edges.size());
        }
        for (const int pass : { first_pass, later_pass, test_pass })
            for (size_t r = 0, e = 0; e < d_edges.size(); r += d_size)
                for (const uint32_t one : matrix.row(static_cast<int>(r))) {
                    size_t& turn = d_turns[one / d_size];
                    d_edges[e].read_at[pass] =
                        d_edges[e].column + (one + d_size - turn) % d_size;
                    turn = pass == test_pass ? turn : one % d_size;
                    e++;
                }
    }

    //! How many blocks it iterates on in the time that the lanes take, roughly.
    static size_t worth(const parity_matrix& matrix)
    {
        const size_t size = matrix.circulant();
        return size / hwy::DivCeil(size, lanes) / 2;
    }

    //! Whether its lanes are so full that it is always the faster, having less to
    //! remember.
    static bool is_best(const parity_matrix& matrix)
    {
        const size_t size = matrix.circulant();
        return size >= 100 && 8 * size >= 7 * hwy::RoundUpTo(size, lanes);
    }

    //! \p bits needs a vector's room past its end.
    decode_status decode(const float* llr, uint8_t* bits)
    {
        const signed_tag d;
        const size_t size = d_size, columns = d_turns.size();
        quantise(llr, d_steps.data(), columns * size);
        for (size_t column = 0; column < columns; column++)
            for (size_t at = d_chunks * lanes; at > 0;) {
                at -= lanes;
                store_twice(hn::LoadU(d, &d_steps[column * size + at]),
                            d_beliefs.get() + column * d_stride + at,
                            size);
            }
        decode_status status;
        do {
            const bool stuck =
                iterate(status.iterations++ == 0 ? first_pass : later_pass);
            status.converged = !stuck && satisfied();
        } while (!status.converged && status.iterations < d_max_iterations);

        for (size_t column = 0; column < columns; column++)
            for (size_t at = 0; at < size; at += lanes) {
                const bytes belief = hn::LoadU(
                    d, d_beliefs.get() + column * d_stride + size - d_turns[column] + at);
                hn::StoreU(hn::ShiftRight<7>(hn::BitCast(unsigned_tag(), belief)),
                           unsigned_tag(),
                           bits + column * size + at);
            }
        return status;
    }

private:
    enum { first_pass, later_pass, test_pass };
    struct edge {
        uint32_t column;
        std::array<uint32_t, 3> read_at;
    };

    //! Chunks go from the last to the first, which overwrites what the last overshot.
    static HWY_INLINE void store_twice(bytes values, int8_t* to, size_t size)
    {
        hn::Store(values, signed_tag(), to);
        hn::StoreU(values, signed_tag(), to + size);
    }

    //! Whether some check had two erased inputs.
    bool iterate(int pass)
    {
        const signed_tag d;
        const bytes kept = hn::Set(d, pass == first_pass ? 0 : -1);
        int8_t* const beliefs = d_beliefs.get();
        int8_t* const messages = d_messages.get();
        const edge* const edges = d_edges.data();
        const size_t size = d_size, chunks = d_chunks;
        bool stuck = false;
        size_t first = 0;
        for (const size_t end : d_layer_ends) {
            const auto slots_of = [&](size_t chunk) {
                return messages + (first * chunks + (end - first) * chunk) * lanes;
            };
            for (size_t chunk = 0; chunk < chunks; chunk++) {
                check_rule check;
                check.take_in(
                    end - first,
                    [&](size_t i) HWY_ATTR {
                        return hn::LoadU(
                            d, beliefs + edges[first + i].read_at[pass] + chunk * lanes);
                    },
                    kept,
                    slots_of(chunk));
                stuck |= !hn::AllFalse(
                    unsigned_tag(),
                    hn::And(
                        hn::FirstN(unsigned_tag(), std::min(size - chunk * lanes, lanes)),
                        hn::Eq(check.grip(), hn::Zero(unsigned_tag()))));
                d_checks[chunk] = check;
            }
            for (size_t chunk = chunks; chunk-- > 0;) {
                const check_rule check = d_checks[chunk];
                check.give_back(
                    end - first, slots_of(chunk), [&](size_t i, bytes belief) HWY_ATTR {
                        store_twice(belief,
                                    beliefs + edges[first + i].column + chunk * lanes,
                                    size);
                    });
            }
            first = end;
        }
        return stuck;
    }

    bool satisfied() const
    {
        const signed_tag d;
        size_t first = 0;
        for (const size_t end : d_layer_ends) {
            for (size_t at = 0; at < d_size; at += lanes) {
                bytes signs = hn::Zero(d);
                for (size_t e = first; e < end; e++)
                    signs = hn::Xor(
                        signs,
                        hn::LoadU(d,
                                  d_beliefs.get() + d_edges[e].read_at[test_pass] + at));
                if (!hn::AllFalse(d,
                                  hn::And(hn::FirstN(d, std::min(d_size - at, lanes)),
                                          hn::Lt(signs, hn::Zero(d)))))
                    return false;
            }
            first = end;
        }
        return true;
    }

    int d_max_iterations;
    size_t d_size, d_chunks, d_stride;
    std::vector<size_t> d_turns, d_layer_ends;
    std::vector<edge> d_edges;
    std::vector<int8_t> d_steps;
    hwy::AlignedFreeUniquePtr<int8_t[]> d_beliefs, d_messages;
    std::vector<check_rule> d_checks;
};

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
