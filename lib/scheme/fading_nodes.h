// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/point_decoder.h"
#include "scheme/chain_decoder.h"
#include "scheme/split_impl.h"

#include <gnuradio/ldpcl/plan.h>

// The relay and the destination of the one-way scheme in block fading. Each knows the
// gains of what it hears, and no more. Each thread needs its own.

namespace gr::ldpcl {

//! Decodes one block at a time, and spares itself those that no code could decode.
class lone_decoder
{
public:
    lone_decoder(signal_set::sptr signal, const decoder_options& options);

    bool has_hope(float gain, float variance) const
    {
        return gain * gain > d_least * variance;
    }

    //! Returns whether it converged.
    bool decode(const observation& seen, span<int32_t> point);

private:
    signal_set::sptr d_signal;
    float d_least; // SNR
    point_decoder d_decoder;
};

//! The word, of power 1, that a relay sends for a point that it has decoded.
class word_maker
{
public:
    explicit word_maker(const split::sptr& words);

    void make(span<const int32_t> point, span<float> word);

private:
    split::sptr d_split;
    resolver d_resolver;
    point_limiter d_limiter;
    std::vector<int32_t> d_point;
};

class fading_relay
{
public:
    fading_relay(const one_way_plan& plan, const decoder_options& options);

    //! \p word is silence if it fails.
    bool forward(span<const float> heard, float gain, float variance, span<float> word);

private:
    lone_decoder d_decoder;
    word_maker d_words;
    std::vector<int32_t> d_point;
};

/*!
 * \brief The destination. It decodes whatever the gains allow, subtracts that, and tries
 * again.
 *
 * A block may come from the direct link alone, from its two copies combined if the split
 * is "whole", or else from its resolution and its vestigial word. A decoded block gives
 * the relay's word too. The samples must show whether the relay was silent.
 *
 * A block that fails leaves the relay's word over the next, and that over the next. Once
 * one of them is decoded after all, the others follow backward. So a block is kept for
 * the plan's latency.
 */
class fading_decoder
{
public:
    fading_decoder(const one_way_plan& plan, const decoder_options& options);

    //! Forgets all. \p midway: the first D slots may hold words for earlier blocks.
    void restart(bool midway);

    //! Takes a slot, and the gains of source and relay in it.
    void push(span<const float> samples, float source, float relay);

    //! The stream ends; the source was silent in its last D slots.
    void flush();

    //! The next block that it has done with: at least D slots later, and not before its
    //! chain has ended.
    struct verdict {
        span<const int32_t> point; //!< valid until the next call
        bool decoded;
    };
    std::optional<verdict> pop();

private:
    struct slot {
        std::vector<float> rest;                // less what is known
        float source = 0, relay = 0;            // 0 once subtracted
        std::vector<int32_t> point, resolution; // of the source's block
        bool decoded = false, resolved = false, cancelled = false;
        std::array<float, 4> tried{}; // the best SNR of each attempt
    };
    enum attempt : uint8_t { directly, by_copies, resolving, completing };

    slot& at(size_t number) { return d_slots[number % d_slots.size()]; }
    double odds_of_relay(const slot& one) const;
    bool tries(lone_decoder& decoder,
               slot& one,
               attempt kind,
               const observation& seen,
               span<int32_t> point);
    observation combined(const slot& one, const slot* later);
    bool cancel_relay(slot& one, slot& later);
    bool improve(size_t block);
    void settle(size_t block);

    split::sptr d_split;
    size_t d_n, d_delay, d_chain, d_patience;
    lone_decoder d_whole, d_resolution;
    std::optional<lone_decoder> d_vestigial;
    word_maker d_words;
    std::vector<slot> d_slots;
    size_t d_pushed = 0, d_start = 0; // slots; the first of this chain
    size_t d_next = 0, d_ready = 0;   // blocks to pop
    bool d_midway = false;
    std::vector<size_t> d_to_try;
    std::vector<float> d_word;
};

} // namespace gr::ldpcl
