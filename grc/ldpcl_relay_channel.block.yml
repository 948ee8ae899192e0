id: ldpcl_relay_channel
label: Relay Channel
category: '[LDPC Lattice]/Whole Nodes'
flags: [python]

parameters:
- id: plan
  label: Plan
  dtype: raw
  default: plan
- id: seed
  label: Seed
  dtype: int
  default: '1'

inputs:
- label: source
  domain: stream
  dtype: float
- label: relay
  domain: stream
  dtype: float

outputs:
- label: at relay
  domain: stream
  dtype: float
- label: at dest.
  domain: stream
  dtype: float

asserts:
- ${ hasattr(plan, 'source_power') }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.relay_channel(${plan}, ${seed})
  callbacks:
  - set_plan(${plan})

documentation: |
  The Gaussian one-way relay channel, with the plan's gains and noise of variance 1.

  The plan's fading and echo act here. The echo is more noise at the relay. Each block's fading
  goes to its receiver in the tag "fading".

  - source, relay: what those nodes send.
  - at relay, at dest.: what the relay and the destination hear.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: Source and Relay -> Relay Channel -> Relay and Destination. See one_way_live.grc.

file_format: 1
