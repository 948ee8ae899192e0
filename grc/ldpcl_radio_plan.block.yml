id: ldpcl_radio_plan
label: Radio Plan
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book
- id: split
  label: Split
  dtype: string
  default: ''
- id: delay
  label: Delay (slots)
  dtype: int
  default: '0'
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '2e6'
- id: waveform
  label: Waveform
  dtype: int
  default: '2'
  options: ['2', '1']
- id: burst_slots
  label: Slots in a burst
  dtype: int
  default: '0'
  hide: all  # it has no effect, but saved flowgraphs name it

value: ${ ldpcl.radio_plan(book, split, delay or None, sample_rate, burst_slots, waveform) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.radio_plan(${book}, ${split}, ${delay} or None, ${sample_rate}, ${burst_slots}, ${waveform})

documentation: |
  All that three radios agree on. Give each host the same.

  Split: empty picks coset:4. Delay: the slots that the relay has for its round trip through
  the host. 0 takes 20 up to 2 MS/s, and as many as last as long at a higher rate.

  Waveform: what the source sends. 2 has 240 narrow subcarriers and follows a moving channel; 1 has
  60 wide ones. A receiver recognises either.

  Units: The sample rate is in Hz. At 2 MS/s and n = 1000 a slot lasts 1.4 ms.

  Place: A variable. Give it to each Radio Port, or to a Radio Source, a Radio Relay and a Radio
  Destination. See emulated_radios.grc.

file_format: 1
