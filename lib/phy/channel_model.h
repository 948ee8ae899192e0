// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "phy/channel_statistics.h"
#include <memory>

namespace gr::ldpcl {

//! Of a vector, a column or a whole matrix.
template <typename Values>
auto values_of(Values&& values)
{
    return span(values.data(), static_cast<size_t>(values.size()));
}

//! A channel's shapes, in the forms that an LMMSE estimate needs.
struct channel_subspace {
    static constexpr int most_shapes = channel_statistics::most_shapes;
    using square = Eigen::Matrix<std::complex<double>,
                                 Eigen::Dynamic,
                                 Eigen::Dynamic,
                                 0,
                                 most_shapes,
                                 most_shapes>;

    channel_subspace(const slot_layout& layout, const channel_basis& basis);

    //! From the shapes, for a weight in each of the band's columns.
    void prepare(const channel_basis& basis,
                 size_t training_elements,
                 span<const float> band_weights);
    //! For when the weights have changed.
    void find_grams(Eigen::Index orders, size_t training_elements);
    //! Copies as much as is in use.
    void assign(const channel_subspace& other, Eigen::Index orders);
    //! Of the orders below this.
    Eigen::Index count(Eigen::Index orders) const { return shapes.first[orders]; }

    channel_statistics::shapes shapes;
    Eigen::MatrixXcf over_band, at_pilots;
    Eigen::VectorXf weights;    //!< of the pilots
    square gram, training_gram; //!< their lower halves
    Eigen::VectorXcf weighted;  //!< working memory

private:
    void add_timing_shape(const channel_basis& basis);

    float turn; // of a sample's delay, from one subcarrier to the next
};

/*!
 * \brief What a receiver has learnt of one sender's channel: its shapes, and how much its
 * phase jitters.
 *
 * Only statistics carry over from slot to slot, so phase and gain may jump between slots.
 * The layout must outlive it.
 */
class channel_model
{
public:
    //! After a change, the past counts as so many tiles: enough to keep the noise out.
    static constexpr int tiles_after_change = 16;

    //! The work of finding a \p basis is shared by all senders in a pilot set.
    channel_model(const slot_layout& layout,
                  const pilot_set& place,
                  std::shared_ptr<const channel_basis> basis);

    //! \p weights: of each column; see channel_estimator.
    void learn(const channel_measurements& measured, span<const float> weights);
    void forget();
    //! For when the receiver's gain has changed. The shapes and their SNRs are kept.
    void forget_level();
    //! For a copy of \p original.
    void catch_up(const channel_model& original);

    //! Whether it knows so little that a slot must be read with what that itself shows.
    bool is_young() const;
    //! Whether it has stood still for so long that few slots need be studied.
    bool is_settled() const;
    void unsettle() { d_calm = 0; }
    //! See channel_measurements::misfit.
    double usual_misfit() const { return *d_misfit; }
    const channel_subspace& subspace() const { return d_subspace; }
    const fading_sum& jitter() const { return d_jitter; }
    //! The subspace as it would be with \p latest, and the past as no more than \p tiles.
    void find_subspace(const tile_fit& latest,
                       int tiles,
                       span<const float> weights,
                       eigen_search& search,
                       channel_subspace& found) const;

    const slot_layout& layout;
    const pilot_set& place;
    const std::shared_ptr<const channel_basis> basis;

private:
    channel_statistics d_statistics;
    channel_subspace d_subspace;
    eigen_search d_search;
    fading_sum d_jitter;
    static constexpr int misfit_memory = 8; // slots: its scatter then hardly adds
    running_mean d_misfit{ misfit_memory };
    int d_age = 0, d_calm = 0; // slots studied, since the subspace was found and an upset
    bool d_is_still = false;
    uint64_t d_statistics_changes = 0, d_subspace_changes = 0;
};

} // namespace gr::ldpcl
