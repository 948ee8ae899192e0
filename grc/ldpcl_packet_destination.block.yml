id: ldpcl_packet_destination
label: Packet Destination
category: '[LDPC Lattice]/Whole Nodes'
flags: [python]

parameters:
- id: plan
  label: Plan
  dtype: raw
  default: plan

inputs:
- label: heard
  domain: stream
  dtype: float

outputs:
- id: pdus
  domain: message
- label: digits
  domain: stream
  dtype: byte
  optional: true

asserts:
- ${ hasattr(plan, 'source_power') }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.destination(${plan}, packets=True)
  callbacks:
  - set_plan(${plan})

documentation: |
  Decodes the relay's word, cancels it, and decodes the rest from the direct link.

  - heard: samples from source and relay together.
  - pdus: each packet whole, once and in order, unless it was lost.
  - digits: the decoded messages, for an Error Meter.

  Units: Samples are real, and powers count from the noise, whose variance is 1.

  Place: Relay Channel -> Packet Destination -> any block that takes PDUs. See udp_packets.grc.

file_format: 1
