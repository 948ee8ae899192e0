id: ldpcl_error_meter
label: Error Meter
category: '[LDPC Lattice]/Simulation'
flags: [python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book
- id: delay
  label: Delay (blocks)
  dtype: int
  default: '1'

inputs:
- label: sent
  domain: stream
  dtype: byte
- label: decoded
  domain: stream
  dtype: byte

outputs:
- label: ser
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ hasattr(book, 'bits') }
- ${ 0 <= delay <= 1000 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.error_meter(${book}, ${delay})

documentation: |
  Counts wrong digits, bits and blocks; read them with ser(), ber() and fer(). Those are NaN
  until it has compared a block. After a Radio Receiver, have that keep lost blocks' places.

  - sent, decoded: digits. The decoded ones may lag by Delay blocks.
  - ser: each block's share of wrong digits.

  Units: The symbol, bit and block error rates are shares from 0 to 1.

  Place: Beside the chain: from the digits of a Framer or a Source, and those of an Indexer or a
  Destination. See one_way_live.grc.

file_format: 1
