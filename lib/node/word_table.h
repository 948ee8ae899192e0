// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "lattice/point_decoder.h"
#include "phy/control_field.h"
#include "scheme/sum_splitter.h"

#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

//! How a control field names a split and its codebook.
word_id identify(const split& words, int waveform);

//! Decodes one kind of word. Its working memory is made at the first use.
class word_decoder
{
public:
    explicit word_decoder(signal_set::sptr signal);

    //! For few losses; see needed_snr_db().
    double needed_db() const { return d_needed_db; }
    double margin_db(float variance) const;

    //! Whether a little less noise could decide it.
    bool is_marginal(float variance) const
    {
        return margin_db(variance) > -4.5 && margin_db(variance) < 0;
    }

    //! False without a try where even the best code of this density would fail. The point
    //! then means nothing, as after any failure.
    bool decode(span<const float> word,
                float variance,
                span<int32_t> point,
                const int32_t* resolution = nullptr);

    void modulate(span<const int32_t> point, span<float> word) const;

private:
    signal_set::sptr d_signal;
    double d_needed_db;
    std::optional<point_decoder> d_decoder, d_thorough;
    running_mean d_losses{ 256 }; // of the first
};

//! All that a node needs for the words of one split.
struct word_kit {
    explicit word_kit(const ldpcl::split::sptr& split);

    ldpcl::split::sptr split;
    word_decoder whole, resolution, sum;
    std::optional<word_decoder> vestigial;
    ldpcl::resolver resolver;
    std::optional<sum_splitter> splitter; //!< made at the first use

    //! How its codebook differs from the plan's; empty if it does not.
    std::string foreign;
};

/*!
 * \brief Finds the words that a control field names: the plan's own, or any split of the
 * plan's codebook or of a preset of the same length.
 */
class word_table
{
public:
    explicit word_table(const radio_plan& plan);

    //! Null if this node cannot follow the sender; mismatch() then says why.
    std::shared_ptr<word_kit> find(const control& what, int waveform);

    //! Spares find() the time that it takes to make this split.
    void prepare(const split::sptr& words, int waveform);

    //! Of the last field; empty if it could be followed.
    const std::string& mismatch() const { return d_mismatch; }

private:
    struct entry {
        int waveform;
        word_id id;
        std::shared_ptr<word_kit> kit;
        std::string mismatch;
    };

    entry look_up(const word_id& id, int waveform) const;

    radio_plan d_plan;
    std::shared_ptr<word_kit> d_own;
    std::vector<entry> d_entries;
    std::string d_mismatch;
};

} // namespace gr::ldpcl
