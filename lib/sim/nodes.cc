// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/nodes.h"
#include "scheme/gaussian_slot.h"

#include <cmath>

namespace gr::ldpcl {

transmission::transmission(signal_set::sptr signal, double power, int delay)
    : signal(std::move(signal)),
      amplitude(static_cast<float>(std::sqrt(power))),
      delay(delay),
      points(this->signal->n()),
      samples(this->signal->n())
{
}

void transmission::cover(window blocks)
{
    points.cover(blocks);
    samples.cover(blocks);
}

void transmission::modulate(uint64_t block)
{
    signal->model().modulate(points[block], amplitude, nullptr, samples[block], 1);
}

double transmission::energy(window blocks) const
{
    double sum = 0;
    for (uint64_t block = blocks.first; block < blocks.end; block++)
        sum += energy_of(samples[block], samples.n());
    return sum;
}

simulated_source::simulated_source(codebook::sptr book,
                                   double power,
                                   uint64_t seed,
                                   uint64_t stream)
    : d_book(std::move(book)),
      d_seed(seed),
      d_stream(stream),
      d_mapper(impl(*d_book).make_mapper()),
      d_counter(d_book),
      d_digits(d_book->n()),
      d_decoded(d_book->n()),
      d_sent(d_book, power, 0)
{
}

void simulated_source::send(window blocks)
{
    d_digits.cover(blocks);
    d_sent.cover(blocks);
    for (uint64_t block = blocks.first; block < blocks.end; block++) {
        impl(*d_book).draw(
            random_bits(d_seed, d_stream, block), d_payload, d_digits[block]);
        d_mapper->shaped_point(d_digits[block], d_sent.points[block]);
        d_sent.modulate(block);
    }
}

error_counts simulated_source::judge(block_view<int32_t> decoded, window blocks)
{
    error_counts counts;
    d_decoded.cover(blocks);
    for (uint64_t block = blocks.first; block < blocks.end; block++) {
        d_mapper->index(decoded[block], d_decoded[block]);
        d_counter.add(d_digits[block], d_decoded[block], 1, counts);
    }
    return counts;
}

digit_pair simulated_source::judged() const
{
    const window blocks = d_decoded.blocks();
    return { { d_digits[blocks.first], d_digits[blocks.end] },
             { d_decoded[blocks.first], d_decoded[blocks.end] } };
}

// Each block is charged what it adds to the square of its group's count, so that the sums
// do not depend on where windows cut the groups.
void judge_in_groups(simulated_source& source,
                     const block_array<int32_t>& points,
                     uint64_t group,
                     window blocks,
                     outcome& result)
{
    uint64_t symbols = 0, bits = 0, wrong = 0, symbol_squares = 0, bit_squares = 0;
    for (uint64_t block = blocks.first / group * group; block < blocks.end; block++) {
        if (block % group == 0)
            symbols = bits = wrong = 0;
        if (points.agrees(source.sent().points, block))
            continue;
        const error_counts one = source.judge(points, { block, block + 1 });
        const auto grow = [&](uint64_t& sum, uint64_t more, uint64_t& squares) {
            squares += block >= blocks.first ? more * (2 * sum + more) : 0;
            sum += more;
        };
        grow(symbols, one.symbol_errors, symbol_squares);
        grow(bits, one.bit_errors, bit_squares);
        grow(wrong, one.block_errors, result.block_squares);
    }
    error_counts& counts = result.directions.emplace_back(source.judge(points, blocks));
    counts.symbol_squares = symbol_squares;
    counts.bit_squares = bit_squares;
}

void hear(std::initializer_list<arrival> arrivals,
          noise_source noise,
          window blocks,
          block_array<float>& heard,
          float variance,
          uint64_t margin)
{
    heard.cover(blocks.widened(margin, 0));
    for (uint64_t slot = blocks.first; slot < blocks.end; slot++) {
        draw_noise(noise, slot, std::sqrt(variance), heard[slot], heard.n());
        for (const arrival& one : arrivals)
            if (slot >= one.from.delay)
                superpose(one.from.samples[slot - one.from.delay],
                          static_cast<float>(one.gain),
                          heard[slot],
                          heard.n());
    }
}

decoding_stage::decoding_stage(reception heard, const decoder_options& options)
    : d_heard(std::move(heard)),
      d_decoder(d_heard.signal->model(), options),
      d_points(d_heard.signal->n())
{
}

const block_array<int32_t>& decoding_stage::decode(const block_array<float>& samples,
                                                   window blocks,
                                                   const block_array<float>* variances)
{
    d_points.cover(blocks);
    d_status.resize(blocks.size());
    d_decoder.decode({ samples[blocks.first],
                       d_heard.gain,
                       d_heard.noise_variance,
                       variances != nullptr ? (*variances)[blocks.first] : nullptr },
                     blocks.size(),
                     d_points[blocks.first],
                     d_status.data());
    return d_points;
}

simulated_relay::simulated_relay(sender from,
                                 reception heard,
                                 const split::sptr& split,
                                 double power,
                                 int delay,
                                 const decoder_options& options)
    : d_from(from),
      d_heard(std::move(heard)),
      d_codec(split, decoding_effort::batched, options),
      d_decoded(d_codec.n()),
      d_sent(split->resolution(), power, delay)
{
    if (from == from_both_ends) // the plan's sum has weights, and may be of two codebooks
        d_codec.sum.emplace(d_heard.signal, decoding_effort::batched, options);
}

void simulated_relay::forward(block_array<float>& samples)
{
    const window blocks = samples.blocks();
    gaussian_slot slot(samples.part(blocks), samples.n(), d_heard);
    d_senders.assign(blocks.size(), d_from);
    d_decoded.cover(blocks);
    d_sent.cover(blocks);
    d_relay.forward(
        slot, d_codec, d_senders, d_decoded.part(blocks), d_sent.points.part(blocks));
    for (uint64_t block = blocks.first; block < blocks.end; block++)
        d_sent.modulate(block);
}

simulated_receiver::simulated_receiver(const split::sptr& split,
                                       reception resolution,
                                       reception vestigial,
                                       int delay,
                                       const decoder_options& options)
    : d_resolution(std::move(resolution)),
      d_vestigial(std::move(vestigial)),
      d_delay(delay),
      d_codec(std::make_shared<split_codec>(split, decoding_effort::batched, options)),
      d_destination({ d_codec->n(), 0, 1, 1 })
{
    if (d_vestigial.signal) // the other terminal's, which may have a smaller codebook
        d_codec->vestigial.emplace(d_vestigial.signal, decoding_effort::batched, options);
}

// To keep the decoders' lanes full, the window is one slot, and the same samples from D
// blocks on are the next. The D blocks before it count too, for the relay's words over
// it.
void simulated_receiver::decode(block_array<float>& samples,
                                window blocks,
                                const block_array<int32_t>* own)
{
    const window all = blocks.widened(d_delay, 0);
    gaussian_slot first(samples.part(all), samples.n(), d_vestigial),
        second(samples.part({ all.first + d_delay, all.end + d_delay }),
               samples.n(),
               {},
               d_resolution);
    d_labels.clear();
    for (uint64_t block = all.first; block < all.end; block++)
        d_labels.push_back(
            { block >= blocks.first, true, own != nullptr ? (*own)[block] : nullptr });
    d_destination.clear();
    d_destination.take({ 0, from_source, d_codec, nullptr, d_labels }, first);
    d_destination.take({ 1, from_source, nullptr, d_codec, d_labels }, second);

    const received_block block = d_destination.next().value(); // the others follow it
    d_points = { block.point.data(), all.first, samples.n() };
    d_relayed = { block.relayed.data(), all.first, samples.n() };
}

} // namespace gr::ldpcl
