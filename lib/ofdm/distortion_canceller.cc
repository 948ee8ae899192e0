// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/distortion_canceller.h"

#include "base/vectors.h"

#include <Eigen/LU>

namespace gr::ldpcl {

distortion_canceller::distortion_canceller(const slot_layout& layout)
    : d_layout(layout),
      d_ofdm(layout.fft_size, layout.bin_power),
      d_ripple(layout.fft_size),
      d_linear(layout.cells()),
      d_weighted(layout.cells()),
      d_row(layout.fft_size),
      d_ramp(layout.fft_size)
{
    const int count = layout.fft_size;
    for (int i = 0; i < count; i++) {
        const int place = i + ofdm::backoff - (i < count - ofdm::backoff ? 0 : count);
        d_ramp[i] = static_cast<float>(2 * place - count + 1) / 2;
    }
    d_terms.fill(d_linear);
}

// An image is mirrored about the radio's own carrier. The receiver's window opens with
// the end of the period, which it takes from the prefix.
void distortion_canceller::mirror(span<const complex> period,
                                  const rotator& mixer,
                                  int symbol,
                                  span<complex> row)
{
    const span<complex> image = d_ofdm.period();
    conjugate(period, image);
    const double first = symbol * d_layout.symbol_length() + slot_layout::prefix;
    const span<complex> body = image.first(image.size() - ofdm::backoff),
                        early = image.last(ofdm::backoff);
    mixer.apply(body, first, body);
    mixer.apply(early, first - ofdm::backoff, early);
    d_ofdm.to_row(row);
}

void distortion_canceller::make_terms(const signal& known,
                                      const mirrors& mixers,
                                      int symbol,
                                      float power)
{
    const size_t size = d_layout.fft_size;
    const auto row_of = [&](auto& rows, int at) {
        return span(rows).subspan(at * size, size);
    };
    const auto term_of = [&](term which) { return row_of(d_terms[which], symbol); };
    const span<const complex> sent = row_of(known.sent, symbol),
                              response = row_of(known.response, symbol);

    const span<complex> wave = d_ofdm.to_time(sent);
    mirror(wave, mixers.sent, symbol, term_of(sent_image));
    multiply(term_of(sent_image), response, term_of(sent_image));
    // Less the part that only changes the gain, which the channel has (Bussgang).
    constexpr float unit = 1 / (slot_layout::rms * slot_layout::rms);
    std::transform(wave.data(),
                   wave.data() + size,
                   d_ofdm.period().data(),
                   [=](complex x) { return x * (unit * (power_of(x) - 2 * power)); });
    d_ofdm.to_row(term_of(compression));
    multiply(term_of(compression), response, term_of(compression));

    multiply(sent, response, row_of(d_linear, symbol));
    mirror(d_ofdm.to_time(row_of(d_linear, symbol)),
           mixers.heard,
           symbol,
           term_of(heard_image));

    const int before = std::max(symbol - 1, 0),
              after = std::min(symbol + 1, d_layout.symbols() - 1);
    const float slope =
        1 / static_cast<float>((after - before) * d_layout.symbol_length());
    multiply(row_of(known.response, after), slope, d_row);
    add_multiple(row_of(known.response, before), -slope, d_row);
    multiply(d_row, sent, d_row);
    multiply(d_ofdm.to_time(d_row), d_ramp, d_ofdm.period());
    d_ofdm.to_row(term_of(movement));
}

void distortion_canceller::learn(const grid_powers& precisions, const grid& residual)
{
    constexpr double kept = 0.98; // from one slot to the next
    const auto product_with = [&](const grid& other) {
        return exact(inner(other, d_weighted));
    };
    for (size_t i = 0; i < terms; i++) {
        multiply(d_terms[i], precisions, d_weighted);
        d_cross[i] = kept * d_cross[i] + product_with(residual);
        for (size_t j = i; j < terms; j++) {
            exact& entry = d_gram[j * terms + i];
            entry = kept * entry + product_with(d_terms[j]);
            d_gram[i * terms + j] = std::conj(entry);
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
    const double evidence = gram(sent_image, sent_image).real();
    gram.diagonal() += priors;
    Eigen::Map<Eigen::Vector4cd> sizes(d_sizes.data());
    sizes = gram.inverse() * (Eigen::Map<Eigen::Vector4cd>(d_cross.data()) +
                              priors.cwiseProduct(means.cast<exact>()));
    if (!sizes.allFinite()) {
        d_gram = {};
        d_cross = d_sizes = {};
    }
    const bool sound = evidence > 1e5 && std::abs(d_sizes[sent_image]) < 0.1;
    d_image = sound ? complex(d_sizes[sent_image]) : 0;
}

void distortion_canceller::cancel(const signal& known,
                                  const grid_powers& precisions,
                                  grid& residual)
{
    const size_t size = d_layout.fft_size;
    float sum = 1e-30f, squares = 0; // so that a silent symbol does not count
    for (size_t first = 0; first < residual.size(); first += size) {
        const float power = energy_in(span(known.sent).subspan(first, size));
        sum += power;
        squares += power * power;
    }
    const mirrors mixers{ rotator(-2 * known.sent_carrier),
                          rotator(-2 * known.heard_carrier) };
    for (int symbol = 0; symbol < d_layout.symbols(); symbol++)
        make_terms(known, mixers, symbol, squares / sum * d_layout.bin_power);

    add_multiple(d_terms[sent_image], known.image_correction, residual);
    learn(precisions, residual);
    solve();
    for (const term which : { sent_image, compression, heard_image, movement })
        add_multiple(d_terms[which], -complex(d_sizes[which]), residual);
    for (size_t first = 0; first < residual.size(); first += size)
        d_ripple.cancel(span(d_linear).subspan(first, size),
                        span(precisions).subspan(first, size),
                        span(residual).subspan(first, size));
}

} // namespace gr::ldpcl
