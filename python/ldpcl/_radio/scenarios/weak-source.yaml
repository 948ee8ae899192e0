# SPDX-License-Identifier: GPL-3.0-or-later
# The relay stands beside the destination, and both hear the source too weakly for
# rate-0.75. Together they hear it well enough, so this is for a relay that compresses.
format: 2
base: free-running
links:
  source-relay: {snr_db: 7, taps_db: [0]}
  source-destination: {snr_db: 7, taps_db: [0]}
  relay-destination: {snr_db: 32, taps_db: [0]}
