// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/channel_report.h"

#include "base/random.h"
#include "base/vectors.h"

#include <Eigen/Cholesky>
#include <boost/crc.hpp>

namespace gr::ldpcl {
namespace {

constexpr int reach = 19,
              reported_taps = 2 * reach + 1; // as far as the estimator sees paths
constexpr int scale_bits = 11, report_crc_bits = 16;
constexpr double lowest_db = -100, step_db = 0.1;

//! Numbers in a payload, lowest bit first.
struct bit_cursor {
    span<uint8_t> bytes;
    size_t at = 0;

    void put(int value, int width)
    {
        for (int i = 0; i < width; i++, at++)
            bytes[at / 8] |= (value >> i & 1) << at % 8;
    }

    int get(int width)
    {
        int value = 0;
        for (int i = 0; i < width; i++, at++)
            value |= (bytes[at / 8] >> at % 8 & 1) << i;
        return value;
    }
};

//! Of a tap's real or imaginary part.
int width_in(span<const uint8_t> payload)
{
    constexpr int widest = 12; // bits, whose error lies under that of the loading
    return std::min(
        (8 * static_cast<int>(payload.size()) - report_crc_bits - 2 * scale_bits) /
            (4 * reported_taps),
        widest);
}

float scale_of(int code)
{
    return static_cast<float>(std::pow(10, (lowest_db + step_db * code) / 20));
}

int crc_of(span<const uint8_t> payload)
{
    boost::crc_ccitt_type sum;
    sum.process_bytes(payload.data(), payload.size() - report_crc_bits / 8);
    return sum.checksum();
}

void whiten(uint16_t number, span<uint8_t> payload)
{
    random_bits(7, number).scramble(payload.data(), payload.size());
}

} // namespace

channel_reports::channel_reports(const slot_layout& layout, int period, int slots)
    : d_period(period),
      d_first_column(layout.first_column()),
      d_band(layout.band()),
      d_entries(2 * slots / period, { std::nullopt, precoder(layout) })
{
    d_rows.fill(std::vector<complex>(layout.fft_size));
    for (int tap = -reach; tap <= reach; tap++)
        for (int subcarrier = -layout.half_band; subcarrier <= layout.half_band;
             subcarrier++)
            d_waves.push_back(phasor(-1.0 * tap * subcarrier / layout.fft_size));
    // The band does not fix all taps. This loading keeps them small, and errs by -45 dB.
    constexpr double loading = 1e-3;
    const Eigen::MatrixXcd waves =
        Eigen::Map<Eigen::MatrixXcf>(d_waves.data(), d_band, reported_taps)
            .cast<std::complex<double>>();
    Eigen::MatrixXd gram = waves.adjoint().lazyProduct(waves).real();
    gram.diagonal().array() += loading * d_band;
    const Eigen::MatrixXd inverse =
        gram.llt().solve(Eigen::MatrixXd::Identity(reported_taps, reported_taps));
    const Eigen::MatrixXcf duals = waves.lazyProduct(inverse).cast<complex>();
    d_duals.assign(duals.data(), duals.data() + duals.size());
}

// Few taps are large, so each part goes as its square root.
void channel_reports::write(const row_pair& channels,
                            uint16_t number,
                            span<uint8_t> payload)
{
    const int width = width_in(payload), most = (1 << (width - 1)) - 1;
    std::fill(payload.begin(), payload.end(), 0);
    bit_cursor out{ payload };
    for (const std::vector<complex>& row : channels) {
        std::array<float, size_t{ 2 } * reported_taps> parts{};
        float peak = 1e-10f;
        for (size_t tap = 0; tap < reported_taps; tap++) {
            const complex gain = inner(span(row).subspan(d_first_column, d_band),
                                       span(d_duals).subspan(tap * d_band, d_band));
            parts[2 * tap] = gain.real();
            parts[2 * tap + 1] = gain.imag();
            peak = std::max({ peak, std::abs(gain.real()), std::abs(gain.imag()) });
        }
        const auto code = static_cast<int>(
            std::clamp(std::ceil((20 * std::log10(peak) - lowest_db) / step_db),
                       0.0,
                       (1 << scale_bits) - 1.0));
        out.put(code, scale_bits);
        for (const float part : parts) {
            const float root = std::sqrt(std::min(std::abs(part) / scale_of(code), 1.0f));
            out.put(most + static_cast<int>(std::lround(std::copysign(root, part) *
                                                        static_cast<float>(most))),
                    width);
        }
    }
    bit_cursor{ payload.last(report_crc_bits / 8) }.put(crc_of(payload), report_crc_bits);
    whiten(number, payload);
}

bool channel_reports::read(uint16_t number, uint16_t first, span<uint8_t> payload)
{
    const int width = width_in(payload);
    whiten(number, payload);
    if (width < 2 || bit_cursor{ payload.last(report_crc_bits / 8) }.get(
                         report_crc_bits) != crc_of(payload))
        return false;
    const int most = (1 << (width - 1)) - 1;
    bit_cursor in{ payload };
    const auto part = [&] {
        const float root =
            static_cast<float>(in.get(width) - most) / static_cast<float>(most);
        return root * std::abs(root);
    };
    for (std::vector<complex>& row : d_rows) {
        const float scale = scale_of(in.get(scale_bits));
        std::fill(row.begin(), row.end(), 0);
        for (int tap = 0; tap < reported_taps; tap++) {
            const float real = part();
            const complex gain = complex(real, part()) * scale;
            for (int subcarrier = 0; subcarrier < d_band; subcarrier++)
                row[d_first_column + subcarrier] +=
                    times(gain, d_waves[tap * d_band + subcarrier]);
        }
    }
    entry& place = d_entries[first / d_period % d_entries.size()];
    place.period = first / d_period;
    place.weights.design(d_rows);
    return true;
}

const precoder* channel_reports::precoder_for(uint16_t number) const
{
    const entry& place = d_entries[number / d_period % d_entries.size()];
    return place.period == number / d_period ? &place.weights : nullptr;
}

void channel_reports::forget_before(uint16_t number)
{
    for (entry& one : d_entries)
        if (one.period &&
            static_cast<int16_t>((*one.period + 1) * d_period - number) <= 0)
            one.period.reset();
}

} // namespace gr::ldpcl
