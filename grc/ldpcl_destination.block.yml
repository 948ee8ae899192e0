id: ldpcl_destination
label: Destination
category: '[LDPC Lattice]/Whole Nodes'
flags: [python]

parameters:
- id: plan
  label: Plan
  dtype: raw
  default: plan

inputs:
- label: heard
  domain: stream
  dtype: float

outputs:
- label: bytes
  domain: stream
  dtype: byte
- label: digits
  domain: stream
  dtype: byte
  optional: true

asserts:
- ${ hasattr(plan, 'source_power') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.destination(${plan})
  callbacks:
  - set_plan(${plan})

documentation: |
  Decodes the relay's word, cancels it, and decodes the rest from the direct link.

  - heard: samples from source and relay together.
  - bytes: the data, with zeros in the place of lost frames.
  - digits: the decoded messages, for an Error Meter.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: Relay Channel -> Destination -> any sink of bytes. See one_way_live.grc.

file_format: 1
