# SPDX-License-Identifier: GPL-3.0-or-later
"""Monte Carlo runs: sharing out the work, counting, storing and plotting."""
