// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/sender.h"
#include "base/span.h"
#include "lattice/signal_model.h"
#include <optional>

namespace gr::ldpcl {

//! gain * word + noise, where the word has a power of 1.
struct received_word {
    const float* samples = nullptr;
    float gain = 1;
    float variance = 1; //!< of the noise, and of the others' words that are still there
    //! Were the others silent, where the slot leaves that open.
    std::optional<float> variance_if_alone = std::nullopt;

    float snr() const { return gain * gain / variance; }
};

//! The SNR of a sender's words with the others' cancelled, before and after a refine().
struct refining_gain {
    double before_db, after_db;
};

/*!
 * \brief All that a scheme sees of the channel: a slot of some blocks, in each of which
 * the senders' words lie over each other.
 *
 * The Gaussian channel, the fading channel and the OFDM receiver each provide one.
 */
class received_slot
{
public:
    virtual ~received_slot() = default;

    //! False of a word that was plainly not sent, or has been cancelled.
    virtual bool holds(sender who, size_t block) const = 0;
    //! The samples lie in \p scratch, or in the slot until its next change.
    virtual received_word observe(sender who, size_t block, span<float> scratch) = 0;
    //! Subtracts a word that is known now. False if the slot shows that it was not sent.
    virtual bool cancel(sender who, size_t block, span<const float> word) = 0;

    //! The same for the word of a lattice point.
    virtual bool cancel_point(sender who,
                              size_t block,
                              const signal_model& signal,
                              const int32_t* point,
                              span<float> scratch)
    {
        signal.modulate(point, 1, nullptr, scratch.first(signal.n()).data(), 1);
        return cancel(who, block, scratch);
    }

    //! Takes out a sender's distortion, by what is known of its words. It costs time.
    //! Returns whether the slot changed.
    virtual bool refine(sender /*who*/) { return false; }

    //! Whether refine() may wait until a word has failed. The sender's level then counts
    //! as if it had been done.
    virtual bool defer_refining(sender /*who*/) { return false; }

    //! Whether it learns from every word that is cancelled, and every refinement.
    virtual bool is_studied() const { return true; }
    //! For an end. Empty unless refining the relay is still open, and the scheme's
    //! choice.
    virtual std::optional<refining_gain> prospect(sender /*who*/) const
    {
        return std::nullopt;
    }
};

} // namespace gr::ldpcl
