id: ldpcl_link_packet_end
label: Link Packet End
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Link plan
  dtype: raw
  default: plan
- id: role
  label: End
  dtype: enum
  default: source
  options: [source, destination]
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: queue_ms
  label: Queue (ms)
  dtype: real
  default: '120'
  hide: part

inputs:
- label: heard
  domain: stream
  dtype: complex
- id: pdus
  domain: message
  optional: true
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: samples
  domain: stream
  dtype: complex
- id: pdus
  domain: message
  optional: true
- id: symbols
  domain: message
  optional: true
- id: channel
  domain: message
  optional: true
- id: status
  domain: message
  optional: true

asserts:
- ${ hasattr(plan, 'half_duplex') }
- ${ 1 <= threads <= 64 }
- ${ 0 <= queue_ms <= 10000 }

templates:
  imports: from gnuradio import ldpcl
  make: |-
    ldpcl.link_end(${plan}, '${role}', packets=True, threads=${threads})
    self.${id}.set_queue(${queue_ms} / 1000)
  callbacks:
  - set_queue(${queue_ms} / 1000)

documentation: |
  Sends and receives packets over an adaptive link. It chooses its rate, split and power, and
  sends again what is lost.

  - heard: straight from a USRP Source or an Emulated Source.
  - samples: timed bursts for the same radio's USRP Sink, without a length tag, or its
    Emulated Sink.
  - pdus: packets of 1 to 65,535 bytes. Their metadata is not sent. One that finds the queue
    full is dropped, and counted.
  - async_msgs: that sink's reports, which are counted.
  - symbols, channel, status: as a Radio Destination's, of what this end hears.

  One end must be the source, whose clock the others follow, and the other the destination.
  Both run for ever.

  link() gives its setting and its progress. With a USRP, call ldpcl.usrp_tune(),
  ldpcl.usrp_antennas() and ldpcl.usrp_drain() as usrp_link_source.grc does.

  Queue: the air time that waiting packets may take up. IP packets are queued by flow, so
  sparse and urgent ones pass a bulk transfer, and are dropped once stale. Others keep their order.

  Threads: they read slots side by side. The output is the same for any number.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. In the
  status, the keys that end in band_db are SNRs over the whole band.

  Place: USRP Source -> Link Packet End -> USRP Sink of the same radio, with a Socket PDU or a
  TUNTAP PDU on pdus.

file_format: 1
