// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/tone.h"

namespace gr::ldpcl {

//! Finds tones in what slots' known signals leave, and follows them from slot to slot.
//! The layout must outlive it.
class tone_tracker
{
public:
    explicit tone_tracker(const slot_layout& layout);

    const tone_set& tones() const { return d_set; }
    //! As they were after the slot before the last.
    const tone_set& earlier() const { return d_earlier; }

    void learn(const tone_measurements& measured);
    //! For a copy of \p original, which is only read. Its candidates change only in
    //! search().
    void catch_up(const tone_tracker& original, bool has_searched)
    {
        d_set = original.d_set;
        d_earlier = original.d_earlier;
        d_discoveries = original.d_discoveries;
        if (has_searched)
            d_candidates = original.d_candidates;
    }

    /*!
     * \brief Looks for new tones where a column's weight is low, and checks the
     * frequencies of the old. Returns the column of one that it found.
     *
     * The \p residual is that of the slot just learnt, whose tones must be the present
     * ones. A precision is 1 over a resource element's variance.
     */
    std::optional<int> search(const slot_timing& timing,
                              span<const float> weights,
                              const grid_powers& precisions,
                              grid& residual);
    //! Whether search() is in the middle of something, and so wants every slot.
    bool is_searching() const;
    //! Counts the tones that it has found, or moved to another frequency.
    uint64_t discoveries() const { return d_discoveries; }

private:
    //! Frequencies round a column: four to a cycle a slot, over the longest slot's
    //! subcarrier.
    static constexpr int trials = 241, most_candidates = 5;

    struct candidate {
        int column = 0, slots = 0;
        double frequency = 0;             // of the middle trial
        std::array<float, trials> snrs{}; // summed over the slots

        const float* best() const
        {
            return std::max_element(&snrs[1], &snrs[trials - 1]);
        }
        float mean_snr() const { return *best() / static_cast<float>(slots); }
    };

    bool has_room_at(double frequency) const;
    void scan(double middle,
              double step,
              span<float> snrs,
              const grid_powers& precisions,
              const grid& elements);
    std::optional<double>
    better_alias(tracked_tone& one, const grid_powers& precisions, const grid& elements);
    std::optional<double> better_neighbour(const tracked_tone& one,
                                           const grid_powers& precisions,
                                           const grid& elements);
    void
    check_frequency(tracked_tone& one, const grid_powers& precisions, grid& residual);
    tracked_tone
    discover(double frequency, const grid_powers& precisions, const grid& elements);
    bool
    promote(const candidate& one, const grid_powers& precisions, const grid& residual);
    void nominate(span<const float> weights);

    const slot_layout& d_layout;
    tone_probe d_probe;
    tone_set d_set, d_last, d_earlier;
    boost::container::static_vector<candidate, most_candidates> d_candidates;
    std::vector<uint64_t> d_examined; // until this slot, for each column
    uint64_t d_slots = 0, d_discoveries = 0;
};

} // namespace gr::ldpcl
