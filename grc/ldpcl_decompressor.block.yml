id: ldpcl_decompressor
label: Decompressor
category: '[LDPC Lattice]/Relaying'
flags: [python]

parameters:
- id: compression
  label: Compression
  dtype: raw
  default: plan.compression
- id: gain
  label: Gain
  dtype: real
  default: plan.vestigial.gain
- id: per_symbol
  label: Variances
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [One, From an input]
- id: noise_variance
  label: Noise variance
  dtype: real
  default: '1'
  hide: ${ 'all' if per_symbol else 'none' }

inputs:
- label: direct
  domain: stream
  dtype: float
- label: points
  domain: stream
  dtype: int
- label: variances
  domain: stream
  dtype: float
  hide: ${ not per_symbol }

outputs:
- label: samples
  domain: stream
  dtype: float
- label: variances
  domain: stream
  dtype: float

asserts:
- ${ hasattr(compression, 'modulus') }
- ${ gain >= 0 }
- ${ noise_variance > 0 }

templates:
  imports: from gnuradio import ldpcl
  make: ldpcl.decompressor(${compression}, ${gain}, ${noise_variance})
  callbacks:
  - set_gain(${gain})
  - set_noise_variance(${noise_variance})

documentation: |
  At the destination, combines the direct link with a Compressor's description of the same
  block.

  - direct: gain * the source's word + noise, once the relay's word has been cancelled.
  - points: the relay's decoded word for that block, which came D slots later.
  - variances (in): the noise variance of each direct sample, if asked for.
  - samples, variances (out): for a Lattice Decoder of gain 1, with a variance for each sample.

  A description that the direct link contradicts is left out.

  Units: Gains are amplitudes and variances are powers, neither in dB.

  Place: Canceller or Radio Demodulator -> Decompressor -> Lattice Decoder, in a destination. See
  compress_forward.grc.

file_format: 1
