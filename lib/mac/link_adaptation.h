// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "mac/link_margin.h"
#include "mac/tdd_report.h"

#include <array>
#include <vector>

namespace gr::ldpcl {

//! Chooses one direction's MCS and powers from the reported levels.
class link_adaptation
{
public:
    enum class route : uint8_t {
        either,     //!< the relay is used where it helps
        relayed,    //!< always
        half_duplex //!< always, and it never sends along with an end
    };

    //! \p lag: the choices that are made while the relay holds a word.
    link_adaptation(std::shared_ptr<const mcs_table> table, route allowed, int lag = 1);

    //! One setting for all \p directions. \p reserve_db is kept besides, by an end that
    //! needs little of its rate.
    const link_setting& choose(span<const hop_levels> directions, double reserve_db = 0);

    //! The same for one direction whose levels may turn out in any of these ways, or
    //! which needs only \p enough bytes in a block; see most_goodput().
    const link_setting& choose_among(span<const hop_levels> outcomes,
                                     double reserve_db,
                                     std::optional<double> enough);

    //! Without reports: the lowest rate, at full power.
    const link_setting& fall_back(bool relayed);

    //! Of the blocks at the present rate that one acknowledgement settled.
    void learn(int blocks, int lost);

    const link_setting& setting() const { return d_setting; }

    //! By how many dB the weakest step of \p way exceeds its need.
    double margin_db(const link_setting& way, span<const hop_levels> directions) const;

    //! Of a block at the present setting, times the share that should arrive.
    double expected_bytes() const;

private:
    using step_margins = std::array<double, 3>; // whole, resolution and vestigial words

    step_margins margins_db(const link_setting& way,
                            span<const hop_levels> directions) const;
    double second_hop_margin_db(const link_setting& way,
                                span<const hop_levels> directions) const;
    double merit(const link_setting& way,
                 span<const hop_levels> directions,
                 double reserve_db) const;
    bool jams(const link_setting& earlier,
              int end_backoff,
              span<const hop_levels> directions) const;
    void lower_relay(link_setting& way, span<const hop_levels> directions) const;
    void judge_forecast(span<const hop_levels> directions);
    const link_setting& use(const link_setting& way);

    struct forecast {
        link_setting way;
        double margin_db;
    };

    std::shared_ptr<const mcs_table> d_table;
    route d_route;
    link_setting d_setting;
    double d_margin_db = 0;           // of that, when it was chosen
    std::vector<link_setting> d_held; // whose words the relay has yet to send
    std::vector<std::optional<forecast>> d_forecasts; // of the last round trip
    link_margin d_link_margin;
};

//! A sender's SNR in one slot.
struct heard_level {
    double db = 0;     //!< not a number where the slot does not tell
    double beside = 1; //!< another sender's power and the noise, over the noise
};

//! Kept by an end that sends little but acknowledgements, as nothing tells it of their
//! loss.
constexpr double feedback_reserve_db = 5;

//! A relay without words keeps this SNR, for its control field.
constexpr double audible_db = 15;

//! The SNR that a receiver would see, with another signal of \p other times the noise.
double seen_db(std::optional<double> level, double backoff_db, double other = 0);

//! A measured SNR without the radios' own distortion, which no back-off changes, and at
//! the nominal amplitude. \p beside: see heard_level.
double nominal_db(double measured_db, double backoff_db, double beside = 1);

} // namespace gr::ldpcl
