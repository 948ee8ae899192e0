id: ldpcl_decomposer
label: Decomposer
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: split
  label: Split
  dtype: raw
  default: plan.split

inputs:
- label: points
  domain: stream
  dtype: int

outputs:
- label: resolution
  domain: stream
  dtype: int
- label: vestigial
  domain: stream
  dtype: int
  optional: true

asserts:
- ${ hasattr(split, 'resolve') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.decomposer(${split})

documentation: |
  Splits each point into the two words of block-Markov decode-and-forward.

  - points: lattice points.
  - resolution: the shaped word that a relay forwards.
  - vestigial: what is left for the direct link.

  Units: A point is n 32-bit integers.

  Place: Lattice Decoder -> Decomposer -> Modulator, in a relay, which sends the resolution alone.
  See one_way_blocks.grc.

file_format: 1
