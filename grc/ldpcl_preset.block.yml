id: ldpcl_preset
label: Codebook Preset
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: name
  label: Preset
  dtype: string
  default: dprime-1000
  options: [dprime-1000, dprime-5000, dprime-20000, trellis-1000, trellis-5000, cube-1000, cube-5000,
    paper-1000, paper-5000, paper-cube-1000, paper-cube-5000, steady-5000, steady-20000, steady-48000,
    rate-0.5, rate-1.0, rate-1.5, rate-2.0, rate-2.5, rate-3.0, rate-3.5, rate-4.0, rate-4.5, rate-5.0,
    rate-0.75, rate-1.25, rate-2.25, rate-3.25, rate-4.25]

value: ${ ldpcl.codebook.preset(name) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.codebook.preset(${name})
  callbacks:
  - self.set_${id}(ldpcl.codebook.preset(${name}))

documentation: |
  A named codebook. Give this variable to the blocks and plans that use it. "ldpcl
  presets" describes each.

  Units: A name ends in the block length n, or in the rate in bits a real dimension.

  Place: A variable, and the first block of any flowgraph but an adaptive link's. See
  one_way_live.grc.

file_format: 1
