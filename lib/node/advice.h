// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/fault_advice.h"
#include "scheme/split_codec.h"

namespace gr::ldpcl {

//! Each link's SNR on the data subcarriers, equalised, were it alone. Empty if it is not
//! heard.
struct link_levels {
    std::optional<double> source_relay, source_destination, relay_destination;
};

//! The SNRs, in dB, at which the three kinds of word get through.
struct word_needs {
    double whole, resolution;
    std::optional<double> vestigial; //!< unless the relay forwards all

    static word_needs of(const split_codec& words);

    //! Near enough for a preset of the MCS table, or any other of that rate, split into
    //! cosets of \p modulus; 0 for "whole".
    static word_needs of_rate(double rate, int modulus);
    word_needs with_cosets(int modulus) const;
};

//! The relay's report: how it hears the source, and what it blames for any losses.
uint32_t level_report(double snr_db, impairment blamed = impairment::none);
std::optional<double> reported_level(uint32_t report);
impairment reported_impairment(uint32_t report);

//! Fills in the status's advice, for a destination that loses blocks to noise. Returns
//! whether that is to raise the source's gain, and the relay's.
std::array<bool, 2> advise_destination(const link_levels& levels,
                                       const split_codec& words,
                                       radio_status& status);
void advise_relay(double snr_db, const split_codec& words, radio_status& status);

/*!
 * \brief Levels at which the words would get through, none of them lower than these.
 * Empty unless these lose most blocks.
 *
 * \p residue_db of the relay's word stays as noise once it is cancelled.
 */
LDPCL_API std::optional<link_levels>
levels_to_carry(const link_levels& levels, const split::sptr& words, double residue_db);

} // namespace gr::ldpcl
