// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/baselines.h"

#include <gnuradio/ldpcl/error_counts.h>
#include <gnuradio/ldpcl/two_way_plan.h>

#include <map>

namespace gr::ldpcl {

using digit_pair = std::pair<std::vector<uint8_t>, std::vector<uint8_t>>;

//! Bit-interleaved coded modulation: one word of a binary code, in Gray PAM symbols.
struct bicm_plan {
    ldpcl::code::sptr code;
    int symbol_bits;
    std::vector<int> columns; //!< the code's, for each bit of each symbol in turn
    double power_db;
    std::string fading;
};

struct outcome {
    std::vector<error_counts> directions;
    std::map<std::string, uint64_t> stage_errors; //!< blocks that first went wrong there
    std::map<std::string, double> energy;         //!< each node's, from its samples

    //! With chains, the squares are those of each chain's count; this is of wrong blocks.
    uint64_t block_squares = 0;
};

/*!
 * \brief Monte Carlo over one endless transmission, a window of blocks at a time.
 *
 * Messages and noise depend only on the seed and the block's number, so windows can run
 * anywhere, in any order, and give the same counts. Each thread needs its own.
 */
class LDPCL_API simulation
{
public:
    static std::unique_ptr<simulation> link(const codebook::sptr& book,
                                            double gap_db,
                                            uint64_t seed,
                                            const decoder_options& options);
    static std::unique_ptr<simulation>
    one_way(const one_way_plan& plan, uint64_t seed, const decoder_options& options);

    static std::unique_ptr<simulation>
    two_way(const two_way_plan& plan, uint64_t seed, const decoder_options& options);

    static std::unique_ptr<simulation>
    of_baseline(const baseline_plan& plan, uint64_t seed, const decoder_options& options);

    //! A "digit" is one of n equal runs of the information bits.
    static std::unique_ptr<simulation>
    of_bicm(const bicm_plan& plan, uint64_t seed, const decoder_options& options);

    //! In fading, forward decoding loses blocks in bursts. It counts so many as one
    //! chain.
    static constexpr int fading_burst = 64;

    virtual ~simulation() = default;

    virtual outcome run(uint64_t first, size_t count) = 0;

    //! The digits sent and decoded in the last window.
    virtual digit_pair digits(int direction) const = 0;

private:
    static std::unique_ptr<simulation>
    faded(const one_way_plan& plan, uint64_t seed, const decoder_options& options);
    static std::unique_ptr<simulation>
    compressed(const one_way_plan& plan, uint64_t seed, const decoder_options& options);
    static std::unique_ptr<simulation>
    backward(const one_way_plan& plan, uint64_t seed, const decoder_options& options);
};

} // namespace gr::ldpcl
