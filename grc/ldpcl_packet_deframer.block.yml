id: ldpcl_packet_deframer
label: Packet Deframer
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
- id: pdus
  domain: message

asserts:
- ${ hasattr(book, 'bits') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.packet_deframer(${book})

documentation: |
  Undoes the Packet Framer.

  - digits: n for each block.
  - pdus: each packet whole, once and in order, unless it was lost.

  Units: A block is n digits, one to a byte.

  Place: Indexer -> Packet Deframer -> any block that takes PDUs.

file_format: 1
