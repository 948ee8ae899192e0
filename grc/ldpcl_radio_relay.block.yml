id: ldpcl_radio_relay
label: Radio Relay
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Radio or link plan
  dtype: raw
  default: plan
- id: loop_delay
  label: Loop delay (samples)
  dtype: int
  default: '0'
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
- ${ hasattr(plan, 'slot_length') }
- ${ 0 <= loop_delay <= plan.slot_length }
- ${ 1 <= threads <= 64 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_relay(${plan}, ${loop_delay}, threads=${threads})

documentation: |
  Cancels its own signal, decodes the source, and forwards D slots later.

  - heard: straight from a USRP Source or an Emulated Source.
  - samples: for a USRP Sink without a length tag, or an Emulated Sink.
  - async_msgs: that sink's reports, which are counted.
  - symbols: complex PDUs, each a block's equalised samples in pairs, after the echo is
    cancelled.
  - channel: complex PDUs, each a sender's response from the lowest used subcarrier to the
    highest, with DC in the middle: 241 subcarriers of 1/320 of the sample rate, or 61 of 1/128 in
    waveform 1. That of the sender "relay" is the echo.
  - status: a dictionary like status(), with the SNRs, the counts of blocks and, while
    blocks are being lost, advice. What is not measured is nil.

  Those three come up to 20 times in a second of samples. A PDU's metadata "sender" is the symbol
  "source" or "relay", for a PDU Filter to pick; a sender that is not heard has no PDUs.

  It follows the source to any preset of the plan's length. With a Link Plan it is the relay of
  an adaptive link, and forwards both ways.

  Loop delay: the relay finds it from its echo. Where that is too weak to hear, give what
  "ldpcl radio calibrate" measures.

  With a USRP, call ldpcl.usrp_tune(), ldpcl.usrp_antennas() and ldpcl.usrp_drain()
  as usrp_relay.grc does.

  Threads: they read slots side by side. The output is the same for any number.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. In the
  status, the keys that end in band_db are SNRs over the whole band.

  Place: USRP Source -> Radio Relay -> USRP Sink of the same radio. See emulated_radios.grc.

file_format: 1
