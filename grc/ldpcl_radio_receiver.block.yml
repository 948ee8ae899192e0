id: ldpcl_radio_receiver
label: Radio Receiver
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Radio plan
  dtype: raw
  default: plan
- id: lost
  label: Lost blocks
  dtype: enum
  default: drop
  options: [drop, keep, guess]
  option_labels: [Leave out, Keep their places, Give the best guess]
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
- label: points
  domain: stream
  dtype: int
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
  make: ldpcl.radio_receiver(${plan}, '${lost}', threads=${threads})

documentation: |
  The destination's OFDM modem and decoders.

  - samples: straight from a USRP Source or an Emulated Source.
  - points: the source's lattice points. An Error Meter needs the places of lost blocks kept.
    Each is then tagged "lost", and is zeros unless it is guessed.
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

  Place: USRP Source -> Radio Receiver -> Indexer.

file_format: 1
