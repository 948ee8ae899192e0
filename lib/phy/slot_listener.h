// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/carrier_search.h"
#include "phy/clipping_meter.h"
#include "phy/sample_window.h"
#include "phy/slot_receiver.h"
#include "phy/synchroniser.h"

#include <functional>

namespace gr::ldpcl {

//! Whom a node listens to.
struct audience {
    //! The first that is heard leads the slot.
    std::vector<int> seats = { 0 };
    //! Turns away a field that is none of its business; empty takes all.
    std::function<bool(const control&, int waveform)> accepts = nullptr;
    size_t sought = 2; //!< a search tries so many of the seats
};

//! Reads slots of one waveform where it is told to, and searches where it is told to.
class slot_listener
{
public:
    //! Where the first path belongs: a relay that joins is late, and so are reflections.
    static constexpr int first_path = -ofdm::backoff / 2;

    slot_listener(int waveform, int n, audience whom);

    const slot_layout& layout() const { return d_layout; }
    slot_receiver& slot() { return d_receiver; }
    const slot_receiver& slot() const { return d_receiver; }
    bool attends(sender who) const;
    const synchroniser& finder() const { return d_finder; }

    //! A slot whose control field reads, within the finder's stride from sample \p from,
    //! and near the carrier that is \p expected.
    std::optional<slot_timing>
    look(const sample_window& samples, int64_t from, const slot_timing& expected);
    std::optional<slot_timing> look(const sample_window& samples,
                                    int64_t from,
                                    int seat,
                                    const slot_timing& expected,
                                    double within = synchroniser::widest_offset);

    //! The same at any carrier, and mirrored or not.
    std::optional<slot_timing>
    look_widely(const sample_window& samples, int64_t from, const slot_timing& expected);

    //! Loads a slot and admits its senders. Returns whether there were any.
    bool read(const sample_window& samples, const slot_timing& timing);
    const slot_timing& timing() const { return d_timing; }

    //! The field of the first seat that was heard in that slot; null if none was.
    const control* leader() const
    {
        return d_leader ? d_receiver.heard(*d_leader) : nullptr;
    }

    //! Of the slots in which somebody was heard.
    const clipping_meter& clipping() const { return d_clipping; }

    //! By how many samples to move the slots so that all paths lie within the prefix.
    int centring_error() const;

private:
    span<const int> sought_seats() const;
    bool takes(const control& what) const;
    bool confirm(const sample_window& samples, slot_timing& found, int seat);
    std::optional<control> read_control(int seat);

    slot_layout d_layout;
    synchroniser d_finder;
    carrier_search d_carriers;
    slot_receiver d_receiver;
    clipping_meter d_clipping;
    audience d_audience;
    slot_timing d_timing;
    std::optional<sender> d_leader;
    std::array<std::optional<std::pair<control, double>>, sender_count>
        d_last; // and its start
};

} // namespace gr::ldpcl
