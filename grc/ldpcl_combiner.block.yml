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

  Units: A point is n 32-bit integers.

  Place: Vestigial Decoder -> Combiner -> Indexer, in a destination. The resolution comes from the
  Lattice Decoder of the relay's words. See one_way_blocks.grc.

file_format: 1
