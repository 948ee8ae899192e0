id: ldpcl_packet_terminal
label: Two-Way Packet Terminal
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

inputs:
- id: pdus
  domain: message
- label: heard
  domain: stream
  dtype: float

outputs:
- label: sent
  domain: stream
  dtype: float
- id: pdus
  domain: message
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
- ${ 0 <= idle_time <= 3600 }
- ${ stream_id is None or 0 <= stream_id < 2**32 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.terminal(${plan}, ${number}, packets=True, idle_time=${idle_time}, stream_id=${stream_id})
  callbacks:
  - set_plan(${plan})

documentation: |
  Sends its own data and receives the other terminal's.

  - pdus: packets of 1 to 65,535 bytes. Their metadata is not sent.
  - heard: samples from the relay and the other terminal.
  - sent: samples.
  - pdus, out: the other terminal's packets.
  - digits out, digits in: the messages sent and decoded, for Error Meters.

  It sends fillers while it has no packets. The exchange ends when either sender does.

  Data waits no longer than the idle time for a full frame; 0 is for ever.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: On either side of a Two-Way Channel, in place of a Two-Way Terminal.

file_format: 1
