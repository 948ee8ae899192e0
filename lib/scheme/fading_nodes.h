// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/fading_slot.h"
#include "scheme/markov_destination.h"
#include "scheme/markov_relay.h"
#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

// The one-way scheme's relay and destination on the fading channel. Each knows the gains
// of what it hears, and no more. Each thread needs its own.

class fading_relay
{
public:
    fading_relay(const one_way_plan& plan, const decoder_options& options);

    //! \p word is silence if it fails.
    bool forward(span<const float> heard, float gain, float variance, span<float> word);

private:
    std::shared_ptr<split_codec> d_codec;
    markov_relay d_relay;
    std::vector<int32_t> d_point;
};

/*!
 * \brief The destination.
 *
 * A block that fails leaves the relay's word over the next, and that over the next. Once
 * one of them is decoded after all, the others follow backward. So slots are kept for the
 * plan's latency.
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
    //! The next block that it has done with, at least D slots later.
    std::optional<received_block> pop() { return d_destination.next(); }

private:
    size_t d_delay, d_chain;
    std::shared_ptr<split_codec> d_codec;
    std::vector<fading_slot> d_slots;
    markov_destination d_destination;
    size_t d_place = 0; // of the next slot, in its chain if there are any
    bool d_midway = false;
};

} // namespace gr::ldpcl
