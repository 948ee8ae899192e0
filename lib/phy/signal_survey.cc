// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/signal_survey.h"

#include "base/random.h"
#include "phy/synchroniser.h"

#include <unsupported/Eigen/FFT>

#include <numeric>

namespace gr::ldpcl {
namespace {

constexpr size_t block = 16384;      // samples
constexpr size_t blocks = 4;         // in each judgement
constexpr double widest_ratio = 4.2; // of two rates, either way

} // namespace

// FFTW would take a second to plan for this size, while the radio overflows.
struct signal_survey::transform : Eigen::FFT<float> {
};

signal_survey::signal_survey(const slot_layout& layout)
    : d_fft_size(layout.fft_size),
      d_slot_length(layout.length()),
      d_half_band((layout.half_band + 0.5) / layout.fft_size)
{
}

signal_survey::~signal_survey() = default;

void signal_survey::forget()
{
    d_filled = d_blocks = 0;
    d_found.reset();
}

void signal_survey::add(const sample_window& samples)
{
    if (!d_transform) {
        d_transform = std::make_unique<transform>();
        d_block.resize(2 * block);
        d_spectrum.resize(2 * block);
        d_powers.resize(2 * block);
    }
    if (d_next < samples.first()) {
        d_next = samples.first();
        d_filled = 0;
    }
    while (d_next < samples.end()) {
        const size_t count = std::min<size_t>(samples.end() - d_next, block - d_filled);
        std::copy_n(samples.at(d_next), count, &d_block[d_filled]);
        d_next += static_cast<int64_t>(count);
        if ((d_filled += count) == block)
            add_block();
    }
}

void signal_survey::add_block()
{
    std::fill(d_block.begin() + block, d_block.end(), 0);
    d_transform->fwd(d_spectrum.data(), d_block.data(), 2 * block);
    for (size_t i = 0; i < d_powers.size(); i++)
        d_powers[i] =
            (d_blocks % blocks == 0 ? 0 : d_powers[i]) + power_of(d_spectrum[i]);
    d_filled = 0;
    if (++d_blocks % blocks == 0)
        judge();
    constexpr size_t longest_rest = 16; // blocks, so it looks at a ninth of the time
    // After a prompt first judgement it rests, at random so as to meet any turn.
    if (d_blocks >= 2 * blocks)
        d_next += random_bits(11, d_blocks).below(longest_rest * block);
}

// A channel tilts the spectrum, and the radio's filter may cut off one end of it. But the
// other end then lies well inside, as its steepest step.
double signal_survey::cfo_by_edge() const
{
    constexpr int bands = 128, width = 5; // of each side of a step, in those bands
    const size_t size = d_powers.size() / bands;
    std::array<double, bands> levels{}; // from the lowest frequency up
    for (int band = 0; band < bands; band++) {
        const float* const first = &d_powers[(band + bands / 2) % bands * size];
        levels[band] = std::log(std::accumulate(first, first + size, 1e-30));
    }
    const int reach = static_cast<int>(std::ceil(d_half_band * bands));
    double steepest = 0, cfo = 0;
    for (int edge = -reach; edge <= reach; edge++) {
        const double* const at = &levels[bands / 2 + edge];
        const double rise = *std::min_element(at, at + width) -
                            *std::max_element(at - width, at - 1),
                     fall = *std::min_element(at - width, at) -
                            *std::max_element(at + 1, at + width);
        if (std::max(rise, fall) > steepest) {
            steepest = std::max(rise, fall);
            cfo = 1.0 * edge / bands + (rise > fall ? d_half_band : -d_half_band);
        }
    }
    return cfo;
}

void signal_survey::judge()
{
    constexpr float least = 16; // times chance, which a lag exceeds once in 10^7
    constexpr float spur = 12;  // times the mean; it would repeat at every lag
    const float most = spur_ceiling(d_powers, spur / static_cast<float>(d_powers.size()));
    if (!(most > 0))
        return;
    const double cfo = cfo_by_edge();
    std::transform(d_powers.begin(),
                   d_powers.end(),
                   d_spectrum.begin(),
                   [=](float power) { return power > most ? 1 / spur : power / most; });
    d_transform->inv(d_block.data(), d_spectrum.data(), 2 * block);
    std::transform(d_block.begin(), d_block.begin() + block, d_powers.begin(), power_of);
    // The median of chance is ln 2 of its mean.
    const auto spare = d_powers.begin() + block;
    std::copy_n(d_powers.begin(), block / 4, spare);
    std::nth_element(spare, spare + block / 8, spare + block / 4);
    float highest = least * spare[block / 8] / float{ M_LN2 };

    const double slots = static_cast<double>(d_slot_length) / d_fft_size;
    for (int lag = static_cast<int>(d_fft_size / widest_ratio);
         lag < d_fft_size * widest_ratio && (lag + 1) * slots < block;
         lag++) {
        constexpr double rounding = 0.6; // samples: half of one, and an overlap
        const auto slot =
            std::max_element(d_powers.begin() + std::lround((lag - rounding) * slots),
                             d_powers.begin() + std::lround((lag + rounding) * slots));
        if (const float score = std::min(d_powers[lag], *slot); score > highest) {
            highest = score;
            d_found = { static_cast<double>(slot - d_powers.begin()) / d_slot_length,
                        cfo };
        }
    }
}

} // namespace gr::ldpcl
