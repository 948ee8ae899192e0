// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_model.h"
#include "base/vectors.h"
#include <climits>

namespace gr::ldpcl {

namespace {

constexpr int oldest_shapes = 12; // slots; finding them costs more than a fit
constexpr int renewals = 4;       // of the shapes, while the statistics double
// Slots that are all studied after an upset: a noise map and the distortion need them.
constexpr int settling = 64;

//! Whether one shape is nearly all of the channel. The timing's error adds a few weak
//! ones.
bool is_still(const channel_subspace& space)
{
    constexpr double moving = 0.01; // of its power, in the others
    double all = 0, strongest = 0;
    for (Eigen::Index j = 0; j < space.count(1); j++) {
        all += space.gram(j, j).real();
        strongest = std::max(strongest, space.gram(j, j).real());
    }
    return all - strongest < moving * all;
}

} // namespace

channel_subspace::channel_subspace(const slot_layout& layout, const channel_basis& basis)
    : over_band(layout.band(), most_shapes),
      at_pilots(basis.pilot_times.rows(), most_shapes),
      weights(Eigen::VectorXf::Ones(at_pilots.rows())),
      weighted(at_pilots.rows()),
      turn(static_cast<float>(2 * M_PI / layout.fft_size))
{
}

void channel_subspace::prepare(const channel_basis& basis,
                               size_t training_elements,
                               span<const float> band_weights)
{
    using Eigen::Index;
    for (Index i = 0; i < weights.size(); i++)
        weights(i) = band_weights[basis.subcarriers[i]];
    for (Index order = 0; order < basis.orders(); order++)
        for (Index j = count(order); j < count(order + 1); j++) {
            const auto shape = values_of(shapes.columns.col(j));
            basis.delays.apply(shape, values_of(over_band.col(j)));
            basis.at_pilots(shape, order, values_of(at_pilots.col(j)));
        }

    add_timing_shape(basis);
    find_grams(basis.orders(), training_elements);
}

void channel_subspace::find_grams(Eigen::Index orders, size_t training_elements)
{
    using Eigen::Index;
    const Index all = count(orders), still = count(1);
    gram.setZero(all, all);
    training_gram.setZero(still, still);
    for (Index j = 0; j < all; j++) {
        multiply(values_of(at_pilots.col(j)), values_of(weights), values_of(weighted));
        for (Index i = j; i < all; i++)
            gram(i, j) = inner(values_of(weighted), values_of(at_pilots.col(i)));
        for (Index i = j; i < still; i++)
            training_gram(i, j) = inner(values_of(weighted).first(training_elements),
                                        values_of(at_pilots.col(i)));
    }
}

// The timing wanders by too little for the statistics to show at any one time, but over a
// strong sender that is as much as the noise. The shape is the strongest one's slope.
void channel_subspace::add_timing_shape(const channel_basis& basis)
{
    using Eigen::Index;
    constexpr float wander = 0.03f; // samples, RMS
    const Index place = count(1), all = count(basis.orders());
    if (place == 0 || all == most_shapes)
        return;
    for (Index j = all; j > place; j--) {
        over_band.col(j) = over_band.col(j - 1);
        at_pilots.col(j) = at_pilots.col(j - 1);
    }
    for (Index order = 1; order <= basis.orders(); order++)
        shapes.first[order]++;
    const Index middle = over_band.rows() / 2;
    const auto slope_at = [&](Index subcarrier) {
        return turn * wander * static_cast<float>(subcarrier - middle);
    };
    for (Index i = 0; i < over_band.rows(); i++)
        over_band(i, place) = over_band(i, 0) * slope_at(i);
    for (Index i = 0; i < at_pilots.rows(); i++)
        at_pilots(i, place) = at_pilots(i, 0) * slope_at(basis.subcarriers[i]);
}

void channel_subspace::assign(const channel_subspace& other, Eigen::Index orders)
{
    const Eigen::Index used = other.count(orders);
    shapes.first = other.shapes.first;
    over_band.leftCols(used) = other.over_band.leftCols(used);
    at_pilots.leftCols(used) = other.at_pilots.leftCols(used);
    weights = other.weights;
    gram = other.gram;
    training_gram = other.training_gram;
}

channel_model::channel_model(const slot_layout& layout,
                             const pilot_set& place,
                             std::shared_ptr<const channel_basis> basis)
    : layout(layout),
      place(place),
      basis(std::move(basis)),
      d_statistics(*this->basis),
      d_subspace(layout, *this->basis)
{
}

bool channel_model::is_young() const
{
    return d_statistics.count() < 2 * renewals || !d_statistics.knows_level();
}

bool channel_model::is_settled() const { return d_calm == settling && d_is_still; }

void channel_model::find_subspace(const tile_fit& latest,
                                  int tiles,
                                  span<const float> weights,
                                  eigen_search& search,
                                  channel_subspace& found) const
{
    d_statistics.find(latest, tiles, search, found.shapes);
    found.prepare(
        *basis, place.training_elements, weights.subspan(layout.first_column()));
}

void channel_model::learn(const channel_measurements& measured, span<const float> weights)
{
    constexpr double kept_jitter = 0.97; // from slot to slot: it is a synthesiser's own
    d_jitter.fade(kept_jitter);
    d_jitter = d_jitter.followed_by(measured.jitter);
    if (!measured.is_sampled)
        return;

    constexpr double upsetting = 2; // times the usual misfit; phase noise stays under it
    d_calm = measured.has_changed || measured.misfit > upsetting * *d_misfit
                 ? 0
                 : std::min(d_calm + 1, settling);
    d_misfit.add(measured.misfit);
    d_statistics_changes++;
    if (measured.has_changed)
        d_statistics.shorten(tiles_after_change);
    const bool due = measured.has_changed ||
                     d_age >= std::min(d_statistics.count() / renewals, oldest_shapes);
    for (const tile_fit& tile : measured.tiles) {
        if (due && &tile == &measured.tiles.back()) {
            find_subspace(tile, INT_MAX, weights, d_search, d_subspace);
            d_is_still = is_still(d_subspace);
            d_subspace_changes++;
        }
        d_statistics.add(tile);
    }
    d_age = due ? 1 : d_age + 1;
}

void channel_model::forget()
{
    d_statistics.shorten(0);
    d_subspace.shapes.first = {};
    d_subspace.weights.setOnes();
    d_statistics_changes++;
    d_subspace_changes++;
    unsettle();
}

void channel_model::forget_level()
{
    d_statistics.forget_level();
    d_statistics_changes++;
    d_age = oldest_shapes;
    unsettle();
}

void channel_model::catch_up(const channel_model& original)
{
    if (d_statistics_changes != original.d_statistics_changes)
        d_statistics.catch_up(original.d_statistics);
    if (d_subspace_changes != original.d_subspace_changes)
        d_subspace.assign(original.d_subspace, basis->orders());
    d_statistics_changes = original.d_statistics_changes;
    d_subspace_changes = original.d_subspace_changes;
    d_jitter = original.d_jitter;
    d_misfit = original.d_misfit;
    d_calm = original.d_calm;
    d_is_still = original.d_is_still;
}

} // namespace gr::ldpcl
