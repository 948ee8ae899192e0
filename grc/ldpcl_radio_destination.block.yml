id: ldpcl_radio_destination
label: Radio Destination
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Radio plan
  dtype: raw
  default: plan
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part

inputs:
- label: samples
  domain: stream
  dtype: complex

outputs:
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
- ${ hasattr(plan, 'slot_blocks') }
- ${ 1 <= threads <= 64 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_destination(${plan}, threads=${threads})

documentation: |
  Demodulates, decodes, indexes and deframes.

  - samples: straight from a USRP Source or an Emulated Source.
  - bytes: the data, with zeros in the place of lost frames.
  - symbols: complex PDUs, each a block's equalised samples in pairs. The relay's word has the
    source's on top of it; the source's is what remains once the relay's is cancelled.
  - channel: complex PDUs, each a sender's response from the lowest used subcarrier to the
    highest, with DC in the middle: 241 subcarriers of 1/320 of the sample rate, or 61 of 1/128 in
    waveform 1.
  - status: a dictionary like status(), with the SNRs, the counts of blocks and, while
    blocks are being lost, advice. What is not measured is nil.

  Those three come up to 20 times in a second of samples. A PDU's metadata "sender" is the symbol
  "source" or "relay", for a PDU Filter to pick; a sender that is not heard has no PDUs.

  It follows any split and either waveform, but yields only blocks of the plan's codebook.

  Threads: they read slots side by side. The output is the same for any number.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. In the
  status, the keys that end in band_db are SNRs over the whole band.

  Place: USRP Source -> Radio Destination -> any sink of bytes. See emulated_radios.grc.

file_format: 1
