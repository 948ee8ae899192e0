// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/own_table.h"

#include "base/require.h"
#include "mac/block_format.h"
#include "mac/two_way_report.h"
#include "node/codec_table.h"
#include "node/preset_table.h"

#include <boost/crc.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

void check(const link_rates::rate& one, int n)
{
    constexpr size_t needed = link_block::least_size;
    require(one.book->n() == n,
            "an MCS table cannot have blocks of both {} and {}",
            n,
            one.book->n());
    require(static_cast<size_t>(one.book->bits()) >= 8 * needed,
            "a block of {} bits is too short for the adaptive link, which needs {}",
            one.book->bits(),
            8 * needed);
    require_within("a rate's snr_db", one.snr_db, -20.0, 100.0);
}

} // namespace

link_rates::sptr link_rates::make(const std::vector<rate>& rates)
{
    return std::make_shared<own_table>(rates);
}

own_table::own_table(std::vector<rate> rates) : d_rates(std::move(rates))
{
    require(!d_rates.empty(), "an MCS table needs at least one rate");
    for (const rate& one : d_rates)
        require_given("a rate's codebook", one.book);
    const auto order = [](const rate& one) {
        return std::pair(one.book->bits(), one.book->checksum());
    };
    std::sort(d_rates.begin(), d_rates.end(), [&](const rate& one, const rate& other) {
        return order(one) < order(other);
    });
    auto entries = std::make_shared<mcs_table>();
    boost::crc_32_type sum;
    for (const rate& one : d_rates) {
        check(one, d_rates.front().book->n());
        const uint32_t checksum = one.book->checksum();
        for (int byte = 0; byte < 4; byte++)
            sum.process_byte(checksum >> 8 * byte & 255);
        add_entries(one.book, one.snr_db, *entries);
    }
    constexpr size_t most = size_t{ 1 } << relay_report::mcs_bits;
    require(
        entries->size() <= most,
        "these {} rates come to {} entries with their splits, and an MCS table holds {}",
        d_rates.size(),
        entries->size(),
        most);
    for (auto one = entries->begin(); one != entries->end(); ++one)
        require(std::none_of(entries->begin(),
                             one,
                             [&](const mcs_entry& other) {
                                 return identify(*other.words, 2) ==
                                        identify(*one->words, 2);
                             }),
                "the codebook of rate {:.3f} is in the MCS table twice, or a control "
                "field cannot tell it from another",
                one->words->book()->rate());
    d_entries = std::move(entries);
    d_mark = 1 + sum.checksum() % (word_id::checksums - 1);
}

} // namespace gr::ldpcl
