id: ldpcl_gaussian_channel
label: Gaussian Channel
category: '[LDPC Lattice]/Simulation'
flags: [python]

parameters:
- id: signal
  label: Signal set
  dtype: raw
  default: book
- id: gains
  label: Gains
  dtype: real_vector
  default: '[1]'
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '1'
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: part
- id: receiver
  label: Receiver number
  dtype: int
  default: '0'
- id: fading
  label: Fading
  dtype: string
  default: ''
  hide: part

inputs:
- label: sent
  domain: stream
  dtype: float
  multiplicity: ${ len(gains) }

outputs:
- label: heard
  domain: stream
  dtype: float

asserts:
- ${ hasattr(signal, 'is_vestigial') }
- ${ len(gains) > 0 }
- ${ noise_variance >= 0 }
- ${ seed >= 0 and receiver >= 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.gaussian_channel(${signal}, ${gains}, ${noise_variance}, ${seed}, ${receiver}, ${fading})
  callbacks:
  - set_gains(${gains})
  - set_noise_variance(${noise_variance})

documentation: |
  Adds transmissions and true Gaussian noise.

  - sent: one input for each gain.
  - heard: their weighted sum, with noise.

  Give each receiver its own number, so that their noises are independent.

  Fading: empty, rayleigh or rice:K. The tag "fading" gives each block's factors.

  Units: Gains are amplitudes and variances are powers, neither in dB. An input's SNR is its
  power times its gain squared, over the noise variance. K is a ratio of powers.

  Place: Each sender's Block-Markov Scheduler -> Gaussian Channel -> a receiver's blocks; one for
  each receiver. See one_way_blocks.grc.

file_format: 1
