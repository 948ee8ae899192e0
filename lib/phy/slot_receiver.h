// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/channel_estimator.h"
#include "phy/control_field.h"
#include "phy/delay_profile.h"
#include "phy/distortion_canceller.h"
#include "phy/equaliser.h"
#include "phy/level_history.h"
#include "phy/noise_map.h"
#include "phy/tone_canceller.h"

#include <deque>

namespace gr::ldpcl {

//! What a receiver has measured of one sender, over its latest slots.
struct sender_levels {
    running_mean power{ 32 }, noise{ 32 }; //!< in a data cell
    running_mean sinr_db{ 32 };            //!< equalised, were it alone on the air
};

/*!
 * \brief Takes one slot apart: its senders' channels, their words, and the noise.
 *
 * For each slot: load(); admit() whoever is there; settle(); then equalise() and know()
 * blocks in any order, and cancel() a sender whose blocks are known; at last finish().
 * The layout must outlive it.
 */
class slot_receiver
{
public:
    explicit slot_receiver(const slot_layout& layout);

    //! \p samples begin at the timing's first sample. A tile is enough for
    //! read_control().
    void load(span<const complex> samples, const slot_timing& timing);

    //! See tone_canceller::set_offset().
    void set_offset(complex offset) { d_tones.set_offset(offset); }

    std::optional<control> read_control(int seat);
    //! For a sender that is too weak for that: see control_field::read().
    std::optional<control> read_control(const control& expected);

    void admit(const control& what);
    //! For this radio's own slot, all of which is known. See slot_writer::samples().
    void
    admit_echo(const control& what, const grid& cells, double carrier, complex image);

    //! For one that is admitted: see slot_writer::precode().
    void precode(sender who, span<const complex> weights);

    //! Estimates the channels of those admitted; settle() also follows the tones.
    void refit();
    void settle();

    //! Null unless admitted.
    const control* heard(sender who) const;

    /*!
     * \brief Estimates a block that is not known. Returns the variance of its error, with
     * the others' unknown blocks as noise.
     *
     * That of both ends is the sum of their precoded blocks, at a power of 1. What their
     * channels differ by counts as noise.
     */
    float equalise(sender who, size_t block, span<float> word);
    //! Subtracts a block, given as a word of power 1.
    void know(sender who, size_t block, span<const float> word);
    bool knows(sender who, size_t block) const
    {
        return (d_links[who].known >> block & 1) != 0;
    }

    //! True of a sender that is not heard.
    bool knows_all(sender who) const
    {
        return !d_links[who].what || d_links[who].known == d_links[who].what->blocks;
    }
    bool knows_any(sender who) const { return d_links[who].known != 0; }

    /*!
     * \brief Subtracts the sender's distortion, in place of what an earlier call did.
     *
     * Unknown blocks are taken as equalised, which is good enough for so weak an echo of
     * them. Returns false if the sender is too weak to have any that matters.
     */
    bool cancel(sender who);

    //! Learns from the slot.
    void finish();
    ofdm& modem() { return d_ofdm; }
    //! For when the timing has moved.
    void forget_channels();
    void forget_channel(sender who);

    //! A row of the channel in the middle of the slot.
    span<const complex> channel(sender who) const;
    //! What equalise() last gave in this slot; empty before that.
    span<const float> latest_word(sender who) const { return d_links[who].word; }
    //! How far the sender's carrier is from the timing's, in cycles a sample.
    double carrier_error(sender who) const;
    const delay_profile& profile(sender who) const { return d_links[who].profile; }
    const sender_levels& levels(sender who) const { return d_links[who].levels; }
    //! In this slot.
    float power(sender who) const;
    double sinr_db(sender who) const; //!< equalised, were it alone on the air
    float noise(sender who) const { return d_links[who].estimator->noise(); }
    //! What is left in the data cells, which is noise if no word is unknown.
    float noise_in_data_cells() const;
    //! How often the receiver's gain has stepped far, after which levels start afresh.
    uint64_t gain_steps() const { return d_gain_steps; }
    complex image(sender who) const { return d_links[who].distortion.image(); }

private:
    struct link {
        link(const slot_layout& layout, std::unique_ptr<channel_estimator> estimator);

        //! What its words go through.
        const grid& gain() const
        {
            return precoder.empty() ? estimator->response() : precoded;
        }

        std::optional<control> what;
        std::vector<complex> precoder; // empty for none
        grid precoded;                 // the channel times that
        uint8_t known = 0;             // blocks
        double carrier = 0;
        complex image_correction = 0;
        grid sent; // as far as it is known
        grid distorted;
        bool cancelled = false; // so that is subtracted
        std::vector<float> word;
        std::unique_ptr<channel_estimator> estimator;
        distortion_canceller distortion;
        delay_profile profile;
        sender_levels levels;
        level_history history;
        bool was_absent = false; // from the last slot
    };

    const seat& seat_of(sender who) const;
    std::optional<control> read_control(int seat, span<const float> weights);
    float equalise_sum(size_t block, span<float> word);
    void subtract(sender who, size_t block, span<const float> word, float amplitude);
    void update_residual();
    void fill_noise(float level, const link* wanted, bool with_excess);
    float fill_precisions(bool with_excess);
    void map_noise(float level);
    equaliser::view view_of(sender who);
    const grid& guess(sender who);
    void measure(sender who);
    float least_noise() const;
    void refit_afresh();
    std::optional<float> level_change() const;
    bool offset_may_jump() const;
    void scale_tones();
    bool gain_has_stepped() const;
    void remember_levels();

    const slot_layout& d_layout;
    ofdm d_ofdm;
    control_field d_control;
    spreader d_spreader;
    equaliser d_equaliser;
    noise_map d_noise_map;
    tone_canceller d_tones;
    std::deque<link> d_links;
    slot_timing d_timing;
    grid d_heard, d_residual; // the same, less what is known
    grid d_guessed;
    grid_powers d_noise;
    std::vector<complex> d_row;
    std::vector<float> d_even; // a weight of 1 for each column
    std::vector<float> d_column_sums;
    uint64_t d_gain_steps = 0;
    bool d_residual_is_stale = true;
    std::optional<sender> d_noise_is_for;
};

} // namespace gr::ldpcl
