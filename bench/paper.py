# SPDX-License-Identifier: GPL-3.0-or-later
"""Regenerates the paper's two figures into docs/figures, and prints its Table I."""

from gnuradio import ldpcl
from gnuradio.ldpcl._sim.plot import Plot

from curves import FIGURES, TARGET, crossing, sweep

PRESETS = {"paper-1000": "Nested, n = 1000", "paper-5000": "Nested, n = 5000",
           "paper-cube-1000": "Hypercube, n = 1000", "paper-cube-5000": "Hypercube, n = 5000"}
# (n, k): the printed gains in dB, of hypercube and of nested shaping
TABLE = {(100, 70): (-1.31, -1.02), (100, 80): (-1.48, -0.78), (100, 90): (-1.67, -0.37),
         (200, 100): (-0.93, -0.88), (200, 120): (-1.11, -0.89), (200, 140): (-1.30, -0.84),
         (200, 160): (-1.48, -0.66), (200, 180): (-1.66, -0.32), (200, 190): (-1.76, -0.06)}


def figure(scheme: str, title: str, start: float, direction: str,
           claims: dict[str, float]) -> None:
    plot = Plot("Total transmit power over noise (dB)", "Symbol error rate", title, (7.2, 4.2))
    bound_db = ldpcl.one_way_bound_db if scheme == "one-way" else ldpcl.two_way_bound_db
    for name, label in PRESETS.items():
        points = sweep(scheme, name, start, 0.2, direction=direction)
        plot.curve(label, [point["sum_power_db"] for point in points], points)
        print(f"{scheme} {name}: {crossing(points):.2f} dB", flush=True)
        if direction:
            print(f"  the other way: SER {points[-1]['directions']['s2_to_s1']['ser']:.2f}")
    for (label, gap), marker in zip(claims.items(), "*P"):
        plot.axes.plot(bound_db(2.85) + gap, TARGET, marker, color="black", markersize=7,
                       label=label)
    plot.bound(bound_db(2.85), "Bound, R = 2.85 (nested)")
    plot.bound(bound_db(3), "Bound, R = 3 (hypercube)", ":")
    plot.axes.set_ylim(3e-6, 1)
    plot.save(str(FIGURES / f"paper-{scheme}.png"), loc="upper left", bbox_to_anchor=(1.01, 1))


def table() -> None:
    print("| (n, k) | Hypercube gain | printed | loss | Nested gain | printed | loss |")
    print("|---" * 7 + "|")
    for (n, k), printed in TABLE.items():
        cells = [f"({n}, {k})"]
        for shaping, claim in zip(("hypercube", "nested"), printed):
            book = ldpcl.codebook.make(ldpcl.code.make(n, k), 4, shaping, "generator", False)
            cells += [f"{db:.2f}" for db in (book.shaping_gain_db(), claim, book.shaping_loss_db())]
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    table()
    figure("one-way", "One-way relay channel", 3.4, "",
           {"Claimed, n = 1000": 4.5, "Claimed, n = 5000": 3.95})
    figure("two-way", "Two-way relay channel, S1 to S2",
           0.6, "s1_to_s2", {"Claimed": 2.0})
