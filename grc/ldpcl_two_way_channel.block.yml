id: ldpcl_two_way_channel
label: Two-Way Channel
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
- label: terminal 1
  domain: stream
  dtype: float
- label: relay
  domain: stream
  dtype: float
- label: terminal 2
  domain: stream
  dtype: float

outputs:
- label: at 1
  domain: stream
  dtype: float
- label: at relay
  domain: stream
  dtype: float
- label: at 2
  domain: stream
  dtype: float

asserts:
- ${ hasattr(plan, 'source_powers') }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.two_way_channel(${plan}, ${seed})
  callbacks:
  - set_plan(${plan})

documentation: |
  The Gaussian two-way relay channel, with the plan's gains and noise of variance 1.

  - terminal 1, relay, terminal 2: what those nodes send.
  - at 1, at relay, at 2: what they hear.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: Between two Two-Way Terminals and a Two-Way Relay. See two_way.grc.

file_format: 1
