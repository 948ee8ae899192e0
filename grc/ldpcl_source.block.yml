id: ldpcl_source
label: Source
category: '[LDPC Lattice]/Whole Nodes'
flags: [python]

parameters:
- id: plan
  label: Plan
  dtype: raw
  default: plan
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

inputs:
- label: bytes
  domain: stream
  dtype: byte

outputs:
- label: sent
  domain: stream
  dtype: float
- label: digits
  domain: stream
  dtype: byte
  optional: true

asserts:
- ${ hasattr(plan, 'source_power') }
- ${ 0 <= idle_time <= 3600 }
- ${ stream_id is None or 0 <= stream_id < 2**32 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.source(${plan}, idle_time=${idle_time}, stream_id=${stream_id})
  callbacks:
  - set_plan(${plan})

documentation: |
  The source of a one-way relay channel.

  - bytes: any data.
  - sent: samples, and D silent blocks at the end.
  - digits: the messages, for an Error Meter.

  Data waits no longer than the idle time for a full frame; 0 is for ever.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: Any source of bytes -> Source -> Relay Channel. See one_way_live.grc.

file_format: 1
