// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/room.h"

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>

namespace gr::ldpcl {

//! The blocks' threads take turns to move the air on; it has no thread of its own.
class air_impl final : public air
{
public:
    using node = scenario::node;

    air_impl(const scenario& setting, double sample_rate, uint64_t seed);

    double time_now(node radio) const override;
    bool wait_until(node radio, double seconds, double timeout) override;
    sample_clock clock(node radio) const { return d_room[radio].clock; }
    double carrier_hz() const { return d_setting.carrier_hz; }
    const scenario::radio& flaws(node radio) const { return d_setting.radios.at(radio); }

    const room& surroundings() const { return d_room; }

    //! What a radio's host would take from its entropy: new at each call, and from the
    //! seed.
    uint32_t draw(node radio);

    enum side { sending, receiving };

    //! An end holds the air still from now until it resumes. Returns its number.
    uint64_t attach(node radio, side end);
    //! Closes the radio, unless a later end has taken this one's place.
    void detach(node radio, side end, uint64_t number);
    //! \p busy tells whether the host still works on samples at that end of the radio.
    //! A sink that \p answers is fed by its own radio's source.
    void resume(node radio, side end, std::function<bool()> busy, bool answers = false);
    //! Holds the air still again, unless the others go on without this end.
    void pause(node radio, side end);
    void finish(node radio, side end);

    //! Makes the next samples bring their time, as a stream's first do.
    void retag(node radio);

    //! What came of some samples. None are taken if the air stays too far behind.
    struct sending_result {
        transmit_queue::outcome outcome;
        radio_time time;
    };
    struct burst_marks {
        bool opens = false, closes = false; //!< on the first and the last sample
        std::optional<radio_time> time;
    };
    sending_result
    send(node radio, span<const complex> samples, const burst_marks& marks);

    struct reception_result {
        size_t count = 0;
        std::optional<radio_time> time; //!< at the start, and after an overflow
        bool ended = false;
    };
    reception_result receive(node radio, span<complex> samples);

    //! How many samples receive() has given out; for the busy callbacks.
    uint64_t delivered(node radio) const { return d_hosts[radio].delivered; }

private:
    //! Of an end that is awaited.
    struct absence {
        std::chrono::steady_clock::time_point until;
        bool paused; //!< rather than never started
    };

    //! The state of a radio's host.
    struct station {
        station(emulated_radio& served, const scenario::radio& flaws, random_bits draws);

        //! Whether it answers what it hears, and so cannot be waited for.
        bool reacts() const { return answers && attached[receiving] > 0; }
        //! How many more samples its sink may write.
        size_t space() const;

        emulated_radio& usrp;
        int64_t latency;
        size_t buffer;
        random_bits entropy;
        bool answers = false;
        std::array<uint64_t, 2> attached{};        // how many ends it has had
        std::array<std::function<bool()>, 2> busy; // empty unless it runs
        std::array<std::optional<absence>, 2> absent;
        int64_t answered = 0; // when its host last had written all that it could
        std::optional<std::chrono::steady_clock::time_point> jammed_since;
        bool overflowing = false;
        std::optional<int64_t> expected;
        uint64_t delivered = 0;
    };

    void forget_the_absent();
    static void watch_for_jam(station& radio);
    bool holds_back(const station& radio) const;
    bool has_ended() const;
    bool advance();
    void move_or_wait(std::unique_lock<std::mutex>& lock);

    scenario d_setting;
    room d_room;
    std::vector<station> d_hosts;
    bool d_watched = false;
    mutable std::mutex d_mutex;
    std::condition_variable d_changed;
};

} // namespace gr::ldpcl
