// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/slot_receiver.h"

#include <algorithm>

namespace gr::ldpcl {

void slot_receiver::save(const slot_record& record, span<const sender> senders)
{
    update_residual();
    const span<complex> elements = record.elements();
    std::copy(d_residual.begin(), d_residual.end(), elements.data());
    const span<const float> excess = d_model.noise().excess();
    std::copy_n(excess.data(), excess.size(), record.excess().data());
    slot_header& header = record.header();
    header.timing = d_timing;
    header.senders = {};
    for (const sender who : senders) {
        const link& one = d_links[who];
        if (!one.what)
            continue;
        const uint8_t words = one.what->is_probe() ? 0 : one.what->blocks;
        // What is left of a word that has been subtracted lies on its own pilots too, and
        // on the shared resource elements, but not on the other sender's pilots.
        float level = noise(who);
        for (const link& other : d_links)
            if (other.what && other.known != 0)
                level = std::max(level, other.estimator->noise());
        header.senders.at(who) = { *one.what,
                                   one.known,
                                   static_cast<uint8_t>(words & ~one.known),
                                   level,
                                   d_model.of(who).epoch };
        const grid& response = one.estimator->response();
        std::copy(response.begin(), response.end(), record.response(who).data());
        for (size_t tile = 0; tile < d_heard.size(); tile += d_layout.tile_elements())
            for (const uint32_t pilot : pilot_set_of(who).pilots)
                elements[tile + pilot] = d_heard[tile + pilot];
    }
}

void slot_receiver::load(const const_slot_record& record)
{
    std::copy_n(record.elements().data(), d_heard.size(), d_heard.begin());
    begin_slot(record.header().timing, 0);
    for (const std::optional<recorded_sender>& one : record.header().senders)
        if (one) {
            admit(one->what);
            d_links[one->what.who].known = one->known;
            d_links[one->what.who].estimator->adopt(record.response(one->what.who),
                                                    one->noise);
        }
    write_pilots();
    d_residual_is_stale = true;
    d_noise_is_for.reset();
}

} // namespace gr::ldpcl
