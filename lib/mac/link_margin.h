// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/link_setting.h"

#include <array>

namespace gr::ldpcl {

/*!
 * \brief The outer loop of link adaptation. It learns by how much the reported levels
 * promise more than a setting gets.
 *
 * Losses that the levels do not explain widen it. It narrows again by a decibel a second,
 * to a little under nothing. Levels that keep changing widen it too.
 */
class link_margin
{
public:
    //! \p lag: the choices that are made while the relay holds a word.
    link_margin(const link_setting& first, int lag)
        : d_lag(lag), d_goal(first), d_doubted(first)
    {
    }

    double db(const link_setting& way) const;

    //! At every choice. \p forced: a lower rate says nothing of the one before.
    void note_goal(const link_setting& goal, double margin_db, bool forced);

    //! By how much a setting's margin has changed in the round trip since it was chosen.
    void note_change(const link_setting& way, double change_db);

    //! Of the blocks that one acknowledgement settled, which had this margin.
    void learn(const link_setting& way, double margin_db, int blocks, int lost);

private:
    double doubt_db(const link_setting& way) const;

    struct errors {
        double db = 0, least_db = -0.5;
        double change_db = 0; //!< of a margin in a round trip, in the median
    };

    int d_lag;
    std::array<errors, 2> d_ways;   // direct, and relayed
    link_setting d_goal, d_doubted; // the latter with any split
    double d_doubt_db = 0;
    double d_promised_db = 0; // the spare margin of the latest rise
    bool d_failing = false, d_forced = true;
    int d_unjudged = 0; // choices until acknowledgements tell of the latest rise
    int d_buried = 0;   // acknowledgements that may yet tell of an earlier setting's harm
};

} // namespace gr::ldpcl
