# SPDX-License-Identifier: GPL-3.0-or-later
# Flawless radios and flat channels, whose gains and phases the receivers do not know.
format: 2
carrier_hz: 915e6
noise_dbfs: -60
links:  # over the whole band, these are 24.3, 10.3 and 32.3 dB
  source-relay: {snr_db: 28}
  source-destination: {snr_db: 14}
  relay-destination: {snr_db: 36}
