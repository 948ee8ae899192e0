id: ldpcl_combiner
label: Combiner
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: split
  label: Split
  dtype: raw
  default: plan.split

inputs:
- label: resolution
  domain: stream
  dtype: int
- label: vestigial
  domain: stream
  dtype: int

outputs:
- label: points
  domain: stream
  dtype: int

asserts:
- ${ hasattr(split, 'resolve') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.combiner(${split})

documentation: |
  Undoes the Decomposer.

  - resolution, vestigial: the two words of a block.
  - points: their sum.

file_format: 1
