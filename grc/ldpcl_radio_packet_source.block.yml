id: ldpcl_radio_packet_source
label: Radio Packet Source
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Radio plan
  dtype: raw
  default: plan
- id: idle_time
  label: Idle time (s)
  dtype: real
  default: '0.001'
  hide: part
- id: stream_id
  label: Stream identity
  dtype: raw
  default: None
  hide: part

inputs:
- id: pdus
  domain: message
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: samples
  domain: stream
  dtype: complex

asserts:
- ${ hasattr(plan, 'slot_blocks') }
- ${ 0 <= idle_time <= 3600 }
- ${ stream_id is None or 0 <= stream_id < 2**32 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_source(${plan}, packets=True, idle_time=${idle_time}, stream_id=${stream_id})

documentation: |
  Frames, encodes, shapes and modulates.

  - pdus: packets of 1 to 65,535 bytes. Their metadata is not sent.
  - samples: for a USRP Sink without a length tag, or an Emulated Sink.
  - async_msgs: that sink's reports, which are counted.

  For a timed burst, which recovers from underruns, call set_start_time() in a snippet
  before the flowgraph starts. Otherwise the samples are one untimed stream. With a USRP,
  call ldpcl.usrp_tune() and ldpcl.usrp_drain() as usrp_source.grc does.

  With set_clock(ldpcl.usrp_clock(sink)) in that snippet too, the radio's clock paces the
  burst, so that data does not wait behind idle slots in the radio's buffer.

  Data waits no longer than the idle time for a full frame; 0 is for ever. Idle slots
  then push it through the relay, and go on whenever there is no data.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. They
  leave with an RMS of 0.15.

  Place: Any block that gives PDUs -> Radio Packet Source -> USRP Sink.

file_format: 1
