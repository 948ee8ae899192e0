// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/span.h"

#include <boost/container/static_vector.hpp>

#include <optional>
#include <vector>

namespace gr::ldpcl {

struct burst_part {
    span<const complex> samples;
    std::optional<int64_t> opens = std::nullopt; //!< at this sample of the sender's clock
    bool closes = false;
};
using burst_parts = boost::container::static_vector<burst_part, 3>;

//! The zeros round a burst, in samples.
struct burst_padding {
    //! A burst switches the amplifier on, which must settle.
    static int lead(double sample_rate, int most);

    //! The last 17 to 22 samples of a burst stay in a USRP's interpolator.
    static constexpr int tail = 128;
    //! Enough for those, and over within the guard and cyclic prefix that follow a slot.
    static constexpr int short_tail = 40;
};

/*!
 * \brief Strings one sender's slots into one long burst.
 *
 * Every packet of a timed burst is timed, so an underrun shifts nothing. A slot is moved
 * by the length of the silence before it, and only a jump opens a new burst. Parts last
 * until the next call.
 */
class burst_maker
{
public:
    //! For slots of up to \p slot_length samples.
    burst_maker(double sample_rate, int slot_length);

    //! The most samples that one call gives.
    static int most_samples(int slot_length);

    //! For a radio that is deaf during a burst, zeros included. Its bursts then end in
    //! the short tail, and the next opens within its cyclic prefix unless there is \p
    //! time_to_settle.
    void keep_short(bool time_to_settle);

    //! The earliest sample at which the next slot can start.
    int64_t free_from() const;

    burst_parts add(span<const complex> slot, int64_t start);

    //! Keeps an open burst going with silence, where a slot is not sent.
    burst_parts skip(int64_t until);

    burst_parts close();
    bool is_open() const { return d_open; }

    //! Makes the next slot open a burst of its own.
    void interrupt() { d_interrupted = true; }

    //! One past the last sample given out.
    int64_t end() const { return d_end; }

private:
    burst_part silence(int64_t count);
    bool can_bridge(int64_t until) const;

    int d_usual_lead, d_lead, d_tail = burst_padding::tail;
    bool d_open = false, d_interrupted = false;
    int64_t d_end = 0;
    std::vector<complex> d_zeros;
};

} // namespace gr::ldpcl
