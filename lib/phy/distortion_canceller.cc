// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/distortion_canceller.h"

#include "base/vectors.h"

#include <Eigen/LU>

namespace gr::ldpcl {

distortion_canceller::distortion_canceller(const slot_layout& layout)
    : d_layout(layout),
      d_terms(layout),
      d_ripple(layout.fft_size, layout.band()),
      d_row(layout.fft_size),
      d_powers(terms, running_mean(16))
{
    d_rows.fill(d_row);
}

void distortion_canceller::study(const known_signal& known,
                                 complex correction,
                                 int symbol,
                                 double weight,
                                 span<const float> precisions,
                                 span<const complex> residual)
{
    for (size_t i = 0; i < terms; i++) {
        distortion_terms::sizes alone{};
        alone[i] = -1;
        std::fill(d_rows[i].begin(), d_rows[i].end(), 0);
        d_terms.subtract(known, symbol, alone, d_rows[i]);
        d_powers[i].add(energy_in(d_rows[i]) / static_cast<float>(d_layout.band()));
    }
    for (size_t i = 0; i < terms; i++) {
        multiply(d_rows[i], precisions, d_row);
        d_cross[i] += weight * exact(inner(residual, d_row));
        for (size_t j = 0; j <= i; j++) {
            const exact product = weight * exact(inner(d_rows[j], d_row));
            d_gram[i * terms + j] = std::conj(d_gram[j * terms + i] += product);
            if (j == distortion_terms::sent_image)
                d_cross[i] += times(exact(correction), product);
        }
    }
}

// Over a flat channel the two images look alike. The priors then give the sum to the
// sender, whose image is the worse on a USRP.
void distortion_canceller::solve()
{
    const Eigen::Vector4d means(0, 0, 0, 1), deviations(0.03, 0.03, 0.007, 0.3);
    const Eigen::Vector4cd priors = deviations.array().square().inverse().cast<exact>();
    Eigen::Matrix4cd gram = Eigen::Map<Eigen::Matrix4cd>(d_gram.data());
    gram.diagonal() += priors;
    Eigen::Map<Eigen::Vector4cd> sizes(d_sizes.data());
    sizes = gram.inverse() * (Eigen::Map<Eigen::Vector4cd>(d_cross.data()) +
                              priors.cwiseProduct(means.cast<exact>()));
    if (!sizes.allFinite()) {
        d_gram = {};
        d_cross = d_sizes = {};
    }
    const complex found(d_sizes[distortion_terms::sent_image]);
    d_image = evidence() > 1e5 && std::abs(found) < 0.1f ? found : 0;
}

distortion_terms::sizes distortion_canceller::worth_taking(complex correction,
                                                           float noise) const
{
    constexpr double negligible = 0.002; // of the noise, which is 0.01 dB
    distortion_terms::sizes flaws;
    for (size_t i = 0; i < terms; i++) {
        flaws[i] =
            complex(d_sizes[i]) - (i == distortion_terms::sent_image ? correction : 0);
        if (power_of(flaws[i]) * *d_powers[i] < negligible * noise)
            flaws[i] = 0;
    }
    return flaws;
}

// The flaws change slowly, so one symbol in eight serves where that gives them to -60 dB.
// It stands for all eight, or a poor first slot would outweigh those that follow.
void distortion_canceller::cancel(const known_signal& known,
                                  complex correction,
                                  float noise,
                                  const grid_powers& precisions,
                                  grid& residual)
{
    constexpr double kept = 0.98; // from one slot to the next
    d_terms.begin_slot(known);
    for (exact& sum : d_gram)
        sum *= kept;
    for (exact& sum : d_cross)
        sum *= kept;
    const int stride = evidence() > 8e6 ? 8 : 1;
    for (d_turn %= stride; d_turn < d_layout.symbols(); d_turn += stride)
        study(known,
              correction,
              d_turn,
              stride,
              d_layout.row_of(precisions, d_turn),
              d_layout.row_of(residual, d_turn));
    d_turn++;
    solve();

    const distortion_terms::sizes flaws = worth_taking(correction, noise);
    for (int symbol = 0; symbol < d_layout.symbols(); symbol++) {
        d_terms.subtract(known, symbol, flaws, d_layout.row_of(residual, symbol));
        multiply(d_layout.row_of(known.sent, symbol),
                 d_layout.row_of(known.response, symbol),
                 d_row);
        d_ripple.cancel(d_row,
                        d_layout.row_of(precisions, symbol),
                        d_layout.row_of(residual, symbol));
    }
}

} // namespace gr::ldpcl
