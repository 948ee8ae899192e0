id: ldpcl_indexer
label: Indexer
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
- label: digits
  domain: stream
  dtype: byte

asserts:
- ${ hasattr(book, 'bits') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.indexer(${book})

documentation: |
  Maps lattice points back to messages: the paper's Algorithm 1.

  - points: shaped or not.
  - digits: n for each block.

  Units: A point is n 32-bit integers. A block is n digits, one to a byte.

  Place: Lattice Decoder or Combiner -> Indexer -> Deframer. It undoes the Lattice Encoder and the
  Shaper. See one_way_blocks.grc.

file_format: 1
