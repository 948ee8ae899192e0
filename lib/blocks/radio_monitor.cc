// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio_monitor.h"

#include "node/status_figures.h"

namespace gr::ldpcl {
namespace {

pmt::pmt_t value_of(bool value) { return pmt::from_bool(value); }
pmt::pmt_t value_of(int value) { return pmt::from_long(value); }
pmt::pmt_t value_of(uint64_t value) { return pmt::from_uint64(value); }
pmt::pmt_t value_of(double value) { return pmt::from_double(value); }
pmt::pmt_t value_of(const std::string& value) { return pmt::intern(value); }

template <typename T>
pmt::pmt_t value_of(const std::optional<T>& value)
{
    return value ? value_of(*value) : pmt::PMT_NIL;
}

} // namespace

pmt::pmt_t to_pmt(const radio_status& status)
{
    pmt::pmt_t all = pmt::make_dict();
    each_figure(status, [&](const char* key, const auto& value) {
        all = pmt::dict_add(all, pmt::mp(key), value_of(value));
    });
    return all;
}

radio_monitor::radio_monitor(gr::block& owner, outbox& messages)
    : d_owner(owner), d_messages(messages)
{
    for (const pmt::pmt_t& port : { d_symbols, d_channel, d_status })
        owner.message_port_register_out(port);
}

bool radio_monitor::is_heard(const pmt::pmt_t& port) const
{
    return !pmt::is_null(d_owner.message_subscribers(port));
}

void radio_monitor::show_sender(const heard_slot& heard, sender who)
{
    const slot_layout& layout = heard.layout();
    const auto publish = [&](const pmt::pmt_t& port, const pmt::pmt_t& values) {
        const pmt::pmt_t name =
            pmt::mp(std::array{ "source", "relay", "destination" }[who]);
        d_messages.add(
            port,
            pmt::cons(pmt::dict_add(pmt::make_dict(), pmt::mp("sender"), name), values));
    };
    if (const span<const float> word = heard.slot().latest_word(who);
        word.size() > 1 && is_heard(d_symbols))
        publish(d_symbols,
                pmt::init_c32vector(word.size() / 2,
                                    reinterpret_cast<const complex*>(word.data())));
    if (is_heard(d_channel))
        publish(d_channel,
                pmt::init_c32vector(layout.band(),
                                    &heard.slot().channel(who)[layout.first_column()]));
}

void radio_monitor::show(double now,
                         const heard_slot* heard,
                         const std::function<radio_status()>& status)
{
    constexpr double interval = 0.05; // seconds: as often as a plot is drawn
    const auto is_due = [&](double& last) {
        const bool due = std::abs(now - last) >= interval;
        last = due ? now : last;
        return due;
    };
    if (heard != nullptr && is_due(d_slot_shown))
        for (const sender who : all_senders)
            if (heard->slot().heard(who) != nullptr)
                show_sender(*heard, who);
    if (is_due(d_shown) && is_heard(d_status))
        d_messages.add(d_status, to_pmt(status()));
}

} // namespace gr::ldpcl
