id: ldpcl_packet_framer
label: Packet Framer
category: '[LDPC Lattice]/Coding'
flags: [python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book
- id: idle_time
  label: Idle time (s)
  dtype: real
  default: '0.01'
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
- id: queue_bytes
  label: Queue (bytes)
  dtype: int
  default: 2**22
  hide: part

inputs:
- id: pdus
  domain: message

outputs:
- label: digits
  domain: stream
  dtype: byte

asserts:
- ${ hasattr(book, 'bits') }
- ${ 0 <= idle_time <= 3600 }
- ${ stream_id is None or 0 <= stream_id < 2**32 }
- ${ flush_blocks >= 0 }
- ${ 65537 <= queue_bytes <= 2**30 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.packet_framer(${book}, queue_bytes=${queue_bytes},
    idle_time=${idle_time}, stream_id=${stream_id},
    flush_blocks=${flush_blocks}, continuous=${continuous})

documentation: |
  Puts packets into checked and whitened frames. Small ones share a frame.

  - pdus: packets of 1 to 65,535 bytes. Their metadata is not sent.
  - digits: n for each block.

  A packet that finds the queue full is dropped, and counted.

  Data waits no longer than the idle time for a full frame; 0 is for ever.
  Flush blocks of filler follow a short frame: give the relay's delay.
  Continuous sends fillers whenever there is no data, once the input has been idle.

  Units: A block is n digits, one to a byte. The idle time is in seconds.

  Place: Any block that gives PDUs -> Packet Framer -> Lattice Encoder.

file_format: 1
