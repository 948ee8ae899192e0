# Three full-duplex radios on one 10 MHz reference. The source and the destination are the
# terminals. Their hops differ by 6 dB, and each hears itself as loud as the relay does.
format: 2
base: shared-clock
links:
  relay-destination: {snr_db: 34}
  source-source: {snr_db: 38, delay: 1.4, taps_db: [0, -10, -16]}
  destination-destination: {snr_db: 38, delay: 1.4, taps_db: [0, -10, -16]}
