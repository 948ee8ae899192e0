# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio exchange and terminal: two files cross the adaptive link at once."""

import argparse
from typing import Any

from .._files import FileEnd, refuse_overwriting
from .._radio import scenario
from .._radio.link_station import LinkStations
from . import link, link_options, radio_options, running
from .command import Report, add_command, add_data, add_seed


def register(group: Any) -> None:
    parser = add_command(group, "exchange", "swap two files between three emulated radios",
                         "ldpcl radio exchange a.jpg b.jpg a_copy.jpg b_copy.jpg", exchange)
    for name in ("A", "B", "A_AT_2", "B_AT_1"):
        add_data(parser, name, "output" if "_AT_" in name else "input")
    radio_options.add_scenario(parser, "two-way")
    add_seed(parser)
    radio_options.add_loop_delay(parser)
    add_link(parser)

    parser = add_command(group, "terminal", "swap a file with the other terminal, with a USRP",
                         "ldpcl radio terminal a.jpg b_copy.jpg --end source --freq 915e6 "
                         "--clock-source external", terminal)
    add_data(parser, "IN", "input")
    add_data(parser, "OUT", "output")
    parser.add_argument("--end", choices=link.ENDS, required=True,
                        help="one terminal is each; the relay needs --adaptive and their --mode")
    radio_options.add_usrp(parser, True, True)
    add_link(parser)


def add_link(parser: Any) -> None:
    link_options.add_mode(parser, "auto")
    link_options.add_table(parser)
    link_options.add_timeout(parser)
    link_options.add_plot(parser)
    radio_options.add_timing(parser)
    radio_options.add_threads(parser)


def outcome_of(stations: LinkStations, arrived: dict[str, tuple[int, int]]) -> tuple[Any, str]:
    """Each direction has the bytes that arrived, and its size as far as that is known."""
    ends = stations.links().values()
    failure = "" if all(end["complete"] for end in ends) else next(
        (end["failure"] for end in ends if end["failure"]), "it was stopped")
    degrees = next(iter(stations.statuses().values()))["alignment_deg"]
    if failure and stations.plan.mode == "sum" and (degrees or 0) > 5:
        failure += f", with the terminals {degrees:.0f} degrees apart (leave out --mode sum)"
    facts = {"ok": not failure, "failure": failure, "mode": stations.plan.mode,
             "alignment_deg": degrees,
             "directions": [{"bytes": max(done, size), "arrived_bytes": done}
                            for done, size in arrived.values()]}
    counts = " and ".join(f"{done}{f' of {size}' if done < size else ''} bytes {where}"
                          for where, (done, size) in arrived.items())
    return facts, f"FAILED, as {failure}: the first {counts}" if failure else f"{counts}, intact"


def exchange(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.a, args.b, scenario.file_of(args.scenario),
                        *link_options.inputs_of(args)],
                       [args.a_at_2, args.b_at_1, args.plot])
    stations = link_options.stations_of(args)
    air = scenario.air_of(scenario.load_duplex(args.scenario), args.rate, args.seed)
    a, b = FileEnd(args.a, "rb"), FileEnd(args.b, "rb")
    a_at_2, b_at_1 = FileEnd(args.a_at_2, "wb"), FileEnd(args.b_at_1, "wb")
    stations.add_emulated(air, ((a, b_at_1), (b, a_at_2)), args.loop_delay)
    seconds = running.run(stations.top, [a_at_2, b_at_1], stations.progress)
    facts, outcome = outcome_of(stations, {"of A arrived": (a_at_2.count, link.size_of(a)),
                                           "of B": (b_at_1.count, link.size_of(b))})
    pace, words = link.pace_of(stations, a_at_2.count + b_at_1.count)
    return link.report(stations, args, seconds, facts | pace, f"{outcome} {words}")


def terminal(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.input, *link_options.inputs_of(args)], [args.output, args.plot])
    stations = link_options.stations_of(args)
    radio_options.require_carrier(args)
    reader, writer = FileEnd(args.input, "rb"), FileEnd(args.output, "wb")
    seconds = link.run_end(stations, args, args.end, (reader, writer))
    confirmed = stations.links()[args.end]["confirmed_bytes"]
    return link.report(stations, args, seconds, *outcome_of(
        stations, {"sent": (confirmed, link.size_of(reader)), "received": (writer.count, 0)}))
