// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mac_plan.h"
#include "phy/control_field.h"
#include "scheme/split_codec.h"
#include <gnuradio/ldpcl/radio_plan.h>

#include <fmt/format.h>

namespace gr::ldpcl {

//! How a control field names a split and its codebook; see mac_plan::table_mark.
word_id identify(const split& words, int waveform, uint16_t table_mark = 0);

//! For a status's mismatch.
template <typename Theirs, typename Ours>
std::string differing(const char* what, const Theirs& theirs, const Ours& ours)
{
    return fmt::format("the sender uses {} {}, and this node {}", what, theirs, ours);
}

/*!
 * \brief Finds the words that a control field names: the plan's own, or any split of the
 * plan's codebook or of a preset of the same length.
 */
class codec_table
{
public:
    //! Its codecs are prepared for that \p use, by so many \p workers.
    explicit codec_table(const radio_plan& plan,
                         size_t workers = 1,
                         const codec_use& use = {});

    //! False if this node cannot follow the sender; mismatch() then says why.
    bool find(const control& what, int waveform);
    //! Of that sender's last field that was found; null before any.
    const std::shared_ptr<split_codec>& codec(sender who) const { return d_latest[who]; }
    //! How its codebook differs from the plan's; empty if it does not.
    std::string foreign(const split_codec& codec) const;
    bool is_foreign(const split_codec& codec) const;
    //! For an adaptive link. Spares find() the time that it takes to make these splits,
    //! and makes it blame the sender's table for any others that it cannot follow.
    void prepare(const mac_plan& plan, int waveform);
    //! Whether that is the last field's mismatch.
    bool tables_differ() const;

    //! Of the last field; empty if it could be followed.
    const std::string& mismatch() const { return d_mismatch; }

private:
    struct entry {
        int waveform;
        word_id id;
        std::shared_ptr<split_codec> codec;
        std::string mismatch;
    };

    std::shared_ptr<split_codec> codec_for(const split::sptr& words) const;
    entry look_up(const word_id& id, int waveform) const;

    radio_plan d_plan;
    size_t d_workers;
    codec_use d_use;
    std::shared_ptr<split_codec> d_own;
    std::vector<entry> d_entries;
    size_t d_prepared = 0; // the first so many, which stay
    std::array<std::shared_ptr<split_codec>, sender_count> d_latest;
    std::string d_mismatch;
    std::optional<uint16_t> d_table_mark; // on an adaptive link
};

} // namespace gr::ldpcl
