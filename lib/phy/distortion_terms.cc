// SPDX-License-Identifier: GPL-3.0-or-later
//
// A row is transformed as it lies, with DC in its middle. That negates every other
// sample, which each of the products keeps and the way back undoes.

#include "phy/distortion_terms.h"

#include "base/rotator.h"
#include "base/vectors.h"
#include "phy/ofdm.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phy/distortion_terms.cc"
#include <hwy/foreach_target.h>

#include "base/packs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {

//! out = image tone conj(x) + cube x (|x|^2 - offset)
void distort(const complex* wave,
             const complex* tone,
             const complex& image,
             const complex& cube,
             float offset,
             span<complex> out)
{
    complex* const to = out.data();
    each_pack(out.size(), [=, &image, &cube](auto p, size_t i) HWY_ATTR {
        const auto x = p.load(wave + i), squares = p.product(x, x);
        const auto mirrored = p.times(p.product(x, p.all({ 1, -1 })), p.load(tone + i)),
                   cubed = p.product(
                       x, squares + p.swapped(squares) - p.all({ offset, offset }));
        p.store(p.times(mirrored, p.all(image)) + p.times(cubed, p.all(cube)), to + i);
    });
}

} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {

HWY_EXPORT(distort);

distortion_terms::distortion_terms(const slot_layout& layout)
    : d_layout(layout),
      d_size(layout.fft_size),
      d_forward(d_size, fourier::forward),
      d_reverse(d_size, fourier::reverse),
      d_sent{ 0, std::vector<complex>(d_size) },
      d_heard(d_sent),
      d_ramp(d_size)
{
    const int size = layout.fft_size;
    for (int i = 0; i < size; i++) {
        const int place = i + ofdm::backoff - (i < size - ofdm::backoff ? 0 : size);
        d_ramp[i] = static_cast<float>(2 * place - size + 1) / 2;
    }
}

// The receiver's window opens with the end of the period, which it takes from the cyclic
// prefix.
void distortion_terms::tune(mirror& tone, double cfo) const
{
    tone.frequency = -2 * cfo;
    std::fill(tone.period.begin(), tone.period.end(), 0);
    const rotator mixer(tone.frequency);
    mixer.add(0, span(tone.period).first(d_size - ofdm::backoff), 1);
    mixer.add(-ofdm::backoff, span(tone.period).last(ofdm::backoff), 1);
}

complex distortion_terms::phase_of(const mirror& tone, int symbol) const
{
    return phasor(tone.frequency *
                  (symbol * d_layout.symbol_length() + slot_layout::cyclic_prefix));
}

void distortion_terms::begin_slot(const known_signal& known)
{
    float sum = 1e-30f, squares = 0; // so that a silent symbol does not count
    for (int symbol = 0; symbol < d_layout.symbols(); symbol++) {
        const float power = energy_in(d_layout.row_of(known.sent, symbol));
        sum += power;
        squares += power * power;
    }
    d_power = squares / sum;
    tune(d_sent, known.sent_cfo);
    tune(d_heard, known.heard_cfo);
}

// Compression is less the part that only changes the gain, which the channel has
// (Bussgang).
span<const complex>
distortion_terms::of_sender(const known_signal& known, int symbol, const sizes& flaws)
{
    const float scale = 1 / static_cast<float>(d_size),
                unit = d_layout.subcarrier_power / (slot_layout::rms * slot_layout::rms);
    std::copy_n(d_layout.row_of(known.sent, symbol).data(), d_size, d_reverse.input());
    d_reverse.execute();
    const auto loop = HWY_DYNAMIC_DISPATCH(distort);
    loop(d_reverse.output(),
         d_sent.period.data(),
         times(flaws[sent_image], phase_of(d_sent, symbol)) * scale,
         flaws[compression] * unit * scale,
         2 * d_power,
         { d_forward.input(), d_size });
    d_forward.execute();
    return { d_forward.output(), d_size };
}

span<const complex>
distortion_terms::of_receiver(const known_signal& known, int symbol, const sizes& flaws)
{
    const float scale = 1 / static_cast<float>(d_size);
    const span<const complex> sent = d_layout.row_of(known.sent, symbol);
    const span<complex> elements(d_reverse.input(), d_size),
        wave(d_reverse.output(), d_size), sum(d_forward.input(), d_size);
    if (flaws[movement] != complex()) {
        const int before = std::max(symbol - 1, 0),
                  after = std::min(symbol + 1, d_layout.symbols() - 1);
        const complex slope =
            flaws[movement] * scale /
            static_cast<float>((after - before) * d_layout.symbol_length());
        multiply(d_layout.row_of(known.response, after), slope, elements);
        add_multiple(d_layout.row_of(known.response, before), -slope, elements);
        multiply(elements, sent, elements);
        d_reverse.execute();
        multiply(wave, d_ramp, sum);
    } else {
        std::fill_n(sum.data(), d_size, 0);
    }
    if (flaws[heard_image] != complex()) {
        multiply(sent, d_layout.row_of(known.response, symbol), elements);
        d_reverse.execute();
        conjugate(wave, wave);
        multiply(wave, d_heard.period, wave);
        add_multiple(
            wave, times(flaws[heard_image], phase_of(d_heard, symbol)) * scale, sum);
    }
    d_forward.execute();
    return { d_forward.output(), d_size };
}

void distortion_terms::subtract(const known_signal& known,
                                int symbol,
                                const sizes& flaws,
                                span<complex> row)
{
    if (flaws[sent_image] != complex() || flaws[compression] != complex())
        subtract_products(row,
                          of_sender(known, symbol, flaws),
                          d_layout.row_of(known.response, symbol),
                          row);
    if (flaws[heard_image] != complex() || flaws[movement] != complex())
        add_multiple(of_receiver(known, symbol, flaws), -1, row);
}

} // namespace gr::ldpcl
#endif
