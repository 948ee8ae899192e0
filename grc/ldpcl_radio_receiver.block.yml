id: ldpcl_radio_receiver
label: Radio Receiver
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Radio plan
  dtype: raw
  default: plan

inputs:
- label: samples
  domain: stream
  dtype: complex

outputs:
- label: points
  domain: stream
  dtype: int

asserts:
- ${ hasattr(plan, 'slot_length') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_receiver(${plan})

documentation: |
  The destination's OFDM modem and decoders.

  - samples: straight from a USRP Source or an Emulated Source.
  - points: the source's lattice points. A block that does not decode is left out.

file_format: 1
