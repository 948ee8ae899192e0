# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that choose a codebook, a geometry and a plan."""

import argparse
import os
from typing import Any

from .. import ldpcl_python as core
from .command import number, whole

DEFAULT_PRESET = "dprime-1000"
COMPOSING = ("sizes", "shaping", "labelling", "centred", "candidates", "states", "upper_code")
LINKS = {"sr": "source to relay", "rd": "relay to destination", "sd": "the direct link"}


def list_of_sizes(text: str) -> list[int]:
    return [whole(1, 256)(part) for part in text.split(",")]


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    values = {name: getattr(args, name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


class CodeFile(argparse.Action):
    """Keeps the bare file of FILE:NAME under the option's name, so no output overwrites it."""

    def __call__(self, parser: Any, args: argparse.Namespace, path: Any, flag: Any = None) -> None:
        setattr(args, self.dest, os.fsdecode(core._code_file(path)))
        setattr(args, f"{self.dest}_chosen", path)


def add_codebook(parser: Any, default: str = DEFAULT_PRESET) -> None:
    group = parser.add_argument_group("codebook")
    choice = group.add_mutually_exclusive_group()
    choice.add_argument("--preset", metavar="P",
                        help=f"see ldpcl presets (default {default})")
    choice.add_argument("--code", metavar="FILE", action=CodeFile,
                        help="a parity-check matrix, composed with the options below; "
                             "FILE:NAME picks one of several")
    group.add_argument("--sizes", type=list_of_sizes, metavar="L[,L]",
                       help="for all coordinates, or information,parity; trellis shaping takes "
                            "one (default: about 3 bits a dimension)")
    group.add_argument("--shaping", choices=["hypercube", "nested", "trellis"])
    group.add_argument("--labelling", choices=["systematic", "generator"])
    group.add_argument("--uncentred", dest="centred", action="store_const", const=False,
                       help="send the paper's 2u - 1")
    group.add_argument("--candidates", type=whole(1), metavar="M",
                       help="paths that nested shaping keeps (default 5)")
    group.add_argument("--states", type=whole(1), metavar="N",
                       help="of trellis shaping, 4 to 256 (default 256)")
    group.add_argument("--upper-code", metavar="FILE", action=CodeFile,
                       help="checks nested in --code, for a two-level lattice")


def codebook_of(args: argparse.Namespace) -> Any:
    settings = given(args, *COMPOSING)
    if args.code is not None:
        if args.upper_code is not None:
            settings["upper_code"] = core.code.load(args.upper_code_chosen)
        return core.codebook.make(core.code.load(args.code_chosen), **settings)
    sizes = settings.pop("sizes", None)
    if settings:
        raise ValueError(f"a preset is fixed: setting {', '.join(settings)} needs --code")
    book = (getattr(args, "book", None)
            or core.codebook.preset(DEFAULT_PRESET if args.preset is None else args.preset))
    return book.resized(sizes) if sizes else book


def add_relaying(parser: Any) -> None:
    group = parser.add_argument_group("geometry (default: the paper's)")
    for link, meaning in LINKS.items():
        choice = group.add_mutually_exclusive_group()
        choice.add_argument(f"--h-{link}", type=number, metavar="X",
                            help=f"amplitude gain, {meaning}")
        choice.add_argument(f"--d-{link}", type=number, metavar="D",
                            help=f"or its distance: the gain is D^-alpha-{link}")
        group.add_argument(f"--alpha-{link}", type=number, metavar="A",
                           help="its amplitude path-loss exponent (default 1)")
    group = parser.add_argument_group("plan (default: chosen for the geometry and power)")
    group.add_argument("--split", metavar="S",
                       help="what the relay forwards: subset[:SHARE], coset:Q, shaped:Q or whole")
    group.add_argument("--relay-share", type=number, metavar="X",
                       help="the relay's share of the total power")
    group.add_argument("--delay", type=whole(1), metavar="D",
                       help="blocks by which the relay lags (default 1)")


def add_decoding(parser: Any, shown: bool = True) -> None:
    group = parser.add_argument_group("decoding order")
    group.add_argument("--decoding", choices=["forward", "backward"],
                       help="backward needs less power where the relay does real work, and "
                            "waits for a whole chain (default forward)"
                       if shown else argparse.SUPPRESS)
    group.add_argument("--chain", type=whole(1), metavar="B",
                       help="blocks that are decoded backward together (default 64)"
                       if shown else argparse.SUPPRESS)


def add_compressing(parser: Any) -> None:
    group = parser.add_argument_group("compress-and-forward")
    group.add_argument("--relay", choices=["decode", "compress"],
                       help="whether the relay decodes, or describes its samples (default decode)")
    group.add_argument("--modulus", type=whole(1), metavar="Q",
                       help="of the description's digits: "
                            f"{', '.join(map(str, core.compression.moduli()))} (default: chosen)")
    group.add_argument("--step", type=number, metavar="X",
                       help="of its rounding, over the source's RMS amplitude; needs --modulus "
                            "(default: chosen)")


def add_fading(parser: Any) -> None:
    parser.add_argument("--fading", metavar="rayleigh|rice:K",
                        help="drawn for each link and block, and known to the receivers; K is "
                             "the steady power over the scattered, not in dB")


def add_compare(parser: Any, rivals: str) -> None:
    parser.add_argument("--compare", action="store_true", help=f"also simulate {rivals}")


def add_study(parser: Any) -> None:
    """What only the one-way simulation has."""
    add_fading(parser)
    parser.add_argument("--echo-db", type=number, metavar="X",
                        help="what is left of the relay's echo, over the power that it sends")
    add_compare(parser, "the direct link, and half-duplex relays that decode or amplify, at the "
                        "same net rate and mean power")


def weight_pair(text: str) -> list[int]:
    first, second = text.split(",")
    return [whole(1, 255)(first), whole(1, 255)(second)]


def add_two_way(parser: Any) -> None:
    group = parser.add_argument_group("two-way (source is S1, and destination is S2)")
    for link in LINKS:
        group.add_argument(f"--h-{link[::-1]}", type=number, metavar="X",
                           help=f"the gain backwards, if it differs from --h-{link}")
    group.add_argument("--sizes-2", type=list_of_sizes, metavar="L[,L]",
                       help="the sizes of S2, if they differ")
    group.add_argument("--weights", type=weight_pair, metavar="M1,M2",
                       help="the relay decodes M1 u1 + M2 u2 (default 1,1)")


def gains_of(args: argparse.Namespace) -> dict[str, float]:
    gains = given(args, *(f"h_{link}" for link in LINKS))
    for link in LINKS:
        distance, alpha = getattr(args, f"d_{link}"), getattr(args, f"alpha_{link}")
        if distance is None:
            if alpha is not None:
                raise ValueError(f"--alpha-{link} needs --d-{link}")
            continue
        alpha = 1 if alpha is None else alpha
        if not (1e-6 <= distance <= 1e6 and 0 <= alpha <= 10):
            raise ValueError(f"--d-{link} must be from 1e-6 to 1e6 and --alpha-{link} "
                             f"from 0 to 10, not {distance} and {alpha}")
        gains[f"h_{link}"] = distance**-alpha
    return gains
