/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/llr_scale.h"

#include <boost/container/static_vector.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::ldpcl {
namespace {

constexpr float greatest_llr = 15; // just under the 8-bit decoder's greatest message
constexpr float typical_llr = 6;   // one wrong bit in 400
constexpr double usual_error_chance = 0.08; // near the limit of a code of rate 1/2
constexpr float greatest_soft = 1e30f;      // stands for infinity, and can be scaled

//! 0 for an erased bit, which NaN is too.
float magnitude(float soft)
{
    return std::isnan(soft) ? 0 : std::min(std::abs(soft), greatest_soft);
}

//! Magnitudes from all over the block, without the erased ones.
template <size_t Count>
boost::container::static_vector<float, Count> sample_of(span<const float> soft)
{
    boost::container::static_vector<float, Count> sizes;
    for (size_t i = 0; i < Count; i++) {
        // Puncturing may keep step with the sampling.
        size_t at = i * soft.size() / Count;
        while (magnitude(soft[at]) == 0 && at + 1 < (i + 1) * soft.size() / Count)
            at++;
        if (const float size = magnitude(soft[at]); size > 0)
            sizes.push_back(size);
    }
    return sizes;
}

template <typename Sizes>
float median_of(Sizes& sizes)
{
    const auto middle = sizes.begin() + sizes.size() / 2;
    std::nth_element(sizes.begin(), middle, sizes.end());
    return *middle;
}

//! What some received signs say of a bit, or of a check.
struct parity {
    uint32_t signs = 0; //!< none for an erased bit
    bool odd = false;
};

//! The sum over a check's known bits, and the number of the others.
std::pair<parity, int> sum_over(parity_matrix::row_view row,
                                const std::vector<parity>& bits)
{
    parity sum;
    int gaps = 0;
    for (const uint32_t column : row) {
        sum = { sum.signs + bits[column].signs, sum.odd != bits[column].odd };
        gaps += bits[column].signs == 0 ? 1 : 0;
    }
    return { sum, gaps };
}

//! Gives erased bits the sum of a check that lacks only them, which is then spent.
//! Returns whether there were any.
bool fill_in(const parity_matrix& matrix,
             std::vector<parity>& bits,
             std::vector<bool>& spent)
{
    constexpr uint32_t most_signs = 64; // more are as often wrong as right
    std::vector<std::pair<parity, int>> found;
    for (int r = 0; r < matrix.rows(); r++)
        if (const auto [sum, gaps] = sum_over(matrix.row(r), bits);
            gaps == 1 && sum.signs > 0 && sum.signs <= most_signs)
            found.emplace_back(sum, r);
    std::stable_sort(found.begin(), found.end(), [](const auto& one, const auto& other) {
        return one.first.signs < other.first.signs;
    });
    for (const auto& [sum, r] : found)
        for (const uint32_t column : matrix.row(r))
            if (bits[column].signs == 0) {
                bits[column] = sum;
                spent[r] = true;
            }
    return !found.empty();
}

//! The chance of a wrong sign that the failed checks point to.
std::optional<double> error_chance(const parity_matrix& matrix, span<const float> soft)
{
    // Every check of a punctured code may hold an erased bit. Those are filled in, until
    // this share of the checks can be counted.
    constexpr double enough = 0.125;
    constexpr int most_rounds = 8;
    std::vector<parity> bits(soft.size());
    std::transform(soft.data(), soft.data() + soft.size(), bits.begin(), [](float value) {
        return parity{ std::abs(value) > 0 ? 1U : 0U, value < 0 };
    });
    std::vector<bool> spent(matrix.rows());
    double checks = 0, failed = 0, edges = 0;
    for (int round = 0; round < most_rounds; round++) {
        for (int r = 0; r < matrix.rows(); r++)
            if (const auto [sum, gaps] = sum_over(matrix.row(r), bits);
                gaps == 0 && sum.signs > 0 && !spent[r]) {
                spent[r] = true;
                checks++;
                failed += sum.odd ? 1 : 0;
                edges += sum.signs;
            }
        if (checks >= enough * matrix.rows() || !fill_in(matrix, bits, spent))
            break;
    }
    if (checks == 0)
        return std::nullopt;
    constexpr double many = 0.45; // of them; at a half the chance is anything
    // With no failed check, or half of them, the count says only "few" or "many".
    const double share = std::min(std::max(failed, 0.5) / checks, many);
    return (1 - std::pow(1 - 2 * share, checks / edges)) / 2;
}

//! The mean of 1 / (1 + exp x), with exp x as (1 + x / 64)^64, which vectorises.
template <typename Sizes>
double expected_error_chance(Sizes sizes, double scale)
{
    const auto step = static_cast<float>(std::min<double>(scale / 64, greatest_soft));
    std::transform(sizes.begin(), sizes.end(), sizes.begin(), [step](float size) {
        float odds = 1 + std::min(size * step, 0.5f);
        for (int squaring = 0; squaring < 6; squaring++)
            odds *= odds;
        return 1 / (1 + odds);
    });
    return std::reduce(sizes.begin(), sizes.end()) / static_cast<double>(sizes.size());
}

} // namespace

std::optional<float> scale_into_range(span<const float> soft)
{
    constexpr size_t few = 16, enough = 32; // values: for a glance, and for a median
    // True LLRs are told by the first few, which are about to be read anyway.
    const size_t looks = std::min<size_t>(soft.size(), few);
    const size_t within =
        std::count_if(soft.data(), soft.data() + looks, [](float value) {
            return std::abs(value) > 0 && std::abs(value) <= greatest_llr;
        });
    if (within > looks / 4)
        return std::nullopt;
    auto sizes = sample_of<enough>(soft);
    if (sizes.empty() || median_of(sizes) <= greatest_llr)
        return std::nullopt;
    return typical_llr / median_of(sizes);
}

std::optional<float>
scale_by_checks(const parity_matrix& matrix, span<const float> soft, float guess)
{
    constexpr double tolerated = 1.5; // the measurement scatters this much
    constexpr size_t count = 256;     // values, whose scatter lies under that
    const auto sizes = sample_of<count>(soft);
    if (sizes.empty())
        return std::nullopt;
    const double chance = error_chance(matrix, soft).value_or(usual_error_chance);
    const auto too_low = [&](double scale) {
        return expected_error_chance(sizes, scale) > chance;
    };
    if (too_low(guess / tolerated) && !too_low(guess * tolerated))
        return guess;
    const auto [least, most] = std::minmax_element(sizes.begin(), sizes.end());
    // LLRs, between which the chance of an error does all its changing.
    constexpr double blind = 0.01, sure = 30;
    constexpr double precision = 1.1; // finer than the measurement
    double low = blind / *most, high = sure / *least;
    while (high > precision * low) {
        const double middle = std::sqrt(low * high);
        (too_low(middle) ? low : high) = middle;
    }
    return static_cast<float>(std::min<double>(std::sqrt(low * high), greatest_soft));
}

bool any_beyond_range(span<const float> soft, float scale)
{
    // Two checks, which the lightest columns have, can overturn this much.
    return std::count_if(soft.data(), soft.data() + soft.size(), [scale](float value) {
               return std::abs(value) * scale > 2 * greatest_llr;
           }) > 0;
}

void rescale(span<const float> soft, float scale, span<float> llr)
{
    const float* const in = soft.data();
    std::transform(in, in + llr.size(), llr.data(), [scale](float value) {
        const float finite = std::clamp(value, -greatest_soft, greatest_soft);
        return std::clamp(finite * scale, -greatest_llr, greatest_llr); // NaN stays
    });
}

} // namespace gr::ldpcl
