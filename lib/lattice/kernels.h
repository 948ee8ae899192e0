// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::ldpcl {

//! How received samples map to lattice coordinates: z = y / unit - offset.
struct projection {
    float unit;   //!< samples per lattice unit
    float offset; //!< in lattice units
    float power;  //!< of the received signal, for MMSE scaling; infinite for none

    // MMSE scaling by P / (P + N) shrinks the error's variance by the same factor.
    float stretch(float noise) const { return unit * (1 + noise * (1 / power)); }
    float slope(float noise) const { return 1 / stretch(noise); }
    float precision(float noise) const
    {
        const float exact = unit * stretch(noise) / noise;
        return exact < 1e6f ? exact : 1e6f;
    }
};

//! A block's coordinates z = slope * value - offset, and their precisions (1 / variance).
struct estimate {
    const float* values;
    float slope, offset;
    const float* precisions; //!< null if all have the one below
    float precision;
};

//! The loops over one block, compiled for each SIMD target. All give identical results.
struct lattice_kernels {
    //! u = u mod period, into [-period / 2, period / 2).
    void (*wrap)(int32_t* u, const int32_t* period, size_t n);

    //! The multiple of period * step that wrap() would take from u - step * low, counted
    //! in steps and added to low. Only low's bits below \p period count.
    void (*nearest_multiple)(
        const int32_t* u, int32_t* low, const int32_t* period, int32_t step, size_t n);

    //! u = digit * weight.
    void (*place)(const uint8_t* digits, const int32_t* weight, int32_t* u, size_t n);

    //! digit = floor(u / weight) mod size.
    void (*digits)(const int32_t* u,
                   const int32_t* weight,
                   const int32_t* size,
                   uint8_t* digits,
                   size_t n);

    void (*masked_bytes)(const int32_t* u, const uint8_t* mask, uint8_t* out, size_t n);

    //! Replaces the lowest bit of each u.
    void (*set_bits)(const uint8_t* bits, int32_t* u, size_t n);

    //! What moving u in [-q, q) by q, across zero, adds to (u + 1/2)^2, in units of q.
    void (*flip_costs)(const int32_t* u, int32_t q, int8_t* costs, size_t n);
    //! Makes that move wherever \p bits has a one.
    void (*flip)(const uint8_t* bits, int32_t q, int32_t* u, size_t n);

    //! out = a + factor * b, wrapping round. It may be either of them.
    void (*add_multiple)(
        const int32_t* a, int32_t factor, const int32_t* b, int32_t* out, size_t n);

    //! x = scale * (u + offset), added to \p onto unless that is null.
    void (*modulate)(const int32_t* u,
                     float scale,
                     float offset,
                     const float* onto,
                     float* x,
                     size_t n);

    /*!
     * Gives each coordinate's estimate z and its precision (1 / variance). There is one
     * variance if \p each is false. Returns how many were unusable, and erases those.
     */
    int (*project)(const float* y,
                   const float* variance,
                   bool each,
                   projection how,
                   float* z,
                   float* precision,
                   size_t n);

    //! z = (z - base) / step, for decoding in step times the lattice.
    void (*descend)(
        float* z, float* precision, const int32_t* base, float step, size_t n);

    //! Where period > 0, z becomes the nearest multiple of it, and certain.
    void (*pin)(float* z, float* precision, const float* period, size_t n);

    //! The mean of cos(2 pi z), which noise shrinks from 1.
    float (*coherence)(const float* z, size_t n);

    /*!
     * LLRs of bit \p level, given the bits below in \p low (null at level 0). Where
     * \p edge is given, coordinates are known to lie in [-edge, edge - 1]. Returns
     * whether all values were usable; if not, the LLRs are not either.
     */
    bool (*llr)(const estimate& z,
                const int32_t* low,
                int level,
                const float* edge,
                float most_precise,
                float* llr,
                size_t n);

    //! u = bits.
    void (*widen)(const uint8_t* bits, int32_t* u, size_t n);

    /*!
     * Adds \p bits, unless null, to u as its bit \p level; u starts from 0 at level 0.
     * Then rounds the bits above to the nearest to z, within \p edge if given.
     */
    void (*round_up)(const estimate& z,
                     const uint8_t* bits,
                     int level,
                     const float* edge,
                     int32_t* u,
                     size_t n);
};

const lattice_kernels& kernels();

} // namespace gr::ldpcl
