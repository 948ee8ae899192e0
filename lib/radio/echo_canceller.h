// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/running_mean.h"
#include "radio/sample_window.h"

#include <boost/circular_buffer.hpp>

#include <memory>

namespace gr::ldpcl {

/*!
 * \brief Subtracts the relay's own slots from what it hears.
 *
 * The echo is modelled as filters on x, on its conjugate (IQ imbalance) and on x |x|^2
 * (compression). Least squares fits them to the relay's header, where the source is
 * silent. Each slot has its own phase, since a radio's mixer restarts with each burst.
 */
class echo_canceller
{
public:
    echo_canceller(slot_format format, int most_slots);
    ~echo_canceller();

    //! \p slot, without its guard, should come back at sample \p start.
    void expect(int64_t start, const complex* slot);
    void forget() { d_due.clear(); }

    //! Cancels the slots that have come back whole, and returns how far all is clean.
    int64_t cancel(sample_window& heard);

    //! The echo's mean power in a bin, for a sent power of 1.
    double echo_power() const { return *d_echo_power; }

    static constexpr int early = 5, late = 10; //!< samples that the filters reach

private:
    struct due_slot {
        int64_t start;
        size_t place; // in d_sent
    };
    class fit;

    void cancel_slot(const complex* sent, complex* heard);
    void expand(const complex* sent, complex turn, int count);
    void predict(int first, int end);
    double learn(const complex* heard);

    int d_span; // samples of a slot in which the relay sends
    std::vector<complex> d_sent;
    boost::circular_buffer<due_slot> d_due;
    size_t d_expected = 0;
    std::vector<complex> d_terms, d_echo;
    std::unique_ptr<fit> d_fit;
    int d_lessons = 0, d_surprises = 0;
    running_mean d_echo_power{ 32 }, d_misfit{ 8 };
};

} // namespace gr::ldpcl
