# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the power that the full-duplex relay needs as its echo grows, beside its baselines'."""

import concurrent.futures
import functools
import math
from typing import Any, Callable

import numpy as np
from gnuradio.ldpcl import ldpcl_python as core
from gnuradio.ldpcl._sim.plot import COLOURS, Plot
from gnuradio.ldpcl._sim.results import RELAY_BASELINES

from curves import FIGURES

BOOK, GAINS = core.codebook.preset("rate-2.0"), (4, 4, 1)
ECHOES_DB = np.arange(-15, 15.1, 2.5)
BLOCKS, LOST = 1024, 10  # whole chains
DECODER = core._decoder_options()


def needed_db(simulation_at: Callable[[float], Any], low: float) -> float:
    """The power at which 1% of blocks are lost, to within 0.1 dB."""
    high = low + 12.8
    while high - low > 0.11:
        middle = (low + high) / 2
        lost = simulation_at(middle).run(0, BLOCKS).directions[0].block_errors
        low, high = (middle, high) if lost > LOST else (low, middle)
    return (low + high) / 2


def ours(decoding: str, echo_db: float) -> tuple[float, float]:
    """The power, and the bound."""
    def plan(gap_db: float) -> Any:
        return core.one_way_plan(BOOK, gap_db, *GAINS, decoding=decoding, echo_db=echo_db)

    bound_db = plan(0).bound_db
    return needed_db(lambda power_db: core._simulation.one_way(
        plan(power_db - bound_db), 1, DECODER), bound_db), bound_db


def baseline(name: str) -> float:
    plan = core.one_way_plan(BOOK, 0, *GAINS)
    bound_db = core._baseline_plan(name, plan, 0).bound_db
    return needed_db(lambda power_db: core._simulation.of_baseline(
        core._baseline_plan(name, plan, power_db), 1, DECODER), bound_db)


def main() -> None:
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        curves = {order: np.array(list(pool.map(functools.partial(ours, order), ECHOES_DB))).T
                  for order in ("forward", "backward")}
        baselines = dict(zip(RELAY_BASELINES.values(), pool.map(baseline, RELAY_BASELINES)))
    plot = Plot("The relay's echo over the power that it sends (dB)",
                "Total power for 1% of blocks lost (dB)", size=(6.4, 4.4))
    plot.axes.set_yscale("linear")
    for line, (order, (powers, _)) in zip(("o-", "s--"), curves.items()):
        plot.axes.plot(ECHOES_DB, powers, line, color=COLOURS[0], markersize=4,
                       label=f"Full duplex, {order}")
        print(f"{order}:", ", ".join(f"{x:g}: {y:.1f}" for x, y in zip(ECHOES_DB, powers)))
        for label, power in baselines.items():
            even = np.interp(power, np.maximum.accumulate(powers), ECHOES_DB, right=math.inf)
            print(f"  {label} needs {power:.1f} dB, as this does at an echo of {even:.1f} dB")
    plot.axes.plot(ECHOES_DB, curves["forward"][1], ":", color=COLOURS[0], label="Its bound")
    for colour, line, (label, power) in zip(COLOURS[1:], ("-", "--", "-."), baselines.items()):
        plot.axes.axhline(power, color=colour, linestyle=line, label=label)
    plot.save(str(FIGURES / "echo.png"), under=True)


if __name__ == "__main__":
    main()
