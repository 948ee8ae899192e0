format: 3
base: rfnoc
radios:
  all: {master_clock_hz: 200e6, tx_gain_db: 12, rx_gain_db: 7}
  source: {device: b210, one_antenna: true}
links:
  source-destination: {snr_db: 40, delay: 9, taps_db: [0, -20]}
