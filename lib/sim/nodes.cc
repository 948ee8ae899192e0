// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/nodes.h"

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

source_node::source_node(codebook::sptr book,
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

void source_node::send(window blocks)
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

error_counts source_node::judge(const block_array<int32_t>& decoded, window blocks)
{
    error_counts counts;
    d_decoded.cover(blocks);
    for (uint64_t block = blocks.first; block < blocks.end; block++) {
        d_mapper->index(decoded[block], d_decoded[block]);
        d_counter.add(d_digits[block], d_decoded[block], 1, counts);
    }
    return counts;
}

digit_pair source_node::judged() const
{
    const window blocks = d_decoded.blocks();
    return { { d_digits[blocks.first], d_digits[blocks.end] },
             { d_decoded[blocks.first], d_decoded[blocks.end] } };
}

// Each block is charged what it adds to the square of its group's count, so that the sums
// do not depend on where windows cut the groups.
void judge_in_groups(source_node& source,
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
          float variance)
{
    heard.cover(blocks);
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

block_array<int32_t>& decoding_stage::decode(const block_array<float>& samples,
                                             window blocks,
                                             uint64_t delay,
                                             const block_array<int32_t>* resolution)
{
    d_points.cover(blocks);
    d_status.resize(blocks.size());
    const observation seen{ samples[blocks.first + delay],
                            d_heard.gain,
                            d_heard.noise_variance,
                            nullptr,
                            resolution != nullptr ? (*resolution)[blocks.first]
                                                  : nullptr };
    d_decoder.decode(seen, blocks.size(), d_points[blocks.first], d_status.data());
    return d_points;
}

relay_node::relay_node(reception heard,
                       split::sptr split,
                       double power,
                       int delay,
                       const decoder_options& options)
    : d_split(std::move(split)),
      d_stage(std::move(heard), options),
      d_resolver(*d_split),
      d_sent(d_split->resolution(), power, delay)
{
}

void relay_node::forward(const block_array<float>& samples)
{
    const window blocks = samples.blocks();
    const auto& points = d_stage.decode(samples, blocks);
    d_sent.cover(blocks);
    for (uint64_t block = blocks.first; block < blocks.end; block++) {
        d_resolver.resolve(points[block], d_sent.points[block]);
        d_sent.modulate(block);
    }
}

receiver_node::receiver_node(const reception& resolution,
                             const reception& vestigial,
                             int delay,
                             const decoder_options& options)
    : d_delay(delay), d_resolution(resolution, options)
{
    if (vestigial.signal)
        d_vestigial.emplace(vestigial, options);
}

const block_array<int32_t>& receiver_node::decode_relay(const block_array<float>& samples,
                                                        window blocks)
{
    return d_resolution.decode(samples, blocks.widened(d_delay, 0), d_delay);
}

const block_array<int32_t>& receiver_node::decode_rest(
    block_array<float>& samples, const block_array<int32_t>& resolution, window blocks)
{
    if (!d_vestigial)
        return resolution;
    const reception& relay = d_resolution.heard();
    for (uint64_t slot = std::max(blocks.first, d_delay); slot < blocks.end; slot++)
        relay.signal->model().modulate(d_resolution.points()[slot - d_delay],
                                       -relay.gain,
                                       samples[slot],
                                       samples[slot],
                                       1);
    auto& points = d_vestigial->decode(samples, blocks, 0, &resolution);
    add_points(resolution[blocks.first],
               1,
               points[blocks.first],
               points[blocks.first],
               blocks.size() * points.n());
    return points;
}

} // namespace gr::ldpcl
