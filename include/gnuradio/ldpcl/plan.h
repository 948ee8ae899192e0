// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/split.h>

#include <optional>

namespace gr::ldpcl {

//! What one decoder listens for: samples = gain * signal + noise.
struct reception {
    signal_set::sptr signal;
    float gain = 0;
    float noise_variance = 1; //!< includes whatever is treated as noise
};

//! What is left empty, the plan chooses.
struct plan_options {
    std::string split;                 //!< see split::make()
    std::optional<double> relay_share; //!< of the total power
    int delay = 1;                     //!< D: the relay sends block t in slot t + D
};

//! Amplitude gains; the defaults are the paper's geometry. Noise variances are 1.
struct one_way_gains {
    double sr = 1 / 0.9, rd = 100, sd = 1;
};

//! Least power, in dB, at which one link of gain 1 can carry \p rate bits a dimension.
LDPCL_API double link_bound_db(double rate);

//! Least total power, in dB, at which the decode-and-forward bound allows \p rate.
LDPCL_API double one_way_bound_db(double rate, const one_way_gains& gains = {});

//! All that source, relay and destination agree on before they start.
struct LDPCL_API one_way_plan {
    //! Spends a total power of \p gap_db above the bound.
    one_way_plan(const codebook::sptr& book,
                 double gap_db,
                 const one_way_gains& gains = {},
                 const plan_options& options = {});

    codebook::sptr book;
    ldpcl::split::sptr split;
    one_way_gains gains;
    int delay;
    double bound_db;
    double source_power = 0, relay_power = 0;

    reception at_relay;
    reception resolution; //!< at the destination, with the source as noise
    reception vestigial;  //!< at the destination; no signal if the split is "whole"

    //! Names each stage that cannot decode at this power.
    std::vector<std::string> warnings;
};

} // namespace gr::ldpcl
