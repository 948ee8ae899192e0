id: ldpcl_link_source
label: Link Source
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
  make: ldpcl.link_end(${plan}, 'source', threads=${threads})

documentation: |
  Sends bytes over an adaptive link. It chooses its rate, split and power, and sends again
  what is lost.

  - heard: straight from a USRP Source or an Emulated Source.
  - samples: timed bursts for the same radio's USRP Sink, without a length tag, or its
    Emulated Sink.
  - bytes: the data.
  - async_msgs: that sink's reports, which are counted.
  - symbols, channel, status: as a Radio Destination's, of what this end hears.

  It ends once all is confirmed, or after the plan's timeout without progress.

  link() gives its setting and its progress. With a USRP, call ldpcl.usrp_tune(),
  ldpcl.usrp_antennas() and ldpcl.usrp_drain() as usrp_link_source.grc does.

  Threads: they read slots side by side. The output is the same for any number.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. In the
  status, the keys that end in band_db are SNRs over the whole band.

  Place: USRP Source -> Link Source -> USRP Sink of the same radio. See emulated_link.grc.

file_format: 1
