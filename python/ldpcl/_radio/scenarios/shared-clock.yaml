# SPDX-License-Identifier: GPL-3.0-or-later
# Radios like a B210 on one 10 MHz reference, with no LO offset. The relay hears itself 10 dB
# above the source. docs/air.md says where each figure comes from.
format: 3
base: ideal
radios:
  all:
    device: b210
    shared_reference: true
    wander_ppb: 1
    phase_noise_deg: 1
    phase_noise_at_hz: 3.5e9
    phase_noise_hz: 5000
    separate_synthesisers: true
    iq_gain_db: 0.05
    iq_phase_deg: 0.5
    tx_image_dbc: -35
    lo_offset_hz: 0
    dc_dbfs: -38
    leakage_dbfs: -50
    spurs: [{hz: 203e3, dbfs: -71}, {hz: -331e3, dbfs: -71}]
    saturation: 1.5
    bits: 12
    tx_delay: 22
    rx_delay: 22
    settling_us: 10
    packet_samples: 2040
    buffer_samples: 32640
    latency_ms: 10
links:
  source-relay: {delay: 2.3, taps_db: [0, -10, -16]}
  source-destination: {delay: 3.6, taps_db: [0, -10, -16]}
  relay-destination: {delay: 4.8, taps_db: [0, -10, -16]}
  relay-relay: {snr_db: 38, delay: 1.4, taps_db: [0, -10, -16]}
