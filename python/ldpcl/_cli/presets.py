# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl presets: the named codebooks."""

import argparse
from typing import Any

from .. import ldpcl_python as core
from .command import Report, add_command
from .options import DEFAULT_PRESET


def register(commands: Any) -> None:
    add_command(commands, "presets", "list the named codebooks", "ldpcl presets", run)


def run(args: argparse.Namespace) -> Report:
    books = [core.codebook.preset(name) for name in core.codebook.presets()]
    keys = ("name", "n", "bits", "rate", "checksum", "description")
    lines = [f"{book.name:<16}{book.n:>6}{book.rate:>7.3f}  {book.description}"
             for book in books]
    return Report({"default": DEFAULT_PRESET,
                   "presets": [{key: getattr(book, key) for key in keys} for book in books]},
                  [f"{'name':<16}{'n':>6}{'rate':>7}", *lines,
                   f"The default is {DEFAULT_PRESET}."])
