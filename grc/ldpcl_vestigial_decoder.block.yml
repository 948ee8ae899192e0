id: ldpcl_vestigial_decoder
label: Vestigial Decoder
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: signal
  label: Signal set
  dtype: raw
  default: plan.vestigial.signal
- id: gain
  label: Gain
  dtype: real
  default: plan.vestigial.gain
- id: noise
  label: Noise
  dtype: enum
  default: fixed
  options: [fixed, per_symbol, estimated]
  option_labels: [One variance, A variance for each sample, Estimated]
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '1'
  hide: ${ 'none' if noise == 'fixed' else 'all' }
- id: algorithm
  label: Algorithm
  dtype: enum
  default: min_sum
  options: [min_sum, sum_product]
  option_labels: [Min-sum (fast), Sum-product (reference)]
  hide: part
- id: max_iterations
  label: Most iterations
  dtype: int
  default: '50'
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: tags
  label: Tag each block
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: samples
  domain: stream
  dtype: float
- label: resolution
  domain: stream
  dtype: int
- label: variances
  domain: stream
  dtype: float
  hide: ${ noise != 'per_symbol' }

outputs:
- label: points
  domain: stream
  dtype: int

asserts:
- ${ signal.is_vestigial }
- ${ gain > 0 }
- ${ noise_variance > 0 }
- ${ 1 <= max_iterations <= 10000 }
- ${ 1 <= threads <= 64 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.lattice_decoder(${signal}, ${gain}, ${noise_variance}, '${noise}', '${algorithm}', ${max_iterations}, ${threads}, ${tags})
  callbacks:
  - set_gain(${gain})
  - set_noise_variance(${noise_variance})

documentation: |
  Decodes what the relay did not forward, from the direct link's samples = gain * signal +
  noise. Knowing the resolution, it needs less SNR than a Lattice Decoder.

  - samples: n for each block.
  - resolution: the resolution word of the same block.
  - variances: the noise variance of each sample, if asked for.
  - points: lattice points; each block is tagged "converged" and "iterations".

  Signal set: the vestigial words of a split. It brings its known coordinates.

  Units: Gains are amplitudes and variances are powers, neither in dB. A plan's reception
  vestigial gives both.

  Place: Canceller or Radio Demodulator -> Vestigial Decoder -> Combiner, in a destination. The
  resolution comes from the Lattice Decoder of the relay's words. See one_way_blocks.grc.

file_format: 1
