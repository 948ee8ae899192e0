id: ldpcl_deframer
label: Deframer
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
- label: bytes
  domain: stream
  dtype: byte

asserts:
- ${ hasattr(book, 'bits') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.deframer(${book})

documentation: |
  Undoes the Framer.

  - digits: n for each block.
  - bytes: the data of frames whose CRC holds, with zeros in the place of lost ones.

  Units: A block is n digits, one to a byte.

  Place: Indexer -> Deframer -> any sink of bytes; a destination's last block. See
  one_way_blocks.grc.

file_format: 1
