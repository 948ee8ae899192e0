# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl sim harq: what repeats by cosets gain over plain ones, in fading."""

import argparse
import concurrent.futures
import os
from typing import Any

from .. import ldpcl_python as core
from .._files import refuse_overwriting
from .._radio.mcs_table import measured_db
from . import curve, options
from .command import Report, add_command, add_seed, named_file, progress_bar, whole

REPEATS = {"plain": "Plain repeats", "cosets": "Repeats by cosets"}


def register(group: Any) -> None:
    parser = add_command(group, "harq", "simulate hybrid ARQ by cosets beside plain repeats",
                         "ldpcl sim harq --snr-db 5:5:30 --plot throughput.pdf", run)
    parser.add_argument("--snr-db", type=curve.sweep, required=True, metavar="S|FROM:STEP:TO",
                        help="the mean SNR")
    parser.add_argument("--blocks", type=whole(1, 10**6), default=1000, metavar="N",
                        help="sent at each SNR and rate (default 1000)")
    parser.add_argument("--threads", type=whole(1, 1024), metavar="T", help="(default: all cores)")
    parser.add_argument("--plot", type=named_file, metavar="FILE",
                        help="draw the curves (png, pdf, svg)")
    options.add_fading(parser)
    parser.set_defaults(fading="rayleigh")
    add_seed(parser)
    options.add_codebook(parser, "the best of the rate-* presets, for each curve and SNR")


def codebooks_of(args: argparse.Namespace) -> list[Any]:
    if options.given(args, "preset", "code", *options.COMPOSING):
        return [options.codebook_of(args)]
    return [core.codebook.preset(name) for name in core.codebook.presets()
            if name.startswith("rate-")]


def draw(facts: dict[str, Any], path: str) -> None:
    from .._sim.plot import COLOURS, MARKERS, Plot  # Matplotlib takes long to load
    plot = Plot("Mean SNR (dB)", "Throughput (bits a dimension)", f"Fading: {facts['fading']}")
    snrs = [point["snr_db"] for point in facts["points"]]
    for colour, marker, (key, label) in zip(COLOURS, MARKERS, reversed(REPEATS.items())):
        plot.axes.plot(snrs, [point[key]["throughput"] for point in facts["points"]],
                       color=colour, marker=marker, markersize=4, label=label)
    plot.axes.set(yscale="linear")
    plot.axes.set_ylim(bottom=0)
    plot.save(path)


def lines_of(facts: dict[str, Any]) -> list[str]:
    return [f"fading {facts['fading']}: throughput in bits a dimension, and the codebook's rate",
            "SNR dB" + "".join(f"{key:>16}" for key in REPEATS),
            *(f"{point['snr_db']:6.2f}" + "".join(
                f"{point[key]['throughput']:9.3f} ({point[key]['rate']:.2f})" for key in REPEATS)
              for point in facts["points"])]


def run(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.code, args.upper_code], [args.plot])
    curve.check_plot(args)
    books = codebooks_of(args)
    fading = core._baseline_plan(books[0], 0, args.fading or " ").fading  # in one spelling
    pool = concurrent.futures.ThreadPoolExecutor(args.threads or len(os.sched_getaffinity(0)))

    def best(snr_db: float, cosets: bool) -> dict[str, Any]:
        def measure(book: Any, needed_db: float) -> dict[str, Any]:
            return {"codebook": book.name, "rate": book.rate} | core._simulate_harq(
                book, needed_db, fading, snr_db, cosets, args.blocks, args.seed)

        return max(pool.map(measure, books, needs), key=lambda one: one["throughput"])

    try:
        needs = list(pool.map(measured_db, books))
        points = [{"snr_db": snr} | {key: best(snr, key == "cosets") for key in REPEATS}
                  for snr in progress_bar(iterable=args.snr_db)]
    finally:
        pool.shutdown(cancel_futures=True)
    facts = {"fading": fading, "blocks": args.blocks, "seed": args.seed, "points": points}
    if args.plot:
        draw(facts, args.plot)
    return Report(facts, lines_of(facts))
