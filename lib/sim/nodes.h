// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice/point_decoder.h"
#include "scheme/markov_destination.h"
#include "scheme/markov_relay.h"
#include "sim/channel.h"
#include "sim/error_counter.h"
#include "sim/simulation.h"

#include <algorithm>

// The parts that simulations are made of. Each does to a window of blocks what a few
// flowgraph blocks do to a stream, with the same objects.

namespace gr::ldpcl {

//! The blocks numbered first to end - 1.
struct window {
    uint64_t first = 0, end = 0;

    size_t size() const { return end - first; }
    window widened(uint64_t before, uint64_t after) const
    {
        return { first - std::min(first, before), end + after };
    }
};

//! n values for each block from \p first on, which another object owns.
template <typename T>
struct block_view {
    const T* operator[](uint64_t block) const { return items + (block - first) * n; }
    bool agrees(const block_view& other, uint64_t block) const
    {
        return std::equal((*this)[block], (*this)[block + 1], other[block]);
    }

    const T* items = nullptr;
    uint64_t first = 0;
    size_t n = 0;
};

//! n values for each block of a window, addressed by block number.
template <typename T>
class block_array
{
public:
    explicit block_array(size_t n) : d_n(n) {}

    void cover(window blocks)
    {
        d_blocks = blocks;
        d_items.resize(std::max(d_items.size(), blocks.size() * d_n));
    }

    size_t n() const { return d_n; }
    window blocks() const { return d_blocks; }
    T* operator[](uint64_t block)
    {
        return d_items.data() + (block - d_blocks.first) * d_n;
    }
    const T* operator[](uint64_t block) const
    {
        return d_items.data() + (block - d_blocks.first) * d_n;
    }

    span<T> part(window some) { return { (*this)[some.first], some.size() * d_n }; }

    operator block_view<T>() const { return { d_items.data(), d_blocks.first, d_n }; }
    bool agrees(block_view<T> other, uint64_t block) const
    {
        return other.agrees(*this, block);
    }

private:
    size_t d_n;
    window d_blocks;
    std::vector<T> d_items;
};

//! A node's points, and the samples that it sends for them \p delay blocks later.
struct transmission {
    transmission(signal_set::sptr signal, double power, int delay);

    void cover(window blocks);
    void modulate(uint64_t block);
    double energy(window blocks) const;

    signal_set::sptr signal;
    float amplitude;
    uint64_t delay;
    block_array<int32_t> points;
    block_array<float> samples;
};

class simulated_source
{
public:
    simulated_source(codebook::sptr book, double power, uint64_t seed, uint64_t stream);

    void send(window blocks);
    const transmission& sent() const { return d_sent; }

    //! Indexes \p decoded, and compares it with the messages sent.
    error_counts judge(block_view<int32_t> decoded, window blocks);
    digit_pair judged() const;
    bool failed(uint64_t block) const { return !d_digits.agrees(d_decoded, block); }

private:
    codebook::sptr d_book;
    uint64_t d_seed, d_stream;
    std::unique_ptr<mapper> d_mapper;
    error_counter d_counter;
    std::vector<uint8_t> d_payload;
    block_array<uint8_t> d_digits, d_decoded;
    transmission d_sent;
};

//! Judges \p blocks into \p result, with the squares of each group's counts. \p points
//! must reach back to the start of the first group.
void judge_in_groups(simulated_source& source,
                     const block_array<int32_t>& points,
                     uint64_t group,
                     window blocks,
                     outcome& result);

//! Where the source's blocks lie, if it is silent for D slots after each chain.
struct chain_slots {
    uint64_t chain, delay; //!< a chain of 0 never ends

    uint64_t of(uint64_t block) const
    {
        return chain > 0 ? block + block / chain * delay : block;
    }
    std::optional<uint64_t> block_in(uint64_t slot) const
    {
        if (chain > 0 && slot % (chain + delay) >= chain)
            return std::nullopt;
        return chain > 0 ? slot - slot / (chain + delay) * delay : slot;
    }
};

struct arrival {
    const transmission& from;
    double gain;
};

//! The Gaussian channel: fills \p heard for the slots of \p blocks. It also covers
//! \p margin slots before, which it leaves as they are.
void hear(std::initializer_list<arrival> arrivals,
          noise_source noise,
          window blocks,
          block_array<float>& heard,
          float variance = 1,
          uint64_t margin = 0);

class decoding_stage
{
public:
    decoding_stage(reception heard, const decoder_options& options);

    //! \p variances, if given, stand in for the reception's.
    const block_array<int32_t>& decode(const block_array<float>& samples,
                                       window blocks,
                                       const block_array<float>* variances = nullptr);

private:
    reception d_heard;
    point_decoder d_decoder;
    block_array<int32_t> d_points;
    std::vector<decode_status> d_status;
};

class simulated_relay
{
public:
    //! \p from: an end, or both. \p heard is the signal of their word, or of its sum.
    simulated_relay(sender from,
                    reception heard,
                    const split::sptr& split,
                    double power,
                    int delay,
                    const decoder_options& options);

    void forward(block_array<float>& samples);

    const block_array<int32_t>& decoded() const { return d_decoded; }
    const transmission& sent() const { return d_sent; }

private:
    sender d_from;
    reception d_heard;
    split_codec d_codec;
    markov_relay d_relay;
    std::vector<std::optional<sender>> d_senders;
    block_array<int32_t> d_decoded;
    transmission d_sent;
};

//! The destination, or a two-way terminal.
class simulated_receiver
{
public:
    simulated_receiver(const split::sptr& split,
                       reception resolution,
                       reception vestigial,
                       int delay,
                       const decoder_options& options);

    split_codec& codec() { return *d_codec; }
    //! \p samples cover D slots on either side of \p blocks. A terminal gives its \p own
    //! points too.
    void decode(block_array<float>& samples,
                window blocks,
                const block_array<int32_t>* own = nullptr);

    block_view<int32_t> points() const { return d_points; }
    //! As the relay was heard to send them.
    block_view<int32_t> relayed() const { return d_relayed; }

private:
    reception d_resolution, d_vestigial;
    uint64_t d_delay;
    std::shared_ptr<split_codec> d_codec;
    markov_destination d_destination;
    std::vector<block_label> d_labels;
    block_view<int32_t> d_points, d_relayed;
};

} // namespace gr::ldpcl
