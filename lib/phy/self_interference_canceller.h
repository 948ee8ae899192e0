// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/loop_finder.h"
#include "phy/slot_reader.h"

#include <boost/circular_buffer.hpp>

namespace gr::ldpcl {

/*!
 * \brief Keeps a full-duplex radio's slots until they come back as its self-interference,
 * or echo, and then has the receiver cancel them.
 *
 * The radio sends early by its loop delay, so an echo falls within the cyclic prefix of
 * the slot that it hears, and is one more sender, all of whose resource elements are
 * known.
 */
class self_interference_canceller
{
public:
    //! For a radio that sends \p delay slots ahead. \p loop_delay: the samples from
    //! sending to hearing, as far as they are known. A slot has up to so many \p
    //! elements.
    self_interference_canceller(int delay, int loop_delay, size_t elements);

    //! A slot is being sent; see slot_writer::samples(). Returns the place for its
    //! resource elements, which must be there before its echo is.
    grid&
    keep(const control& what, int waveform, const slot_timing& timing, complex image);

    //! The samples past the slot after the reader's in which an echo may have to be
    //! sought.
    int margin(const slot_reader& reader) const;

    //! Admits the echo that lies over the listener's slot, if there is one.
    void admit(slot_listener& listener, const sample_window& heard);

    //! For a radio that another tells when to send, so that its echo is on time: admits
    //! the slot of that \p number, if it sent one.
    void admit(uint16_t number, slot_receiver& receiver);

    //! Whether the echo over the slot last admitted, if it had one, lies where it should.
    bool is_on_time() const { return d_finder.found() && !is_off_time(); }
    //! If so, study() needs the listener and the samples as they are.
    bool is_off_time() const { return d_off_time != nullptr; }

    //! For a slot that has settled, and whose echo is on time. A recording holds the echo
    //! of what was sent when it was made, and a replay need not arrive at the same
    //! report. So if the echo is not as expected, this goes by its own control field.
    static void verify(heard_slot& heard, sender self);

    //! Call it when done with that slot: it loads the receiver again if the echo was off
    //! time, to learn the transmitter's image all the same.
    void study(slot_listener& listener, const sample_window& heard);

    //! As given, until the echo shows that to be wrong.
    int loop_delay() const { return d_loop_delay; }
    //! Whether to send mirrored, so that the echo is as those that \p listener hears.
    //! Without an echo, the mirror is taken to be in this radio's receiver.
    bool sends_mirrored(const slot_listener& listener) const
    {
        return d_loop_mirrors && *d_loop_mirrors != listener.timing().mirrored;
    }
    const loop_finder& loop() const { return d_finder; }

private:
    struct sent_slot {
        int waveform = 0;
        control what;
        slot_timing timing;
        complex image = 0; // that was made up for
        grid elements;
    };

    void
    find_loop(const sent_slot& sent, slot_listener& listener, const sample_window& heard);
    static void admit(const sent_slot& sent, slot_receiver& receiver);

    int d_loop_delay;
    std::optional<bool> d_loop_mirrors;
    loop_finder d_finder;
    std::vector<sent_slot> d_store;
    size_t d_stored = 0;
    boost::circular_buffer<const sent_slot*> d_due;
    const sent_slot* d_off_time = nullptr;
    std::vector<complex> d_samples;
};

} // namespace gr::ldpcl
