// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/point_decoder.h"
#include "scheme/transport_mapper.h"

#include <gnuradio/ldpcl/compression.h>

// Scalar Wyner-Ziv coding of what a relay hears. All is in units of the source's word x
// at a power of 1. The relay's digit for a sample r is round(r / step + dither) modulo Q.
// The destination predicts r from its own sample, and so finds the multiple of Q that is
// missing. docs/formats.md gives the word's layout.

namespace gr::ldpcl {

//! The first samples each give one bit to the header, and are rounded to twice the step.
constexpr int header_samples = 16;

//! Of the prediction's error, that a step leaves room for: 1e-7 of the samples then wrap.
constexpr double usual_deviations = 5;

//! Leaves room for so many \p deviations of an error of this \p variance, and the
//! rounding.
inline double step_spanning(double deviations, double variance, int modulus)
{
    return 2 * deviations * std::sqrt(variance) / (modulus - 1);
}

inline double rounding_variance(double step) { return step * step / 12; }

//! That the header can hold. It leaves next to nothing of x.
constexpr double widest_step = 19;

double checked_step(double step);

//! Each thread needs its own, of both.
class sample_compressor
{
public:
    explicit sample_compressor(const compression& agreed);

    /*!
     * \brief Gives the word that describes one block.
     *
     * \p step is for a noise of \p usual_variance, and is widened where there is more. A
     * block with unusable numbers is described as not heard.
     */
    void
    compress(const observation& heard, double step, double usual_variance, int32_t* word);

private:
    int d_modulus;
    transport_mapper d_transport;
    std::vector<double> d_dither;
    std::vector<uint8_t> d_digits;
};

class sample_decompressor
{
public:
    explicit sample_decompressor(const compression& agreed);

    /*!
     * \brief Combines one block of the \p direct link with the relay's description of it.
     *
     * It gives x plus noise, and that noise's variance for each sample. A \p word that is
     * null, or that the direct link contradicts, is left out; then it returns false.
     */
    bool combine(const observation& direct,
                 const int32_t* word,
                 float* samples,
                 float* variances);

private:
    //! Of x, given what has been taken in so far.
    struct belief {
        double mean, variance;
    };

    void predict(const observation& direct);
    bool add_description(const int32_t* word);

    int d_modulus;
    transport_mapper d_transport;
    std::vector<double> d_dither, d_errors;
    std::vector<uint8_t> d_digits;
    std::vector<belief> d_beliefs;
};

} // namespace gr::ldpcl
