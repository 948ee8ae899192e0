# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the lattice codes on one link beside BICM and the finite-length limit, and prints gaps."""

import math
from typing import Any

from gnuradio import ldpcl
from gnuradio.ldpcl._sim.plot import COLOURS, Plot
from numpy import geomspace

from curves import FIGURES, crossing

RATES = 1, 2, 3, 4
TARGETS = 1e-2, 1e-3  # of the blocks
MOST_BLOCKS = 100_000


def curves(preset: str) -> dict[str, list[dict[str, Any]]]:
    """Each ends at its first point under the last target."""
    found: dict[str, list[dict[str, Any]]] = {"Lattice": [], "BICM": []}
    gap_db = 1.0
    while unfinished := [name for name, points in found.items()
                         if not points or points[-1]["fer"] > TARGETS[-1]]:
        point, = ldpcl.simulate("link", preset, gap_db, compare="BICM" in unfinished,
                                max_blocks=MOST_BLOCKS)["points"]
        for name in unfinished:
            found[name].append(point if name == "Lattice" else point["rivals"]["bicm"])
        gap_db += 0.2
    return found


def main() -> None:
    plot = Plot("SNR (dB)", "Block error rate", "One link, n = 1000", (7.6, 4.0))
    lost = geomspace(3e-4, 0.9)
    for place, rate in enumerate(RATES):
        book = ldpcl.codebook.preset(f"rate-{rate:.1f}")
        found, hidden = curves(book.name), "_" * (place > 0)
        limit = [ldpcl.normal_approximation_db(book.rate, book.n, one) for one in lost]
        plot.axes.plot(limit, lost, "k--", linewidth=1, label=f"{hidden}Normal approximation")
        for colour, marker, (name, points) in zip(COLOURS, "os", found.items()):
            plot.curve("" if place else name, [point["sum_power_db"] for point in points], points,
                       "fer", color=colour, marker=marker, markersize=3)
        plot.axes.text(limit[0] - 0.7, math.sqrt(TARGETS[0] * TARGETS[1]), f"{book.rate:.3g} bit"
                       + "s" * (rate > 1), ha="right")
        for target in TARGETS:
            least = ldpcl.normal_approximation_db(book.rate, book.n, target)
            print(f"{book.name}, {target:g} of the blocks lost: limit "
                  f"{least - ldpcl.link_bound_db(book.rate):.2f} dB,",
                  *(f"{name} {crossing(points, 'fer', target):.2f}"
                    for name, points in found.items()),
                  found["BICM"][0]["codebook"], flush=True)
    plot.axes.set_xlim(left=2)
    plot.save(str(FIGURES / "baselines.png"), under=True, ncols=3)


if __name__ == "__main__":
    main()
