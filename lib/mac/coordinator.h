// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "mac/level_meter.h"
#include "mac/two_way_report.h"

namespace gr::ldpcl {

/*!
 * \brief All that the two-way relay decides, with no samples in it: sums or turns, and
 * the settings.
 *
 * A sum needs both terminals on one MCS, and only the relay measures their alignment, so
 * it chooses for them. For each slot: what it heard, and then answer().
 */
class coordinator
{
public:
    explicit coordinator(const mac_plan& plan);

    //! A terminal's field in slot \p number, which held so many \p blocks.
    void hear(int side,
              uint16_t number,
              const terminal_report& report,
              double level_db,
              int blocks);

    //! How the channels of this slot lined up, under precoders that were reported as long
    //! ago as any that is used.
    struct alignment {
        double level_db; //!< at which a lone word would decode as well as the sum
        double degrees;
        std::array<double, 2> powers_db; //!< of the precoders
    };
    void hear_alignment(const alignment& measured);

    //! What the terminals were told for a slot.
    const slot_order& order_for(uint16_t number) const { return record_of(number).order; }

    bool has(int side) const { return d_sides[side].level.level(d_now).has_value(); }
    bool has_both() const { return has(0) && has(1); }
    //! The lower of the SNRs at which they would hear the relay, at this back-off.
    double weakest_db(int backoff) const;
    std::optional<double> alignment_deg() const;

    //! For the slot D after \p number, but for its blocks and any lateness.
    relay_report answer(uint16_t number);

private:
    struct terminal {
        explicit terminal(const mac_plan& plan)
            : control(
                  plan.table, link_adaptation::route::either, plan.delay / link_period)
        {
        }

        level_meter level;
        terminal_report report;
        link_adaptation control; // of its turns
        double precoder_db = 0;
    };
    struct record {
        uint16_t number = 0;
        slot_order order;
        std::array<int, 2> blocks{}; // that each side sent
    };
    struct tally {
        int blocks = 0, lost = 0;
    };

    const record& record_of(uint16_t number) const;
    hop_levels levels_from(int side) const;
    link_adaptation& control_of(const slot_order& order);
    bool choose_sums();
    void plan_period();

    mac_plan d_plan;
    double d_now = 0, d_alone_at = 0; // in slots; when it last lacked a terminal
    std::array<terminal, 2> d_sides;
    link_adaptation d_sums;
    level_meter d_sum_level;
    running_mean d_error{ 4 * link_period }; // squared degrees
    std::vector<record> d_records;
    std::array<tally, 4> d_tallies; // by an order's senders
    bool d_up = false, d_summing = false;
    int d_reverse_slots = 1;
};

} // namespace gr::ldpcl
