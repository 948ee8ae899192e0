# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl presets and shaping: facts about codebooks."""

import argparse
from typing import Any

from .. import ldpcl_python as core
from .command import Report, add_command, table
from .options import DEFAULT_PRESET, add_codebook, codebook_of


def register(commands: Any) -> None:
    add_command(commands, "presets", "list the named codebooks", "ldpcl presets", run)
    add_codebook(add_command(commands, "shaping", "measure a codebook's shaping gain and loss",
                             "ldpcl shaping --preset paper-1000", shaping))


def shaping(args: argparse.Namespace) -> Report:
    book = codebook_of(args)
    gain, loss = book.shaping_gain_db(), book.shaping_loss_db()
    return Report({"n": book.n, "rate": book.rate, "gain_db": gain, "loss_db": loss},
                  table([("codebook", f"{book.name}: {book.description}"),
                         ("gain", f"{gain:.2f} dB over a cube"),
                         ("loss", f"{loss:.2f} dB to a sphere")]))


def run(args: argparse.Namespace) -> Report:
    books = [core.codebook.preset(name) for name in core.codebook.presets()]
    keys = ("name", "n", "bits", "rate", "checksum", "description")
    lines = [f"{book.name:<16}{book.n:>6}{book.rate:>7.3f}  {book.description}"
             for book in books]
    return Report({"default": DEFAULT_PRESET,
                   "presets": [{key: getattr(book, key) for key in keys} for book in books]},
                  [f"{'name':<16}{'n':>6}{'rate':>7}", *lines,
                   f"The default is {DEFAULT_PRESET}."])
