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
  Reduces points by the shaping lattice, with the codebook's method.

  - points: lattice points.
  - shaped: points of low power that stand for the same messages.

file_format: 1
