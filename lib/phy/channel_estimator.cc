// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_estimator.h"
#include "base/vectors.h"
#include "phy/channel_model.h"
#include "phy/control_field.h"
#include "phy/phase_fit.h"
#include <Eigen/Cholesky>
#include <climits>

namespace gr::ldpcl {

namespace {

using Eigen::Index;
using square = channel_subspace::square;
using shape_gains = Eigen::
    Matrix<std::complex<double>, Eigen::Dynamic, 1, 0, channel_subspace::most_shapes, 1>;

class lmmse_estimator final : public channel_estimator
{
public:
    explicit lmmse_estimator(const channel_model& model)
        : d_model(model),
          d_layout(model.layout),
          d_pilot_set(model.place),
          d_basis(*model.basis),
          d_elements(d_basis.pilot_times.rows()),
          d_phases(d_basis.symbols, d_layout.tile_symbols),
          d_own(d_layout, d_basis),
          d_terms(d_layout.band(), d_layout.orders),
          d_seen(d_elements),
          d_fitted(d_elements),
          d_weighted(d_elements),
          d_rough(Eigen::VectorXcf::Zero(d_layout.fft_size)),
          d_powers(d_pilot_set.training_elements),
          d_response(d_layout.elements())
    {
        d_measured.tiles.resize(d_layout.tiles);
    }

    span<const complex> rough(const grid& heard,
                              span<const float> weights,
                              std::optional<double> noise) override
    {
        const Index shapes = d_space->count(1);
        if (noise && shapes == 0)
            return {};
        const auto count = static_cast<Index>(d_pilot_set.training_elements);
        const span<complex> seen = values_of(d_seen).first(count);
        gather_elements(heard, span(d_pilot_set.pilots).first(count), seen);
        multiply_conjugate(seen, d_pilot_set.values, 1 / d_layout.pilot_power, seen);
        tame(seen, d_powers);

        const auto band =
            values_of(d_rough).subspan(d_layout.first_column(), d_layout.band());
        if (noise) {
            factor(d_space->training_gram, *noise / d_layout.pilot_power);
            solve(count, shapes);
            combine(d_space->over_band, 0, shapes, band);
        } else {
            smooth(band);
        }
        multiply(values_of(d_rough), weights, values_of(d_rough));
        return values_of(d_rough);
    }

    void begin_slot() override
    {
        d_space = &d_model.subspace();
        d_may_reshape = true;
        d_measured.has_changed = false;
    }

    void fit(const grid& heard,
             const grid& sent,
             span<const float> weights,
             bool studies) override
    {
        d_phases.begin_slot();
        d_noise = 0;
        if (d_may_reshape)
            d_measured.misfit = 0;
        d_measured.is_sampled = true;
        d_is_unusual = false;
        for (int tile = 0; tile < d_layout.tiles; tile++) {
            const size_t first = tile * d_layout.tile_elements();
            gather(span(heard).subspan(first), span(sent).subspan(first));
            d_noise +=
                fit_tile(d_measured.tiles[tile], weights, studies) / d_layout.tiles;
            write_response(&d_response[first]);
        }
        d_measured.jitter = d_phases.jitter();
        d_may_reshape = false;
    }

    void
    fit_around(const interference_map& hits, const grid& heard, const grid& sent) override
    {
        const channel_subspace& usual = d_model.subspace();
        const float clean = hits.clean_noise();
        d_own.assign(usual, d_basis.orders());
        d_space = &d_own;
        d_phases.begin_slot();
        d_phases.begin_tile();
        d_noise = 0;
        for (size_t first = 0; first < heard.size(); first += d_layout.tile_elements()) {
            for (Index i = 0; i < d_elements; i++)
                d_own.weights(i) =
                    1 / (1 / usual.weights(i) +
                         hits.excess()[first + d_pilot_set.pilots[i]] / clean);
            d_own.find_grams(d_basis.orders(), d_pilot_set.training_elements);
            gather(span(heard).subspan(first), span(sent).subspan(first));
            factor(d_space->gram, clean / d_layout.pilot_power);
            fit_shapes();
            d_noise += finish_tile(0) / d_layout.tiles;
            write_response(&d_response[first]);
        }
        d_measured.jitter = {};
        d_measured.is_sampled = d_measured.has_changed = d_may_reshape = false;
    }

    void adopt(span<const complex> response, float noise) override
    {
        std::copy_n(response.data(), d_response.size(), d_response.begin());
        d_noise = noise;
    }

    bool is_unusual() const override { return d_is_unusual; }
    const grid& response() const override { return d_response; }
    float noise() const override { return static_cast<float>(d_noise); }
    const channel_measurements& measurements() const override { return d_measured; }

private:
    Index shapes() const { return d_space->count(d_basis.orders()); }

    //! A tile's pilots, over what was sent.
    void gather(span<const complex> heard, span<const complex> sent)
    {
        gather_elements(heard, d_pilot_set.pilots, values_of(d_seen));
        gather_elements(sent, d_pilot_set.pilots, values_of(d_weighted));
        multiply_conjugate(values_of(d_seen),
                           values_of(d_weighted),
                           1 / d_layout.pilot_power,
                           values_of(d_seen));
    }

    void factor(const square& gram, double noise)
    {
        d_factors.compute(gram + noise * square::Identity(gram.rows(), gram.cols()));
    }

    void smooth(span<complex> band)
    {
        d_basis.smoother.apply(values_of(d_seen), d_modes);
        d_basis.delays.apply(d_modes, band);
    }

    //! For the gains of the first \p count shapes, from the first \p elements.
    void solve(Index elements, Index count)
    {
        const auto weighted = values_of(d_weighted.head(elements));
        multiply(values_of(d_seen.head(elements)), values_of(d_space->weights), weighted);
        d_gains.resize(count);
        for (Index j = 0; j < count; j++)
            d_gains(j) = inner(weighted, values_of(d_space->at_pilots.col(j)));
        d_factors.solveInPlace(d_gains);
    }

    //! Adds up some of the shapes, at those gains.
    void combine(const Eigen::MatrixXcf& shapes,
                 Index first,
                 Index end,
                 span<complex> sum) const
    {
        std::fill_n(sum.data(), sum.size(), 0);
        for (Index j = first; j < end; j++)
            add_multiple(values_of(shapes.col(j)), complex(d_gains(j)), sum);
    }

    double misfit() const
    {
        return weighted_distance(
            values_of(d_seen), values_of(d_fitted), values_of(d_space->weights));
    }

    //! In a pilot, by what a fit of so many \p unknowns has left.
    double noise_left(Index unknowns) const
    {
        constexpr double range = 1e-7; // floats hold no more than 70 dB
        return std::max(misfit() / static_cast<double>(d_elements - unknowns),
                        range * energy_in(values_of(d_seen)) /
                                static_cast<double>(d_elements) +
                            1e-20);
    }

    //! Fits the whole basis, which needs no statistics and shows the noise.
    void sample(tile_fit& tile)
    {
        const Index modes = d_basis.modes(), unknowns = modes * d_basis.orders();
        const auto fit = span(tile.coefficients).first(unknowns);
        d_basis.solver.apply(values_of(d_seen), fit);
        d_fitted.setZero();
        for (Index order = 0; order < d_basis.orders(); order++) {
            d_basis.at_pilots(
                fit.subspan(order * modes, modes), order, values_of(d_weighted));
            add_multiple(values_of(d_weighted), 1, values_of(d_fitted));
        }
        tile.noise = noise_left(unknowns);
    }

    void fit_shapes()
    {
        solve(d_elements, shapes());
        combine(d_space->at_pilots, 0, shapes(), values_of(d_fitted));
    }

    //! With the model's shapes, unless the tile shows that those will not do.
    void fit_with_statistics(const tile_fit& tile, span<const float> weights)
    {
        // Noise alone leaves a misfit 5 deviations under it.
        constexpr double unlikely = 1.35;
        const auto fit_own = [&](int tiles) {
            d_model.find_subspace(tile, tiles, weights, d_search, d_own);
            d_space = &d_own;
        };
        const bool is_young = d_may_reshape && d_model.is_young();
        if (is_young)
            fit_own(INT_MAX);
        factor(d_space->gram, tile.noise);
        fit_shapes();
        if (is_young || !d_may_reshape ||
            misfit() <= unlikely * tile.noise * static_cast<double>(d_elements))
            return;
        d_measured.has_changed = true;
        fit_own(channel_model::tiles_after_change);
        factor(d_space->gram, tile.noise);
        fit_shapes();
    }

    //! Fits the model's shapes alone. False if those leave more than they usually do.
    bool skim(tile_fit& tile)
    {
        constexpr double unusual = 1.3; // 4 deviations; phase noise adds to those
        factor(d_space->gram, d_may_reshape ? d_model.usual_misfit() : tile.noise);
        fit_shapes();
        tile.noise = noise_left(shapes());
        return !d_may_reshape || tile.noise <= unusual * d_model.usual_misfit();
    }

    phase_fit::elements all_pilots()
    {
        return { values_of(d_seen), values_of(d_fitted), values_of(d_space->weights) };
    }

    //! Returns the noise.
    double fit_tile(tile_fit& tile, span<const float> weights, bool studies)
    {
        d_phases.begin_tile();
        if (d_layout.orders == 1) { // no polynomial takes up the carrier's error
            const auto band = values_of(d_terms.col(0));
            smooth(band);
            for (Index i = 0; i < d_elements; i++)
                d_fitted(i) = band[d_basis.subcarriers[i]];
            d_phases.remove_slope(all_pilots());
        }
        const bool skims = !studies && skim(tile);
        d_is_unusual |= !studies && !skims;
        d_measured.is_sampled &= !skims;
        if (!skims) {
            sample(tile);
            fit_with_statistics(tile, weights);
        }
        if (d_may_reshape)
            d_measured.misfit +=
                (skims ? tile.noise : noise_left(shapes())) / d_layout.tiles;
        d_phases.remove_jitter(all_pilots(), tile.noise, d_model.jitter());
        // Or its few pilots' jitter would be learnt as a shape.
        if (d_layout.orders == 1 && !skims)
            sample(tile);
        if (!skims) // the jitter has no mean, and so hardly moves a still channel's fit
            fit_shapes();
        return finish_tile(tile.noise / 2);
    }

    //! Spreads the shapes that were fitted over the band. Returns the noise, for a
    //! pilot's of \p least or more.
    double finish_tile(double least)
    {
        for (Index order = 0; order < d_basis.orders(); order++)
            combine(d_space->over_band,
                    d_space->count(order),
                    d_space->count(order + 1),
                    values_of(d_terms.col(order)));
        const auto used = static_cast<double>(shapes()),
                   elements = static_cast<double>(d_elements);
        return std::max(misfit() / (elements - used), least + 1e-20) *
               (d_layout.pilot_power + used / elements);
    }

    void write_response(complex* tile) const
    {
        for (int symbol = 0; symbol < d_layout.tile_symbols; symbol++) {
            const span<complex> row(tile + symbol * d_layout.fft_size +
                                        d_layout.first_column(),
                                    d_layout.band());
            const complex rotation = d_phases.rotation(symbol);
            const auto factor_of = [&](Index order) {
                return rotation * d_basis.times(symbol, order);
            };
            const auto is_used = [&](Index order) {
                return order < d_basis.orders() &&
                       d_space->count(order) < d_space->count(order + 1);
            };
            if (is_used(1))
                combine_two(values_of(d_terms.col(0)),
                            rotation,
                            values_of(d_terms.col(1)),
                            factor_of(1),
                            row);
            else
                multiply(values_of(d_terms.col(0)), rotation, row);
            for (Index order = 2; order < d_basis.orders(); order++)
                if (is_used(order))
                    add_multiple(values_of(d_terms.col(order)), factor_of(order), row);
        }
    }

    const channel_model& d_model;
    const slot_layout& d_layout;
    const pilot_set& d_pilot_set;
    const channel_basis& d_basis;
    Index d_elements; // known ones, in a tile
    phase_fit d_phases;
    channel_measurements d_measured;

    channel_subspace d_own;                                // for this slot alone
    const channel_subspace* d_space = &d_model.subspace(); // or that
    bool d_may_reshape = true;                             // only in a slot's first fit
    bool d_is_unusual = false;
    eigen_search d_search;

    Eigen::MatrixXcf d_terms;
    Eigen::LLT<square> d_factors;
    shape_gains d_gains;
    std::array<complex, channel_basis::most_modes> d_modes{};
    Eigen::VectorXcf d_seen, d_fitted, d_weighted, d_rough;
    std::vector<float> d_powers;
    grid d_response;
    double d_noise = 0;
};

} // namespace

std::unique_ptr<channel_estimator> channel_estimator::make(const channel_model& model)
{
    return std::make_unique<lmmse_estimator>(model);
}

} // namespace gr::ldpcl
