id: ldpcl_emulated_source
label: Emulated Source
category: '[LDPC Lattice]/Radio'
flags: [python, throttle]

parameters:
- id: air
  label: Air
  dtype: raw
  default: air
- id: radio
  label: Radio
  dtype: enum
  default: destination
  options: [source, relay, destination]

outputs:
- label: samples
  domain: stream
  dtype: complex

asserts:
- ${ hasattr(air, 'time_now') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.emulated_source(${air}, '${radio}')

documentation: |
  Stands where a USRP Source would.

  - samples: tagged rx_time, rx_rate and rx_freq at the start and after an overflow.
    Connect a Radio Relay straight to them.

  Units: Samples are complex, at the air's sample rate, with a full scale of 1. rx_time is in
  seconds on the radio's clock.

  Place: Before a Radio Destination, a Radio Relay, a Radio Synchroniser or an end of a link;
  one for each radio that hears. See emulated_radios.grc.

file_format: 1
