// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "device/air_client.h"

#include <uhd/stream.hpp>

namespace gr::ldpcl {

uhd::rx_streamer::sptr make_rx_streamer(std::shared_ptr<air_client> cable,
                                        const uhd::stream_args_t& args);
uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<air_client> cable,
                                        const uhd::stream_args_t& args);

} // namespace gr::ldpcl
