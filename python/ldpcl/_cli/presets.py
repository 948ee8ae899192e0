# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl presets and shaping: facts about codebooks."""

import argparse
from typing import Any

from .. import ldpcl_python as core
from .command import Report, add_command, table
from .options import DEFAULT_PRESET, add_codebook, codebook_of

FAMILIES = {"dprime": "two coded levels, trellis shaping",
            "steady": "the same, with a far lower floor under block errors",
            "rate": "a ladder, named by bits a dimension",
            "trellis": "one coded level, trellis shaping",
            "cube": "one coded level in a cube; the fastest",
            "paper": "the paper's, with nested or hypercube shaping"}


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


def moduli(splits: list[str], kind: str) -> str:
    return ",".join(name.partition(":")[2] for name in splits if name.startswith(kind)) or "-"


def run(args: argparse.Namespace) -> Report:
    books = [core.codebook.preset(name) for name in core.codebook.presets()]
    keys = ("name", "n", "bits", "rate", "checksum", "description")
    facts = [{key: getattr(book, key) for key in keys} | {"splits": core.split.suited(book)}
             for book in books]
    lines = [f"{'':<18}{'n':>6}{'rate':>7}  {'coset:Q':<9}shaped:Q"]
    for name, about in FAMILIES.items():
        lines.append(f"{name}: {about}")
        for one in sorted(facts, key=lambda one: (one["n"], one["rate"])):
            if one["name"].startswith(f"{name}-"):
                bare, shaped = (moduli(one["splits"], kind) for kind in ("coset", "shaped"))
                lines.append(f"  {one['name']:<16}{one['n']:>6}{one['rate']:>7.3f}  "
                             f"{bare:<9}{shaped}")
    return Report({"default": DEFAULT_PRESET, "presets": facts},
                  [*lines, "Any of them takes the splits subset and whole too.",
                   f"The default is {DEFAULT_PRESET}."])
