# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl map: which scheme needs the least power, for each position of the relay."""

import argparse
import math
from typing import Any, Callable

import numpy as np

from .. import ldpcl_python as core
from .._files import refuse_overwriting
from . import curve, options
from .command import Report, add_command, named_file, number, progress_bar, whole

SCHEMES = {"direct": "Direct link", "decode": "Decode-and-forward",
           "compress": "Compress-and-forward"}
MARKS = {"direct": ".", "decode": "D", "compress": "C"}
LEFT, RIGHT, TOP = -0.5, 1.75, 0.75  # the source is at (0, 0), and the destination at (1, 0)
WORTH_DB = 0.1  # that a relay must save; the bound of compressing is never above the direct link's
WIDEST_GAIN = 1e6  # that a plan takes, and its inverse


def register(commands: Any) -> None:
    parser = add_command(commands, "map", "show which scheme needs least power, by the relay's "
                         "position", "ldpcl map --alpha 2 --plot map.png", run)
    options.add_codebook(parser)
    parser.add_argument("--alpha", type=number, default=2, metavar="A",
                        help="an amplitude gain is distance^-A (default 2)")
    parser.add_argument("--cells", type=whole(2, 200), default=20, metavar="N",
                        help="between source and destination (default 20)")
    parser.add_argument("--decoding", choices=["forward", "backward"], default="forward",
                        help="of the relay that decodes (default forward)")
    parser.add_argument("--bounds", action="store_true",
                        help="compare ideal codes of the codebook's rate")
    parser.add_argument("--plot", type=named_file, metavar="FILE", help="draw it (png, pdf, svg)")


def estimator_of(book: Any, args: argparse.Namespace) -> Callable[..., dict[str, float]]:
    """It takes the three gains, and gives each scheme's total power in dB."""
    if not args.bounds:
        return core._power_estimator(book, args.decoding).at
    return lambda *gains: {"decode": core.one_way_bound_db(book.rate, *gains),
                           "compress": core.compress_forward_bound_db(book.rate, *gains),
                           "direct": core.link_bound_db(book.rate)}


def point_at(x: float, y: float, alpha: float,
             estimate: Callable[..., dict[str, float]]) -> dict[str, Any]:
    h_sr, h_rd = (min(max(math.hypot(x - end, y)**-alpha, 1 / WIDEST_GAIN), WIDEST_GAIN)
                  for end in (0, 1))
    powers = estimate(h_sr, h_rd, 1)
    best = min(SCHEMES, key=lambda name: powers[name] - WORTH_DB * (name == "direct"))
    return {"x": x, "y": y, "h_sr": h_sr, "h_rd": h_rd, "power_db": powers, "best": best}


def draw(rows: list[list[dict[str, Any]]], title: str, path: str) -> None:
    from matplotlib.colors import ListedColormap, to_rgba  # it takes a while to load
    from .._sim.plot import COLOURS, Plot
    rows = [[point | {"y": -point["y"]} for point in row] for row in rows[::-1]] + rows
    x, y, best, saved = (np.array([[of(point) for point in row] for row in rows]) for of in (
        lambda point: point["x"], lambda point: point["y"],
        lambda point: list(SCHEMES).index(point["best"]),
        lambda point: point["power_db"]["direct"] - point["power_db"][point["best"]]))
    plot = Plot("The relay's position, in distances from source to destination", "", title,
                (6.0, 5.0))
    plot.axes.set(yscale="linear")
    plot.axes.grid(False, which="both")
    colours = ["white", *(to_rgba(colour, 0.45) for colour in COLOURS[:2])]
    plot.axes.pcolormesh(x, y, best, cmap=ListedColormap(colours), vmin=0, vmax=len(SCHEMES) - 1)
    if levels := [db for db in (1, 2, 4, 6, 10, 20) if saved.min() < db < saved.max()]:
        plot.axes.clabel(plot.axes.contour(x, y, saved, levels, colors="0.2", linewidths=0.6),
                         fmt="%g dB", fontsize=8)
        plot.axes.plot([], [], color="0.2", linewidth=0.6, label="Power saved")
    for colour, label in zip(colours, SCHEMES.values()):
        plot.axes.fill([], [], facecolor=colour, edgecolor="0.5", label=label)
    for end, name in enumerate("SD"):
        plot.axes.text(end, 0, name, ha="center", va="center", fontsize=9,
                       bbox={"boxstyle": "circle,pad=0.15", "facecolor": "white"})
    plot.save(path, under=True)


def run(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.code, args.upper_code], [args.plot])
    curve.check_plot(args)
    if not 0 < args.alpha <= 10:
        raise ValueError(f"--alpha must be over 0 and at most 10, not {args.alpha}")
    book = options.codebook_of(args)
    estimate = estimator_of(book, args)
    xs, ys = ([(cell + 0.5) / args.cells
               for cell in range(round(low * args.cells), round(high * args.cells))]
              for low, high in ((LEFT, RIGHT), (0, TOP)))
    rows = [[point_at(x, y, args.alpha, estimate) for x in xs] for y in progress_bar(iterable=ys)]
    title = (f"{f'Ideal codes of {book.rate:.2f} bits' if args.bounds else book.name}; "
             f"a gain is distance^-{args.alpha:g}")
    if args.plot:
        draw(rows, title, args.plot)
    lines = [title, *("".join(MARKS[point["best"]] for point in row) for row in rows[::-1]),
             f"{'^':>{1 - round(LEFT * args.cells)}}{'^':>{args.cells}} source and destination",
             ", ".join(f"{MARKS[name]} {label.lower()}" for name, label in SCHEMES.items())]
    return Report({"name": book.name, "rate": book.rate, "alpha": args.alpha, "bounds": args.bounds,
                   "decoding": args.decoding, "points": [point for row in rows for point in row]},
                  lines)
