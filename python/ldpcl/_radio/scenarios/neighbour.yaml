# SPDX-License-Identifier: GPL-3.0-or-later
# A still room, and a neighbour that is on the air for 2% of the time.
format: 4
base: free-running
neighbours:
  - {kind: noise, inr_db: 25, on_ms: 0.1, every_ms: 5}
