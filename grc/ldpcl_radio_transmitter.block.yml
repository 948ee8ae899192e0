id: ldpcl_radio_transmitter
label: Radio Transmitter
category: '[LDPC Lattice]/Radio'
flags: [python]

parameters:
- id: plan
  label: Radio plan
  dtype: raw
  default: plan
- id: idle_time
  label: Idle time (s)
  dtype: real
  default: '0.2'
  hide: part
- id: continuous
  label: Continuous
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: points
  domain: stream
  dtype: int
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: samples
  domain: stream
  dtype: complex

asserts:
- ${ hasattr(plan, 'slot_blocks') }
- ${ 0 <= idle_time <= 3600 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.radio_transmitter(${plan}, ${idle_time}, ${continuous})

documentation: |
  The source's OFDM modem.

  - points: shaped lattice points. A slot carries the plan's slot_blocks blocks.
  - samples: for a USRP Sink without a length tag, or an Emulated Sink.
  - async_msgs: that sink's reports, which are counted.

  Idle time: how long blocks may wait for more, before idle slots push them through the
  relay; 0 is for ever. Continuous: idle slots then go on whenever there are no points, as a
  radio needs. The emulated air waits for its source, so there No saves that work.

  For a timed burst, which recovers from underruns, call set_start_time() in a snippet
  before the flowgraph starts. Otherwise the samples are one untimed stream. With a USRP,
  call ldpcl.usrp_tune() and ldpcl.usrp_drain() as usrp_source.grc does.

  With set_clock(ldpcl.usrp_clock(sink)) in that snippet too, the radio's clock paces the
  burst, so that data does not wait behind idle slots in the radio's buffer.

  Units: Radio samples are complex, at the plan's sample rate, with a full scale of 1. They
  leave with an RMS of 0.15.

  Place: Shaper -> Radio Transmitter -> USRP Sink.

file_format: 1
