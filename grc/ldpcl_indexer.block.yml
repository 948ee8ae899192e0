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
  Maps lattice points back to messages.

  - points: shaped or not.
  - digits: n for each block.

file_format: 1
