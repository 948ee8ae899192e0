// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::ldpcl {

//! A link's amplitude, of mean power 1, drawn anew for each block. Its phase is known to
//! the receiver, and so left out.
class block_fading
{
public:
    //! "rayleigh", or "rice:K" for K times as much steady power as scattered; "" is none.
    explicit block_fading(const std::string& name);

    explicit operator bool() const { return !d_name.empty(); }
    //! In one spelling.
    const std::string& name() const { return d_name; }

    //! Of one of a receiver's inputs. It depends on these alone.
    float
    amplitude(uint64_t seed, uint32_t receiver, uint32_t input, uint64_t slot) const;

    //! The probability that a link with this \p mean SNR has less than \p snr.
    double below(double snr, double mean) const;

private:
    std::string d_name;
    double d_k = 0;
    std::vector<double> d_table; // below(), at even steps of the amplitude
};

} // namespace gr::ldpcl
