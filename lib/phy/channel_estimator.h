// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "phy/slot_layout.h"

#include <memory>

namespace gr::ldpcl {

struct channel_basis;

//! The work of finding one is shared by all estimators of a seat.
std::shared_ptr<const channel_basis> make_basis(const slot_layout& layout, int seat);

/*!
 * \brief Estimates one sender's channel in every cell, from its known cells.
 *
 * It is a Wiener filter in time and frequency, whose statistics are learnt. Only those
 * carry over from slot to slot, so phase and gain may jump between slots. Each symbol's
 * phase is then fitted too, and trusted as far as the true phase jitters.
 *
 * A column's weight is the noise that all columns have over its own. The layout must
 * outlive it.
 */
class channel_estimator
{
public:
    static std::unique_ptr<channel_estimator>
    make(const slot_layout& layout, int seat, std::shared_ptr<const channel_basis> basis);
    virtual ~channel_estimator() = default;

    /*!
     * \brief One weighted value for each column, from the first training cells alone:
     * enough to read a control field.
     *
     * \p learnt uses the statistics, and gives nothing if there are none.
     */
    virtual span<const complex>
    rough(const grid& heard, span<const float> weights, bool learnt) = 0;

    virtual void begin_slot() = 0;

    //! \p sent has the known cells. It may be called again, as the slot gets cleaner.
    virtual void fit(const grid& heard, const grid& sent, span<const float> weights) = 0;

    //! Adds the last fit to the statistics.
    virtual void learn() = 0;
    virtual void forget() = 0;
    //! For when the receiver's gain has changed. The shapes and their SNRs are kept.
    virtual void forget_level() = 0;

    //! 0 outside the band.
    virtual const grid& response() const = 0;

    //! What the last fit left in a cell of weight 1, its own error included.
    virtual float noise() const = 0;
};

} // namespace gr::ldpcl
