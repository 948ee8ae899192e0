# SPDX-License-Identifier: GPL-3.0-or-later
"""The ldpcl command: finds the subcommand, and turns failures into one line."""

import argparse
import contextlib
import json
import os
import sys
from typing import NoReturn, Sequence, TextIO

from .. import ldpcl_python as core
from .._files import is_standard_output, naming
from . import code, plot, position_map, presets, radio, running, sim, transfer

OUTPUTS = ("output", "a_at_2", "b_at_1", "out", "upper_out", "plot")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")

    def has_option(self, command: Sequence[str], name: str) -> bool:
        """Whether that subcommand has a flag of this name, with underscores for hyphens."""
        if not command:
            return "--" + name.replace("_", "-") in self._option_string_actions
        group, = (one for one in self._actions if isinstance(one, argparse._SubParsersAction))
        return group.choices[command[0]].has_option(command[1:], name)


def make_parser() -> Parser:
    parser = Parser(prog="ldpcl", description="LDPC lattice codes for relay channels.",
                    epilog="example: ldpcl send photo.jpg copy.jpg")
    parser.add_argument("--version", action="version", version=core.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (transfer, sim, plot, position_map, radio, code, presets):
        module.register(commands)
    commands.add_parser("doctor", help="check the installation")  # apps/ldpcl.in runs it
    return parser


def join_negative_values(words: Sequence[str]) -> list[str]:
    """argparse would take a sweep such as -1:0.5:2 for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1].endswith("-db") and word[:1] == "-" and ":" in word:
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def report_stream(outputs: Sequence[str]) -> TextIO:
    """Where standard output carries data, nothing else may go there."""
    return sys.stderr if any(map(is_standard_output, outputs)) else sys.stdout


def say(text: str, stream: TextIO) -> None:
    """A stream that fails is given up, or Python would try it again as it exits."""
    try:
        with naming(f"standard {'error' if stream is sys.stderr else 'output'}"):
            print(text, file=stream, flush=True)
    except OSError:
        give_up(stream)
        raise


def give_up(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def fail(cause: str, status: int, words: Sequence[str], stream: TextIO) -> int:
    with contextlib.suppress(OSError):
        if "--json" not in words or stream is not sys.stderr:
            say(f"ldpcl: {' '.join(cause.splitlines())}", sys.stderr)
    with contextlib.suppress(OSError):
        if "--json" in words:
            say(json.dumps({"error": cause}), stream)
    return status


def main(words: Sequence[str]) -> int:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[attr-defined]
    stream = report_stream(words)  # until it is known which words are outputs
    try:
        args = make_parser().parse_args(join_negative_values(words))
        stream = report_stream([path for name in OUTPUTS if (path := getattr(args, name, None))])
        report = args.run(args)
        if report.facts:
            say(json.dumps(report.facts) if args.json else "\n".join(report.lines), stream)
        return report.status
    except BrokenPipeError:
        give_up(sys.stdout)
        return 141
    except running.StartFailed as error:
        os._exit(fail(str(error), 2, words, stream))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return fail(f"{place}{error.strerror or error}", 2, words, stream)
    except ValueError as error:
        return fail(str(error), 2, words, stream)
    except MemoryError:
        return fail("there is not enough memory for these settings", 2, words, stream)
    except KeyboardInterrupt as stop:
        return fail(str(stop) or "interrupted", 130, words, stream)
