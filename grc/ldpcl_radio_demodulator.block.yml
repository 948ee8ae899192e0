id: ldpcl_radio_demodulator
label: Radio Demodulator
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
  default: source
  options: [source, relay]
  option_labels: [Source, Relay]

inputs:
- label: slots
  domain: stream
  dtype: byte
  vlen: ${ port.slot_size }

outputs:
- label: samples
  domain: stream
  dtype: float
- label: variances
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ port.role not in ('source', sender) }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_demodulator(${port}, '${sender}')

documentation: |
  Equalises one sender's signal.

  - slots: from a Radio Synchroniser or Canceller of the same port.
  - samples: what went into that sender's Radio Modulator, at a gain of 1 and in its place.
  - variances: of the noise on each, for a decoder. The other sender counts as noise unless it
    has been cancelled.

  A block that was silent or not heard comes out as zeros, with a variance of 1e9.

  Units: Samples are real, n to a block. Variances are powers, not in dB, where the signal's is
  1.

  Place: Radio Synchroniser or Radio Canceller -> Radio Demodulator -> Lattice Decoder, or your
  own block. See radio_blocks_live.grc.

file_format: 1
