id: ldpcl_lattice_encoder
label: Lattice Encoder
category: '[LDPC Lattice]/Coding'
flags: [python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book

inputs:
- label: digits
  domain: stream
  dtype: byte

outputs:
- label: points
  domain: stream
  dtype: int

asserts:
- ${ hasattr(book, 'bits') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.lattice_encoder(${book})

documentation: |
  Maps each message to a point of the LDPC lattice: integers whose lowest bits form a word of
  the codebook's LDPC code.

  - digits: n for each block, each counted modulo its size.
  - points: n integers for each block, not yet shaped.

  Units: A block is n digits, one to a byte. Digit i has L_i values; the digits are the paper's
  b, and the points lie in the lattice.

  Place: Framer -> Lattice Encoder -> Shaper, in a source. See one_way_blocks.grc.

file_format: 1
