// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"

namespace gr::ldpcl {

class own_table final : public link_rates
{
public:
    explicit own_table(std::vector<rate> rates);

    const std::vector<rate>& rates() const override { return d_rates; }
    const std::shared_ptr<const mcs_table>& entries() const { return d_entries; }
    //! From 1 to 4095; see mac_plan::table_mark.
    uint16_t mark() const { return d_mark; }

private:
    std::vector<rate> d_rates;
    std::shared_ptr<const mcs_table> d_entries;
    uint16_t d_mark;
};

} // namespace gr::ldpcl
