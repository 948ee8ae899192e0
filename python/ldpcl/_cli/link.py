# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio emulate, source, relay and destination, with --adaptive."""

import argparse
import math
import time
from typing import Any, Callable, Optional

from .._files import FileEnd, refuse_overwriting
from .._radio import scenario
from .._radio.link_station import LinkStations, setting_of
from .._radio.recording import recorded
from .._radio.station import summary
from . import link_options, radio_options, running
from .command import Report, table

ENDS = ("source", "destination")


def report(stations: LinkStations, args: argparse.Namespace, seconds: float,
           facts: dict[str, Any], outcome: str) -> Report:
    stations.close()
    plan, each, links = stations.plan, stations.statuses(), stations.links()
    first = next(iter(links), None)
    if first and args.plot:
        from .._radio.link_plot import draw_history  # Matplotlib takes long to load
        draw_history(stations.nodes[first].history(), plan.sample_rate, args.plot)
    mismatch = next((one["mismatch"] for one in each.values() if one["mismatch"]), "")
    rows = [("plan", f"adaptive, mode {plan.mode}, D = {plan.delay}, "
                     f"{plan.sample_rate / 1e6:g} MS/s")]
    rows += [(name, summary(status)) for name, status in each.items()]
    rows += [("sending", setting_of(links[first])), ("result", outcome)] if first else []
    rows += [("advice", stations.advice())] if stations.advice() else []
    return Report(facts | {"delay": plan.delay, "seconds": seconds, "mismatch": mismatch,
                           "advice": stations.advice(), "links": links, "nodes": each},
                  table(rows), 0 if facts["ok"] else 1)


def transfer(link: dict[str, Any], done: int, size: Optional[int]) -> tuple[dict[str, Any], str]:
    """The facts and the outcome of a stream of which so many bytes have arrived."""
    failure = "" if link["complete"] else link["failure"] or "it was stopped"
    facts = {"ok": not failure, "failure": failure, "bytes": max(size or 0, done),
             "arrived_bytes": done}
    if not failure:
        return facts, f"all {done} bytes arrived intact"
    return facts, f"FAILED, as {failure}: the first {done}{f' of {size}' if size else ''} " \
                  "bytes arrived"


def size_of(reader: FileEnd) -> int:
    return reader.count + (max(reader.size(), 0) if reader.regular else 0)


def pace_of(stations: LinkStations, arrived: int) -> tuple[dict[str, float], str]:
    """In the emulated air, as facts and in words."""
    seconds = stations.air_seconds()
    goodput = 8 * arrived / stations.plan.sample_rate / seconds if seconds > 0 else 0
    return ({"air_seconds": seconds, "goodput": goodput},
            f"in {seconds:.2f} s of air: {goodput:.2f} bits a sample")


def emulate(args: argparse.Namespace) -> Report:
    records = tuple(args.record and f"{args.record}-{name}" for name in ("relay", "destination"))
    refuse_overwriting([args.input, scenario.file_of(args.scenario), *link_options.inputs_of(args)],
                       [args.output, args.plot, *recorded(*records)])
    stations = link_options.stations_of(args)
    air = scenario.air_of(radio_options.setting_of(args, scenario.load_duplex), args.rate,
                          args.seed)
    reader = FileEnd(args.input, "rb")
    writer = FileEnd(args.output, "wb")
    stations.add_emulated(air, (reader, writer), None if args.no_relay else args.loop_delay,
                          records)
    seconds = running.run(stations.top, [writer], stations.progress)
    facts, outcome = transfer(stations.links()["source"], writer.count, size_of(reader))
    pace, words = pace_of(stations, writer.count)
    missing = [[writer.count, facts["bytes"]]] if writer.count < facts["bytes"] else []
    facts |= pace | {"lost_ranges": missing, "lost_bytes": facts["bytes"] - writer.count}
    return report(stations, args, seconds, facts, f"{outcome} {words}")


def timer(args: argparse.Namespace) -> Callable[[], bool]:
    """Whether --seconds have passed."""
    seconds = getattr(args, "seconds", None)
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)
    return lambda: time.monotonic() >= deadline


def run_end(stations: LinkStations, args: argparse.Namespace, role: str, data: Any) -> float:
    radio = radio_options.usrp_of(args, True, True, stations.plan)
    node = stations.add_end(role, radio, data, getattr(args, "record", None))
    outputs = [file for file in stations.data if file.file.writable()]
    seconds = running.run_on_radios(stations, outputs, timer(args),
                                    lambda: sum(one.count for one in stations.data))
    radio.drain(node)
    return seconds


def source(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.input, *link_options.inputs_of(args)], [args.plot])
    stations, reader = link_options.stations_of(args), FileEnd(args.input, "rb")
    seconds = run_end(stations, args, "source", reader)
    link = stations.links()["source"]
    return report(stations, args, seconds,
                  *transfer(link, link["confirmed_bytes"], size_of(reader)))


def relay(args: argparse.Namespace) -> Report:
    """It serves one transfer after another, until it is stopped."""
    refuse_overwriting(link_options.inputs_of(args), recorded(args.record))
    stations = link_options.stations_of(args)
    radio = radio_options.usrp_of(args, True, True, stations.plan)
    stations.add_relay(radio, args.loop_delay, args.record)
    seconds = running.run_on_radios(stations, [], timer(args))
    radio.drain(stations.nodes["relay"])
    return report(stations, args, seconds, {"ok": stations.statuses()["relay"]["slots"] > 0}, "")


def destination(args: argparse.Namespace) -> Report:
    refuse_overwriting(link_options.inputs_of(args),
                       [args.output, args.plot, *recorded(args.record)])
    stations = link_options.stations_of(args)
    radio_options.require_carrier(args)
    writer = FileEnd(args.output, "wb")
    seconds = run_end(stations, args, "destination", writer)
    link = stations.links()["destination"]
    link["complete"] &= writer.count == link["delivered_bytes"]
    return report(stations, args, seconds, *transfer(link, writer.count, None))
