# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of the adaptive link."""

import argparse
from typing import Any, Optional

from .. import ldpcl_python as core
from .._radio.link_station import LinkStations
from .._radio.mcs_table import files_of, mcs_table
from . import options, radio_options
from .command import named_file, seconds

FIXED = ("preset", "code", "split", *options.COMPOSING, "replay", "capture_rate")
ADAPTIVE = ("timeout", "plot", "half_duplex", "mode", "mcs_table")


def add_adaptive(parser: Any, is_end: bool) -> None:
    group = parser.add_argument_group("adaptive link (on all three hosts, or on none)")
    group.add_argument("--adaptive", action="store_true",
                       help="choose rate, split and power, and send again what is lost; every "
                            "radio then both sends and receives")
    group.add_argument("--half-duplex", action="store_true", default=None,
                       help="the relay hears and sends by turns, for comparison")
    add_table(group)
    if is_end:
        add_timeout(group)
        add_plot(group)
    else:
        add_mode(group, None)


def add_mode(parser: Any, default: Optional[str]) -> None:
    parser.add_argument("--mode", choices=["auto", "sum", "turns"], default=default,
                        help="the ends send at once and the relay forwards their sum, or they take "
                             f"turns, or whichever carries more (default {default or 'turns'})")


def add_table(parser: Any) -> None:
    parser.add_argument("--mcs-table", type=named_file, metavar="FILE",
                        help="the rates to choose from, in YAML: presets or your own codes, the "
                             "same on all hosts (default: the rate-* presets)")


def inputs_of(args: argparse.Namespace) -> list[str]:
    """The files that its options read."""
    return files_of(args.mcs_table) if args.mcs_table else []


def add_timeout(parser: Any) -> None:
    parser.add_argument("--timeout", type=seconds, metavar="T",
                        help="give up after so many seconds without progress; 0 is never "
                             "(default 10)")


def add_plot(parser: Any) -> None:
    parser.add_argument("--plot", type=named_file, metavar="FILE",
                        help="draw rate, SNRs and goodput over time")


def flags_of(args: argparse.Namespace, names: tuple[str, ...]) -> str:
    return " and ".join(f"--{name.replace('_', '-')}" for name in options.given(args, *names))


def is_adaptive(args: argparse.Namespace) -> bool:
    """Refuses the options that do not go with the answer."""
    if args.adaptive and (flags := flags_of(args, FIXED)):
        raise ValueError(f"--adaptive does not go with {flags}")
    if args.adaptive and args.waveform == 1:
        raise ValueError("--adaptive does not go with --waveform 1: the link has its own")
    if not args.adaptive and (flags := flags_of(args, ADAPTIVE)):
        raise ValueError(f"{flags}: give --adaptive too")
    return args.adaptive


def plan_of(args: argparse.Namespace) -> Any:
    if getattr(args, "plot", None):
        from .._sim.plot import check_path  # Matplotlib takes long to load
        check_path(args.plot)
    return core.link_plan(args.rate, rates=mcs_table(args.mcs_table) if args.mcs_table else None,
                          **options.given(args, "delay", "timeout", "half_duplex", "mode"))


def stations_of(args: argparse.Namespace) -> LinkStations:
    return LinkStations(plan_of(args), radio_options.threads_of(args))
