id: ldpcl_extractor
label: Extractor
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: plan
  label: Plan
  dtype: raw
  default: plan
- id: number
  label: Terminal
  dtype: int
  default: '1'
  options: ['1', '2']

inputs:
- label: relayed
  domain: stream
  dtype: int
- label: own
  domain: stream
  dtype: int

outputs:
- label: resolution
  domain: stream
  dtype: int

asserts:
- ${ hasattr(plan, 'source_powers') }
- ${ number in (1, 2) }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.extractor(${plan}, ${number})

documentation: |
  Takes a two-way terminal's own word out of the relay's.

  - relayed: the relay's decoded words.
  - own: the shaped points that this terminal sent.
  - resolution: the other terminal's resolution words.

  Units: A point is n 32-bit integers.

  Place: Lattice Decoder of the relay's words -> Extractor -> Vestigial Decoder, in a two-way
  terminal. Its own points come from its Shaper.

file_format: 1
