// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "node/cue_queue.h"
#include "node/radio_node.h"
#include "node/relay_loop.h"
#include "node/slot_counter.h"

namespace gr::ldpcl {

/*!
 * \brief The listening half of a radio that has no scheme of its own. It reads slots, and
 * gives a record for each place of the stream, heard or not.
 *
 * Place 0 is the source's first slot after its opening. A stream that the source begins
 * later follows on.
 */
class port_node final : public radio_node
{
public:
    //! A relay has a \p loop, and the \p cues that it has posted, which must outlive it.
    port_node(const radio_plan& plan,
              relay_loop* loop,
              const cue_queue* cues = nullptr,
              int threads = 1);
    ~port_node() override { stop_workers(); }

    //! Fills the record of the next place, or else takes a step(). Empty once the samples
    //! are used up, and otherwise the records filled: 1 or 0.
    std::optional<size_t> next(const slot_record& record);
    bool holds_blocks() const override { return d_given < d_places; }
    //! Of the next place that next() fills.
    int64_t place() const { return d_given; }
    //! For the relay's sending half, from the last call of next().
    std::optional<relay_cue> take_cue() { return std::exchange(d_cue, std::nullopt); }

    const std::string& mismatch() const override;

private:
    //! What was so when a slot began.
    struct lane_state {
        double start = 0;
        bool echo_is_on_time = false, echo_is_off_time = false;
        relay_sender::target where{};
        uint32_t report = 0;
    };

    void begin(slot_turn& turn) override;
    void decode(const slot_turn& turn) override;
    burst_parts answer(const slot_turn& turn) override;
    bool can_read_ahead(uint16_t number, size_t open) const override;
    void flush() override;
    void describe(double sample_rate, radio_status& status) const override;

    bool is_of_plan(int waveform);
    bool note_fields(const heard_slot& heard);
    void keep(slot_receiver& slot, int64_t place);
    void cue(uint16_t number, const lane_state& own, int64_t place);

    radio_plan d_plan;
    source_schedule d_schedule;
    relay_loop* d_loop;
    const cue_queue* d_cues;
    slot_reader& d_reader;
    slot_counter d_counter;
    std::vector<lane_state> d_lanes;
    bool d_echo_is_off_time = false;    // in the last slot that began
    std::byte* d_next_record = nullptr; // during next()
    std::vector<std::byte> d_waiting;   // for a slot that follows some that were lost
    std::optional<int64_t> d_waiting_place;
    int64_t d_first_place = 0; // of the source's present stream
    int64_t d_places = 0, d_given = 0;
    std::optional<relay_cue> d_cue;
    bool d_cueing = false, d_ended = false;
    bool d_has_stream = false; // it has heard more of the present one than its end
    std::string d_foreign;
    std::shared_ptr<split_codec> d_codec; // which that is about
    uint64_t d_blocks = 0;
};

} // namespace gr::ldpcl
