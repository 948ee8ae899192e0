// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "device/air_client.h"
#include "device/product.h"

#include <uhd/device.hpp>
#include <uhd/property_tree.hpp>

namespace gr::ldpcl {

//! One channel of a USRP in the served air, as the property tree that multi_usrp drives.
class virtual_usrp final : public uhd::device
{
public:
    explicit virtual_usrp(const uhd::device_addr_t& args);

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& args) override;
    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& args) override;
    bool recv_async_msg(uhd::async_metadata_t& report, double timeout) override;

private:
    //! How one direction is set.
    struct chain {
        double asked_rate = 0; //!< 0 until the host sets one
        double lo_hz = 0, shift_hz = 0, gain_db = 0, codec_gain_db = 0, bandwidth_hz = 0;
        std::string antenna;
    };
    struct controls {
        chain tx, rx;
        double clock_hz = 0, sample_rate = 0; // the latter as the air knows it
        bool fixed_clock = false;
        std::string clock_source = "internal", time_source;
    };

    controls current() const;
    //! Tells the air. If that refuses, nothing changes.
    void change(const std::function<void(controls&)>& how);
    double rate_of(const controls& set, const chain& side) const;
    void set_rate(controls& set, chain& side, double rate) const;
    void set_clock(controls& set, double hz) const;
    void claim_rate(chain controls::*side);

    //! A property that \p get reads from the controls, and \p set writes to them.
    template <typename T, typename Get, typename Set>
    void add_control(const uhd::fs_path& path, Get get, Set set);
    template <typename T>
    void add_fact(const uhd::fs_path& path, const T& value);
    //! A setting that UHD clips to its range in silence.
    void add_clipped(const uhd::fs_path& path,
                     chain controls::*side,
                     double chain::*value,
                     const uhd::meta_range_t& range);
    void add_board(const std::string& radio);
    void add_clocks();
    void add_dsp(const std::string& prefix, chain controls::*side);
    void add_front_end(const std::string& prefix, chain controls::*side);
    void size_buffers(const uhd::device_addr_t& args);

    std::shared_ptr<air_client> d_cable;
    usrp_product d_product;
    mutable std::mutex d_mutex;
    controls d_controls;
};

} // namespace gr::ldpcl
