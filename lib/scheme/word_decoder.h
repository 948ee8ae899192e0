// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/running_mean.h"
#include "lattice/point_decoder.h"
#include "scheme/received_slot.h"
#include <gnuradio/ldpcl/signal_set.h>

namespace gr::ldpcl {

enum class decoding_effort : uint8_t {
    batched,   //!< as in the paper: every word is tried, and the result taken as right
    selective, //!< only words that some code of this density could decode
    real_time  //!< the same; a failure is cut short, and a rare one retried with care
};

//! Decodes one kind of word. Its working memory is made at the first use.
class word_decoder
{
public:
    explicit word_decoder(signal_set::sptr signal,
                          decoding_effort effort = decoding_effort::real_time,
                          const decoder_options& options = {});

    const signal_model& model() const { return d_signal->model(); }
    //! For few losses; see needed_snr_db().
    double needed_db() const { return d_needed_db; }
    double margin_db(const received_word& word) const;
    bool has_hope(const received_word& word) const;
    //! Whether a little less noise could decide it.
    bool is_marginal(const received_word& word) const;

    //! Fills \p points, which mean nothing after a failure. Only the batched effort takes
    //! several words, which follow each other.
    bool decode(const received_word& word,
                span<int32_t> points,
                const int32_t* resolution = nullptr);
    //! Even a decoder that fails gets most digits right.
    void guess(const received_word& word,
               span<int32_t> point,
               const int32_t* resolution = nullptr);
    void modulate(span<const int32_t> point, span<float> word) const;

private:
    bool converges(std::optional<point_decoder>& decoder,
                   const decoder_options& options,
                   const observation& seen,
                   span<int32_t> points);

    signal_set::sptr d_signal;
    decoding_effort d_effort;
    decoder_options d_options;
    double d_needed_db;
    float d_least_snr;
    std::optional<point_decoder> d_decoder, d_thorough, d_guesser;
    std::vector<decode_status> d_status;
    static constexpr int loss_memory = 256; // words: enough to tell a share of 2%
    running_mean d_losses{ loss_memory };   // of the first decoder
};

} // namespace gr::ldpcl
