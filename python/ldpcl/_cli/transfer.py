# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl send and exchange: files through a simulated relay channel, in a flowgraph."""

import argparse
import math
import os
import stat
from typing import Any

from gnuradio import gr

from .. import _one_way, _two_way, ldpcl_python as core
from .._files import STANDARD, FileEnd, refuse_overwriting
from . import running, schemes
from .command import Report, add_command, add_data, add_idle_time, add_seed, number, table, warn


def register(commands: Any) -> None:
    parser = add_command(commands, "send", "relay a file from source to destination",
                         "ldpcl send photo.jpg copy.jpg --preset cube-1000 --gap-db 6",
                         send)
    add_data(parser, "IN", "input")
    add_data(parser, "OUT", "output")
    add_idle_time(parser)
    add_settings(parser, schemes.OneWay)

    parser = add_command(commands, "exchange", "swap two files through a two-way relay",
                         "ldpcl exchange a.txt b.txt a-at-2.txt b-at-1.txt", exchange)
    for name in ("A", "B", "A_AT_2", "B_AT_1"):
        add_data(parser, name, "output" if "_AT_" in name else "input")
    add_settings(parser, schemes.TwoWay)


def add_settings(parser: Any, scheme: type[schemes.Link]) -> None:
    power = parser.add_mutually_exclusive_group()
    power.add_argument("--gap-db", type=number, metavar="G",
                       help="total power above the bound (default: ample for the codebook)")
    power.add_argument("--power-db", type=number, metavar="P",
                       help="or the total power, over the noise")
    add_seed(parser)
    scheme.add_options(parser)


def plan_of(scheme: schemes.Link, args: argparse.Namespace) -> Any:
    if args.power_db is not None:
        return scheme.plan(args.power_db - scheme.bound_db)
    if args.gap_db is not None:
        return scheme.plan(args.gap_db)
    # Uncoded levels need power to make block errors rare; a code file may be weak.
    ample_db = 14 if args.code else 9 if len(scheme.book.codes) == 1 else 6
    plan = scheme.plan(ample_db)
    if not getattr(plan, "compression", None):
        return plan
    # Decoding's bound says little of what compressing needs.
    needed = core._power_estimator(plan.book, "forward").at(plan.h_sr, plan.h_rd, plan.h_sd)
    return scheme.plan(needed["compress"] + ample_db - scheme.bound_db)


def add_meter(top: Any, meter: Any, sent: Any, decoded: Any) -> None:
    top.connect(sent, (meter, 0))
    top.connect(decoded, (meter, 1))


def delivery(deframer: Any, meter: Any, reader: FileEnd,
             writer: FileEnd) -> dict[str, Any]:
    reader.close()
    blocks = meter.counts().blocks
    rates = {"ser": meter.ser(), "ber": meter.ber(), "fer": meter.fer()}
    return running.account(deframer, writer, reader.count) | {"blocks": blocks} | (
        rates if blocks else dict.fromkeys(rates))


def errors_of(facts: dict[str, Any]) -> str:
    if not facts["blocks"]:
        return "no block was compared"
    return (f"SER {facts['ser']:.2g}, BER {facts['ber']:.2g}, FER {facts['fer']:.2g} "
            f"in {facts['blocks']} blocks")


def conditions(scheme: schemes.Link, plan: Any, energy: float, blocks: int, size: int,
               seconds: float) -> Report:
    book = scheme.book
    slots, bound_db = scheme.spent(plan, blocks)
    power_db = 10 * math.log10(energy / (slots * book.n))
    facts = scheme.choices(plan) | scheme.timing | {
        "preset": book.name, "rate": book.rate * (blocks / slots), "bound_db": bound_db,
        "sum_power_db": power_db, "gap_db": power_db - bound_db,
        "seconds": seconds, "warnings": scheme.warnings(plan)}
    return Report(facts, table([
        ("codebook", f"{book.name}, n = {book.n}"),
        ("rate", f"{facts['rate']:.3f} bits a dimension"),
        *([("latency", f"{facts['latency']} slots")] if "latency" in facts else []),
        ("plan", schemes.choices_in_words(facts)),
        ("power", f"{power_db:.2f} dB in all, measured"),
        ("gap", f"{facts['gap_db']:.2f} dB above the bound of {bound_db:.2f} dB"),
        ("speed", f"{size * 8e-6 / seconds:.1f} Mbit/s of payload, "
                  f"{blocks / seconds:.0f} blocks a second")]))


def send(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.input, args.code, args.upper_code], [args.output])
    scheme = schemes.OneWay(args)
    plan = plan_of(scheme, args)
    relay = _one_way.relay(plan)
    channel = _one_way.relay_channel(plan, args.seed)
    destination = _one_way.destination(plan)
    meter = core.error_meter(plan.book, plan.delay)
    reader, writer = FileEnd(args.input, "rb"), FileEnd(args.output, "wb")
    source = _one_way.source(plan, idle_time=running.idle_time(reader, args.idle_time))
    warn(plan.warnings)

    top = gr.top_block()
    top.connect(reader, source, channel, relay, (channel, 1))
    top.connect((channel, 1), destination, writer)
    add_meter(top, meter, (source, 1), (destination, 1))
    seconds = running.run(top, [writer])

    facts = delivery(destination.deframer, meter, reader, writer)
    report = conditions(scheme, plan, sum(channel.energies()), facts["blocks"],
                        reader.count, seconds)
    lines = table([("errors", errors_of(facts)), ("result", running.outcome_of(facts))])
    return Report(facts | report.facts, report.lines + lines, 0 if facts["ok"] else 1)


def whole_input(path: str) -> FileEnd:
    """Both terminals must send equally many blocks, so both lengths are needed first."""
    if path != STANDARD and stat.S_IFMT(os.stat(path).st_mode) not in (stat.S_IFREG, stat.S_IFIFO):
        raise ValueError(f"{path} must be a regular file or a pipe: both lengths are needed first")
    reader = FileEnd(path, "rb")
    if not reader.regular:
        reader.spool()
    return reader


def exchange(args: argparse.Namespace) -> Report:
    inputs, outputs = [args.a, args.b], [args.a_at_2, args.b_at_1]
    refuse_overwriting([*inputs, args.code, args.upper_code], outputs)
    scheme = schemes.TwoWay(args)
    plan = plan_of(scheme, args)
    readers = [whole_input(path) for path in inputs]
    blocks = max(core.framer(book).blocks_for(reader.size())
                 for book, reader in zip(plan.books, readers))
    blocks += -blocks % max(core.framer(book).blocks_for(0) for book in plan.books)
    terminals = [_two_way.terminal(plan, number, blocks) for number in (1, 2)]
    channel, relay = _two_way.two_way_channel(plan, args.seed), _two_way.two_way_relay(plan)
    meters = [core.error_meter(book, plan.delay) for book in plan.books]
    writers = [FileEnd(path, "wb") for path in outputs]
    warn(plan.warnings)

    top = gr.top_block()
    top.connect((channel, 1), relay, (channel, 1))
    for side, (here, there) in enumerate((terminals, terminals[::-1])):
        top.connect(readers[side], here, (channel, 2 * side), (here, 1))
        top.connect((there, 1), writers[side])
        add_meter(top, meters[side], (here, 2), (there, 3))
    seconds = running.run(top, writers)

    each = [delivery(terminals[1 - side].deframer, meters[side], readers[side], writers[side])
            for side in (0, 1)]
    report = conditions(scheme, plan, sum(channel.energies()), each[0]["blocks"],
                        readers[0].count + readers[1].count, seconds)
    for name, facts in zip(("S1 to S2", "S2 to S1"), each):
        report.lines += table([(name, running.outcome_of(facts)), ("", errors_of(facts))])
    ok = all(facts["ok"] for facts in each)
    return Report({"ok": ok, "directions": dict(zip(scheme.directions, each))} | report.facts,
                  report.lines, 0 if ok else 1)
