id: ldpcl_radio_source
label: Radio Source
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Radio plan
  dtype: raw
  default: plan

inputs:
- label: bytes
  domain: stream
  dtype: byte
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: samples
  domain: stream
  dtype: complex

asserts:
- ${ hasattr(plan, 'slot_length') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_source(${plan})

documentation: |
  Frames, encodes, shapes and modulates.

  - bytes: the data, which must keep up with the radio.
  - samples: for a USRP Sink without a length tag, or an Emulated Sink.
  - async_msgs: that sink's reports, which are counted.

  For timed bursts, which recover from underruns, call set_start_time() in a snippet before
  the flowgraph starts. Otherwise the samples are one untimed stream.

file_format: 1
