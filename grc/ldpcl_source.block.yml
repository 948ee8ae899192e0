id: ldpcl_source
label: Source
category: '[LDPC Lattice]/Whole Nodes'
flags: [python]

parameters:
- id: plan
  label: Plan
  dtype: raw
  default: plan

inputs:
- label: bytes
  domain: stream
  dtype: byte

outputs:
- label: sent
  domain: stream
  dtype: float
- label: digits
  domain: stream
  dtype: byte
  optional: true

asserts:
- ${ hasattr(plan, 'source_power') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.source(${plan})
  callbacks:
  - set_plan(${plan})

documentation: |
  The source of a one-way relay channel.

  - bytes: any data.
  - sent: samples, and D silent blocks at the end.
  - digits: the messages, for an Error Meter.

file_format: 1
