id: ldpcl_modulator
label: Modulator
category: '[LDPC Lattice]/Coding'
flags: [python]

parameters:
- id: signal
  label: Signal set
  dtype: raw
  default: book
- id: power
  label: Power
  dtype: real
  default: '1'

inputs:
- label: points
  domain: stream
  dtype: int

outputs:
- label: samples
  domain: stream
  dtype: float

asserts:
- ${ hasattr(signal, 'is_vestigial') }
- ${ power >= 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.modulator(${signal}, ${power})
  callbacks:
  - set_power(${power})

documentation: |
  Centres and scales points.

  - points: shaped words of the signal set.
  - samples: real, at the given mean power.

  Signal set: a codebook, or the resolution or vestigial words of a split.

  Units: The power is the samples' mean square, not in dB: a plan's source_power or relay_power,
  or 1 before a Radio Modulator.

  Place: Shaper, or Decomposer in a relay -> Modulator -> Block-Markov Scheduler. See
  one_way_blocks.grc.

file_format: 1
