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
  Splits each point in two.

  - points: lattice points.
  - resolution: the shaped word that a relay forwards.
  - vestigial: what is left for the direct link.

file_format: 1
