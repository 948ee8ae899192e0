// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>

namespace gr::ldpcl {

/*!
 * \brief Lattice points as they go on the air: x = scale * (u + offset), at mean power 1.
 *
 * A codebook is one, and so are the resolution and vestigial words of a split.
 * Modulators, cancellers and decoders take any of them.
 */
class LDPCL_API signal_set
{
public:
    using sptr = std::shared_ptr<signal_set>;

    virtual ~signal_set() = default;

    int n() const;
    float scale() const;
    float offset() const;

    //! Whether these are vestigial words, whose decoder needs the resolution too.
    bool is_vestigial() const;

    void modulate(const int32_t* points, float* samples, size_t blocks) const;

    //! What the blocks work from; not part of the interface.
    virtual const struct signal_model& model() const = 0;
};

} // namespace gr::ldpcl
