id: ldpcl_compressor
label: Compressor
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: compression
  label: Compression
  dtype: raw
  default: plan.compression
- id: step
  label: Step
  dtype: real
  default: plan.step
- id: gain
  label: Gain
  dtype: real
  default: plan.at_relay.gain
- id: noise_variance
  label: Noise variance
  dtype: real
  default: plan.at_relay.noise_variance
- id: per_symbol
  label: Variances
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [One, From an input]

inputs:
- label: samples
  domain: stream
  dtype: float
- label: variances
  domain: stream
  dtype: float
  hide: ${ not per_symbol }

outputs:
- label: points
  domain: stream
  dtype: int

asserts:
- ${ hasattr(compression, 'modulus') }
- ${ step > 0 }
- ${ gain > 0 }
- ${ noise_variance > 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.compressor(${compression}, ${step}, ${gain}, ${noise_variance})
  callbacks:
  - set_step(${step})
  - set_gain(${gain})
  - set_noise_variance(${noise_variance})

documentation: |
  A compress-and-forward relay: describes what it hears, without decoding it.

  - samples: gain * the source's word + noise, from a channel or a Radio Demodulator.
  - variances: the noise variance of each sample, if asked for. A block with more than Noise
    variance gets a wider step.
  - points: one word of compression.words for each block. A Modulator and a Scheduler follow.

  Step: what samples are rounded to, where the source's word has a power of 1.

  Units: Gains are amplitudes and variances are powers, neither in dB.

  Place: Gaussian Channel or Radio Demodulator -> Compressor -> Modulator, in a relay. See
  compress_forward.grc.

file_format: 1
