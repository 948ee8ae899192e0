// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/record_canceller.h"

#include "phy/channel_model.h"

namespace gr::ldpcl {
namespace {

void save_rest(slot_receiver& slot, const slot_header& before, const slot_record& rest)
{
    slot.save(rest, recorded_senders);
    rest.header().origin = before.origin;
    for (const sender who : recorded_senders)
        if (std::optional<recorded_sender>& kept = rest.header().senders[who]) {
            kept->usable &= before.usable(who);
            kept->epoch = before.senders[who].value().epoch;
        }
}

} // namespace

record_canceller::record_canceller(const slot_layout& layout, sender who, int threads)
    : d_sender(who),
      d_pool(threads),
      d_listener(layout.waveform, layout.n, {}, d_pool.lanes()),
      d_lanes(d_pool.lanes()),
      d_jobs(d_pool, d_lanes.size(), [this](size_t lane, size_t /*worker*/) {
          run(d_lanes[lane]);
      })
{
}

// Statistics change slowly, but a tone must be followed from slot to slot.
bool record_canceller::is_worth_studying()
{
    constexpr int share = 8; // one slot in so many, which saves a third of the work
    const receiver_model& model = d_listener.model();
    return d_draws.below(share) == 0 || !model.tones().tones().tones.empty() ||
           std::any_of(recorded_senders.begin(), recorded_senders.end(), [&](sender who) {
               return d_listener.slot().heard(who) != nullptr &&
                      model.of(who).channel->is_young();
           });
}

void record_canceller::cancel(const const_slot_record& heard,
                              span<const float> words,
                              uint8_t blocks,
                              const slot_record& rest)
{
    const slot_layout& layout = d_listener.layout();
    const slot_header& before = heard.header();
    blocks &= before.usable(d_sender);
    // The pilots of a sender without words have distortion too.
    if (!before.senders[d_sender] ||
        (blocks == 0 && before.senders[d_sender].value().what.blocks != 0)) {
        std::copy_n(heard.bytes(), slot_record::size(layout), rest.bytes());
        return;
    }
    // After a gap the listener must learn from the slots before it.
    constexpr double drift = 0.1; // slots; more than any tracker moves
    if (std::abs((before.timing.start - d_listener.timing().start) / layout.length() -
                 1) > drift)
        finish();
    if (d_jobs.full())
        finish_oldest();
    d_listener.read(heard);
    const bool studies = is_worth_studying(),
               skims = !d_listener.model().tones().tones().tones.empty();
    // With nothing learnt, a fit to one slot's pilots takes noise for distortion. It adds
    // up to 1 dB to the other sender's error, while its pilots read cleaner than before.
    std::byte* result = rest.bytes();
    if (blocks == 0 && d_listener.model().of(d_sender).distortion.sums().passes == 0)
        std::copy_n(
            heard.bytes(), slot_record::size(layout), std::exchange(result, nullptr));
    d_lanes[d_jobs.next()] = {
        &d_listener.hand_over(), &before, words, blocks, studies, skims, result
    };
    d_jobs.push();
}

void record_canceller::finish_oldest()
{
    d_jobs.pop();
    d_listener.take_back();
}

void record_canceller::finish()
{
    while (!d_jobs.empty())
        finish_oldest();
}

void record_canceller::run(const job& one) const
{
    slot_receiver& slot = one.heard->slot();
    const slot_layout& layout = one.heard->layout();
    if (one.skims)
        slot.skim();
    if (one.studies)
        slot.settle();
    for (int block = 0; block < layout.blocks; block++)
        if ((one.blocks >> block & 1) != 0)
            slot.know(d_sender, block, one.words.subspan(block * layout.n, layout.n));
    slot.cancel(d_sender);
    if (one.rest != nullptr)
        save_rest(slot, *one.before, { layout, one.rest });
    if (one.studies)
        one.heard->measure();
    else
        one.heard->measure_distortion();
}

} // namespace gr::ldpcl
