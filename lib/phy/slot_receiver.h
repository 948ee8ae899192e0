// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/channel_estimator.h"
#include "phy/control_field.h"
#include "phy/distortion_canceller.h"
#include "phy/equaliser.h"
#include "phy/interference_map.h"
#include "phy/receiver_model.h"
#include "phy/slot_record.h"
#include "phy/tone_canceller.h"

namespace gr::ldpcl {

/*!
 * \brief Takes one slot apart: its senders' channels, their words, and the noise.
 *
 * For each slot: load(); admit() whoever is there; settle(); then equalise() and know()
 * blocks in any order, and cancel() a sender whose blocks are known; at last measure().
 *
 * A slot is studied, for the model to learn all that it can, unless it is skimmed.
 *
 * It is only working memory: what it gives depends on the samples and the model alone,
 * and it never changes the model, which must outlive it.
 */
class slot_receiver
{
public:
    //! Slots of which one is studied whatever happens. No schedule has this period.
    static constexpr int study_period = 31;

    explicit slot_receiver(const receiver_model& model);

    //! \p samples begin at the timing's first sample. A tile is enough for
    //! read_control(). \p offset has been taken off them, as the receiver's.
    void load(span<const complex> samples, const slot_timing& timing, complex offset = 0);

    //! Takes up a slot that was saved, with its senders and their channels. It need not
    //! settle again, unless it is to be measured.
    void load(const const_slot_record& record);
    //! For a slot that has settled. All but those \p senders must be known.
    void save(const slot_record& record, span<const sender> senders);

    //! The sender has been absent too lately for the model to know what it leaks now.
    void note_absence(sender who) { d_links[who].was_absent = true; }

    std::optional<control> read_control(int pilot_set);
    //! For a sender that is too weak for that: see control_field::read().
    std::optional<control> read_control(const control& expected);

    void admit(const control& what);
    //! For this radio's own slot, all of which is known. See slot_writer::samples().
    void admit_self_interference(const control& what,
                                 const grid& elements,
                                 double cfo,
                                 complex image);
    //! Reads the control field of this radio's own slot, and goes by that if another was
    //! admitted, or none. Returns whether it did; the channels must then be fitted again.
    bool amend_self_interference(sender who);

    //! For one that is admitted: see slot_writer::precode().
    void precode(sender who, span<const complex> weights);

    //! Leaves out what only serves to learn slow things, if the slot is as usual and
    //! the model has settled. Call it before settle(), which may take it back.
    void skim();
    bool is_studied() const { return d_studies; }

    //! Estimates the channels of those admitted; settle() also follows the tones, and
    //! weighs down what interference has hit.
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
    //! For an end: lets clean_noise() count cancel() as done. False if the slot is
    //! studied, or the model cannot tell what that would gain.
    bool defer_cancelling(sender who);
    //! Whether cancel() would take the relay's distortion out, and has not yet.
    bool holds_distortion() const;
    /*!
     * \brief In a few slots, measures this receiver's image on the source's signal.
     *
     * A flat echo shows only the sum of a relay's two images, so the one that it corrects
     * in sending would wander.
     */
    void study_own_image();

    //! For the model to learn from. Only channel() and what follows it last past this.
    void measure(slot_measurements& measured);
    //! The same for a slot of which only cancel() has made sense.
    void measure_distortion(slot_measurements& measured) const;

    ofdm& modem() { return d_ofdm; }
    //! A row of the channel in the middle of the slot.
    span<const complex> channel(sender who) const;
    //! One that equalise() gave in this slot; empty before that.
    span<const float> latest_word(sender who) const { return d_links[who].word; }
    float power(sender who) const;
    float noise(sender who) const { return d_links[who].estimator->noise(); }
    //! As it would be once the relay's distortion is cancelled, and any that was
    //! deferred.
    float clean_noise(sender who) const;
    //! Equalised, were it alone on the air, in that noise.
    double sinr_db(sender who) const { return sinr_db(who, clean_noise(who)); }
    double sinr_db(sender who, float noise) const;
    //! By another transmitter. Only the link's waveforms are screened for that.
    interference_hit hit() const;
    //! The SINR to choose a rate by. A slot that is hit says nothing of it, unless most
    //! are.
    std::optional<double> level_db(sender who) const;

private:
    struct link {
        link(const slot_layout& layout, const channel_model& channel);

        //! What its words go through.
        const grid& gain() const
        {
            return precoder.empty() ? estimator->response() : precoded;
        }

        std::optional<control> what;
        std::vector<complex> precoder; // empty for none
        grid precoded;                 // the channel times that
        uint8_t known = 0;             // blocks
        double cfo = 0;
        complex image_correction = 0;
        grid sent;                 // as far as it is known
        bool lacks_pilots = false; // so that is still the last slot's
        grid distorted;
        bool cancelled = false; // so that is subtracted
        bool deferred = false;
        std::optional<float> relief, own_relief; // see sender_measurements
        bool was_absent = false;
        std::vector<float> word;
        std::unique_ptr<channel_estimator> estimator;
        distortion_sums distortion; // as this slot shows it
    };

    void begin_slot(const slot_timing& timing, complex offset);
    const pilot_set& pilot_set_of(sender who) const;
    std::optional<control> read_control(int pilot_set, span<const float> weights);
    float equalise_sum(size_t block, span<float> word);
    void subtract(sender who, size_t block, span<const float> word, float amplitude);
    void write_pilots();
    void screen();
    void map_interference();
    void update_residual();
    void fill_noise(float level, const link* wanted, bool with_excess);
    float fill_precisions(bool with_excess);
    equaliser::view view_of(sender who);
    const grid& guess(sender who);
    bool shows_distortion(sender who) const;
    bool relay_has_words() const;
    std::optional<known_signal> bare_distortion(sender who);
    void measure(sender who, sender_measurements& measured) const;
    void measure_noise(slot_measurements& measured);
    float least_noise() const;
    void discard_fits();
    void refit_afresh();
    std::optional<float> level_change() const;
    bool offset_may_jump() const;
    void scale_tones();

    const receiver_model& d_model;
    const slot_layout& d_layout;
    ofdm d_ofdm;
    control_field d_control;
    dft_spreader d_spreader;
    equaliser d_equaliser;
    distortion_canceller d_distortion;
    tone_canceller d_tones;
    interference_map d_interference;
    std::deque<link> d_links;
    slot_timing d_timing;
    grid d_heard, d_residual; // the same, less what is known
    grid d_guessed;
    grid_powers d_noise;
    std::vector<float> d_even; // a weight of 1 for each column
    std::optional<sender> d_leader;
    bool d_studies = true, d_residual_is_stale = true;
    std::optional<sender> d_noise_is_for;
};

} // namespace gr::ldpcl
