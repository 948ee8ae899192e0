// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/cfo_search.h"
#include "phy/heard_slot.h"
#include "phy/sample_window.h"
#include "phy/synchroniser.h"

#include <functional>

namespace gr::ldpcl {

//! Whom a node listens to.
struct audience {
    //! The first that is heard leads the slot.
    std::vector<int> pilot_sets = { 0 };
    //! Turns away a field that is none of its business; empty takes all.
    std::function<bool(const control&, int waveform)> accepts = nullptr;
    size_t sought = 2; //!< a search tries so many of the pilot sets
};

//! Reads slots of one waveform where it is told to, and searches where it is told to.
class slot_listener
{
public:
    //! Where the first path belongs: a relay that joins is late, and so are reflections.
    static constexpr int first_path = -ofdm::backoff / 2;

    //! A slot is read with what was learnt from those at least so many slots before it,
    //! so that as many could be read at once.
    static constexpr int learning_lag = 4;

    //! It can have so many slots out at once, its \p lanes.
    slot_listener(int waveform, int n, audience whom, size_t lanes = 1);

    const slot_layout& layout() const { return d_layout; }
    //! The last that was read.
    slot_receiver& slot() { return d_lane->slot(); }
    const slot_receiver& slot() const { return d_lane->slot(); }
    receiver_model& model() { return d_model; }
    const receiver_model& model() const { return d_model; }
    bool attends(sender who) const;
    const synchroniser& finder() const { return d_finder; }

    //! A slot whose control field reads, within the finder's stride from sample \p from,
    //! and near the carrier that is \p expected.
    std::optional<slot_timing>
    look(const sample_window& samples, int64_t from, const slot_timing& expected);
    std::optional<slot_timing> look(const sample_window& samples,
                                    int64_t from,
                                    int pilot_set,
                                    const slot_timing& expected,
                                    double within = synchroniser::widest_offset);

    //! The same at any carrier, and mirrored or not.
    std::optional<slot_timing>
    look_widely(const sample_window& samples, int64_t from, const slot_timing& expected);

    //! Loads a slot and admits its senders. Returns whether there were any.
    bool read(const sample_window& samples, const slot_timing& timing);
    //! The same for one that another listener has read, and whose timing it follows.
    void read(const const_slot_record& record);
    const slot_timing& timing() const { return d_lane->timing(); }

    //! The field of the first pilot set that was heard in that slot; null if none was.
    const control* leader() const { return d_lane->leader(); }

    //! Of the slots in which somebody was heard.
    const clipping_meter& clipping() const { return d_clipping; }

    //! Gives away a slot in which somebody was heard, once all its senders are admitted.
    //! It must be measured, and then taken back, in the order of the slots.
    heard_slot& hand_over();
    void take_back() { d_out--; }
    //! For a slot that was loaded only to cancel an echo.
    void finish_distortion() { slot().measure_distortion(enqueue()); }
    //! Learns from the oldest slot, if that is due before reading one at sample \p start,
    //! and returns it until the next hand_over(). Call it until it gives null.
    const slot_measurements* learn_before(double start);

    //! By how many samples to move the slots so that all paths of that slot's senders lie
    //! within the cyclic prefix.
    int centring_error(const slot_measurements& measured) const;

private:
    span<const int> sought_pilot_sets() const;
    slot_measurements& enqueue();
    void take_free_lane();
    void catch_up();
    void note_absences();
    bool takes(const control& what) const;
    bool confirm(const sample_window& samples, slot_timing& found, int pilot_set);
    std::optional<control> read_control(int pilot_set);

    slot_layout d_layout;
    synchroniser d_finder;
    cfo_search d_cfo_search;
    receiver_model d_model;
    std::deque<heard_slot> d_lanes;
    heard_slot* d_lane = nullptr;
    size_t d_turns = 0, d_out = 0; // lanes that have been handed over; that still are
    std::vector<slot_measurements> d_queue; // a ring
    uint64_t d_finished = 0, d_learnt = 0;
    std::array<int, sender_count> d_present{};     // in so many slots in a row
    std::array<uint64_t, sender_count> d_epochs{}; // of the last record's senders
    clipping_meter d_clipping;
    audience d_audience;
    // With its slot's start.
    std::array<std::optional<std::pair<control, double>>, sender_count> d_last;
};

} // namespace gr::ldpcl
