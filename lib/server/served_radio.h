// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/room.h"
#include "server/socket_link.h"

#include <map>

namespace gr::ldpcl {

//! The far side of a virtual USRP's cable: it turns a device's messages into what one of
//! a room's radios does, and back.
class served_radio
{
public:
    //! The room must outlive it, or its next enter().
    served_radio(room& place, scenario::node which, const scenario::radio& flaws);
    served_radio(const served_radio&) = delete;
    served_radio& operator=(const served_radio&) = delete;

    scenario::node which() const { return d_which; }
    bool has_rate() const { return d_settings && d_settings->sample_rate > 0; }
    wire::tick tick() const;

    //! Goes on in another room, where its clock goes on too.
    void enter(room& place);
    //! Its host has gone: it drops what it has not sent.
    void switch_off() { usrp().outgoing.clear(usrp().played()); }

    void apply(const wire::settings& wanted);
    void apply(const wire::stream& command);
    void apply(const wire::idle& state) { d_host_is_full = state.is_full; }
    void send(const wire::sent& packet, span<const uint32_t> samples);
    //! When a packet is to leave, on the air's clock.
    int64_t time_of(const wire::sent& packet) const;

    //! Call it after each step of the room.
    void follow();
    //! Writes all that is due to the host, and a tick.
    void tell(socket_link& host);

private:
    emulated_radio& usrp() const { return (*d_room)[d_which]; }
    int64_t now() const { return d_room->sample_now(d_which); }
    double place_of(radio_time time) const;
    void note(wire::report::event what, int64_t due, bool timed = true);
    void tell_samples(socket_link& host);

    room* d_room;
    scenario::node d_which;
    scenario::radio d_flaws;
    std::optional<wire::settings> d_settings;
    std::optional<uint64_t> d_stream, d_late_stream;
    int64_t d_expected = 0; // the stream's next sample
    bool d_host_is_full = false;
    uint64_t d_received = 0;                        // samples
    std::multimap<int64_t, wire::report> d_reports; // by when they are due
    std::vector<complex> d_samples;
    std::vector<uint32_t> d_items;
};

//! The samples by which a served air moves at a time: a millisecond's, or else its most.
inline int64_t tick_samples(double rate)
{
    return std::min(samples_in(1, rate), emulated_radio::step);
}

} // namespace gr::ldpcl
