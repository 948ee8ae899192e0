id: ldpcl_radio_destination
label: Radio Destination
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
- label: bytes
  domain: stream
  dtype: byte

asserts:
- ${ hasattr(plan, 'slot_length') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_destination(${plan})

documentation: |
  Demodulates, decodes, indexes and deframes.

  - samples: straight from a USRP Source or an Emulated Source.
  - bytes: the data, with zeros in the place of lost frames.

file_format: 1
