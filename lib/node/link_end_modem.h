// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/endpoint.h"
#include "node/end_modem.h"

namespace gr::ldpcl {

//! An end that takes turns. It never hears during its own.
class link_end_modem final : public end_modem
{
public:
    link_end_modem(const link_plan& plan, bool is_source, traffic kind, uint32_t node);

private:
    void hear(uint16_t number) override;
    burst_parts send(uint16_t number) override;

    endpoint& d_logic;
    std::vector<int32_t> d_points;
};

} // namespace gr::ldpcl
