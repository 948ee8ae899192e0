# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio tunnel: IP over the adaptive link."""

import argparse
import signal
import sys
import time
from typing import Any, Callable

from .._files import refuse_overwriting
from .._radio import scenario
from .._radio.tun import Tun
from . import link, link_options, radio_options, running
from .command import Report, add_command, add_seed, number, seconds, warn

# Of a node's D, besides its host's latency: the slot that it hears, the search's look past
# that, and the steps in which the air moves.
BUSY_SLOTS = 2.5
TURNS_DELAYS = [4 << doubled for doubled in range(8)]


def milliseconds(text: str) -> float:
    if not 0 <= number(text) <= 10_000:
        raise argparse.ArgumentTypeError(f"must be from 0 to 10000, not {text}")
    return float(text)


def least_delay(setting: dict[str, Any], plan: Any) -> int:
    """The shortest D that a scenario's hosts allow."""
    latency_ms = max(radio.get("latency_ms", 0) for radio in setting["radios"].values())
    slots = latency_ms / 1000 * plan.sample_rate / plan.slot_length + BUSY_SLOTS
    return next((delay for delay in TURNS_DELAYS if delay >= slots), TURNS_DELAYS[-1])


class Pace:
    """Warns once if the emulated air falls behind the wall clock."""

    WINDOW_SECONDS = 2  # which a pause of the computer's does not fill
    LEAST_SHARE = 0.9

    def __init__(self, air_time: Callable[[], float],
                 wall_time: Callable[[], float] = time.monotonic) -> None:
        self.clocks, self.warned = (air_time, wall_time), False
        self.since: list[float] = []

    def check(self) -> None:
        now = [clock() for clock in self.clocks]
        self.since = self.since or now
        air, wall = (late - early for late, early in zip(now, self.since))
        if wall < self.WINDOW_SECONDS or self.warned:
            return
        self.since, self.warned = now, air < self.LEAST_SHARE * wall
        if self.warned:
            warn([f"the emulated air runs at {air / wall:.0%} of real time, so ping and TCP will "
                  "find it slower than it is: lower --rate"])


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
    parser.add_argument("--queue-ms", type=milliseconds, metavar="T",
                        help="the air time that waiting packets may take up (default 120)")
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
    stations, pace = link_options.stations_of(args), None
    if args.scenario:
        setting = scenario.load_duplex(args.scenario)
        if args.delay is None and stations.plan.mode == "turns":
            args.delay = least_delay(setting, stations.plan)
            stations = link_options.stations_of(args)
        air = scenario.air_of(setting, args.rate, args.seed)
        pace = Pace(lambda: air.time_now("source"))
        names = [args.interface, args.far_interface]
        stations.add_emulated(air, (Tun(names[0]), Tun(names[1])))
        stations.keep_to_real_time()
    else:
        names, radio = [args.interface], radio_options.usrp_of(args, True, True, stations.plan)
        stations.add_end(args.end, radio, Tun(args.interface))
    if args.queue_ms is not None:
        stations.set_queue(args.queue_ms / 1000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(f"ldpcl: {' and '.join(names)} made; give addresses with ip, and stop with Ctrl-C. The "
          "link is neither encrypted nor authenticated.", file=sys.stderr, flush=True)

    def moved() -> int:
        if pace:
            pace.check()
        own = next(iter(stations.links().values()))
        return own["confirmed_bytes"] + own["delivered_bytes"]

    took = running.run_on_radios(stations, [], link.timer(args), moved)
    for radio, node in zip(stations.radios(), stations.nodes.values()):
        radio.drain(node)
    own = next(iter(stations.links().values()))
    return link.report(stations, args, took, {"ok": True, "air_seconds": own["seconds"]},
                       f"{own['confirmed_bytes']} bytes sent and {own['delivered_bytes']} "
                       f"received; {own['dropped_packets']} packets found the queue full, and "
                       f"{own['stale_packets']} went stale")
