id: ldpcl_emulated_sink
label: Emulated Sink
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: air
  label: Air
  dtype: raw
  default: air
- id: radio
  label: Radio
  dtype: enum
  default: source
  options: [source, relay, destination]

inputs:
- label: samples
  domain: stream
  dtype: complex

outputs:
- id: async_msgs
  domain: message
  optional: true

asserts:
- ${ hasattr(air, 'time_now') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.emulated_sink(${air}, '${radio}')

documentation: |
  Stands where a USRP Sink would.

  - samples: full scale is 1. The tags tx_sob, tx_time and tx_eob are obeyed.
  - async_msgs: underflow, time_error and seq_error.

  Units: Samples are complex, at the air's sample rate. tx_time is in seconds on the radio's
  clock.

  Place: After a Radio Source, a Radio Relay, a Radio Modulator or an end of a link; one for
  each radio that sends. See emulated_radios.grc.

file_format: 1
