# SPDX-License-Identifier: GPL-3.0-or-later
"""The ldpcl command: finds the subcommand, and turns failures into one line."""

import argparse
import json
import os
import sys
from typing import NoReturn, Sequence

from .. import ldpcl_python as core
from . import code, presets, radio, sim, transfer


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def make_parser() -> Parser:
    parser = Parser(prog="ldpcl", description="LDPC lattice codes for relay channels.",
                    epilog="example: ldpcl send photo.jpg copy.jpg")
    parser.add_argument("--version", action="version", version=core.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (transfer, sim, radio, code, presets):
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


def fail(cause: str, status: int, words: Sequence[str]) -> int:
    print("ldpcl:", " ".join(cause.splitlines()), file=sys.stderr)
    if "--json" in words:
        print(json.dumps({"error": cause}))
    return status


def main(words: Sequence[str]) -> int:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[attr-defined]
    try:
        args = make_parser().parse_args(join_negative_values(words))
        report = args.run(args)
        if report.facts:
            print(json.dumps(report.facts) if args.json else "\n".join(report.lines),
                  flush=True)
        return report.status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return fail(f"{place}{error.strerror or error}", 2, words)
    except ValueError as error:
        return fail(str(error), 2, words)
    except MemoryError:
        return fail("there is not enough memory for these settings", 2, words)
    except KeyboardInterrupt as stop:
        return fail(str(stop) or "interrupted", 130, words)
