// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/waveform.h"

#include "base/random.h"

namespace gr::ldpcl {

const std::array<int, data_bins>& data_bin_list()
{
    static const auto list = [] {
        std::array<int, data_bins> free{};
        for (int bin = 0, found = 0; bin < bin_count; bin++)
            if (bin != pilot_bin(from_source, bin / 12) &&
                bin != pilot_bin(from_relay, bin / 12))
                free[found++] = bin;
        return free;
    }();
    return list;
}

const bins& training(sender who)
{
    static const auto both = [] {
        std::array<bins, 2> sequences;
        random_bits random(1);
        const auto level = [&] {
            return static_cast<float>((random() & 1) != 0 ? -M_SQRT1_2 : M_SQRT1_2);
        };
        for (bins& sequence : sequences)
            for (complex& value : sequence) {
                value.real(level());
                value.imag(level());
            }
        return sequences;
    }();
    return both[who];
}

void shift(bins& values, complex factor, double delay)
{
    const complex step =
        std::polar(1.0f, static_cast<float>(-2 * M_PI * delay / fft_size));
    complex turn = 1;
    for (int i = 0; i < bin_count / 2; i++) { // outwards from the carrier
        turn *= step;
        values[bin_count / 2 + i] *= factor * turn;
        values[bin_count / 2 - 1 - i] *= factor * std::conj(turn);
    }
}

} // namespace gr::ldpcl
