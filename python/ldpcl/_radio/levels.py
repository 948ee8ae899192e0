# SPDX-License-Identifier: GPL-3.0-or-later
"""What a scenario's links come to at the receivers, and whether they can carry a plan."""

import math
from typing import Any, Callable, Optional

import numpy as np

from .. import ldpcl_python as core
from . import scenario
from .links import ONE_WAY, band_db

Levels = dict[str, float]
FIRST_HOP, SECOND_HOP, DIRECT = ONE_WAY

# What cancelling leaves of the relay's word at the destination, where radios have phase noise.
# The built-in scenarios' leave this much.
RESIDUE_DB = -47


def with_levels(setting: dict[str, Any], levels: Levels) -> dict[str, Any]:
    """Each level is a link's snr_db. A link that the scenario lacks is added, flat."""
    links = {name: {"snr_db": db} for name, db in levels.items()}
    return scenario.merged(setting, {"links": links})


def equalised_db(snrs: Any) -> float:
    """Behind an MMSE equaliser, over subcarriers of those SNRs."""
    return 10 * math.log10(max(1 / np.mean(1 / (1 + snrs)) - 1, 1e-12))


def flat_levels(setting: dict[str, Any], plan: Any, seed: int, relays: bool = True) -> Levels:
    """The SNRs of the flat links on which each word would meet the same noise as it does in the
    scenario's air, with perfect CSI and flawless radios. A link that fades counts by its mean,
    and one whose level changes by its highest."""
    air, links = scenario.air_of(setting, plan.sample_rate, seed), scenario.links_of(setting)
    snrs = {name: np.array(core._subcarrier_snrs(air, plan, *name.split("-")))
            * 10**(max((one["db"] for one in links[name].get("levels", [])), default=0) / 10)
            for name in (ONE_WAY if relays else [DIRECT]) if name in links}
    levels = {name: equalised_db(one) for name, one in snrs.items()}
    if SECOND_HOP in snrs and DIRECT in snrs:  # the source's word is noise to the relay's
        levels[SECOND_HOP] = (equalised_db(snrs[SECOND_HOP] / (1 + snrs[DIRECT]))
                              + 10 * math.log10(1 + 10**(levels[DIRECT] / 10)))
    if FIRST_HOP not in levels or SECOND_HOP not in levels:
        return {name: db for name, db in levels.items() if name == DIRECT}
    return levels


def levels_needed(setting: dict[str, Any], plan: Any, seed: int,
                  relays: bool = True) -> Optional[Levels]:
    """None if the scenario's links may carry the plan; else the snr_db of those to raise."""
    has_flaws = any(radio.get("phase_noise_deg") for radio in setting["radios"].values())
    now = flat_levels(setting, plan, seed, relays)
    wanted = core._levels_to_carry(plan, *map(now.get, (FIRST_HOP, DIRECT, SECOND_HOP)),
                                   RESIDUE_DB if has_flaws else -math.inf)
    if wanted is None:
        return None
    # A link that is missing or silent shows its offset from snr_db only once it is heard.
    raised = {name: db for name, db in zip((FIRST_HOP, DIRECT, SECOND_HOP), wanted)
              if db is not None and db > now.get(name, -math.inf)}
    trial = flat_levels(with_levels(setting, raised), plan, seed, relays)
    return {name: 2 * db - trial[name] for name, db in raised.items()}


def rounded_up(needed: Optional[Levels],
               scale: Callable[[float], float] = float) -> Optional[dict[str, int]]:
    return {name: math.ceil(scale(db)) for name, db in needed.items()} if needed else None


def warning_of(plan: Any, needed: Levels, swept: str = "") -> str:
    options = " ".join(f"--snr-band-db {db}" if name == swept else f"--band-level {name}={db}"
                       for name, db in (rounded_up(needed, band_db) or {}).items())
    return (f"these levels cannot carry {plan.book.name} with the split {plan.split.name}; "
            f"{options} would")
