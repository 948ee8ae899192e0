# SPDX-License-Identifier: GPL-3.0-or-later
# Radios that move samples as an X310 does. Their analogue flaws are still a B210's.
format: 3
base: free-running
radios:
  all:
    device: x310
    tx_delay: 17
    rx_delay: 17
    packet_samples: 1996
    buffer_samples: 130000
    restart_ms: 50
