id: ldpcl_two_way_relay
label: Two-Way Relay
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
- label: sent
  domain: stream
  dtype: float

asserts:
- ${ hasattr(plan, 'source_powers') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.two_way_relay(${plan})
  callbacks:
  - set_plan(${plan})

documentation: |
  Decodes the sum of two points and forwards its resolution.

  - heard: samples from both terminals together.
  - sent: the resolution word of the block D slots back.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: Two-Way Channel (at relay) -> Two-Way Relay -> Two-Way Channel (relay). See two_way.grc.

file_format: 1
