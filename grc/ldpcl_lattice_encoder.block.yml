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
  Maps messages to lattice points.

  - digits: n for each block, each counted modulo its size.
  - points: n integers for each block, not yet shaped.

file_format: 1
