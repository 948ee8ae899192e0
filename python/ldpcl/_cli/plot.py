# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl plot: stored results, drawn together."""

import argparse
import os
from typing import Any

from .._files import refuse_overwriting
from .._sim import results
from .command import Report, add_command, named_file


def register(commands: Any) -> None:
    parser = add_command(commands, "plot", "draw stored results together",
                         "ldpcl plot cube.json dprime.csv --out both.pdf", run)
    parser.add_argument("files", nargs="+", metavar="FILE", help="from --out of sim or radio sweep")
    parser.add_argument("--out", "--plot", type=named_file, required=True, metavar="FILE",
                        help="png, pdf, svg or eps")
    parser.add_argument("--errors", choices=["ser", "ber", "fer"],
                        help="the rate to draw (default ser, or fer with fading)")
    parser.add_argument("--by-gap", action="store_true",
                        help="against the power above each run's bound")
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="once for each file, in their order")


def stored(path: str) -> dict[str, Any]:
    os.stat(path)  # names a missing file
    found = results.load(path)
    if not found or not found["points"]:
        raise ValueError(f"{path} holds no finished point")
    if (not isinstance(found.get("name"), str)
            or not isinstance(found.get("bound_db"), (int, float))
            or not isinstance(found["settings"].get("scheme"), str)
            or any((results.axis_of(point) == "snr_db")
                   != (found["settings"]["scheme"] == results.RADIO)
                   for point in found["points"])):
        raise ValueError(f"{path} does not hold results of ldpcl sim")
    return found


def run(args: argparse.Namespace) -> Report:
    from .._sim import plot  # Matplotlib takes a while to load
    refuse_overwriting(args.files, [args.out])
    plot.check_path(args.out)
    if args.label and len(args.label) != len(args.files):
        raise ValueError(f"give --label once for each of the {len(args.files)} files, or never")
    runs = [stored(path) for path in args.files]
    labels = args.label or plot.labels_of(runs)
    plot.draw_together(runs, args.out, args.errors, args.by_gap, labels)
    return Report({"plot": args.out, "labels": labels}, [f"drew {args.out}"])
