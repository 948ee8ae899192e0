id: ldpcl_radio_synchroniser
label: Radio Synchroniser
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: port
  label: Radio port
  dtype: raw
  default: port

inputs:
- label: heard
  domain: stream
  dtype: complex

outputs:
- label: slots
  domain: stream
  dtype: byte
  vlen: ${ port.slot_size }
- id: channel
  domain: message
  optional: true
- id: status
  domain: message
  optional: true

asserts:
- ${ port.role != 'source' }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_synchroniser(${port})

documentation: |
  Follows the source's timing and carrier, estimates each sender's channel, and cancels a
  relay's own echo.

  - heard: straight from a USRP Source or an Emulated Source.
  - slots: for Radio Demodulators and Cancellers of the same port. One comes for each place of
    the stream, heard or not.
  - channel, status: as a Radio Receiver's.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. In the
  status, the keys that end in band_db are SNRs over the whole band.

  Place: USRP Source -> Radio Synchroniser -> Radio Demodulator; one for each radio that hears.
  See radio_blocks_live.grc.

file_format: 1
