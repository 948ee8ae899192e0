# SPDX-License-Identifier: GPL-3.0-or-later
"""Radio nodes, and the radios, emulated or recorded, at their ends."""
