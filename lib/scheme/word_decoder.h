// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "lattice/point_decoder.h"
#include "scheme/received_slot.h"
#include "scheme/work_place.h"
#include <gnuradio/ldpcl/signal_set.h>

namespace gr::ldpcl {

enum class decoding_effort : uint8_t {
    batched,   //!< as in the paper: every word is tried, and the result taken as right
    selective, //!< only words that some code of this density could decode
    real_time, //!< the same; a failure is cut short, and a rare one retried with care
    hasty      //!< the same without that retry, where hybrid ARQ mends a block for less
};

//! Decodes one kind of word. Its working memory is made at the first use, unless it
//! is prepared.
class word_decoder
{
public:
    explicit word_decoder(signal_set::sptr signal,
                          decoding_effort effort = decoding_effort::real_time,
                          const decoder_options& options = {});
    word_decoder(word_decoder&&) = default;
    word_decoder& operator=(word_decoder&&) = default;

    //! For another thread: it has its own working memory, but the same record of losses.
    word_decoder twin() const;
    void prepare(bool guesses);
    void set_phase(size_t phase) { d_phase = phase; }

    const signal_model& model() const { return d_signal->model(); }
    //! For few losses; see needed_snr_db().
    double needed_db() const { return d_needed_db; }
    double margin_db(const received_word& word) const;
    bool has_hope(const received_word& word) const;
    //! Whether a little less noise could decide it.
    bool is_marginal(const received_word& word) const;

    //! Whether it is decoded so often that a try costs less than a refinement.
    bool is_likely(const received_word& word) const;

    //! Whether it could lose fewer words for that gain.
    bool profits_from(const refining_gain& gain) const;

    //! Fills \p points, which mean nothing after a failure. Only the batched effort takes
    //! several words, which follow each other.
    bool decode(const received_word& word,
                span<int32_t> points,
                const int32_t* resolution = nullptr);
    //! The two halves of decode(), between which a word that has failed may be improved
    //! and attempted again. Only the second counts a loss, and may retry with care.
    bool attempt(const received_word& word,
                 span<int32_t> points,
                 const int32_t* resolution = nullptr);
    bool conclude(bool decoded,
                  const received_word& word,
                  span<int32_t> points,
                  const int32_t* resolution = nullptr);
    //! Even a decoder that fails gets most digits right.
    void guess(const received_word& word,
               span<int32_t> point,
               const int32_t* resolution = nullptr);
    void modulate(span<const int32_t> point, span<float> word) const;

private:
    word_decoder(const word_decoder&) = default;

    enum kind : uint8_t { usual, thorough, guessing, kinds };
    //! Each phase has its own, so none depends on how the slots were shared out.
    using loss_records = std::vector<running_mean>;

    bool cuts_short() const { return d_effort >= decoding_effort::real_time; }
    point_decoder& decoder(kind which);
    bool converges(kind which,
                   const received_word& word,
                   const int32_t* resolution,
                   span<int32_t> points);

    signal_set::sptr d_signal;
    decoding_effort d_effort;
    decoder_options d_options;
    double d_needed_db;
    float d_least_snr;
    std::array<std::shared_ptr<point_decoder>, kinds> d_decoders;
    std::vector<decode_status> d_status;
    std::shared_ptr<loss_records> d_losses; // of the usual decoder
    size_t d_phase = 0;
};

} // namespace gr::ldpcl
