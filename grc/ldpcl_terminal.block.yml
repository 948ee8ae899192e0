id: ldpcl_terminal
label: Two-Way Terminal
category: '[LDPC Lattice]/Whole Nodes'
flags: [python]

parameters:
- id: plan
  label: Plan
  dtype: raw
  default: plan
- id: number
  label: Terminal
  dtype: int
  default: '1'
  options: ['1', '2']
- id: least_blocks
  label: Least blocks
  dtype: int
  default: '0'
  hide: part
- id: idle_time
  label: Idle time (s)
  dtype: raw
  default: 'None'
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
- label: heard
  domain: stream
  dtype: float

outputs:
- label: sent
  domain: stream
  dtype: float
- label: received
  domain: stream
  dtype: byte
- label: digits out
  domain: stream
  dtype: byte
  optional: true
- label: digits in
  domain: stream
  dtype: byte
  optional: true

asserts:
- ${ hasattr(plan, 'source_powers') }
- ${ number in (1, 2) }
- ${ least_blocks >= 0 }
- ${ idle_time is None or 0 <= idle_time <= 3600 }
- ${ stream_id is None or 0 <= stream_id < 2**32 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.terminal(${plan}, ${number}, ${least_blocks}, idle_time=${idle_time}, stream_id=${stream_id})
  callbacks:
  - set_plan(${plan})

documentation: |
  Sends its own data and receives the other terminal's.

  - bytes: data to send.
  - heard: samples from the relay and the other terminal.
  - sent: samples.
  - received: the other terminal's data.
  - digits out, digits in: the messages sent and decoded, for Error Meters.

  The exchange ends with the shorter stream: set Least blocks to the length of the longer.

  Data waits no longer than the idle time for a full frame; 0 is for ever.
  None means 0.2 s, or for ever if Least blocks is set.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: On either side of a Two-Way Channel, which takes what it sends and gives what it hears.
  See two_way.grc.

file_format: 1
