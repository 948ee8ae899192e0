# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl send: a file through a simulated relay channel, in a flowgraph."""

import argparse
import math
from typing import Any

from gnuradio import gr

from .. import _one_way, ldpcl_python as core
from .._files import FileEnd, refuse_overwriting
from . import options, running, schemes
from .command import Report, add_command, add_seed, number, table, warn


def register(commands: Any) -> None:
    parser = add_command(commands, "send", "relay a file from source to destination",
                         "ldpcl send photo.jpg copy.jpg --preset cube-1000 --gap-db 6",
                         send)
    parser.add_argument("input", metavar="IN")
    parser.add_argument("output", metavar="OUT")
    add_settings(parser)


def add_settings(parser: Any) -> None:
    power = parser.add_mutually_exclusive_group()
    power.add_argument("--gap-db", type=number, metavar="G",
                       help="total power above the bound (default: ample for the codebook)")
    power.add_argument("--power-db", type=number, metavar="P",
                       help="or the total power, over the noise")
    add_seed(parser)
    options.add_codebook(parser)
    options.add_relaying(parser)


def plan_of(scheme: schemes.Link, args: argparse.Namespace) -> Any:
    if args.power_db is not None:
        return scheme.plan(args.power_db - scheme.bound_db)
    if args.gap_db is not None:
        return scheme.plan(args.gap_db)
    # Uncoded levels need power to make block errors rare; a code file may be weak.
    return scheme.plan(14 if args.code else 9 if len(scheme.book.codes) == 1 else 6)


def delivery(deframer: Any, meter: Any, reader: FileEnd,
             writer: FileEnd) -> dict[str, Any]:
    reader.close()
    return running.account(deframer, writer, reader.count) | {
        "blocks": meter.counts().blocks, "ser": meter.ser(), "ber": meter.ber(),
        "fer": meter.fer()}


def errors_of(facts: dict[str, Any]) -> str:
    return (f"SER {facts['ser']:.2g}, BER {facts['ber']:.2g}, FER {facts['fer']:.2g} "
            f"in {facts['blocks']} blocks")


def conditions(scheme: schemes.Link, plan: Any, energy: float, blocks: int, size: int,
               seconds: float) -> Report:
    book = scheme.book
    power_db = 10 * math.log10(energy / (blocks * book.n))
    facts = scheme.choices(plan) | {
        "preset": book.name, "rate": book.rate, "bound_db": scheme.bound_db,
        "sum_power_db": power_db, "gap_db": power_db - scheme.bound_db,
        "seconds": seconds, "warnings": scheme.warnings(plan)}
    return Report(facts, table([
        ("codebook", f"{book.name}, n = {book.n}"),
        ("rate", f"{book.rate:.3f} bits a dimension"),
        ("plan", f"split {facts['split']}, "
                 f"{facts['relay_share']:.2%} of the power at the relay"),
        ("power", f"{power_db:.2f} dB in all, measured"),
        ("gap", f"{facts['gap_db']:.2f} dB above the bound of {scheme.bound_db:.2f} dB"),
        ("speed", f"{size * 8e-6 / seconds:.1f} Mbit/s of payload, "
                  f"{blocks / seconds:.0f} blocks a second")]))


def send(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.input, args.code], [args.output])
    scheme = schemes.OneWay(args)
    plan = plan_of(scheme, args)
    source, relay = _one_way.source(plan), _one_way.relay(plan)
    channel = _one_way.relay_channel(plan, args.seed)
    destination = _one_way.destination(plan)
    meter = core.error_meter(plan.book, plan.delay)
    reader, writer = FileEnd(args.input, "rb"), FileEnd(args.output, "wb")
    warn(plan.warnings)

    top = gr.top_block()
    top.connect(reader, source, channel, relay, (channel, 1))
    top.connect((channel, 1), destination, writer)
    top.connect((source, 1), (meter, 0))
    top.connect((destination, 1), (meter, 1))
    seconds = running.run(top, lambda: writer.count)

    facts = delivery(destination.deframer, meter, reader, writer)
    report = conditions(scheme, plan, sum(channel.energies()), facts["blocks"],
                        reader.count, seconds)
    lines = table([("errors", errors_of(facts)), ("result", running.outcome_of(facts))])
    return Report(facts | report.facts, report.lines + lines, 0 if facts["ok"] else 1)
