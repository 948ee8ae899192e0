// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/lattice.h"

#include <gnuradio/ldpcl/signal_set.h>

#include <functional>

namespace gr::ldpcl {

//! How a set of points is sent, and all that a receiver may assume about them.
struct signal_model {
    std::shared_ptr<const ldpcl::lattice> lattice;
    float scale = 1;
    float offset = 0;

    //! The samples are near Gaussian, so MMSE scaling helps.
    bool gaussian = false;

    //! If given, coordinate i lies in [-edges[i], edges[i] - 1].
    std::vector<float> edges;

    //! If given, coordinate i is a multiple of known[i] wherever that is positive.
    std::vector<float> known;
    static constexpr float known_zero = 1e9f; //!< no other multiple is in reach

    //! The samples carry resolution + vestigial word, the latter in step * lattice.
    bool vestigial = false;
    int step = 1;

    //! If given, a resolution word only names a point, which is what the samples carry.
    //! This makes a function from the one to the other, for one thread.
    using word_reader = std::function<void(const int32_t* word, int32_t* point)>;
    std::function<word_reader()> make_word_reader;

    //! If given, a vestigial word that fails is tried again as a whole word of this set.
    std::shared_ptr<const signal_model> direct;

    size_t n() const { return lattice->n(); }

    //! out = onto + amplitude * x; \p onto may be null, or equal to \p out.
    void modulate(const int32_t* points,
                  float amplitude,
                  const float* onto,
                  float* out,
                  size_t blocks) const;

    static constexpr size_t usual_symbols =
        500'000; //!< for a power within about 0.006 dB

    //! Sets the scale from the measured power of \p draw(index, point)'s points.
    void normalise(const std::function<void(uint64_t, int32_t*)>& draw,
                   size_t symbols = usual_symbols);
};

signal_set::sptr make_signal_set(signal_model model);

} // namespace gr::ldpcl
