id: ldpcl_air
label: Emulated Air
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: scenario
  label: Scenario
  dtype: string
  default: free-running
  options: [ideal, shared-clock, free-running, faults, walking, rfnoc, two-way, neighbour, crowded,
    weak-source]
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '2e6'
- id: seed
  label: Seed
  dtype: int
  default: '1'

value: ${ ldpcl.air(scenario, sample_rate, seed) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.air(${scenario}, ${sample_rate}, ${seed})

documentation: |
  Joins Emulated Sinks and Sources on a virtual clock.

  Scenario: a built-in name, or the path of a YAML file.

  Units: The sample rate is in Hz, and must be the plan's.

  Place: A variable. Give it to each Emulated Sink and Emulated Source. See emulated_radios.grc.

file_format: 1
