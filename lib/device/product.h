// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <uhd/types/ranges.hpp>

#include <string>
#include <vector>

namespace gr::ldpcl {

//! What UHD's sources say of a kind of USRP.
struct usrp_product {
    static constexpr int frame_samples = 2040; //!< in a USB frame

    std::string name, front_end, slot, gain_name;
    uhd::meta_range_t tx_gain, rx_gain, adc_gain, carriers, bandwidths, clocks;
    double clock_hz;    //!< at first
    bool chooses_clock; //!< to suit the sample rate, unless it is given one
    int first_divisor;  //!< of the clock, for the sample rate
    std::vector<int> divisors;
    std::vector<std::string> time_sources;
    int buffer_samples; //!< each way
    bool has_usb_frames, has_agc;

    //! With a UBX-160, or else a B210.
    static usrp_product of(bool x310);

    uhd::meta_range_t rates(double clock) const;
    //! For a product that chooses: the clock for a sample rate.
    double clock_for(double rate) const;
};

} // namespace gr::ldpcl
