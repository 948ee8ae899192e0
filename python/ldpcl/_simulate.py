# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl sim as a function. It goes through the command's own parser, so the two cannot differ."""

import argparse
import contextlib
import json
import math
import numbers
import os
import sys
from typing import Any, Iterator, Optional

import numpy as np

from . import ldpcl_python as core
from ._sim.sim_results import sim_results

SCHEMES = ("link", "one-way", "two-way")
SWEEPS = ("gap_db", "power_db")
REPEATED = ("curve",)  # flags that are given once for each value


def word_of(name: str, value: Any) -> str:
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, numbers.Real):  # so that 1e5 counts blocks
        return str(int(float(value)) if isinstance(value, float) and value.is_integer() else value)
    if isinstance(value, (list, tuple, range, np.ndarray)):
        return ",".join(word_of(name, part) for part in value)
    hint = "; codebook.make() gives a codebook for book=" if isinstance(value, core.code) else ""
    raise TypeError(f"{name} cannot be a {type(value).__name__}{hint}")


def words_of(options: dict[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            yield from [flag] if value else []
        elif name in REPEATED and isinstance(value, (list, tuple)):
            yield from (f"{flag}={word_of(name, one)}" for one in value)
        else:
            yield f"{flag}={word_of(name, value)}"


def powers_of(name: str, given: Any, most: int) -> list[float]:
    values = list(given) if np.iterable(given) else [given]
    try:
        powers = [float(value) for value in values]
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, numbers or 'FROM:STEP:TO'") from None
    if not 0 < len(powers) <= most or not all(map(math.isfinite, powers)):
        raise ValueError(f"{name} must hold 1 to {most} finite numbers")
    return powers


def arguments_of(scheme: str, options: dict[str, Any]) -> argparse.Namespace:
    from ._cli import curve, make_parser
    if scheme not in SCHEMES:
        raise ValueError(f"the scheme must be one of {', '.join(SCHEMES)}, not {scheme!r}")
    options = {name: list(value) if isinstance(value, Iterator) else value
               for name, value in options.items() if value is not None}
    sweeps = {name: powers_of(name, options[name], curve.MAX_POINTS) for name in SWEEPS
              if not isinstance(options.get(name, ""), str)}
    parser, start = make_parser(), ["sim", scheme]
    for name in options.keys() - set(SWEEPS):
        if name in ("help", "json") or not parser.has_option(start, name):
            raise TypeError(f"simulate({scheme!r}) has no option {name}")
    args = parser.parse_args([*start, *words_of(options | dict.fromkeys(sweeps, 0))])
    vars(args).update(sweeps)
    return args


def simulate(scheme: str, preset: Any = None, gap_db: Any = None, *, book: Any = None,
             progress: Optional[bool] = None, **options: Any) -> sim_results:
    """Measures error rates, and returns what `ldpcl sim SCHEME --json` prints.

    scheme: "link", "one-way" or "two-way".
    preset: a preset's name, or a codebook; `book` takes a codebook too.
    gap_db: a number, any sequence of them, or "FROM:STEP:TO"; or give power_db.
    progress: whether to show a bar; by default on a terminal and in a notebook.
    options: the command's, with underscores, such as h_sr=4, relay="compress" or compare=True.

    Other threads run meanwhile. Ctrl-C raises KeyboardInterrupt, whose `results` hold the
    finished points unless `out` does.
    """
    if isinstance(preset, core.codebook) and book is None:
        preset, book = None, preset
    if book is not None and not isinstance(book, core.codebook):
        raise TypeError(f"book must be a codebook, not a {type(book).__name__}")
    if book is not None and (preset is not None or options.get("code") is not None):
        raise ValueError("give one of preset, book and code")
    args = arguments_of(scheme, {"preset": preset, "gap_db": gap_db} | options)
    args.book, args.use_mpi = book, False
    args.progress = True if progress is None and "ipykernel" in sys.modules else progress
    with contextlib.ExitStack() as restoring:
        if args.plot:  # which sets a style of its own
            import matplotlib
            restoring.enter_context(matplotlib.rc_context())
        found = sim_results(json.loads(json.dumps(args.run(args).facts)))
    if found.get("interrupted"):
        stop = KeyboardInterrupt()
        setattr(stop, "results", found)
        raise stop
    return found
