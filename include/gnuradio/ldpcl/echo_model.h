/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include <gnuradio/ldpcl/api.h>

#include <complex>
#include <memory>
#include <utility>
#include <vector>

namespace gr::ldpcl {

/*!
 * \brief What a full-duplex radio hears of itself, fitted to a capture. Immutable.
 *
 * The echo is a constant, and filters of 24 taps on the sent signal and on its products
 * with itself and its conjugate. The two captures are of one length and on one clock. The
 * echo may lag or lead by up to 2048 samples.
 */
class LDPCL_API echo_model
{
public:
    using sptr = std::shared_ptr<echo_model>;
    using samples = std::vector<std::complex<float>>;

    //! \p order of the products: 1, 3, 5 or 7. Stretches in which another signal is heard
    //! count for less.
    static sptr fit(const samples& sent, const samples& heard, int order = 3);

    virtual ~echo_model() = default;

    //! What is left of \p heard. The same lag must hold as in the fit. An edge in which
    //! the echo remains is set to zero.
    virtual samples cancel(const samples& sent, const samples& heard) const = 0;

    //! How many samples, at the start and at the end of a capture, hold the echo of what
    //! was sent outside it.
    virtual std::pair<int, int> edges() const = 0;

    //! Of the strongest path, in samples.
    virtual int delay() const = 0;

    //! The echo's power over that sent.
    virtual double gain_db() const = 0;

    //! The echo over what the fit left, noise included, where no other signal was heard.
    virtual double cancellation_db() const = 0;
};

} // namespace gr::ldpcl
