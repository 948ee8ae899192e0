// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_estimator.h"

#include "base/vectors.h"
#include "phy/channel_statistics.h"
#include "phy/control_field.h"
#include "phy/phase_fit.h"

#include <Eigen/Cholesky>

namespace gr::ldpcl {
namespace {

using Eigen::Index;
constexpr int most_shapes = channel_statistics::most_shapes;
constexpr int oldest_shapes = 12; // slots; finding them costs more than a fit
using exact = std::complex<double>;
using square =
    Eigen::Matrix<exact, Eigen::Dynamic, Eigen::Dynamic, 0, most_shapes, most_shapes>;
using gains = Eigen::Matrix<exact, Eigen::Dynamic, 1, 0, most_shapes, 1>;

//! Of a vector, a column or a whole matrix.
template <typename Values>
auto all_of(Values&& values)
{
    return span(values.data(), static_cast<size_t>(values.size()));
}

class wiener_estimator final : public channel_estimator
{
public:
    wiener_estimator(const slot_layout& layout,
                     int seat,
                     std::shared_ptr<const channel_basis> basis)
        : d_layout(layout),
          d_seat(layout.seats[seat]),
          d_basis(std::move(basis)),
          d_cells(d_basis->known_times.rows()),
          d_statistics(*d_basis),
          d_phases(d_basis->symbols, layout.tile_symbols),
          d_samples(layout.tiles),
          d_over_band(layout.band(), most_shapes),
          d_at_cells(d_cells, most_shapes),
          d_terms(layout.band(), layout.orders),
          d_seen(d_cells),
          d_fitted(d_cells),
          d_weighted(d_cells),
          d_rough(Eigen::VectorXcf::Zero(layout.fft_size)),
          d_weights(d_cells),
          d_powers(d_seat.training_cells),
          d_response(layout.cells())
    {
    }

    span<const complex>
    rough(const grid& heard, span<const float> weights, bool learnt) override
    {
        if (learnt && d_shapes.first[1] == 0)
            return {};
        const auto count = static_cast<Index>(d_seat.training_cells);
        for (Index i = 0; i < count; i++) {
            d_seen(i) = divided(heard[d_seat.known[i]], d_seat.values[i]);
            d_powers[i] = power_of(d_seen(i));
        }
        const float wild = wild_power(d_powers);
        for (Index i = 0; i < count; i++)
            d_seen(i) *= power_of(d_seen(i)) > wild ? wild / power_of(d_seen(i)) : 1.0f;
        const auto band =
            all_of(d_rough).subspan(d_layout.first_column(), d_layout.band());
        if (learnt) {
            factor(d_training_gram, d_samples[0].noise);
            solve(count, d_shapes.first[1]);
            combine(d_over_band, 0, d_shapes.first[1], band);
        } else {
            smooth(band);
        }
        multiply(all_of(d_rough), weights, all_of(d_rough));
        return all_of(d_rough);
    }

    void begin_slot() override { d_may_reshape = true; }

    void fit(const grid& heard, const grid& sent, span<const float> weights) override
    {
        d_phases.begin_slot();
        d_noise = 0;
        for (int tile = 0; tile < d_layout.tiles; tile++) {
            const size_t first = tile * d_layout.tile_cells();
            for (Index i = 0; i < d_cells; i++)
                d_seen(i) = divided(heard[first + d_seat.known[i]],
                                    sent[first + d_seat.known[i]]);
            d_noise += fit_tile(d_samples[tile], weights) / d_layout.tiles;
            write_response(&d_response[first]);
        }
        d_may_reshape = false;
    }

    void learn() override
    {
        for (const channel_statistics::sample& tile : d_samples)
            d_statistics.add(tile);
        d_phases.learn();
        d_age++;
    }

    void forget() override
    {
        d_statistics.shorten(0);
        d_shapes.first = {};
    }

    void forget_level() override
    {
        d_statistics.forget_level();
        d_age = oldest_shapes;
    }

    const grid& response() const override { return d_response; }
    float noise() const override { return static_cast<float>(d_noise); }

private:
    Index shapes() const { return d_shapes.first[d_basis->orders()]; }

    complex divided(complex heard, complex sent) const
    {
        return times(heard, std::conj(sent)) * (1 / d_layout.known_power);
    }

    void factor(const square& gram, double noise)
    {
        d_factors.compute(gram + noise * square::Identity(gram.rows(), gram.cols()));
    }

    void smooth(span<complex> band)
    {
        d_basis->smoother.apply(all_of(d_seen), d_modes);
        d_basis->delays.apply(d_modes, band);
    }

    //! For the gains of the first \p count shapes, from the first \p cells.
    void solve(Index cells, Index count)
    {
        const auto weighted = all_of(d_weighted.head(cells));
        multiply(all_of(d_seen.head(cells)), all_of(d_weights), weighted);
        d_gains.resize(count);
        for (Index j = 0; j < count; j++)
            d_gains(j) = inner(weighted, all_of(d_at_cells.col(j)));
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
            add_multiple(all_of(shapes.col(j)), complex(d_gains(j)), sum);
    }

    double misfit() const { return (d_seen - d_fitted).cwiseAbs2().dot(d_weights); }

    void
    at_cells(span<const complex> coefficients, Index order, span<complex> values) const
    {
        d_basis->known_delays.apply(coefficients, values);
        multiply(values, all_of(d_basis->known_times.col(order)), values);
    }

    //! Fits the whole basis, which needs no statistics and shows the noise.
    void sample(channel_statistics::sample& tile)
    {
        tile.fit.resize(d_basis->modes(), d_basis->orders());
        d_basis->solver.apply(all_of(d_seen), all_of(tile.fit));
        d_fitted.setZero();
        for (Index order = 0; order < d_basis->orders(); order++) {
            at_cells(all_of(tile.fit.col(order)), order, all_of(d_weighted));
            add_multiple(all_of(d_weighted), 1, all_of(d_fitted));
        }
        // Floats hold no more than 70 dB.
        tile.noise = std::max(
            misfit() / static_cast<double>(d_cells - tile.fit.size()),
            1e-7 * energy_in(all_of(d_seen)) / static_cast<double>(d_cells) + 1e-20);
    }

    void reshape(const channel_statistics::sample& latest, span<const float> weights)
    {
        d_age = 0;
        d_statistics.find(latest, d_shapes);
        for (Index i = 0; i < d_cells; i++)
            d_weights(i) = weights[d_layout.first_column() + d_basis->bins[i]];
        for (Index order = 0; order < d_basis->orders(); order++)
            for (Index j = d_shapes.first[order]; j < d_shapes.first[order + 1]; j++) {
                const auto shape = all_of(d_shapes.columns.col(j));
                d_basis->delays.apply(shape, all_of(d_over_band.col(j)));
                at_cells(shape, order, all_of(d_at_cells.col(j)));
            }
        const auto training = static_cast<Index>(d_seat.training_cells);
        d_gram.setZero(shapes(), shapes());
        d_training_gram.setZero(d_shapes.first[1], d_shapes.first[1]);
        for (Index j = 0; j < shapes(); j++) {
            multiply(all_of(d_at_cells.col(j)), all_of(d_weights), all_of(d_weighted));
            for (Index i = j; i < shapes(); i++)
                d_gram(i, j) = inner(all_of(d_weighted), all_of(d_at_cells.col(i)));
            for (Index i = j; i < d_shapes.first[1]; i++)
                d_training_gram(i, j) =
                    inner(all_of(d_weighted.head(training)), all_of(d_at_cells.col(i)));
        }
    }

    void fit_shapes()
    {
        solve(d_cells, shapes());
        combine(d_at_cells, 0, shapes(), all_of(d_fitted));
    }

    phase_fit::cells known_cells()
    {
        return { all_of(d_seen), all_of(d_fitted), all_of(d_weights) };
    }

    //! Returns the noise.
    double fit_tile(channel_statistics::sample& tile, span<const float> weights)
    {
        if (d_statistics.count() == 0 && d_may_reshape)
            d_weights.setOnes();
        d_phases.begin_tile();
        if (d_layout.orders == 1) { // no polynomial takes up the carrier's error
            const auto band = all_of(d_terms.col(0));
            smooth(band);
            for (Index i = 0; i < d_cells; i++)
                d_fitted(i) = band[d_basis->bins[i]];
            d_phases.remove_slope(known_cells());
        }
        sample(tile);
        const auto fit_with_statistics = [&] {
            factor(d_gram, tile.noise);
            fit_shapes();
        };
        const bool due =
            d_may_reshape && d_age >= std::min(d_statistics.count() / 4, oldest_shapes);
        if (due)
            reshape(tile, weights);
        fit_with_statistics();
        // Noise alone would leave a misfit 5 deviations under this.
        if (!due && d_may_reshape &&
            misfit() > 1.35 * tile.noise * static_cast<double>(d_cells)) {
            d_statistics.shorten(16);
            reshape(tile, weights);
            fit_with_statistics();
        }
        d_phases.remove_jitter(known_cells(), tile.noise);
        if (d_layout.orders == 1) // or its few pilots' jitter would be learnt as a shape
            sample(tile);
        fit_shapes();
        for (Index order = 0; order < d_basis->orders(); order++)
            combine(d_over_band,
                    d_shapes.first[order],
                    d_shapes.first[order + 1],
                    all_of(d_terms.col(order)));
        const auto used = static_cast<double>(shapes()),
                   cells = static_cast<double>(d_cells);
        return std::max(misfit() / (cells - used), tile.noise / 2) *
               (d_layout.known_power + used / cells);
    }

    void write_response(complex* tile) const
    {
        for (int symbol = 0; symbol < d_layout.tile_symbols; symbol++) {
            const span<complex> row(tile + symbol * d_layout.fft_size +
                                        d_layout.first_column(),
                                    d_layout.band());
            const complex rotation = d_phases.rotation(symbol);
            multiply(all_of(d_terms.col(0)), rotation, row);
            for (Index order = 1; order < d_basis->orders(); order++)
                if (d_shapes.first[order] < d_shapes.first[order + 1])
                    add_multiple(all_of(d_terms.col(order)),
                                 rotation * d_basis->times(symbol, order),
                                 row);
        }
    }

    const slot_layout& d_layout;
    const seat& d_seat;
    std::shared_ptr<const channel_basis> d_basis;
    Index d_cells; // known ones, in a tile
    channel_statistics d_statistics;
    phase_fit d_phases;
    std::vector<channel_statistics::sample> d_samples;

    channel_statistics::shapes d_shapes;
    int d_age = 0;             // of the shapes, in slots
    bool d_may_reshape = true; // only in a slot's first fit
    Eigen::MatrixXcf d_over_band, d_at_cells, d_terms;
    square d_gram, d_training_gram; // their lower halves
    Eigen::LLT<square> d_factors;
    gains d_gains; // of the shapes
    std::array<complex, channel_basis::most_modes> d_modes{};

    Eigen::VectorXcf d_seen, d_fitted, d_weighted, d_rough;
    Eigen::VectorXf d_weights;
    std::vector<float> d_powers;
    grid d_response;
    double d_noise = 0;
};

} // namespace

std::shared_ptr<const channel_basis> make_basis(const slot_layout& layout, int seat)
{
    return std::make_shared<channel_basis>(layout, layout.seats[seat]);
}

std::unique_ptr<channel_estimator> channel_estimator::make(
    const slot_layout& layout, int seat, std::shared_ptr<const channel_basis> basis)
{
    return std::make_unique<wiener_estimator>(layout, seat, std::move(basis));
}

} // namespace gr::ldpcl
