id: ldpcl_radio_canceller
label: Radio Canceller
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: port
  label: Radio port
  dtype: raw
  default: port
- id: sender
  label: Sender
  dtype: enum
  default: relay
  options: [source, relay]
  option_labels: [Source, Relay]

inputs:
- label: slots
  domain: stream
  dtype: byte
  vlen: ${ port.slot_size }
- label: samples
  domain: stream
  dtype: float

outputs:
- label: slots
  domain: stream
  dtype: byte
  vlen: ${ port.slot_size }

asserts:
- ${ port.role not in ('source', sender) }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_canceller(${port}, '${sender}')

documentation: |
  Subtracts one sender's signal and its distortion, and estimates the channels again.

  - slots: from a Radio Synchroniser or Canceller of the same port; and out, without that signal.
  - samples: what went into that sender's Radio Modulator, place for place. A block of zeros
    stands for one that is not known, and stays in as noise.

  Units: Samples are real, of mean power 1, n to a block. An item of slots is one whole slot.

  Place: Radio Synchroniser -> Radio Canceller -> Radio Demodulator of the other sender. Its
  samples come from a Modulator of the decoded words. See radio_blocks_live.grc.

file_format: 1
