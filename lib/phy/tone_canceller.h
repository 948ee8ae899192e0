// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "phy/tone_probe.h"

#include <boost/container/static_vector.hpp>

namespace gr::ldpcl {

/*!
 * \brief Finds tones in what a slot's known signals leave, and subtracts them: spurs,
 * and the senders' carrier leakage.
 *
 * A tone between two bins leaks into all others, and a spread block feels their sum, so
 * weighing bins down is not enough. Each tone has a Kalman filter for its amplitude and a
 * loop for its frequency. The layout must outlive it.
 */
class tone_canceller
{
public:
    static constexpr size_t most_tones = 10;

    explicit tone_canceller(const slot_layout& layout);

    //! Takes out each tone as the earlier slots predict it, unless that does harm.
    void subtract(const slot_timing& timing, grid& heard);

    /*!
     * \brief Corrects that from this slot. A precision is 1 over a cell's variance.
     *
     * Returns whether a tone was so far off that the channels should be fitted again.
     */
    bool refine(const grid_powers& precisions, grid& residual, grid& heard);

    //! Takes up the receiver's offset at once, if that shows. Call it only where the
    //! offset may have changed: a sender's carrier leakage can pass for it.
    void watch_offset(const grid_powers& precisions, const grid& residual);

    //! Does subtract() over, with the tones as they are known now.
    void subtract_again(grid& heard);

    //! What has been taken off the next slots' samples, as the receiver's offset.
    void set_offset(complex offset);

    //! Call it at the end of each slot that was heard.
    void remember();

    //! Goes back to the tones and the offset of two such slots ago, as a receiver's \p
    //! gain would have changed them since. undo_scaling() returns to the present ones.
    void scale(float gain);
    void undo_scaling() { d_tones = d_unscaled; }

    //! Looks for new tones where a column's weight is low, and returns the column of one
    //! that it found. Call it when all is known of the slot that will be.
    std::optional<int>
    search(span<const float> weights, const grid_powers& precisions, grid& residual);

    size_t count() const { return d_tones.size(); }
    //! In cycles a sample, as the radio hears it.
    double frequency(size_t tone) const { return d_tones[tone].frequency; }

private:
    static constexpr int aliases = 9, trials = 241, most_candidates = 5;

    struct tone : tone_line {
        tone_line subtracted = {};
        complex first_amplitude = 0;     // as subtracted from the first stretch
        double variance = 0, growth = 0; // of the amplitude's error, and in each stretch
        running_mean foresight{ 24 };    // how much noise the prediction saves
        std::array<float, aliases> snrs{}; // summed, for frequencies a cycle a slot apart
        int slots = 0;
        bool is_offset = false; // the receiver's own, which stays at frequency 0
    };
    using tones = boost::container::static_vector<tone, most_tones>;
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

    complex follow(tone& one, const tone_probe::measurement& total, double time) const;
    tone* offset_tone();
    void scan(double middle,
              double step,
              span<float> snrs,
              const grid_powers& precisions,
              const grid& cells);
    void check_aliases(tone& one, const grid_powers& precisions, grid& residual);
    tone measured(double frequency, const grid_powers& precisions, const grid& cells);
    bool
    promote(const candidate& one, const grid_powers& precisions, const grid& residual);
    void nominate(span<const float> weights);

    const slot_layout& d_layout;
    tone_probe d_probe;
    double d_alias_step;
    tones d_tones, d_unscaled;
    complex d_offset = 0;
    std::array<std::pair<tones, complex>, 2> d_earlier; // each with its offset
    bool d_cleared = false;                             // in this slot
    boost::container::static_vector<candidate, most_candidates> d_candidates;
    grid d_untouched;
    std::vector<uint64_t> d_examined; // until this slot, for each column
    uint64_t d_slots = 0;
};

} // namespace gr::ldpcl
