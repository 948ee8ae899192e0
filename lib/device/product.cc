// SPDX-License-Identifier: GPL-3.0-or-later
#include "device/product.h"

#include <cmath>
#include <set>

namespace gr::ldpcl {
namespace {

//! Up to two half-band filters, and a CIC filter: see rx_dsp_core_3000.cpp and
//! ddc_block_control.cpp.
std::vector<int> divisors_with(int most_cic)
{
    std::set<int> all;
    for (const int half_bands : { 1, 2, 4 })
        for (int cic = 1; cic <= most_cic; cic++)
            all.insert(half_bands * cic);
    return { all.rbegin(), all.rend() };
}

} // namespace

usrp_product usrp_product::of(bool x310)
{
    usrp_product it{};
    it.time_sources = { "internal", "external", "gpsdo" };
    it.chooses_clock = it.has_usb_frames = it.has_agc = !x310;
    if (x310) { // db_ubx.cpp, x300_radio_control.cpp and x300_defaults.hpp
        it.name = "X310";
        it.front_end = "UBX";
        it.slot = "0";
        it.gain_name = "PGA0";
        it.tx_gain = it.rx_gain = { 0, 31.5, 0.5 };
        it.adc_gain = { 0, 6, 0.5 };
        it.carriers = { 10e6, 6e9 };
        it.bandwidths = { 160e6, 160e6 };
        it.clocks = { 184.32e6, 200e6 };
        it.clock_hz = 200e6;
        it.first_divisor = 1;
        it.divisors = divisors_with(255);
        it.buffer_samples = 130000;
    } else { // ad9361_ctrl.hpp, ad936x_manager.cpp and b200_impl.cpp
        it.name = "B210";
        it.front_end = "AD9361";
        it.slot = "A";
        it.gain_name = "PGA";
        it.tx_gain = { 0, 89.75, 0.25 };
        it.rx_gain = { 0, 76, 1 };
        it.carriers = { 50e6, 6e9 };
        it.bandwidths = { 200e3, 56e6 };
        it.clocks = { 220e3, 61.44e6 };
        it.clock_hz = 16e6;
        it.first_divisor = 128;
        it.divisors = divisors_with(128);
        it.time_sources.insert(it.time_sources.begin(), "none");
        it.buffer_samples = 16 * frame_samples;
    }
    return it;
}

uhd::meta_range_t usrp_product::rates(double clock) const
{
    uhd::meta_range_t all;
    for (const int divisor : divisors)
        all.emplace_back(clock / divisor);
    return all;
}

// The rate times the greatest power of 2 that fits, but not times 2.
double usrp_product::clock_for(double rate) const
{
    const double factor = std::exp2(std::floor(std::log2(clocks.stop() / rate)));
    return factor == 2 ? rate : rate * factor;
}

} // namespace gr::ldpcl
