// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/block_fading.h"

#include "base/random.h"
#include "base/require.h"

#include <boost/math/distributions/non_central_chi_squared.hpp>
#include <boost/random/normal_distribution.hpp>

#include <charconv>

namespace gr::ldpcl {
namespace {

constexpr double step = 1e-3,
                 highest = 5; // of the amplitude; it passes that once in 1e11

} // namespace

block_fading::block_fading(const std::string& name) : d_name(name)
{
    if (name.empty() || name == "rayleigh")
        return;
    const std::string rice = "rice:";
    const char* const end = name.data() + name.size();
    const auto read = name.rfind(rice, 0) == 0
                          ? std::from_chars(name.data() + rice.size(), end, d_k)
                          : std::from_chars_result{};
    require(
        read.ptr == end && read.ec == std::errc() && d_k >= 0 && d_k <= 1000,
        "the fading must be rayleigh, or rice:K with a ratio K from 0 to 1000, not '{}'",
        name);
    d_name = fmt::format("{}{:.9g}", rice, d_k);
    const boost::math::non_central_chi_squared law(2, 2 * d_k);
    for (int i = 0; i * step <= highest; i++)
        d_table.push_back(cdf(law, 2 * (d_k + 1) * std::pow(i * step, 2)));
}

float block_fading::amplitude(uint64_t seed,
                              uint32_t receiver,
                              uint32_t input,
                              uint64_t slot) const
{
    if (d_name.empty())
        return 1;
    random_bits random(seed, (uint64_t{ input + 2 } << 32) + receiver, slot);
    boost::random::normal_distribution<double> scattered(0, std::sqrt(0.5 / (d_k + 1)));
    const double real = std::sqrt(d_k / (d_k + 1)) + scattered(random),
                 imag = scattered(random);
    return static_cast<float>(std::sqrt(real * real + imag * imag));
}

double block_fading::below(double snr, double mean) const
{
    if (snr <= 0)
        return 0;
    const double power = snr / std::max(mean, 1e-300);
    if (d_name.empty())
        return power > 1 ? 1 : 0;
    if (d_table.empty())
        return -std::expm1(-power);
    const double place = std::sqrt(power) / step, low = std::floor(place);
    if (low + 1 >= static_cast<double>(d_table.size()))
        return 1;
    // By power, in which it starts out straight.
    const double* const knot = &d_table[static_cast<size_t>(low)];
    return knot[0] + (knot[1] - knot[0]) * (place * place - low * low) / (2 * low + 1);
}

} // namespace gr::ldpcl
