// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/codebook.h>

namespace gr::ldpcl {

/*!
 * \brief What relay and destination agree on for compress-and-forward. Immutable.
 *
 * The relay rounds each sample to a step, and sends the results modulo Q as one word of
 * another codebook. The word also tells the step, and the relay's noise.
 */
class LDPCL_API compression
{
public:
    using sptr = std::shared_ptr<compression>;

    //! For blocks as long as \p book's. The \p modulus Q is one of moduli().
    static sptr make(const codebook::sptr& book, int modulus);
    static std::vector<int> moduli();

    codebook::sptr book() const { return d_book; }
    int modulus() const { return d_modulus; }

    //! The codebook of the relay's words.
    codebook::sptr words() const { return d_words; }

    /*!
     * \brief A step at which about one sample in ten million is unwrapped wrongly.
     *
     * The SNRs, not in dB, are those of the source's word at the relay and at the
     * destination. A step is in units of that word at a power of 1.
     */
    double step_for(double relay_snr, double direct_snr) const;

private:
    compression(const codebook::sptr& book, int modulus);

    codebook::sptr d_book, d_words;
    int d_modulus;
};

} // namespace gr::ldpcl
