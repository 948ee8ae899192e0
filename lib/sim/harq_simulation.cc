// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/harq_simulation.h"

#include "base/random.h"
#include "base/require.h"
#include "mac/connection.h"
#include "node/harq_buffer.h"
#include "node/link_parts.h"
#include "scheme/block_fading.h"
#include "sim/channel.h"

namespace gr::ldpcl {
namespace {

class harq_simulation
{
public:
    explicit harq_simulation(const harq_trial& trial)
        : d_trial(trial),
          d_plan(plan_of(trial)),
          d_book(*trial.rate.book),
          d_fading(trial.fading),
          d_codec(d_plan),
          d_planes(d_plan),
          d_kept(d_plan),
          d_decoder(d_book.model(), {}, point_decoder::failures::abandoned),
          d_word(d_book.n()),
          d_heard(d_book.n()),
          d_point(d_book.n())
    {
        if (trial.cosets) {
            d_sender.use_cosets(d_planes);
            d_receiver.use_cosets(d_kept);
        }
    }

    harq_outcome run()
    {
        tell(d_sender, d_receiver, 0); // which stream to expect
        for (uint64_t block = 0; block < d_trial.blocks; block++) {
            const auto slot = static_cast<uint16_t>(block);
            feed();
            send({ slot, 0 }, block);
            check();
            d_receiver.settle(slot);
            tell(d_receiver, d_sender, slot);
        }
        d_outcome.throughput = 8.0 * static_cast<double>(d_sender.acknowledged()) /
                               d_book.n() / static_cast<double>(d_trial.blocks);
        d_outcome.resent_blocks = d_sender.resent_blocks();
        d_outcome.coset_repeats = d_sender.coset_repeats();
        return d_outcome;
    }

private:
    static mac_plan plan_of(const harq_trial& trial)
    {
        link_plan plan;
        plan.rates = link_rates::make({ trial.rate });
        return mac_plan_of(plan);
    }

    uint8_t byte_at(uint64_t position) const
    {
        return random_bits::mix(random_bits::mix(d_trial.seed) + position) >> 56;
    }

    static void tell(connection& from, connection& to, uint16_t slot)
    {
        std::array<uint8_t, link_block::least_size> payload{};
        from.make_block({ slot, 0 }, { true, false }, payload);
        to.take_block({ slot, 0 }, payload, 0);
    }

    void feed()
    {
        d_bytes.resize(d_plan.lowest().bytes());
        if (d_sender.backlog() >= d_bytes.size())
            return;
        for (size_t i = 0; i < d_bytes.size(); i++)
            d_bytes[i] = byte_at(d_written + i);
        d_written += d_sender.write(d_bytes);
    }

    void send(block_place place, uint64_t block)
    {
        const mcs_entry& mcs = d_plan.lowest();
        d_sender.make_block(place, { false, true }, d_codec.blank(d_book), &mcs);
        d_codec.encode(d_book, d_point, d_word);
        const float gain = static_cast<float>(std::pow(10, d_trial.snr_db / 20)) *
                           d_fading.amplitude(d_trial.seed, 0, 0, block);
        draw_noise({ d_trial.seed, 0 }, block, 1, d_heard.data(), d_heard.size());
        superpose(d_word.data(), gain, d_heard.data(), d_heard.size());

        decode_status status;
        d_decoder.decode({ d_heard.data(), gain, 1 }, 1, d_point.data(), &status);
        if (status.converged &&
            d_receiver.take_block(place, d_codec.payload_of(d_book, d_point), 0).heard)
            return;
        d_outcome.failed_blocks++;
        if (!d_trial.cosets)
            return;
        if (const auto request =
                d_kept.keep(place, mcs.words, received_word{ d_heard.data(), gain, 1 }))
            d_receiver.ask_for(place, *request);
    }

    void check()
    {
        while (const size_t count = d_receiver.read(d_bytes))
            for (size_t i = 0; i < count; i++)
                d_outcome.wrong_bytes += d_bytes[i] != byte_at(d_read++) ? 1 : 0;
    }

    const harq_trial& d_trial;
    mac_plan d_plan;
    const codebook& d_book;
    block_fading d_fading;
    payload_codec d_codec;
    harq_buffer d_planes, d_kept; // the sender's, and the receiver's
    connection d_sender{ 1, traffic::one_way, link_period, 1 },
        d_receiver{ 2, traffic::one_way, link_period, 1 };
    point_decoder d_decoder;
    std::vector<float> d_word, d_heard;
    std::vector<int32_t> d_point;
    std::vector<uint8_t> d_bytes;
    uint64_t d_written = 0, d_read = 0;
    harq_outcome d_outcome;
};

} // namespace

harq_outcome simulate(const harq_trial& trial)
{
    require_within("the SNR in dB", trial.snr_db, -100.0, 100.0);
    require(trial.blocks > 0, "a simulation needs a block at least");
    return harq_simulation(trial).run();
}

} // namespace gr::ldpcl
