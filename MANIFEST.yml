title: gr-ldpcl
version: 1.1.0
brief: LDPC lattice codes for full-duplex relay channels
tags: [sdr, fec, ldpc, lattice, relay, full-duplex, ofdm, usrp]
author:
  - The gr-ldpcl project
copyright_owner:
  - The gr-ldpcl project
license: GPL-3.0-or-later
gr_supported_version: ["3.10"]
dependencies: [highway, eigen, fftw, fmt, ms-gsl, zlib]
description: |-
  Encoders, shapers and a SIMD decoder for LDPC lattice codes, with decode-and-forward,
  compress-and-forward and two-way relays. The same blocks run in a Monte Carlo simulator, and
  over an OFDM modem with self-interference cancellation, which also carries schemes of your own.
  The modem is tested on emulated radios and virtual USRPs. No hardware has been tried.
file_format: 1
