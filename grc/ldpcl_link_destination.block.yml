id: ldpcl_link_destination
label: Link Destination
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Link plan
  dtype: raw
  default: plan
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part

inputs:
- label: heard
  domain: stream
  dtype: complex
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: samples
  domain: stream
  dtype: complex
- label: bytes
  domain: stream
  dtype: byte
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

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.link_end(${plan}, 'destination', threads=${threads})

documentation: |
  Receives bytes over an adaptive link, and answers with what it holds and hears.

  - heard: straight from a USRP Source or an Emulated Source.
  - samples: timed bursts for the same radio's USRP Sink, without a length tag, or its
    Emulated Sink.
  - bytes: the data, in order and without gaps.
  - async_msgs: that sink's reports, which are counted.
  - symbols, channel, status: as a Radio Destination's, of what this end hears.

  It waits for a source for as long as it takes. It ends when that one leaves, or is not
  heard for the plan's timeout.

  link() gives its setting and its progress. With a USRP, call ldpcl.usrp_tune(),
  ldpcl.usrp_antennas() and ldpcl.usrp_drain() as usrp_link_destination.grc does.

  Threads: they read slots side by side. The output is the same for any number.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. In the
  status, the keys that end in band_db are SNRs over the whole band.

  Place: USRP Source -> Link Destination -> USRP Sink of the same radio. See emulated_link.grc.

file_format: 1
