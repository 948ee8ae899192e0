// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

namespace gr::ldpcl {

//! from_both_ends is no node: it stands for the sum of the two ends' words.
enum sender : uint8_t { from_source, from_relay, from_destination, from_both_ends };
constexpr int sender_count = 3;
inline constexpr std::array<sender, sender_count> all_senders = { from_source,
                                                                  from_relay,
                                                                  from_destination };

} // namespace gr::ldpcl
