# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that choose a radio plan and a radio."""

import argparse
import dataclasses
import functools
from typing import Any, Callable, Optional

from .. import ldpcl_python as core
from .._radio import ends, levels, links, scenario
from .._radio.station import threads_for
from .._radio.usrp import usrp_args
from . import options
from .command import named_file, number, warn, whole

RATE = 2e6


class GivenRate(argparse.Action):
    """A recording's own rate comes before the default, but after a rate that was given."""

    def __call__(self, parser: Any, args: Any, value: Any, flag: Optional[str] = None) -> None:
        args.rate = args.given_rate = value


def rate(text: str) -> float:
    if not 1e3 <= float(text) <= 1e10:
        raise argparse.ArgumentTypeError(f"must be from 1e3 to 1e10, not {text}")
    return float(text)


def add_plan(parser: Any) -> None:
    options.add_codebook(parser)
    group = parser.add_argument_group("plan (the same on all three hosts)")
    group.add_argument("--split", metavar="S", help="what the relay forwards (default coset:4)")
    add_timing(group)
    group.add_argument("--waveform", type=int, choices=[1, 2],
                       help="what the source sends (default 2); receivers recognise either")
    group.add_argument("--burst-slots", type=whole(1), help=argparse.SUPPRESS)  # has no effect


def add_timing(parser: Any) -> None:
    parser.add_argument("--delay", type=whole(1), metavar="D",
                        help="slots by which the relay lags (default: 20 up to 2 MS/s, and more in "
                             "step with a higher --rate; an adaptive link's is a power of two "
                             "from 4 to 512)")
    parser.add_argument("--rate", type=rate, default=RATE, metavar="HZ", action=GivenRate,
                        help="samples a second (default 2e6)")
    parser.set_defaults(given_rate=None)


def add_threads(parser: Any) -> None:
    parser.add_argument("--threads", type=whole(1, 64), metavar="T",
                        help="for each node that listens; the result is the same for any number "
                             "(default: the node's share of the cores, up to 4)")


def threads_of(args: argparse.Namespace) -> int:
    """A command with a scenario runs all three nodes."""
    return args.threads or threads_for(3 if getattr(args, "scenario", None) else 1)


def add_scenario(parser: Any, default: str) -> None:
    parser.add_argument("--scenario", default=default, metavar="NAME|FILE",
                        help=f"{', '.join(scenario.BUILT_IN)} or a YAML file (default {default})")


def checked_level(link: str, db: float, over_band: bool) -> float:
    """As a scenario's snr_db."""
    least, most = scenario.SNR_BAND_DB if over_band else scenario.SNR_DB
    if not least <= db <= most:
        raise ValueError(f"the level of {link} must be from {least:g} to {most:g} dB, not {db:g}")
    return db + links.BAND_DB if over_band else db


def level(over_band: bool, text: str) -> tuple[str, float, bool]:
    link, equals, db = text.partition("=")
    if not equals or link not in scenario.LINKS:
        raise argparse.ArgumentTypeError(f"'{text}' is not a link and its level, such as "
                                         "source-relay=24")
    return link, number(db), over_band


def add_levels(parser: Any) -> None:
    for flag, over_band, meaning in (
            ("--band-level", True, "a link's SNR over the whole band, in place of the scenario's; "
                                   "once for each link"),
            ("--level", False, "the same as a scenario's snr_db, which is 3.7 dB higher")):
        parser.add_argument(flag, dest="level", type=functools.partial(level, over_band),
                            action="append", default=[], metavar="LINK=DB", help=meaning)


def add_air(parser: Any) -> None:
    """For the commands that run a fixed plan's three nodes."""
    add_scenario(parser, "free-running")
    add_levels(parser)
    parser.add_argument("--no-relay", action="store_true", help="leave the relay switched off")


def setting_of(args: argparse.Namespace,
               load: Callable[[str], dict[str, Any]] = scenario.load) -> dict[str, Any]:
    given = {link: checked_level(link, db, over_band) for link, db, over_band in args.level}
    return levels.with_levels(load(args.scenario), given)


def add_loop_delay(parser: Any) -> None:
    parser.add_argument("--loop-delay", type=whole(0), default=0, metavar="N",
                        help="samples until the relay hears itself; needed only where its echo "
                             "is too weak for it to find")


def add_usrp(parser: Any, receives: bool, sends: bool) -> None:
    group = parser.add_argument_group("radio")
    group.add_argument("--freq", type=number, metavar="HZ",
                       help="the carrier; there is no default, as you must be free to use it")
    group.add_argument("--args", default="", metavar="TEXT",
                       help="UHD's device arguments, such as serial=31A5B7C, or "
                            "type=ldpcl,radio=source for a virtual one")
    group.add_argument("--soapy", metavar="TEXT",
                       help="use gr-soapy with these device arguments, such as driver=plutosdr; "
                            "only for a source or a destination at a fixed rate")
    group.add_argument("--lo-offset", type=number, metavar="HZ",
                       help="moves DC and the mixer's leakage out of the band (default: 1.5 "
                            "times the rate, where the radio's filters allow)")
    group.add_argument("--tx-lo-offset", type=number, metavar="HZ",
                       help="another for the transmitter alone")
    for side, present in (("rx", receives), ("tx", sends)):
        if present:
            group.add_argument(f"--{side}-gain", type=number, metavar="DB", help="default 0")
            group.add_argument(f"--{side}-antenna", metavar="NAME", help="such as TX/RX or RX2")
    parser.set_defaults(rx_gain=0.0, tx_gain=0.0, rx_antenna=None, tx_antenna=None)
    for kind in ("clock", "time"):
        group.add_argument(f"--{kind}-source", metavar="NAME",
                           help="internal, external or gpsdo")


def add_listening(parser: Any) -> None:
    parser.add_argument("--record", type=named_file, metavar="NAME",
                        help="keep the samples heard, as SigMF")
    parser.add_argument("--replay", metavar="NAME",
                        help="hear a recording, not a USRP: SigMF, .wav, or raw .cf32, .cs16, .cs8 "
                             "or .cu8; it is resampled to --rate, if that is given")
    parser.add_argument("--capture-rate", type=rate, metavar="HZ",
                        help="the recording's samples a second (default: what it says, or --rate)")
    parser.add_argument("--seconds", type=number, metavar="T",
                        help="stop after this long, if the source has not ended by then")


def replay_of(args: argparse.Namespace) -> Optional[ends.Replay]:
    if not args.replay:
        if args.capture_rate:
            raise ValueError("--capture-rate: give --replay too")
        return None
    replay = ends.Replay(args.replay)
    captured = args.capture_rate or replay.stated_rate or args.given_rate
    if not captured:
        warn([f"{args.replay} does not state its rate, which is taken to be the modem's; give "
              "--rate or --capture-rate"])
    captured = float(captured or RATE)
    replay.set_rates(captured, args.given_rate or captured)
    return replay


def plan_of(args: argparse.Namespace, replay: Optional[ends.Replay] = None) -> Any:
    """A recording of ours brings its plan, as far as the options leave it open."""
    settings = {"sample_rate": args.rate}
    if replay:
        about = replay.source.about
        settings = {key: about[f"ldpcl:{key}"] for key, kind in (("split", str), ("delay", int))
                    if isinstance(about.get(f"ldpcl:{key}"), kind)} | {"sample_rate": replay.rate}
        if not (args.preset or args.code) and about.get("ldpcl:preset") in core.codebook.presets():
            args.preset = about["ldpcl:preset"]
    return core.radio_plan(options.codebook_of(args),
                           **settings | options.given(args, "split", "delay", "burst_slots",
                                                      "waveform"))


def require_carrier(args: argparse.Namespace) -> None:
    if args.freq is None:
        raise ValueError("a USRP needs --freq")


def usrp_of(args: argparse.Namespace, receives: bool, sends: bool,
            plan: Any = None) -> ends.Radio:
    """With a plan, the radio's buffers follow its delay."""
    require_carrier(args)
    names = [field.name for field in dataclasses.fields(ends.UsrpSettings)]
    settings = ends.UsrpSettings(*(getattr(args, name) for name in names))
    if args.soapy is not None:
        if receives and sends:
            raise ValueError("--soapy: gr-soapy cannot send at a given time, which a relay and "
                             "every node of an adaptive link must; it serves only a source or a "
                             "destination at a fixed rate")
        settings.args = ",".join(filter(None, (args.soapy, args.args)))
        return ends.Soapy(settings, sends)
    if plan:
        settings.args = usrp_args(plan, settings.args)
    return ends.Usrp(settings, receives, sends)
