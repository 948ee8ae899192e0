id: ldpcl_radio_port
label: Radio Port
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: plan
  label: Radio plan
  dtype: raw
  default: plan
- id: role
  label: Role
  dtype: enum
  default: source
  options: [source, relay, destination]
  option_labels: [Source, Relay, Destination]
- id: loop_delay
  label: Loop delay (samples)
  dtype: int
  default: '0'
  hide: ${ 'part' if role == 'relay' else 'all' }
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part

value: ${ ldpcl.radio_port(plan, str(role), loop_delay if role == 'relay' else 0) }

asserts:
- ${ 1 <= threads <= 64 }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.radio_port(${plan}, '${role}', ${loop_delay if role == 'relay' else 0}, threads=${threads})

documentation: |
  One radio, as its Radio Modulator, Synchroniser, Demodulators and Cancellers share it.

  A place in their streams is a place on the air: block k of the source and block k of the relay
  lie over each other, as in a Gaussian Channel. A relay must delay what it hears by the port's
  lag, which is D times the plan's slot_blocks blocks.

  Loop delay: the relay finds it from its echo. Where that is too weak to hear, give what
  "ldpcl radio calibrate" measures.

  Threads: for the Synchroniser and each Canceller, which work on slots side by side.

  Units: The lag counts blocks, and the loop delay radio samples.

  Place: A variable; one for each radio. See radio_blocks_live.grc.

file_format: 1
