# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio compare: what a full-duplex relay gains, in the emulated air."""

import argparse
from typing import Any

import numpy as np
from gnuradio import blocks

from .. import ldpcl_python as core
from .._files import refuse_overwriting
from .._radio import scenario
from .._radio.link_station import LinkStations
from .._radio.links import BAND_DB, ONE_WAY, band_db, bound_of
from . import link_options, radio_options, running
from .command import Report, add_command, add_seed, named_file, number, progress_bar, whole

GIVE_UP_SECONDS = 1
COLUMNS = {"bound": "bound", "direct": "direct", "half_duplex": "half duplex",
           "full_duplex": "full duplex"}


def decibels(text: str) -> float:
    if not abs(number(text)) <= 100:
        raise argparse.ArgumentTypeError(f"must be from -100 to 100, not {text}")
    return float(text)


def numbers(text: str) -> list[float]:
    return [decibels(part) for part in text.split(",")]


def register(group: Any) -> None:
    parser = add_command(
        group, "compare", "measure the goodput of no relay, a half-duplex and a full-duplex one",
        "ldpcl radio compare --hops-db 15,20,25,30 --plot goodput.png", run)
    radio_options.add_scenario(parser, "free-running")
    parser.add_argument("--hops-db", type=numbers, metavar="DB,...",
                        help="set both hops to each of these SNRs, over the whole band")
    parser.add_argument("--direct-under-db", type=decibels, default=14, metavar="DB",
                        help="and the direct link this far under them (default 14)")
    parser.add_argument("--bytes", type=whole(1, 10**8), default=2_000_000, metavar="N",
                        help="in each transfer (default 2000000)")
    parser.add_argument("--plot", type=named_file, metavar="FILE", help="draw them and the bound")
    link_options.add_table(parser)
    add_seed(parser)
    radio_options.add_timing(parser)
    radio_options.add_threads(parser)


def goodput(setting: dict[str, Any], args: argparse.Namespace, timing: Any, way: str) -> float:
    """0 unless all arrives intact."""
    stations = LinkStations(core.link_plan(timing.sample_rate, timing.delay, GIVE_UP_SECONDS,
                                           way == "half_duplex", rates=timing.rates),
                            radio_options.threads_of(args))
    data = np.random.default_rng(args.seed).integers(256, size=args.bytes, dtype=np.uint8)
    copy = blocks.vector_sink_b()
    stations.add_emulated(scenario.air_of(setting, args.rate, args.seed),
                          (blocks.vector_source_b(data), copy), None if way == "direct" else 0)
    running.run(stations.top, [], shown=False)
    if bytes(copy.data()) != data.tobytes():
        return 0
    return 8 * args.bytes / args.rate / stations.air_seconds()


def settings_of(args: argparse.Namespace) -> list[dict[str, Any]]:
    base = scenario.load_duplex(args.scenario)
    if args.hops_db is None:
        return [base]
    return [scenario.merged(base, {"links": {
        name: {"snr_db": snr + BAND_DB}
        for name, snr in zip(ONE_WAY, (hop, hop, hop - args.direct_under_db))}})
        for hop in args.hops_db]


def run(args: argparse.Namespace) -> Report:
    refuse_overwriting([scenario.file_of(args.scenario), *link_options.inputs_of(args)],
                       [args.plot])
    timing = link_options.plan_of(args)
    points: list[dict[str, Any]] = []
    for setting in progress_bar(iterable=settings_of(args)):
        links = scenario.links_of(setting)
        snr_db = {name: band_db(links[name]["snr_db"]) if name in links else None
                  for name in ONE_WAY}
        points.append({"snr_db": snr_db, "bound": bound_of(snr_db.values())} |
                      {way: goodput(setting, args, timing, way) for way in list(COLUMNS)[1:]})
    if args.plot:
        from .._radio.link_plot import draw_comparison  # Matplotlib takes long to load
        draw_comparison(points, args.plot)
    lines = ["SNRs over the whole band in dB, and goodput in bits a sample",
             "".join(f"{name:>13}" for name in ("first hop", "second hop", "direct link",
                                                *COLUMNS.values()))]
    lines += ["".join(f"{'none':>13}" if db is None else f"{db:13.1f}"
                      for db in point["snr_db"].values()) +
              "".join(f"{point[key]:13.2f}" for key in COLUMNS) for point in points]
    return Report({"points": points}, lines)
