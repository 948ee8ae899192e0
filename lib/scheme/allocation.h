// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/plan.h>

#include <functional>

namespace gr::ldpcl {

constexpr int max_delay = 1000;

//! The gap at which a plan makes the choices that a running node cannot change.
constexpr double usual_gap_db = 4;

//! One decoding step of a scheme.
struct stage {
    std::string name;
    reception heard;
};

/*!
 * \brief How hard the hardest stage is, in dB: its noise over the most that the lattice
 * could bear. The maximum is soft, so that it follows the sum of the stages' error rates.
 */
double strain_db(const std::vector<stage>& stages);

//! The strain at which about one block of \p n in 10,000 is lost.
double bearable_strain_db(size_t n);

//! The same for one in 100.
double working_strain_db(size_t n);

//! The SNR at which about one word in 10,000 is lost.
double needed_snr_db(const signal_set::sptr& signal);

//! So far under that, even the best code of the same density would fail.
constexpr double hopeless_db = 4;

//! The SNR, not in dB, at which about half of the words are lost.
double waterfall_snr(const signal_set::sptr& signal);

std::vector<std::string> hopeless(const std::vector<stage>& stages);

struct allocation {
    double relay_share, strain_db;
};

//! The relay's share that minimises \p strain, unless \p options sets one.
allocation allocate(const plan_options& options,
                    const std::function<double(double)>& strain);

//! The same for the logarithm of a probability, which is flat where that is 1.
allocation allocate_in_fading(const plan_options& options,
                              const std::function<double(double)>& strain);

//! The splits to choose from. The paper's labels and signal keep \p papers_choice.
std::vector<std::string> candidate_splits(const std::vector<codebook::sptr>& books,
                                          const plan_options& options,
                                          const std::string& papers_choice);

//! The split with the least \p strain(split, total power).
split::sptr choose_split(const codebook::sptr& book,
                         const std::vector<std::string>& names,
                         double bound_db,
                         const std::function<double(const split::sptr&, double)>& strain);

double total_power(double bound_db, double gap_db);

//! The least power, in dB, that \p suffices. Any more must too.
double least_db(const std::function<bool(double power)>& suffices,
                double precision_db = 1e-6);

} // namespace gr::ldpcl
