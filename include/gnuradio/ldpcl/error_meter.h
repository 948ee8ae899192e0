// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ldpcl/codebook.h>
#include <gnuradio/ldpcl/error_counts.h>

namespace gr::ldpcl {

/*!
 * \brief Sent and decoded messages in; counts wrong digits, bits and blocks.
 *
 * If connected, the output carries each block's share of wrong digits.
 */
class LDPCL_API error_meter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_meter>;

    //! \p delay is the D by which the decoded messages lag.
    static sptr make(const codebook::sptr& book, int delay = 1);

    virtual error_counts counts() const = 0;
    //! Each is NaN until a block has been compared.
    virtual double ser() const = 0;
    virtual double ber() const = 0;
    virtual double fer() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::ldpcl
