format: 4
base: rfnoc
links:
  source-destination: {snr_db: 40, delay: 9, taps_db: [0, -20]}
neighbours:
  - {kind: noise, inr_db: 3, on_ms: 0.1, every_ms: 5}
  - {kind: chirp, inr_db: 0, on_ms: 50, every_ms: 200, hz: 300e3, bandwidth_hz: 250e3, sweep_ms: 2}
  - {kind: link, inr_db: 60, on_ms: 1, every_ms: 1, hz: -900, heard_by: [source, relay]}
