// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme/fading_nodes.h"

// Compress-and-forward on the fading channel.

namespace gr::ldpcl {

std::unique_ptr<fading_relay> make_compressing_relay(const one_way_plan& plan);

//! In each slot it decodes whichever word stands out, cancels it, and tries the other. A
//! block that has failed gets one more try D slots later, with its description.
std::unique_ptr<fading_decoder>
make_decompressing_decoder(const one_way_plan& plan, const decoder_options& options);

} // namespace gr::ldpcl
