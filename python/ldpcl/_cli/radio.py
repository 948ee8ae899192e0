# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio: the nodes on USRPs, or all three in the emulated air."""

import argparse
import math
from typing import Any, Callable, Optional

from .._files import FileEnd, refuse_overwriting
from .._radio import ends, levels, links, scenario
from .._radio.recording import recorded
from .._radio.station import Stations, faultless, summary
from . import (air, calibrate, compare, exchange, link, link_options, radio_options, running,
               sweep, tunnel)
from .command import (Report, add_command, add_data, add_idle_time, add_seed, named_file, table,
                      warn)

CLOSING_SLOTS = 8  # that a source sends past the relay's last word
LINGER_SECONDS = 0.5  # for the last blocks to pass through a flowgraph


def register(commands: Any) -> None:
    group = add_command(commands, "radio", "drive USRPs, or emulate them",
                        "ldpcl radio emulate photo.jpg copy.jpg")
    parser = add_command(group, "emulate", "relay a file between three emulated radios",
                         "ldpcl radio emulate photo.jpg copy.jpg --scenario faults", emulate)
    add_data(parser, "IN", "input")
    add_idle_time(parser)
    add_data(parser, "OUT", "output")
    radio_options.add_air(parser)
    parser.add_argument("--record", type=named_file, metavar="NAME",
                        help="keep what is heard as SigMF, in NAME-relay and NAME-destination")
    add_seed(parser)
    radio_options.add_loop_delay(parser)
    radio_options.add_threads(parser)
    radio_options.add_plan(parser)
    link_options.add_adaptive(parser, True)

    parser = add_node(group, "source", "send a file", "photo.jpg --tx-gain 40", source)
    add_data(parser, "IN", "input")
    add_idle_time(parser)
    radio_options.add_loop_delay(add_node(group, "relay", "forward what the source sends",
                                          "--rx-gain 30 --tx-gain 30", relay))
    parser = add_node(group, "destination", "receive a file", "copy.jpg --rx-gain 30", destination)
    add_data(parser, "OUT", "output")
    for command in (sweep, exchange, tunnel, compare, calibrate, air):
        command.register(group)


def add_node(group: Any, name: str, purpose: str, example: str, run: Callable[..., Report]) -> Any:
    parser = add_command(group, name, f"{purpose}, with a USRP",
                         f"ldpcl radio {name} {example} --freq 915e6", run)
    radio_options.add_usrp(parser, True, True)  # an adaptive link uses both sides of each radio
    if name != "source":
        radio_options.add_listening(parser)
    radio_options.add_threads(parser)
    radio_options.add_plan(parser)
    link_options.add_adaptive(parser, name != "relay")
    return parser


def report(stations: Stations, seconds: float, facts: dict[str, Any]) -> Report:
    stations.close()
    plan, each = stations.plan, stations.statuses()
    mismatch = next((one["mismatch"] for one in each.values() if one["mismatch"]), "")
    rows = [("plan", f"{plan.book.name}, split {plan.split.name}, D = {plan.delay}, "
                     f"{plan.sample_rate / 1e6:g} MS/s")]
    rows += [(name, summary(status)) for name, status in each.items()]
    if "lost_ranges" in facts:
        rows.append(("result", running.outcome_of(facts)))
    if not facts["ok"] and stations.advice():
        rows.append(("advice", stations.advice()))
    return Report(facts | {"preset": plan.book.name, "split": plan.split.name, "delay": plan.delay,
                           "waveform": plan.waveform, "seconds": seconds, "mismatch": mismatch,
                           "advice": stations.advice(), "nodes": each},
                  table(rows), 0 if facts["ok"] else 1)


def air_seconds(stations: Stations) -> float:
    """From the first sample sent until the last block's slot has been relayed."""
    plan = stations.plan
    unused = CLOSING_SLOTS * plan.slot_length / plan.sample_rate
    return max((stations.nodes["source"].end_time() or 0) - stations.start - unused, 0)


def emulate(args: argparse.Namespace) -> Report:
    if link_options.is_adaptive(args):
        return link.emulate(args)
    records = [args.record and f"{args.record}-{name}" for name in ("relay", "destination")]
    refuse_overwriting([args.input, args.code, args.upper_code, scenario.file_of(args.scenario)],
                       [args.output, *recorded(*records)])
    stations = Stations(radio_options.plan_of(args), radio_options.threads_of(args))
    setting = radio_options.setting_of(args)
    medium = scenario.air_of(setting, args.rate, args.seed)
    reader = FileEnd(args.input, "rb")
    stations.add_source(ends.Emulated(medium, "source", args.rate), reader,
                        idle_time=running.idle_time(reader, args.idle_time),
                        stream_id=(args.seed ^ args.seed >> 32) % 2**32, continuous=False)
    if not args.no_relay:
        stations.add_relay(ends.Emulated(medium, "relay", args.rate), args.loop_delay, records[0])
    writer = FileEnd(args.output, "wb")
    deframer = stations.add_destination(ends.Emulated(medium, "destination", args.rate), writer,
                                        records[1])
    if needed := levels.levels_needed(setting, stations.plan, args.seed, not args.no_relay):
        warn([levels.warning_of(stations.plan, needed)])
    seconds = running.run(stations.top, [writer], stations.progress)
    return report(stations, seconds, running.account(deframer, writer, reader.count) |
                  {"air_seconds": air_seconds(stations), "levels_needed": levels.rounded_up(needed),
                   "band_levels_needed": levels.rounded_up(needed, links.band_db)})


def source(args: argparse.Namespace) -> Report:
    if link_options.is_adaptive(args):
        return link.source(args)
    refuse_overwriting([args.input], [])
    stations, reader = Stations(radio_options.plan_of(args)), FileEnd(args.input, "rb")
    radio = radio_options.usrp_of(args, False, True, stations.plan)
    stations.add_source(radio, reader, idle_time=running.idle_time(reader, args.idle_time))
    seconds = running.run_on_radios(stations, [], bytes_done=lambda: reader.count)
    node = stations.nodes["source"]
    radio.drain(node)
    return report(stations, seconds, {"ok": faultless(node.status()), "bytes": reader.count})


def listener(args: argparse.Namespace, sends: bool) -> tuple[Stations, ends.Radio]:
    replay = radio_options.replay_of(args)
    refuse_overwriting([args.code, args.upper_code, *(replay.source.files if replay else [])],
                       [getattr(args, "output", None), *recorded(args.record)])
    stations = Stations(radio_options.plan_of(args, replay), radio_options.threads_of(args))
    return stations, replay or radio_options.usrp_of(args, True, sends, stations.plan)


def listen(stations: Stations, radio: ends.Radio, args: argparse.Namespace, outputs: list[FileEnd],
           linger: float, bytes_done: Optional[Callable[[], int]] = None) -> float:
    """A radio never ends: stops `linger` of its seconds after the source has, or on Ctrl-C."""
    is_over, deadline = link.timer(args), math.inf

    def finished() -> bool:
        nonlocal deadline
        if not args.replay and any(one["ended"] for one in stations.statuses().values()):
            deadline = min(deadline, radio.now() + linger)
        return is_over() or radio.now() >= deadline

    return running.run_on_radios(stations, outputs, finished, bytes_done)


def relay(args: argparse.Namespace) -> Report:
    if link_options.is_adaptive(args):
        return link.relay(args)
    stations, radio = listener(args, True)
    stations.add_relay(radio, args.loop_delay, args.record)
    node, plan = stations.nodes["relay"], stations.plan
    seconds = listen(stations, radio, args, [],
                     LINGER_SECONDS + plan.delay * plan.slot_length / plan.sample_rate,
                     lambda: node.status()["blocks"] * plan.book.bits // 8)
    radio.drain(node)
    status = node.status()
    return report(stations, seconds, {"ok": status["ended"] and faultless(status)})


def destination(args: argparse.Namespace) -> Report:
    if link_options.is_adaptive(args):
        return link.destination(args)
    stations, radio = listener(args, False)
    writer = FileEnd(args.output, "wb")
    deframer = stations.add_destination(radio, writer, args.record)
    seconds = listen(stations, radio, args, [writer], LINGER_SECONDS)
    return report(stations, seconds, running.account(deframer, writer))
