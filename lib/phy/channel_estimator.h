// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "phy/channel_measurements.h"
#include "phy/interference_map.h"
#include <memory>
#include <optional>

namespace gr::ldpcl {

class channel_model;

/*!
 * \brief Estimates one sender's channel in every resource element of a slot, from its
 * pilots.
 *
 * It is the LMMSE estimate in time and frequency, by a model's statistics. Each symbol's
 * phase is then fitted too, and trusted as far as the true phase jitters.
 *
 * A column's weight is the noise that all columns have over its own. The model must
 * outlive it.
 */
class channel_estimator
{
public:
    static std::unique_ptr<channel_estimator> make(const channel_model& model);
    virtual ~channel_estimator() = default;

    /*!
     * \brief One weighted value for each column, from the first training elements alone:
     * enough to read a control field.
     *
     * With the \p noise in a resource element it uses the statistics, and gives nothing
     * if there are none.
     */
    virtual span<const complex>
    rough(const grid& heard, span<const float> weights, std::optional<double> noise) = 0;

    virtual void begin_slot() = 0;
    //! \p sent has the pilots. It may be called again, as the slot gets cleaner. It
    //! samples the channel for the model only if it \p studies, or the slot is unusual.
    virtual void fit(const grid& heard,
                     const grid& sent,
                     span<const float> weights,
                     bool studies = true) = 0;

    //! The same for a slot that has been hit, by the model's shapes alone. Its pilots
    //! count as far as they are spared, noise() is that of the spared ones, and nothing
    //! is sampled.
    virtual void
    fit_around(const interference_map& hits, const grid& heard, const grid& sent) = 0;

    //! Takes another estimator's result for this slot, in place of a fit. That gives no
    //! measurements.
    virtual void adopt(span<const complex> response, float noise) = 0;

    //! Whether the last fit, though it did not study, left more than the model expects.
    virtual bool is_unusual() const = 0;
    //! 0 outside the band.
    virtual const grid& response() const = 0;
    //! What the last fit left in a resource element of weight 1, its own error included.
    virtual float noise() const = 0;
    virtual const channel_measurements& measurements() const = 0;
};

} // namespace gr::ldpcl
