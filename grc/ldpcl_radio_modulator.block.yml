id: ldpcl_radio_modulator
label: Radio Modulator
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: port
  label: Radio port
  dtype: raw
  default: port

inputs:
- label: samples
  domain: stream
  dtype: float
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: burst
  domain: stream
  dtype: complex

asserts:
- ${ port.role != 'destination' }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_modulator(${port})

documentation: |
  Puts any real signal on the air.

  - samples: n for each block, of mean power 1. A block of zeros is left empty.
  - burst: for a USRP Sink without a length tag, or an Emulated Sink.
  - async_msgs: that sink's reports, which are counted.

  A relay's port needs a Radio Synchroniser too. Delay its samples by port.lag blocks, with a
  Block-Markov Scheduler or a Delay.

  For a source's timed burst, call set_start_time() in a snippet before the flowgraph starts.
  With a USRP, call ldpcl.usrp_tune() and ldpcl.usrp_drain() as usrp_blocks_source.grc does.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. A power
  of 1 leaves with an RMS of 0.15.

  Place: Block-Markov Scheduler, or your own block -> Radio Modulator -> USRP Sink. With the
  demodulator, it stands for a Gaussian Channel. See radio_blocks_live.grc.

file_format: 1
