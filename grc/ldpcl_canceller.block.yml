id: ldpcl_canceller
label: Canceller
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: signal
  label: Signal set
  dtype: raw
  default: plan.resolution.signal
- id: gain
  label: Gain
  dtype: real
  default: plan.resolution.gain
- id: delay
  label: Delay (blocks)
  dtype: int
  default: '1'

inputs:
- label: samples
  domain: stream
  dtype: float
- label: points
  domain: stream
  dtype: int

outputs:
- label: rest
  domain: stream
  dtype: float

asserts:
- ${ hasattr(signal, 'is_vestigial') }
- ${ 0 <= delay <= 1000 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.canceller(${signal}, ${gain}, ${delay})
  callbacks:
  - set_gain(${gain})

documentation: |
  Successive interference cancellation: subtracts decoded words from what was heard.

  - samples: what was heard.
  - points: the decoded words, which were on the air Delay blocks later.
  - rest: samples[t] - gain * signal[t - delay].

  Units: The gain is an amplitude, not in dB. The delay counts blocks of n samples.

  Place: In a destination, after the Lattice Decoder of the relay's words and before the
  Vestigial Decoder or the Decompressor. See one_way_blocks.grc.

file_format: 1
