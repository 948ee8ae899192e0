id: ldpcl_relay
label: Relay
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
- ${ hasattr(plan, 'source_power') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.relay(${plan})
  callbacks:
  - set_plan(${plan})

documentation: |
  A one-way relay, which decodes or compresses as its plan says.

  - heard: samples from the source.
  - sent: the word that resolves or describes the block D slots back.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: Relay Channel (at relay) -> Relay -> Relay Channel (relay). See one_way_live.grc.

file_format: 1
