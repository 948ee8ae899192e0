// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/distortion_model.h"

namespace gr::ldpcl {

/*!
 * \brief Takes out what a known slot leaves beyond its resource elements times the
 * channel.
 *
 * That is the sender's image and compression, the receiver's image, the leakage between
 * subcarriers from a moving channel, and phase noise. It serves the relay for its echo,
 * and the destination for the relay's words. The layout must outlive it.
 */
class distortion_canceller
{
public:
    explicit distortion_canceller(const slot_layout& layout);

    //! Call it before either of the following.
    void begin_slot(const known_signal& known) { d_terms.begin_slot(known); }

    /*!
     * \param correction the sender sent x - this * conj(x)
     * \param noise in a resource element, once all words are known. A flaw far under it
     * is left in.
     * \param residual has had the resource elements times the channel subtracted
     * \param fresh has what study() has found in the slot, if anything
     */
    void cancel(const known_signal& known,
                complex correction,
                float noise,
                const grid_powers& precisions,
                grid& residual,
                const distortion_model& learnt,
                distortion_sums& fresh);

    //! Adds what the slot shows to \p fresh.
    void study(const known_signal& known,
               complex correction,
               const grid_powers& precisions,
               const grid& residual,
               const distortion_model& learnt,
               distortion_sums& fresh);

private:
    using exact = distortion_sums::exact;
    static constexpr size_t terms = distortion_terms::count;

    void study_symbol(const known_signal& known,
                      complex correction,
                      int symbol,
                      double weight,
                      span<const float> precisions,
                      span<const complex> residual,
                      distortion_sums& sums);

    const slot_layout& d_layout;
    distortion_terms d_terms;
    ici_canceller d_ici;
    std::array<std::vector<complex>, terms> d_rows; // each term at a size of 1
    std::vector<complex> d_row;
};

} // namespace gr::ldpcl
