# SPDX-License-Identifier: GPL-3.0-or-later
"""What every subcommand is made of."""

import argparse
import dataclasses
import math
import sys
from typing import Any, Callable, Iterable, Optional

from tqdm import tqdm


@dataclasses.dataclass
class Report:
    facts: dict[str, Any]  # for --json; empty prints nothing
    lines: list[str]
    status: int = 0


def add_command(commands: Any, name: str, summary: str, example: str,
                run: Optional[Callable[[argparse.Namespace], Report]] = None) -> Any:
    """Without `run`, returns the group to add the command's own subcommands to."""
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"example: {example}", allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    if run is None:
        return parser.add_subparsers(required=True, metavar="COMMAND")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(run=run)
    return parser


def whole(least: int, most: int = 2**31 - 1) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"must be from {least} to {most}, not {text}")
        return int(text)

    return whole_number


def number(text: str) -> float:
    if not math.isfinite(float(text)):
        raise argparse.ArgumentTypeError(f"must be finite, not {text}")
    return float(text)


def seconds(text: str) -> float:
    if not 0 <= float(text) <= 3600:
        raise argparse.ArgumentTypeError(f"must be from 0 to 3600, not {text}")
    return float(text)


def named_file(text: str) -> str:
    if text == "-":
        raise argparse.ArgumentTypeError("must be a file, not standard output")
    return text


def add_seed(parser: Any) -> None:
    parser.add_argument("--seed", type=whole(0, 2**64 - 1), default=1, metavar="S",
                        help="the same seed gives the same result (default 1)")


def add_data(parser: Any, metavar: str, kind: str) -> None:
    name = {"IN": "input", "OUT": "output"}.get(metavar, metavar.lower())
    parser.add_argument(name, metavar=metavar, help=f"a file, or - for standard {kind}")


def add_idle_time(parser: Any) -> None:
    parser.add_argument("--idle-time", type=seconds, metavar="T",
                        help="seconds that bytes from a pipe may wait for a full frame; "
                             "0 is for ever (default 0.2)")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"ldpcl: warning: {warning}", file=sys.stderr)


class Bar(tqdm):
    monitor_interval = 0  # its thread would start even for a bar that is not shown

    def __del__(self) -> None:
        """A `with` or a loop closes it. tqdm's own would fail on one that Ctrl-C left half made."""


def progress_bar(shown: bool = True, anywhere: bool = False, **settings: Any) -> Any:
    """Only on a terminal, unless `anywhere`."""
    return Bar(disable=not (shown and (anywhere or sys.stderr.isatty())), leave=False, **settings)


def table(rows: Iterable[tuple[str, Any]]) -> list[str]:
    return [f"{name:<13}{value}" for name, value in rows]
