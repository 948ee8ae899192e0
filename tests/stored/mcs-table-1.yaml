format: 1
rates:
  - {preset: rate-2.0, snr_db: 13.1}
  - {preset: cube-1000, sizes: [4, 2], snr_db: 15}
  - preset: rate-0.5
