// SPDX-License-Identifier: GPL-3.0-or-later
// Layered min-sum on many blocks, one in each SIMD lane. Included once for each Highway
// target.

#if defined(LDPCL_MIN_SUM_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LDPCL_MIN_SUM_LANES_INL_H
#undef LDPCL_MIN_SUM_LANES_INL_H
#else
#define LDPCL_MIN_SUM_LANES_INL_H
#endif

#include "code/min_sum_rule-inl.h"
#include "code/parity_matrix.h"

#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

using lane_set = uint64_t;
constexpr lane_set every_lane = ~lane_set{ 0 } >> (64 - lanes);

//! Shuffles work within so many bytes.
constexpr size_t part = std::min<size_t>(lanes, 16);

//! Deals the first half of the rows and the second together, within each part. Done
//! \p times over, it turns the bits of each byte's place so far to the left.
template <typename Tag, size_t Rows>
HWY_INLINE void riffle([[maybe_unused]] Tag d,
                       std::array<hn::Vec<Tag>, Rows>& rows,
                       [[maybe_unused]] size_t times)
{
    if constexpr (Rows > 1) {
        HWY_UNROLL(4)
        for (size_t round = 0; round < times; round++) {
            const auto was = rows;
            HWY_UNROLL(8)
            for (size_t i = 0; i < Rows / 2; i++) {
                rows[2 * i] = InterleaveLower(d, was[i], was[i + Rows / 2]);
                rows[2 * i + 1] = InterleaveUpper(d, was[i], was[i + Rows / 2]);
            }
        }
    }
}

//! The beliefs and messages of as many blocks as there are lanes.
class lane_graph
{
public:
    //! The matrix must outlive it.
    explicit lane_graph(const parity_matrix& matrix)
        : d_matrix(matrix),
          d_columns(hwy::RoundUpTo(matrix.columns(), lanes)),
          d_beliefs(zeroed_vectors(d_columns)),
          d_messages(zeroed_vectors(matrix.edges())),
          d_signs(d_columns),
          d_octets(zeroed_vectors(d_columns / lanes * sizeof(signs)))
    {
        size_t widest = 0;
        for (int r = 0; r < matrix.rows(); r++) {
            for (const uint32_t column : matrix.row(r))
                d_offsets.push_back(column * sizeof(signs));
            widest = std::max<size_t>(widest, matrix.row(r).size());
        }
        d_offsets.resize(d_offsets.size() + widest); // update() looks that far ahead
    }

    //! Each column's lanes in turn, for a whole number of vectors' worth of columns.
    int8_t* beliefs() { return d_beliefs.get(); }

    /*!
     * \brief One iteration; returns the lanes that still fail some check.
     *
     * Only the \p old lanes have messages. The bytes at \p coming are fetched meanwhile.
     */
    lane_set iterate(lane_set busy, lane_set old, const char* coming, size_t size)
    {
        const lane_set stuck = update(old, coming, size);
        d_decided = false;
        return failing(~busy | stuck);
    }

    //! A lane's hard decisions, with a vector's room past their end.
    void decide(size_t lane, uint8_t* HWY_RESTRICT bits)
    {
        if (!std::exchange(d_decided, true))
            sort_signs();
        const unsigned_tag d;
        const size_t count = d_columns;
        const auto* const octets =
            reinterpret_cast<uint8_t*>(d_octets.get()) + lane / 8 * count;
        const magnitudes mask = hn::Set(d, 1 << lane % 8);
        HWY_UNROLL(4)
        for (size_t i = 0; i < count; i += lanes)
            hn::StoreU(hn::Min(hn::And(hn::Load(d, octets + i), mask), hn::Set(d, 1)),
                       d,
                       bits + i);
    }

private:
    //! One column's, a bit for each lane.
    using signs = hwy::UnsignedFromSize<hwy::DivCeil(lanes, size_t{ 8 })>;
    static constexpr size_t cache_line = 64;

    static HWY_INLINE signs set_of(hn::Mask<signed_tag> mask)
    {
        std::array<uint8_t, 8> bits{};
        hn::StoreMaskBits(signed_tag(), mask, bits.data());
        signs set = 0;
        hwy::CopyBytes<sizeof set>(bits.data(), &set);
        return set;
    }

    //! Returns the lanes in which some check had two erased inputs.
#if HWY_COMPILER_GCC && !HWY_COMPILER_CLANG
    __attribute__((optimize("no-tree-pre"))) // that pass would keep each minimum twice
#endif
    HWY_NOINLINE lane_set
    update(lane_set old, const char* coming, size_t coming_size)
    {
        const signed_tag d;
        std::array<uint8_t, 8> bits{};
        hwy::CopyBytes<8>(&old, bits.data());
        const bytes kept = hn::VecFromMask(d, hn::LoadMaskBits(d, bits.data()));
        const size_t lines = hwy::DivCeil(coming_size / cache_line, d_matrix.rows());
        int8_t* const beliefs = d_beliefs.get();
        int8_t* messages = d_messages.get();
        const uint32_t* offsets = d_offsets.data();
        // An address scales its index by up to 8 for nothing.
        const auto place = [&](size_t i) {
            return beliefs + offsets[i] * (lanes / sizeof(signs));
        };
        magnitudes grip = hn::Set(unsigned_tag(), 1);
        for (int r = 0, rows = d_matrix.rows(); r < rows; r++) {
            const size_t degree = d_matrix.row(r).size();
            check_rule check;
            check.take_in(
                degree,
                [&](size_t i) HWY_ATTR { return hn::Load(d, place(i)); },
                kept,
                messages);
            for (size_t i = 0; i < lines; i++, coming += cache_line)
                __builtin_prefetch(coming);
            grip = hn::Min(grip, check.grip());
            check.give_back(degree, messages, [&](size_t i, bytes belief) HWY_ATTR {
                hn::Store(belief, d, place(i));
                __builtin_prefetch(place(i + degree)); // for the next check
            });
            offsets += degree;
            messages += degree * lanes;
        }
        return set_of(hn::Eq(hn::BitCast(d, grip), hn::Zero(d)));
    }

    //! Takes hard decisions into d_signs, and adds the lanes that fail to \p failed.
    HWY_NOINLINE lane_set failing(lane_set failed)
    {
        const signed_tag d;
        signs* const all = d_signs.data();
        const int8_t* beliefs = d_beliefs.get();
        for (signs *next = all, *end = all + d_columns; next != end; next += part) {
            HWY_UNROLL(16)
            for (size_t i = 0; i < part; i++, beliefs += lanes)
                next[i] = set_of(hn::Lt(hn::Load(d, beliefs), hn::Zero(d)));
        }
        const uint32_t* offsets = d_offsets.data();
        const auto sign = [&](size_t i) {
            return *reinterpret_cast<const signs*>(reinterpret_cast<const char*>(all) +
                                                   offsets[i]);
        };
        for (int r = 0, rows = d_matrix.rows(); r < rows && failed != ~lane_set{ 0 };
             r++) {
            size_t left = d_matrix.row(r).size();
            signs parity = 0;
            for (; left >= 4; left -= 4, offsets += 4) {
                parity ^= (sign(0) ^ sign(1)) ^ (sign(2) ^ sign(3));
                asm("" : "+r"(parity)); // or it is vectorised, with slower gathers
            }
            for (; left > 0; left--, offsets++)
                parity ^= sign(0);
            failed |= parity;
        }
        return failed;
    }

    HWY_NOINLINE void sort_signs()
    {
        const hn::CappedTag<int8_t, part> narrow;
        const auto* const from = reinterpret_cast<const int8_t*>(d_signs.data());
        int8_t* const to = d_octets.get();
        for (size_t first = 0, count = d_columns; first < count; first += part) {
            std::array<hn::Vec<decltype(narrow)>, sizeof(signs)> rows{};
            for (size_t i = 0; i < rows.size(); i++)
                rows[i] = hn::LoadU(narrow, from + first * rows.size() + i * part);
            riffle(narrow, rows, 4);
            for (size_t i = 0; i < rows.size(); i++)
                hn::Store(rows[i], narrow, to + i * count + first);
        }
    }

    const parity_matrix& d_matrix;
    size_t d_columns;
    hwy::AlignedFreeUniquePtr<int8_t[]> d_beliefs, d_messages;
    std::vector<uint32_t> d_offsets; // of each edge's column in d_signs, in bytes
    std::vector<signs> d_signs;
    hwy::AlignedFreeUniquePtr<int8_t[]> d_octets; // the same, a row for each eight lanes
    bool d_decided = false;                       // those are up to date
};

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
