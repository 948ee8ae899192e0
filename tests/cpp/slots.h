// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/slot_receiver.h"
#include "phy/slot_writer.h"
#include "signals.h"

namespace gr::ldpcl {

//! A receiver that learns from each slot at once.
struct learning_receiver {
    explicit learning_receiver(const slot_layout& layout)
        : model(layout), measured(layout)
    {
    }

    void finish()
    {
        slot.measure(measured);
        model.learn(measured);
    }

    receiver_model model;
    slot_receiver slot{ model };
    slot_measurements measured;
};

//! The control field of a slot that has all of its blocks.
inline control full_slot(const slot_layout& layout, sender who, int number = 0)
{
    return { who,
             content::word,
             static_cast<uint8_t>((1 << layout.blocks) - 1),
             static_cast<uint16_t>(number) };
}

//! Fills a slot with Gaussian words, and returns those.
inline std::vector<std::vector<float>> write_words(const slot_layout& layout,
                                                   const control& what,
                                                   gaussian_source& random,
                                                   slot_writer& writer)
{
    std::vector<std::vector<float>> words;
    writer.begin(what);
    for (int block = 0; block < layout.blocks; block++)
        writer.put(block, words.emplace_back(random.word(layout.n)));
    return words;
}

//! The power in a sample of the white noise that gives a data element \p noise.
inline double sample_noise(const slot_layout& layout, double noise)
{
    return noise * layout.subcarrier_power * layout.fft_size;
}

} // namespace gr::ldpcl
