id: ldpcl_codebook
label: Codebook from File
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: path
  label: Parity-check matrix
  dtype: file_open
  default: ''
- id: sizes
  label: Sizes L
  dtype: int_vector
  default: '[]'
- id: shaping
  label: Shaping
  dtype: string
  default: hypercube
  options: [hypercube, nested, trellis]
- id: labelling
  label: Labelling
  dtype: string
  default: systematic
  options: [systematic, generator]
- id: centred
  label: Centred
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: candidates
  label: Candidates M
  dtype: int
  default: '5'
  hide: ${ 'none' if shaping == 'nested' else 'all' }
- id: states
  label: Trellis states
  dtype: int
  default: '256'
  options: ['4', '8', '16', '32', '64', '128', '256']
  hide: ${ 'none' if shaping == 'trellis' else 'all' }
- id: upper_path
  label: Upper level's matrix
  dtype: file_open
  default: ''
  hide: part

value: ${ ldpcl.codebook.make(ldpcl.code.load(path), sizes, shaping, labelling, centred, candidates, states, ldpcl.code.load(upper_path) if upper_path else None) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.codebook.make(ldpcl.code.load(${path}), ${sizes}, ${shaping}, ${labelling}, ${centred}, ${candidates}, ${states}, ldpcl.code.load(${upper_path}) if ${upper_path} else None)
  callbacks:
  - self.set_${id}(ldpcl.codebook.make(ldpcl.code.load(${path}), ${sizes}, ${shaping}, ${labelling}, ${centred}, ${candidates}, ${states}, ldpcl.code.load(${upper_path}) if ${upper_path} else None))

documentation: |
  Composes a codebook from a parity-check matrix: alist, quasi-cyclic, MatrixMarket, rows of
  0 and 1, lists of each row's columns, .npy, .npz or .mat. If the file holds several, add the
  name: codes.mat:H.

  Sizes L: one value for all coordinates, one each for information and parity coordinates,
  or n. Empty gives about 3 bits a dimension.
  Upper level's matrix: nested checks from "ldpcl code make", for a two-level lattice.

  Units: L counts a digit's values, so it carries log2(L) bits.

  Place: A variable, in place of a Codebook Preset.

file_format: 1
