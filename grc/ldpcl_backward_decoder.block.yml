id: ldpcl_backward_decoder
label: Backward Decoder
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book
- id: relay_gain
  label: Gain of the relay
  dtype: real
  default: '1'
- id: source_gain
  label: Gain of the source
  dtype: real
  default: '0'
- id: delay
  label: Delay (blocks)
  dtype: int
  default: '1'
- id: chain
  label: Chain (blocks)
  dtype: int
  default: '64'
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '1'
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part

inputs:
- label: samples
  domain: stream
  dtype: float

outputs:
- label: points
  domain: stream
  dtype: int

asserts:
- ${ hasattr(book, 'checksum') }
- ${ relay_gain > 0 }
- ${ source_gain >= 0 }
- ${ 1 <= delay <= 1000 }
- ${ 1 <= chain <= 1000 }
- ${ noise_variance > 0 }
- ${ 1 <= threads <= 64 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.backward_decoder(${book}, ${relay_gain}, ${source_gain}, ${delay}, ${chain}, ${noise_variance}, threads=${threads})
  callbacks:
  - set_gains(${relay_gain}, ${source_gain})

documentation: |
  Decodes each chain from its last word to its first, subtracting the source as it goes.

  - samples: what the destination hears; a chain is B + D slots.
  - points: B lattice points for each chain. The stream's last chain may be short.

  A backward plan gives the gains: resolution.gain for the relay, and vestigial.gain for
  the source.

  Units: Gains are amplitudes and variances are powers, neither in dB. Delay and chain count
  blocks of n samples.

  Place: Gaussian Channel -> Backward Decoder -> Indexer, in a destination.

file_format: 1
