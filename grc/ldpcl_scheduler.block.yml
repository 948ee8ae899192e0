id: ldpcl_scheduler
label: Block-Markov Scheduler
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: signal
  label: Signal set
  dtype: raw
  default: book
- id: role
  label: Role
  dtype: enum
  default: source
  options: [source, relay, destination]
  option_labels: [Source, Relay, Destination]
- id: delay
  label: Delay (blocks)
  dtype: int
  default: '1'
- id: chain
  label: Chain (blocks)
  dtype: int
  default: '0'
  hide: part

inputs:
- label: samples
  domain: stream
  dtype: float

outputs:
- label: out
  domain: stream
  dtype: float
- label: earlier
  domain: stream
  dtype: float
  optional: true
  hide: ${ role != 'destination' }

asserts:
- ${ hasattr(signal, 'is_vestigial') }
- ${ 1 <= delay <= 1000 }
- ${ 0 <= chain <= (0 if role == 'destination' else 1000) }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.scheduler(${signal}, '${role}', ${delay}, ${chain})

documentation: |
  Keeps block-Markov time for a relay that lags by D blocks.

  - samples: what the node sends, or what a destination hears.
  - out: for a source, the samples and then D silent blocks; for a relay, D silent blocks
    first; for a destination, slot t + D, which holds the resolution of block t.
  - earlier: slot t, which holds block t itself.

  Chain: 0 for forward decoding. Otherwise a source is silent for D slots after each chain,
  and a relay in each chain's first D. The destination is then a Backward Decoder.

  Units: Delay and chain count blocks of n samples. On radios the delay is the Radio Port's lag.

  Place: Modulator -> Block-Markov Scheduler -> Gaussian Channel or Radio Modulator, in a sender.
  In a destination it follows the channel, and feeds both decoders. See one_way_blocks.grc.

file_format: 1
