// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include <gnuradio/ldpcl/plan.h>

namespace gr::ldpcl {

// A one-way plan's relay and destination on the fading channel. Each knows the gains of
// what it hears, and no more. Each thread needs its own.

class fading_relay
{
public:
    static std::unique_ptr<fading_relay> make(const one_way_plan& plan,
                                              const decoder_options& options);
    virtual ~fading_relay() = default;

    //! \p word has a power of 1, or is silence.
    virtual void
    forward(span<const float> heard, float gain, float variance, span<float> word) = 0;
    //! For one that compresses, in place of the plan's.
    virtual void set_step(double /*step*/) {}
};

class fading_decoder
{
public:
    struct verdict {
        span<const int32_t> point; //!< a guess, unless it was decoded
        bool decoded;
    };

    static std::unique_ptr<fading_decoder> make(const one_way_plan& plan,
                                                const decoder_options& options);
    virtual ~fading_decoder() = default;

    //! Forgets all. \p midway: the first D slots may hold words for earlier blocks.
    virtual void restart(bool midway) = 0;
    //! Takes a slot, and the gains of source and relay in it. Then pop() all that there
    //! is.
    virtual void push(span<const float> samples, float source, float relay) = 0;
    //! The stream ends; the source was silent in its last D slots.
    virtual void flush() = 0;
    //! The next block that it has done with, at least D slots later.
    virtual std::optional<verdict> pop() = 0;
};

} // namespace gr::ldpcl
