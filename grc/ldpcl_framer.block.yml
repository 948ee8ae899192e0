id: ldpcl_framer
label: Framer
category: '[LDPC Lattice]/Coding'
flags: [python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book
- id: least_blocks
  label: Least blocks
  dtype: int
  default: '0'
  hide: part

inputs:
- label: bytes
  domain: stream
  dtype: byte

outputs:
- label: digits
  domain: stream
  dtype: byte

asserts:
- ${ hasattr(book, 'bits') }
- ${ least_blocks >= 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.framer(${book}, ${least_blocks})

documentation: |
  Cuts a byte stream into numbered, checked and whitened frames, one to a block.

  - bytes: any data.
  - digits: n for each block.

  Least blocks pads a short stream with empty frames, to keep a link running.

file_format: 1
