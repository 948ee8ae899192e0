format: 5
base: rfnoc
links:
  source-destination: {snr_band_db: 36, delay: 9, taps_db: [0, -20]}
  destination-source: {snr_db: 20}
