# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the gap at SER 1e-4 of each preset, and draws the README's plot.

Finished points are kept in build/curves, under a hash of the code that made them. So a
second run of the same build only redraws, and any other starts afresh.
"""

import functools
import hashlib
import json
import math
import pathlib
import subprocess
from typing import Any

from gnuradio import ldpcl
from gnuradio.ldpcl._sim.plot import COLOURS, Plot

ROOT = pathlib.Path(__file__).resolve().parents[1]
FIGURES = ROOT / "docs/figures"
TARGET = 1e-4
Points = list[dict[str, Any]]


@functools.cache
def kept_folder() -> pathlib.Path:
    mapped = pathlib.Path("/proc/self/maps").read_text().splitlines()
    files = {pathlib.Path(line[line.index("/"):]) for line in mapped
             if "libgnuradio-ldpcl" in line or "ldpcl_python" in line}
    package = pathlib.Path(ldpcl.__file__).resolve().parent
    digest = hashlib.sha256()
    for file in sorted(files | set(package.rglob("*.py"))):
        digest.update(file.read_bytes())
    folder = ROOT / "build/curves" / digest.hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def measure(scheme: str, preset: str, gap: float, blocks: int, *options: str) -> dict[str, Any]:
    """One point, of 100 wrong blocks or of this many in all."""
    kept = kept_folder() / ("_".join([scheme, preset, str(blocks), *options]) + ".json")
    done = subprocess.run(["ldpcl", "sim", scheme, "--preset", preset, "--gap-db", f"{gap:.3f}",
                           "--max-blocks", str(blocks), "--out", kept, "--json", *options],
                          check=True, capture_output=True)
    point, = json.loads(done.stdout)["points"]
    return point


def sweep(scheme: str, preset: str, start: float, step: float, *options: str,
          direction: str = "", symbols: int = 5 * 10**7, end: float = TARGET / 3) -> Points:
    """Steps up until the SER is below the end."""
    blocks = symbols // ldpcl.codebook.preset(preset).n
    points: Points = []
    while not points or points[-1]["ser"] > end:
        point = measure(scheme, preset, start + step * len(points), blocks, *options)
        points.append(point | (point["directions"][direction] if direction else {}))
    return points


def crossing(points: Points, key: str = "ser", target: float = TARGET) -> float:
    """The gap at the target, interpolating the logarithm of the error rate."""
    before, after = next(pair for pair in zip(points, points[1:]) if pair[1][key] <= target)
    fall = math.log(before[key] / (after[key] or after[f"{key}_high"]))
    along = min(math.log(before[key] / target) / fall, 1) if fall > 0 else 1
    return before["gap_db"] + along * (after["gap_db"] - before["gap_db"])


def main() -> None:
    plot = Plot("Total transmit power above the decode-and-forward bound (dB)", "Symbol error rate",
                "One-way relay channel, the paper's geometry, R ≥ 2.85", (8.0, 4.6))
    families = {"steady": (0.6, 1.0), "dprime": (0.6, 1.0), "trellis": (1.2, 1.6),
                "cube": (2.2, 2.6), "paper": (3.4, 4.0)}
    lengths = {"1000": ("-", "o", 0.2), "5000": ("--", "s", 0.1), "20000": (":", "^", 0.05),
               "48000": ("-.", "D", 0.05)}
    for colour, (family, starts) in zip(COLOURS, families.items()):
        for n, (line, marker, step) in lengths.items():
            if (name := f"{family}-{n}") not in ldpcl.codebook.presets():
                continue
            points = sweep("one-way", name, starts[0], 0.2 if family == "paper" else step)
            plot.curve(name, [point["gap_db"] for point in points], points, color=colour,
                       linestyle=line, marker=marker, markersize=3)
            print(f"one-way {name}: {crossing(points):.2f} dB", flush=True)
        if family not in ("paper", "steady"):
            both = sweep("two-way", f"{family}-1000", starts[1], 0.2)
            print(f"two-way {family}-1000: {crossing(both):.2f} dB", flush=True)
    for name, (line, marker, _) in (("dprime-1000", lengths["1000"]),
                                    ("dprime-5000", lengths["5000"])):
        points = sweep("one-way", name, -1.6, 0.1, "--relay=compress", symbols=2 * 10**8)
        plot.curve(f"{name}, compressing", [point["gap_db"] for point in points], points,
                   color=COLOURS[len(families)], linestyle=line, marker=marker, markersize=3)
        print(f"one-way {name}, compressing: {crossing(points):.2f} dB", flush=True)
    for gap, marker, label in ((4.5, "*", "Paper's claim, n = 1000"),
                               (3.95, "P", "Paper's claim, n = 5000"),
                               (3.77, "X", "Its LDLC peer, n = 1000")):
        plot.axes.plot(gap, TARGET, marker, color="black", markersize=7, label=label)
    plot.bound(0, "Decode-and-forward bound")
    rate = ldpcl.codebook.preset("dprime-1000").rate
    plot.bound(ldpcl.cut_set_bound_db(rate) - ldpcl.one_way_bound_db(rate), "Cut-set bound", ":")
    plot.axes.set_ylim(3e-6, 0.3)
    plot.save(str(FIGURES / "presets.png"), loc="upper left", bbox_to_anchor=(1.01, 1))


if __name__ == "__main__":
    main()
