# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates over emulated radios beside the simulator's, by ldpcl radio sweep."""

import math
import pathlib
from typing import Any

from gnuradio.ldpcl._sim import charts

import emulation
from emulation import LINKS, SUBCARRIER_DB, facts

FIGURES = pathlib.Path(__file__).resolve().parents[1] / "docs" / "figures"
PAPER = "--preset paper-1000 --scenario ideal"
# The paper's split gains so little that the direct link alone decides, so the hops have coset:4.
SWEEPS = {"paper": {"source-relay": PAPER, "relay-destination": PAPER,
                    "source-destination": f"{PAPER} --split subset --level relay-destination=50"},
          "dprime": dict.fromkeys(LINKS, "")}


def threshold_db(points: list[dict[str, Any]], shares: list[float], lost: float = 0.01) -> float:
    """Past which fewer blocks are lost."""
    last = max(place for place, share in enumerate(shares) if share > lost)
    high, low = math.log(shares[last]), math.log(max(shares[last + 1], lost / 30))
    first, following = (point["snr_band_db"] for point in points[last:last + 2])
    return first + (following - first) * (high - math.log(lost)) / (high - low)


def measure(name: str, link: str, seed: int, blocks: int) -> dict[str, Any]:
    def sweep(snrs_db: str, most: int) -> dict[str, Any]:
        return facts("radio", "sweep", "--link", link, "--seed", seed, "--max-blocks", most,
                     "--snr-db", snrs_db, *SWEEPS[name][link].split())

    knee_db = next(point["snr_db"] for point in sweep("4:1:36", 100)["points"]
                   if point["simulator"]["fer"] < 0.5)
    run = sweep(f"{knee_db - 2}:0.25:{knee_db + 2.5}", blocks)
    points = run["points"]
    radios = threshold_db(points, [point["fer"] for point in points])
    simulated = threshold_db(points, [point["simulator"]["fer"] for point in points])
    paths_db = points[0]["snr_db"] + SUBCARRIER_DB - points[0]["flat_snrs_db"][link]
    print(f"{run['name']}, {run['settings']['split']}, {link}, seed {seed}: the simulator needs "
          f"{simulated:.2f} dB, of which {paths_db:.2f} for the paths, and the radios "
          f"{radios - simulated:+.2f}", flush=True)
    return run


def curves(pool: Any) -> None:
    for name, links in SWEEPS.items():
        runs = [measure(name, link, 1, 6000) for link in links]
        charts.draw(runs[-1], str(FIGURES / f"sweep-{name}.png"), charts.View())


def rooms(pool: Any) -> None:
    """Each seed draws other paths."""
    for seed in range(2, 6):
        for link in SWEEPS["dprime"]:
            measure("dprime", link, seed, 2000)


if __name__ == "__main__":
    emulation.main(curves, rooms)
