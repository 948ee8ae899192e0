id: ldpcl_two_way_plan
label: Two-Way Plan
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
  label: Gain terminal 1-relay
  dtype: real
  default: '2'
- id: h_rd
  label: Gain relay-terminal 2
  dtype: real
  default: '32'
- id: h_sd
  label: Gain direct
  dtype: real
  default: '1'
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
- id: book_2
  label: Codebook of terminal 2
  dtype: raw
  default: None
  hide: part
- id: weights
  label: Weights m1, m2
  dtype: int_vector
  default: '[1, 1]'
  hide: part

value: ${ ldpcl.two_way_plan(book, gap_db, h_sr, h_rd, h_sd, split, relay_share, delay, book_2, weights) }

templates:
  imports: from gnuradio import ldpcl
  var_make: self.${id} = ${id} = ldpcl.two_way_plan(${book}, ${gap_db}, ${h_sr}, ${h_rd}, ${h_sd}, ${split}, ${relay_share}, ${delay}, ${book_2}, ${weights})
  callbacks:
  - self.set_${id}(ldpcl.two_way_plan(${book}, ${gap_db}, ${h_sr}, ${h_rd}, ${h_sd}, ${split}, ${relay_share}, ${delay}, ${book_2}, ${weights}))

documentation: |
  All that two terminals and their relay agree on.

  Gap: the total power in dB above the bound. Gains are amplitudes, and noise variances
  are 1.
  Split: coset:Q, shaped:Q or whole. Leave it empty, and the share None, to have them chosen.
  Codebook of terminal 2: the same lattice with other sizes, such as book.resized([4, 2]).
  Weights: the relay decodes m1 u1 + m2 u2.

  Units: The gap is in dB; gains and the share are not. The delay counts blocks.

  Place: A variable. Give it to both Two-Way Terminals, the Two-Way Channel and the Two-Way
  Relay. See two_way.grc.

file_format: 1
