# SPDX-License-Identifier: GPL-3.0-or-later
# People walk, and three others share the frequency.
format: 4
base: walking
neighbours:
  - {kind: noise, inr_db: 25, on_ms: 1, every_ms: 47}
  - {kind: chirp, inr_db: 20, on_ms: 50, every_ms: 400, hz: 300e3}
  - {kind: link, inr_db: 10, on_ms: 30, every_ms: 290, hz: -1700}
