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
- id: idle_time
  label: Idle time (s)
  dtype: real
  default: '0.2'
  hide: part
- id: stream_id
  label: Stream identity
  dtype: raw
  default: None
  hide: part
- id: flush_blocks
  label: Flush blocks
  dtype: int
  default: '1'
  hide: part
- id: continuous
  label: Continuous
  dtype: bool
  default: 'False'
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
- ${ 0 <= idle_time <= 3600 }
- ${ stream_id is None or 0 <= stream_id < 2**32 }
- ${ flush_blocks >= 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.framer(${book}, ${least_blocks}, idle_time=${idle_time}, stream_id=${stream_id},
    flush_blocks=${flush_blocks}, continuous=${continuous})

documentation: |
  Cuts a byte stream into numbered, checked and whitened frames, one to a block.

  - bytes: any data.
  - digits: n for each block.

  Least blocks pads a short stream with empty frames, to keep a link running.

  Data waits no longer than the idle time for a full frame; 0 is for ever.
  Flush blocks of filler follow a short frame: give the relay's delay.
  Continuous sends fillers whenever there is no data, once the input has been idle.

  Units: A block is n digits, one to a byte. The idle time is in seconds.

  Place: Any source of bytes -> Framer -> Lattice Encoder; a source's first block. See
  one_way_blocks.grc.

file_format: 1
