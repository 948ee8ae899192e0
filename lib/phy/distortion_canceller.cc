// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/distortion_canceller.h"

#include "base/vectors.h"

namespace gr::ldpcl {

namespace {

distortion_terms::sizes
worth_taking(const distortion_sums& sums, complex correction, float noise)
{
    constexpr double negligible = 0.005; // of the noise, which is 0.02 dB
    const distortion_sums::sizes sizes = sums.solve().value_or(distortion_sums::sizes{});
    distortion_terms::sizes flaws;
    for (size_t i = 0; i < flaws.size(); i++) {
        flaws[i] =
            complex(sizes[i]) - (i == distortion_terms::sent_image ? correction : 0);
        if (power_of(flaws[i]) * sums.powers[i].mean() < negligible * noise)
            flaws[i] = 0;
    }
    return flaws;
}

} // namespace

distortion_canceller::distortion_canceller(const slot_layout& layout)
    : d_layout(layout),
      d_terms(layout),
      d_ici(layout.fft_size, layout.band()),
      d_row(layout.fft_size)
{
    d_rows.fill(d_row);
}

void distortion_canceller::study_symbol(const known_signal& known,
                                        complex correction,
                                        int symbol,
                                        double weight,
                                        span<const float> precisions,
                                        span<const complex> residual,
                                        distortion_sums& sums)
{
    constexpr double kept = 15.0 / 16; // a power need only be right to a few dB
    for (size_t i = 0; i < terms; i++) {
        distortion_terms::sizes alone{};
        alone[i] = -1;
        std::fill(d_rows[i].begin(), d_rows[i].end(), 0);
        d_terms.subtract(known, symbol, alone, d_rows[i]);
        sums.powers[i].fade(kept);
        sums.powers[i].add(energy_in(d_rows[i]) / static_cast<float>(d_layout.band()));
    }
    for (size_t i = 0; i < terms; i++) {
        multiply(d_rows[i], precisions, d_row);
        sums.cross[i] += weight * exact(inner(residual, d_row));
        for (size_t j = 0; j <= i; j++) {
            const exact product = weight * exact(inner(d_rows[j], d_row));
            sums.gram[i * terms + j] = std::conj(sums.gram[j * terms + i] += product);
            if (j == distortion_terms::sent_image)
                sums.cross[i] += times(exact(correction), product);
        }
    }
}

void distortion_canceller::study(const known_signal& known,
                                 complex correction,
                                 const grid_powers& precisions,
                                 const grid& residual,
                                 const distortion_model& learnt,
                                 distortion_sums& fresh)
{
    constexpr double kept = 0.98; // from one slot to the next
    fresh.fade(kept);

    // The flaws change slowly, so one symbol in eight serves where that gives them to -60
    // dB. It stands for all eight, or a poor first slot would outweigh those that follow.
    constexpr int sparse = 8;
    constexpr double ample_evidence = sparse * 1e6;
    const int stride =
        fresh.kept * learnt.sums().evidence() + fresh.evidence() > ample_evidence ? sparse
                                                                                  : 1;
    for (int symbol = static_cast<int>((learnt.sums().passes + fresh.passes++) % stride);
         symbol < d_layout.symbols();
         symbol += stride)
        study_symbol(known,
                     correction,
                     symbol,
                     stride,
                     d_layout.row_of(precisions, symbol),
                     d_layout.row_of(residual, symbol),
                     fresh);
}

void distortion_canceller::cancel(const known_signal& known,
                                  complex correction,
                                  float noise,
                                  const grid_powers& precisions,
                                  grid& residual,
                                  const distortion_model& learnt,
                                  distortion_sums& fresh)
{
    const distortion_terms::sizes flaws =
        worth_taking(learnt.sums().followed_by(fresh), correction, noise);
    for (int symbol = 0; symbol < d_layout.symbols(); symbol++) {
        d_terms.subtract(known, symbol, flaws, d_layout.row_of(residual, symbol));
        multiply(d_layout.row_of(known.sent, symbol),
                 d_layout.row_of(known.response, symbol),
                 d_row);
        d_ici.cancel(d_row,
                     d_layout.row_of(precisions, symbol),
                     d_layout.row_of(residual, symbol),
                     learnt.sums().ici,
                     fresh.ici);
    }
}

} // namespace gr::ldpcl
