id: ldpcl_one_way_plan
label: One-Way Plan
category: '[LDPC Lattice]/Settings'
flags: [show_id, python]

parameters:
- id: book
  label: Codebook
  dtype: raw
  default: book
- id: gap_db
  label: Gap (dB)
  dtype: real
  default: '6'
- id: h_sr
  label: Gain source-relay
  dtype: real
  default: 1 / 0.9
- id: h_rd
  label: Gain relay-dest.
  dtype: real
  default: '100'
- id: h_sd
  label: Gain direct
  dtype: real
  default: '1'
- id: relay
  label: Relay
  dtype: enum
  default: decode
  options: [decode, compress]
  option_labels: [Decodes, Compresses]
- id: modulus
  label: Modulus
  dtype: raw
  default: None
  hide: ${ 'none' if relay == 'compress' else 'all' }
- id: split
  label: Split
  dtype: string
  default: ''
- id: relay_share
  label: Relay share of power
  dtype: raw
  default: None
  hide: part
- id: delay
  label: Delay (blocks)
  dtype: int
  default: '1'
- id: decoding
  label: Decoding
  dtype: enum
  default: forward
  options: [forward, backward]
  option_labels: [Forward, Backward]
- id: chain
  label: Chain (blocks)
  dtype: int
  default: '64'
  hide: ${ 'none' if decoding == 'backward' else 'all' }
- id: fading
  label: Fading
  dtype: string
  default: ''
- id: echo_db
  label: Relay's echo (dB)
  dtype: raw
  default: None

value: ${ ldpcl.one_way_plan(book, gap_db, h_sr, h_rd, h_sd, split, relay_share, delay, str(decoding), chain if decoding == 'backward' else None, fading, echo_db, str(relay), modulus if relay == 'compress' else None) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.one_way_plan(${book}, ${gap_db}, ${h_sr}, ${h_rd}, ${h_sd}, ${split}, ${relay_share}, ${delay}, '${decoding}', ${chain if decoding == 'backward' else None}, ${fading}, ${echo_db}, '${relay}', ${modulus if relay == 'compress' else None})
  callbacks:
  - self.set_${id}(ldpcl.one_way_plan(${book}, ${gap_db}, ${h_sr}, ${h_rd}, ${h_sd}, ${split}, ${relay_share}, ${delay}, '${decoding}', ${chain if decoding == 'backward' else None}, ${fading}, ${echo_db}, '${relay}', ${modulus if relay == 'compress' else None}))

documentation: |
  All that source, relay and destination agree on.

  Gap: the total power in dB above the bound. Gains are amplitudes, and noise variances
  are 1.
  Split: subset, subset:SHARE, coset:Q, shaped:Q or whole. Leave it empty, and the share
  None, to have them chosen.
  A relay that compresses needs less power where it is near the destination. It has no split,
  but a modulus: 4, 6, 8, 12, 16, 32, or None to have it chosen.
  Backward decoding needs less power where the relay does real work. It forwards whole
  words, and the destination waits for a chain of blocks.
  Fading: empty, rayleigh or rice:K, drawn for each link and block. It needs the whole nodes.
  Relay's echo: what is left of it, over the power that the relay sends.

  For single blocks it has split, source_power, relay_power, and the receptions at_relay,
  resolution and vestigial, each with signal, gain and noise_variance. If the relay compresses,
  it has compression and step; resolution is then the relay's word, and vestigial the source's.

  Units: Gap and echo are in dB; gains, powers and the share are not. The delay and the chain
  count blocks.

  Place: A variable. Give it to a Source, a Relay Channel, a Relay and a Destination, or read it
  in single blocks. See one_way_live.grc.

file_format: 1
