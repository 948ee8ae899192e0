# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that measure a curve share: its points, kept, resumed and drawn."""

import argparse
import math
from typing import Any, Callable, Iterator, Optional

from .._files import refuse_overwriting
from .._sim import points as foreign, results
from .._sim.axes import RATES
from .._sim.workers import Workers
from .command import Report, add_seed, named_file, number, whole

MAX_POINTS = 1000
Point = dict[str, Any]


def sweep(text: str) -> list[float]:
    parts = [number(part) for part in text.split(":")]
    if len(parts) == 1:
        return parts
    if len(parts) != 3 or not parts[1] or not 0 <= (parts[2] - parts[0]) / parts[1] < MAX_POINTS:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a number or FROM:STEP:TO with 1 to {MAX_POINTS} points")
    first, step, last = parts
    return [first + i * step for i in range(math.floor((last - first) / step + 1e-9) + 1)]


def add_options(parser: Any) -> None:
    parser.add_argument("--max-blocks", type=whole(1, 2**48), default=20000, metavar="N",
                        help="end a point after this many blocks (default 20000)")
    parser.add_argument("--min-errors", type=whole(0, 2**48), default=100, metavar="E",
                        help="or once this many were wrong; 0 never (default 100)")
    add_seed(parser)
    parser.add_argument("--out", type=named_file, metavar="FILE",
                        help="keep results here and resume from it; JSON, or CSV if "
                             "it ends in .csv")
    parser.add_argument("--plot", metavar="FILE", help="draw the curves (png, pdf, svg)")
    add_errors(parser)
    parser.add_argument("--curve", action="append", default=[], metavar="FILE",
                        help="a CSV of anyone's points, to draw as one more curve")


def add_errors(parser: Any) -> None:
    parser.add_argument("--errors", choices=list(RATES),
                        help="the one rate to draw (among several curves: ser, or fer with fading "
                             "or BICM)")


def add_axes(parser: Any) -> None:
    axis = parser.add_mutually_exclusive_group()
    axis.add_argument("--by-gap", dest="by", action="store_const", const="gap",
                      help="draw against the power above each run's bound")
    axis.add_argument("--by-ebn0", dest="by", action="store_const", const="ebn0",
                      help="or against Eb/N0")


def check_plot(args: argparse.Namespace) -> None:
    if args.plot:
        from .._sim import plot  # Matplotlib takes a while to load
        plot.check_path(args.plot)


def view_of(args: argparse.Namespace, facts: dict[str, Any]) -> Any:
    """What --plot is to show, checked before the work."""
    by = getattr(args, "by", None)
    if not args.plot:
        if args.errors or args.curve or by:
            raise ValueError("--errors, --curve, --by-gap and --by-ebn0 need --plot")
        return None
    from .._sim import charts
    refuse_overwriting(args.curve, [args.out, args.plot])
    view = charts.View(args.errors, by, [foreign.load(path) for path in args.curve])
    view.settled([facts])
    return view


def trace(args: argparse.Namespace, facts: dict[str, Any], books: dict[str, Any],
          places: list[float], measure: Callable[[float, Optional[Point]], Iterator[Point]],
          lines_of: Callable[[dict[str, Any]], list[str]], workers: Workers) -> Report:
    """`measure` takes a place and what is kept of its point, and yields each state to keep."""
    points: dict[float, Point] = {}
    view = view_of(args, facts)

    def save() -> None:
        facts["format"] = results.format_of(facts["settings"], points.values())
        if args.out:
            kept = facts | {"points": [points[place] for place in sorted(points)]}
            workers.by_leader(lambda: results.save(args.out, kept))

    if args.out:
        points = workers.by_leader(lambda: results.earlier_points(args.out, facts, places, books))
    if not points:
        save()  # a path that cannot be written should fail before the work
    try:
        for place in places:
            for points[place] in measure(place, points.get(place)):
                save()
    except KeyboardInterrupt:
        if args.out:
            raise KeyboardInterrupt(f"interrupted: {args.out} holds the finished points, "
                                    "and the same command resumes") from None
        places = [place for place in places if place in points]
        facts["interrupted"] = True
    if workers.rank > 0:
        return Report({}, [])
    facts["points"] = [points[place] for place in places]
    if args.plot and places:
        from .._sim import charts
        charts.draw(facts, args.plot, view)
    return Report(facts, lines_of(facts), 130 if "interrupted" in facts else 0)
