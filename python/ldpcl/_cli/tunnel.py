# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio tunnel: IP over the adaptive link."""

import argparse
import signal
import sys
from typing import Any

from .._files import refuse_overwriting
from .._radio import scenario
from .._radio.tun import Tun
from . import link, link_options, radio_options, running
from .command import Report, add_command, add_seed, seconds


def register(group: Any) -> None:
    parser = add_command(group, "tunnel", "carry IP both ways, between two TUN interfaces",
                         "ldpcl radio tunnel --scenario free-running", run)
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--end", choices=link.ENDS,
                       help="be this end, with a USRP; the relay runs with --adaptive")
    where.add_argument("--scenario", metavar="NAME|FILE", help="emulate all three radios")
    parser.add_argument("--interface", default="ldpcl0", metavar="NAME",
                        help="this end's, or the emulated source's (default ldpcl0)")
    parser.add_argument("--far-interface", default="ldpcl1", metavar="NAME",
                        help="the emulated destination's (default ldpcl1)")
    parser.add_argument("--seconds", type=seconds, metavar="T", help="stop after this long")
    link_options.add_mode(parser, None)
    link_options.add_table(parser)
    link_options.add_plot(parser)
    add_seed(parser)
    radio_options.add_usrp(parser, True, True)
    radio_options.add_timing(parser)
    radio_options.add_threads(parser)


def run(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.scenario and scenario.file_of(args.scenario),
                        *link_options.inputs_of(args)], [args.plot])
    stations = link_options.stations_of(args)
    if args.scenario:
        air = scenario.air_of(scenario.load_duplex(args.scenario), args.rate, args.seed)
        names = [args.interface, args.far_interface]
        stations.add_emulated(air, (Tun(names[0]), Tun(names[1])))
        stations.keep_to_real_time()
    else:
        names, radio = [args.interface], radio_options.usrp_of(args, True, True, stations.plan)
        stations.add_end(args.end, radio, Tun(args.interface))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(f"ldpcl: {' and '.join(names)} made; give addresses with ip, and stop with Ctrl-C. The "
          "link is neither encrypted nor authenticated.", file=sys.stderr, flush=True)

    def moved() -> int:
        own = next(iter(stations.links().values()))
        return own["confirmed_bytes"] + own["delivered_bytes"]

    took = running.run_on_radios(stations, [], link.timer(args), moved)
    for radio, node in zip(stations.radios(), stations.nodes.values()):
        radio.drain(node)
    own = next(iter(stations.links().values()))
    return link.report(stations, args, took, {"ok": True, "air_seconds": own["seconds"]},
                       f"{own['confirmed_bytes']} bytes sent and {own['delivered_bytes']} "
                       f"received; {own['dropped_packets']} packets found the queue full")
