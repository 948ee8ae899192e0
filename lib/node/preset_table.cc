// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/preset_table.h"

#include "scheme/allocation.h"
#include "scheme/split_impl.h"

#include <gnuradio/ldpcl/plan.h>

#include <algorithm>
#include <cmath>

namespace gr::ldpcl {
namespace {

double needed_db(const codebook& book)
{
    const auto* const nearest = std::min_element(
        rate_presets.begin(),
        rate_presets.end(),
        [&](const auto& one, const auto& other) {
            return std::abs(one.rate - book.rate()) < std::abs(other.rate - book.rate());
        });
    const double shortness_db =
        working_strain_db(preset_table_length()) - working_strain_db(book.n());
    return link_bound_db(book.rate()) + nearest->gap_db + std::max(shortness_db, 0.0);
}

bool is_rate_preset(const codebook& book)
{
    return std::any_of(rate_presets.begin(),
                       rate_presets.end(),
                       [&](const rate_preset& one) { return book.name() == one.name; });
}

mcs_table make_table()
{
    mcs_table all;
    for (const rate_preset& one : rate_presets)
        add_entries(kept_preset(one.name), needed_db(*kept_preset(one.name)), all);
    return all;
}

} // namespace

// A shaped split's own codebook is a preset or made like one, or else has the codes of
// the one it splits.
void add_entries(const codebook::sptr& book, double whole, mcs_table& all)
{
    // Every node measures all splits as it starts. Shaped words differ little in power,
    // so a few put it within 0.03 dB.
    constexpr size_t symbols = 40'000;
    all.push_back({ split::make(book, "whole"), whole, whole, std::nullopt });
    for (const std::string& name : split::suited(book)) {
        // At an odd length they are cubes, which are not worth a table's few places.
        if (name.rfind("shaped", 0) != 0 || book->n() % 2 != 0)
            continue;
        const split::sptr words = std::make_shared<split_impl>(book, name, symbols);
        const codebook& transport = *impl(*words).transport();
        const int q = impl(*words).modulus();
        // The coarser lattice bears Q^2 times the noise, and MMSE scaling saves the
        // signal's own share. Under 3 dB the control field would be the weaker.
        const double coarse = (std::pow(10, whole / 10) + 1) / (q * q) - 1;
        all.push_back(
            { words,
              whole,
              transport.codes()[0] == book->codes()[0] && !is_rate_preset(transport)
                  ? whole + link_bound_db(transport.rate()) - link_bound_db(book->rate())
                  : needed_db(transport),
              10 * std::log10(std::max(coarse, 2.0)),
              q });
    }
}

std::shared_ptr<const mcs_table> preset_table()
{
    static const auto all = std::make_shared<const mcs_table>(make_table());
    return all;
}

int preset_table_length() { return kept_preset(rate_presets[0].name)->n(); }

} // namespace gr::ldpcl
