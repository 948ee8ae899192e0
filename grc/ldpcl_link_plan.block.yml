id: ldpcl_link_plan
label: Link Plan
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '2e6'
- id: delay
  label: Delay (slots)
  dtype: int
  default: '0'
  options: ['0', '4', '8', '16', '32', '64', '128', '256', '512']
  option_labels: [By the rate, '4', '8', '16', '32', '64', '128', '256', '512']
- id: timeout
  label: Timeout (s)
  dtype: real
  default: '10'
- id: mode
  label: Both directions
  dtype: enum
  default: turns
  options: [turns, auto, sum]
  option_labels: [Take turns, Sums where they pay, Sums]
- id: half_duplex
  label: Half-duplex relay
  dtype: bool
  default: 'False'
  hide: part
- id: mcs_table
  label: MCS table
  dtype: file_open
  default: ''
  hide: part

value: ${ ldpcl.link_plan(sample_rate, delay or None, timeout, half_duplex, mode, ldpcl.mcs_table(mcs_table) if mcs_table else None) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.link_plan(${sample_rate}, ${delay} or None, ${timeout}, ${half_duplex},
    '${mode}', ldpcl.mcs_table(${mcs_table}) if ${mcs_table} else None)

documentation: |
  All that the three radios of an adaptive link agree on. Give each host the same. They work
  out the rate, the split and the powers themselves.

  Delay: the slots that each node has for its round trip through its host. By the rate, that is
  16 up to 2 MS/s, and enough to last as long at a higher one. 4 and 8 are for turns on
  quick hosts.

  Timeout: a stream of bytes is given up after so long without progress; 0 is never.

  Both directions: with sums, the ends send at once and the relay forwards the sum of their
  words. That needs three full-duplex radios, and pays where they share a reference.

  Half-duplex relay: it hears and sends by turns, as a comparison.

  MCS table: a YAML file of the rates to choose from, which may be your own codes. Empty takes
  the rate-* presets.

  Units: The sample rate is in Hz. At 2 MS/s a slot lasts 1.9 ms.

  Place: A variable. Give it to both ends of the link and to the Radio Relay. See
  emulated_link.grc.

file_format: 1
