# SPDX-License-Identifier: GPL-3.0-or-later
"""What an error curve may be drawn against, and which rate it may show."""

import math
from typing import Any

POWERS = {"power": "Total transmit power over noise (dB)",
          "ebn0": "$E_b/N_0$, of the total transmit power (dB)",
          "gap": "Total transmit power above the bound (dB)"}
RATES = {"ser": "Symbol error rate", "ber": "Bit error rate", "fer": "Block error rate"}


def ebn0_zero_db(rate: float) -> float:
    """A real dimension has noise of N0 / 2."""
    return 10 * math.log10(2 * rate)


def has_ebn0(run: dict[str, Any]) -> bool:
    """Results hold one rate, which two terminals share only if they share a codebook."""
    books = run["settings"].get("codebooks")
    return (isinstance(books, list) and len(set(map(str, books))) == 1
            and isinstance(run.get("rate"), (int, float)) and run["rate"] > 0)


def zero_db(run: dict[str, Any], by: str) -> float:
    """The total power at which that axis is 0."""
    if by != "ebn0":
        return run["bound_db"] if by == "gap" else 0
    if not has_ebn0(run):
        raise ValueError(f"the run of {run['name']} has no one rate, and so no Eb/N0")
    return ebn0_zero_db(run["rate"] * len(run["settings"]["codebooks"]))
