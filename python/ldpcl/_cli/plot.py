# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl plot: stored results and other people's points, drawn together."""

import argparse
from typing import Any

from .._files import refuse_overwriting
from .._sim import points, results
from . import curve
from .command import Report, add_command, named_file


def register(commands: Any) -> None:
    parser = add_command(commands, "plot", "draw stored results together",
                         "ldpcl plot cube.json dprime.csv theirs.csv --out both.pdf", run)
    parser.add_argument("files", nargs="+", metavar="FILE",
                        help="from --out of sim or radio sweep, or any CSV of points")
    parser.add_argument("--out", "--plot", type=named_file, required=True, metavar="FILE",
                        help="png, pdf, svg or eps")
    curve.add_errors(parser)
    curve.add_axes(parser)
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="once for each file, in their order")


def run(args: argparse.Namespace) -> Report:
    from .._sim import charts, plot  # Matplotlib takes a while to load
    refuse_overwriting(args.files, [args.out])
    plot.check_path(args.out)
    if args.label and len(args.label) != len(args.files):
        raise ValueError(f"give --label once for each of the {len(args.files)} files, or never")
    runs = {at: results.stored(path) for at, path in enumerate(args.files) if results.is_ours(path)}
    others = {at: points.load(path) for at, path in enumerate(args.files) if at not in runs}
    named = dict(zip(runs, charts.labels_of(list(runs.values()))))
    labels = args.label or [named[at] if at in runs else others[at].label
                            for at in range(len(args.files))]
    for at, other in others.items():
        other.label = labels[at]
    charts.draw_together(list(runs.values()), args.out,
                         charts.View(args.errors, args.by, list(others.values())),
                         [labels[at] for at in runs])
    return Report({"plot": args.out, "labels": labels}, [f"drew {args.out}"])
