id: ldpcl_compression
label: Compression
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book
- id: modulus
  label: Modulus
  dtype: int
  default: '8'
  options: ['4', '6', '8', '12', '16', '32']

value: ${ ldpcl.compression.make(book, modulus) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.compression.make(${book}, ${modulus})

documentation: |
  What a Compressor and a Decompressor agree on, for compress-and-forward on radios. In a
  simulation, a One-Way Plan that compresses has its own: plan.compression.

  Modulus: the relay sends log2 of it in bits for each sample. A greater one describes the
  samples more finely, and needs a stronger second hop.

  It has words, the codebook of the relay's words, and step_for(relay_snr, direct_snr), a step
  for the Compressor. Those SNRs are not in dB.

  Units: The modulus counts the values of a quantised sample.

  Place: A variable. Give it to the Compressor and the Decompressor. See compress_radios.grc.

file_format: 1
