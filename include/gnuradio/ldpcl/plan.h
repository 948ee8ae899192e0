// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/compression.h>
#include <gnuradio/ldpcl/split.h>

#include <optional>

namespace gr::ldpcl {

//! What one decoder listens for: samples = gain * signal + noise.
struct reception {
    signal_set::sptr signal;
    float gain = 0;
    float noise_variance = 1; //!< includes whatever is treated as noise
};

/*!
 * \brief The order in which the destination decodes.
 *
 * Backward, the source is silent for D slots after each chain of B blocks. The
 * destination then decodes the chain from its end, and no stage sees interference.
 */
enum class decoding_order { forward, backward };

//! Whether the relay decodes the source's word, or describes its samples.
enum class relaying { decode, compress };

//! What is left empty, the plan chooses.
struct plan_options {
    std::string split;                 //!< see split::make()
    std::optional<double> relay_share; //!< of the total power
    int delay = 1;                     //!< D: the relay sends block t in slot t + D
    decoding_order decoding = decoding_order::forward; //!< backward is for one-way only
    std::optional<int> chain = std::nullopt; //!< B, for backward decoding; 64 if empty
    //! For one-way: "rayleigh" or "rice:K", drawn for each link and slot.
    std::string fading = {};

    relaying relay = relaying::decode; //!< compress is for one-way only, and has no split
    std::optional<int> modulus = std::nullopt; //!< see compression::make()
    std::optional<double> step = std::nullopt; //!< see compression::step_for()
};

//! Amplitude gains; the defaults are the paper's geometry. Noise variances are 1.
struct one_way_gains {
    double sr = 1 / 0.9, rd = 100, sd = 1;
    //! What the relay has left of its own echo, over the power that it sends. It is
    //! noise.
    std::optional<double> echo_db = std::nullopt;
};

//! Least power, in dB, at which one link of gain 1 can carry \p rate bits a dimension.
LDPCL_API double link_bound_db(double rate);

//! The same for blocks of \p n, by Polyanskiy, Poor and Verdu's normal approximation.
LDPCL_API double normal_approximation_db(double rate, int n, double block_error_rate);

//! Least total power, in dB, at which the decode-and-forward bound allows \p rate. Like
//! the paper's, it takes the signals of source and relay as independent.
LDPCL_API double one_way_bound_db(double rate, const one_way_gains& gains = {});

//! The same where both senders' copies of a word add up coherently.
LDPCL_API double coherent_bound_db(double rate, const one_way_gains& gains = {});

//! The same for compress-and-forward, with Gaussian signals and Wyner-Ziv coding.
LDPCL_API double compress_forward_bound_db(double rate, const one_way_gains& gains = {});

//! The least total power at which any scheme can carry \p rate. It leaves out the echo.
LDPCL_API double cut_set_bound_db(double rate, const one_way_gains& gains = {});

//! All that source, relay and destination agree on before they start.
struct LDPCL_API one_way_plan {
    //! Spends a total power of \p gap_db above the bound.
    one_way_plan(const codebook::sptr& book,
                 double gap_db,
                 const one_way_gains& gains = {},
                 const plan_options& options = {});

    codebook::sptr book;
    ldpcl::split::sptr split; //!< null if the relay compresses
    one_way_gains gains;
    int delay;
    double bound_db = 0;
    double source_power = 0, relay_power = 0; //!< in the slots in which they send

    reception at_relay;
    reception resolution; //!< at the destination, forward with the source as noise
    reception vestigial;  //!< at the destination; no signal if the split is "whole"

    //! Names each stage that cannot decode at this power, and a split that wastes it.
    std::vector<std::string> warnings;

    decoding_order decoding;
    int chain;   //!< B; 0 for forward decoding
    double rate; //!< net of the silent slots; the bound is taken at this rate
    int latency; //!< the most slots from a block's start until it can be decoded

    std::string fading; //!< empty for none. The receptions then have the mean gains.
    //! With fading: the probability that the bound fails at these powers.
    std::optional<double> outage;

    //! Null if the relay decodes. Otherwise \p resolution is the relay's word, and \p
    //! vestigial the source's once that is cancelled.
    ldpcl::compression::sptr compression;
    double step = 0; //!< in fading, for a first hop without noise
};

} // namespace gr::ldpcl
