// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/codebook.h>

namespace gr::ldpcl {

/*!
 * \brief An adaptive link's own MCS table, in place of the rate-* presets.
 *
 * Each codebook is sent whole, or with any shaped split that suits it. All three nodes
 * need the same codebooks. It is immutable, and shared.
 */
class LDPCL_API link_rates
{
public:
    using sptr = std::shared_ptr<link_rates>;

    struct rate {
        codebook::sptr book;
        double snr_db; //!< at which 3 blocks in 100 are lost on one Gaussian link
    };

    //! The codebooks must be of one length, and may come in any order.
    static sptr make(const std::vector<rate>& rates);
    virtual ~link_rates() = default;

    //! From the slowest up.
    virtual const std::vector<rate>& rates() const = 0;
};

} // namespace gr::ldpcl
