id: ldpcl_shaper
label: Shaper
category: '[LDPC Lattice]/Coding'
flags: [python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book

inputs:
- label: points
  domain: stream
  dtype: int

outputs:
- label: shaped
  domain: stream
  dtype: int

asserts:
- ${ hasattr(book, 'bits') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.shaper(${book})

documentation: |
  Lowers each point's power by subtracting a point of the shaping lattice: hypercube, nested or
  trellis shaping, as the codebook says. The message stays the same.

  - points: lattice points.
  - shaped: points of low power that stand for the same messages.

  Units: A point is n 32-bit integers. The shaped point is the paper's x', before the
  Modulator's offset and scale.

  Place: Lattice Encoder -> Shaper -> Modulator, in a source. See one_way_blocks.grc.

file_format: 1
