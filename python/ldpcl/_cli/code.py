# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl code: inspects and constructs binary codes."""

import argparse
import collections
import itertools
import os
import tempfile
from typing import Any, Iterable

from .. import ldpcl_python as core
from .._files import refuse_overwriting, require_writable
from .command import Report, add_command, add_seed, table, whole


def register(commands: Any) -> None:
    group = add_command(commands, "code", "inspect or construct a binary code",
                        "ldpcl code info wifi.alist")
    parser = add_command(group, "info", "describe a parity-check matrix",
                         "ldpcl code info wifi.alist", info)
    parser.add_argument("file", metavar="FILE", help="FILE:NAME picks one of several matrices")

    parser = add_command(group, "make", "construct a code",
                         "ldpcl code make --n 2000 --k 1700 --out mine.alist", make)
    parser.add_argument("--n", type=whole(2), required=True, help="block length")
    parser.add_argument("--k", type=whole(1), required=True, help="information bits")
    parser.add_argument("--out", type=code_output, required=True, metavar="FILE",
                        help="an alist, or a table of shifts if it ends in .qc")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--degrees", type=degree_shares, default={}, metavar="D:SHARE,...",
                        help="weights of the information columns, such as 3:0.7,8:0.3")
    choice.add_argument("--design", type=whole(3, 64), metavar="D",
                        help="or optimise them for the modulo channel, up to weight D")
    parser.add_argument("--upper-checks", type=whole(1), metavar="M",
                        help="also make nested checks, for a two-level lattice")
    parser.add_argument("--upper-weight", type=whole(2, 3), default=2, metavar="W",
                        help="their least column weight; 3 lowers the error floor (default 2)")
    parser.add_argument("--upper-out", type=code_output, metavar="FILE",
                        help="the alist to write those to")
    parser.add_argument("--circulant", type=whole(1), default=1, metavar="Z",
                        help="make it quasi-cyclic; Z must divide n and k")
    add_seed(parser)


def code_output(text: str) -> str:
    return "/dev/stdout" if text == "-" else text


def degree_shares(text: str) -> dict[int, float]:
    pairs = (part.split(":") for part in text.split(","))
    return {whole(1)(degree): float(share) for degree, share in pairs}


def tally(degrees: Iterable[int]) -> dict[int, int]:
    return dict(sorted(collections.Counter(degrees).items()))


def describe(code: Any) -> Report:
    rows = code.rows
    weights = collections.Counter(itertools.chain.from_iterable(rows))
    facts = {"n": code.n, "k": code.k, "rank": code.n - code.k, "checks": code.checks,
             "rate": code.k / code.n, "remark": code.remark,
             "column_degrees": tally(weights[column] for column in range(code.n)),
             "row_degrees": tally(map(len, rows))}
    lines = [(key, facts[key]) for key in ("n", "k", "rank", "checks")]
    lines.append(("rate", f"{facts['rate']:.4f}"))
    for kind in ("column", "row"):
        counts = facts[f"{kind}_degrees"].items()
        lines.append((f"{kind}s", ", ".join(f"{n} of weight {w}" for w, n in counts)))
    return Report(facts, table(lines + ([("remark", code.remark)] if code.remark else [])))


def info(args: argparse.Namespace) -> Report:
    return describe(core.code.load(args.file))


def try_saving(code: Any, path: str) -> None:
    """Raises what saving would, and leaves the file alone."""
    require_writable(path)
    with tempfile.TemporaryDirectory() as folder:
        try:
            code.save(os.path.join(folder, os.path.basename(path)))
        except ValueError as error:
            raise ValueError(str(error).replace(folder + os.sep, "")) from None


def make(args: argparse.Namespace) -> Report:
    if (args.upper_checks is None) != (args.upper_out is None):
        raise ValueError("--upper-checks and --upper-out go together")
    refuse_overwriting([], [args.out, args.upper_out])
    degrees, limit = args.degrees, None
    if args.design and args.k < args.n:
        from .._design import design  # SciPy takes a while to load
        rows = (args.n - args.k) // args.circulant
        degrees, limit = design(args.k / args.n, min(args.design, max(rows, 3)))
    code = core.code.make(args.n, args.k, args.seed, degrees, args.circulant)
    upper = args.upper_checks and code.nested(args.upper_checks, args.seed, args.upper_weight)
    if upper:
        try_saving(upper, args.upper_out)
    code.save(args.out)
    if upper:
        upper.save(args.upper_out)
    report = describe(code)
    if limit:
        report.facts["noise_limit"] = limit
        report.lines += table([("noise limit", f"a deviation of {limit:.4f} lattice units")])
    return report
