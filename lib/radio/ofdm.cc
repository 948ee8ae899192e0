// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/ofdm.h"

#include "base/random.h"

#include <gnuradio/blocks/rotator.h>

#include <algorithm>
#include <numeric>

namespace gr::ldpcl {
namespace {

int place_of(int bin) { return (frequency_of(bin) + fft_size) % fft_size; }

void rotate(const complex* in, complex* out, int count, double carrier, int first)
{
    blocks::rotator mixer;
    mixer.set_phase(complex(std::polar(1.0, 2 * M_PI * carrier * first)));
    mixer.set_phase_incr(complex(std::polar(1.0, 2 * M_PI * carrier)));
    mixer.rotateN(out, in, count);
}

} // namespace

void ofdm::modulate(const bins* symbols, int count, double carrier, complex* out)
{
    complex* const spectrum = d_reverse.get_inbuf();
    const complex* const wave = d_reverse.get_outbuf();
    for (int s = 0; s < count; s++, out += symbol_length) {
        std::fill_n(spectrum, fft_size, 0);
        for (int bin = 0; bin < bin_count; bin++)
            spectrum[place_of(bin)] = symbols[s][bin] * std::sqrt(bin_power);
        d_reverse.execute();
        std::copy_n(wave, fft_size, std::copy_n(wave + fft_size - prefix, prefix, out));
        if (carrier != 0)
            rotate(out, out, symbol_length, carrier, s * symbol_length);
    }
}

void ofdm::demodulate(const complex* in, int count, double carrier, bins* symbols)
{
    static const bins correction = [] {
        bins ones;
        ones.fill(1);
        shift(ones, 1 / (fft_size * std::sqrt(bin_power)), -backoff);
        return ones;
    }();
    for (int s = 0; s < count; s++) {
        const int first = s * symbol_length + prefix - backoff;
        rotate(in + first, d_forward.get_inbuf(), fft_size, -carrier, first);
        d_forward.execute();
        for (int bin = 0; bin < bin_count; bin++)
            symbols[s][bin] = d_forward.get_outbuf()[place_of(bin)] * correction[bin];
    }
}

spreader::spreader(int n, sender who)
    : d_n(n),
      d_turns(slot_format(n).data_symbols * data_bins),
      d_order(d_turns.size()),
      d_forward(static_cast<int>(d_turns.size())),
      d_reverse(static_cast<int>(d_turns.size()))
{
    constexpr std::array<complex, 4> quarters = {
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
    };
    random_bits random(2, who);
    for (complex& turn : d_turns)
        turn = quarters[random() & 3];
    std::iota(d_order.begin(), d_order.end(), 0);
    random.shuffle(d_order);
}

void spreader::spread(const float* samples, bins* symbols)
{
    const size_t size = d_turns.size();
    complex* const pairs = d_forward.get_inbuf();
    std::fill_n(pairs, size, 0);
    std::copy_n(samples, d_n, reinterpret_cast<float*>(pairs));
    volk_32fc_x2_multiply_32fc(pairs, pairs, d_turns.data(), size);
    d_forward.execute();
    const float scale = 1 / std::sqrt(2 * static_cast<float>(size));
    const complex* const spectrum = d_forward.get_outbuf();
    const uint32_t* next = d_order.data();
    for (size_t s = 0; s < size / data_bins; s++)
        for (const int bin : data_bin_list())
            symbols[s][bin] = spectrum[*next++] * scale;
}

void spreader::gather(const bins* symbols, float gain, float* samples)
{
    const size_t size = d_turns.size();
    const float scale = gain * std::sqrt(2 / static_cast<float>(size));
    complex* const spectrum = d_reverse.get_inbuf();
    const uint32_t* next = d_order.data();
    for (size_t s = 0; s < size / data_bins; s++)
        for (const int bin : data_bin_list())
            spectrum[*next++] = symbols[s][bin] * scale;
    d_reverse.execute();
    complex* const pairs = d_reverse.get_outbuf();
    volk_32fc_x2_multiply_conjugate_32fc(pairs, pairs, d_turns.data(), size);
    std::copy_n(reinterpret_cast<const float*>(pairs), d_n, samples);
}

} // namespace gr::ldpcl
