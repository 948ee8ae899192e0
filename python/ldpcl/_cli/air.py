# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio air: serves the emulated air to virtual USRPs."""

import argparse
import os
import signal
import sys
from typing import Any

from .. import ldpcl_python as core
from .._radio import scenario
from .._radio.usrp import virtual_module
from . import link, radio_options
from .command import Report, add_command, add_seed, seconds, table

NEWS_SECONDS = 0.05  # between looks for news and for Ctrl-C
# The lab guide's gains, in dB. A scenario's levels hold at these, unless it names others.
GAINS = {name: {"tx_gain_db": 20 if name == "relay" else 30, "rx_gain_db": 30}
         for name in scenario.RADIOS}


def register(group: Any) -> None:
    parser = add_command(group, "air", "serve the emulated air to virtual USRPs in other processes",
                         "ldpcl radio air --scenario rfnoc", run)
    radio_options.add_scenario(parser, "free-running")
    radio_options.add_levels(parser)
    add_seed(parser)
    parser.add_argument("--socket", default="", metavar="PATH",
                        help="where to serve; a node then adds socket=PATH to --args (default: "
                             "$LDPCL_AIR, or else in a folder of your own)")
    parser.add_argument("--seconds", type=seconds, metavar="T", help="stop after this long")


def tell(lines: list[str]) -> None:
    for line in lines:
        print(f"ldpcl: {line}", file=sys.stderr, flush=True)


def run(args: argparse.Namespace) -> Report:
    virtual_module()
    setting = scenario.merged({"radios": GAINS}, radio_options.setting_of(args))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    server = core._air_server(scenario.complete(setting), args.seed, os.fsencode(args.socket))
    path, is_over = os.fsdecode(server.socket()), link.timer(args)
    try:
        tell([f"--args type=ldpcl,radio={name} is a virtual {radio.get('device', 'b210').upper()}; "
              f"the levels hold at --tx-gain {radio['tx_gain_db']:g} --rx-gain "
              f"{radio['rx_gain_db']:g}" for name, radio in setting["radios"].items()])
        tell([f"the air is served on {path}; stop it with Ctrl-C"])
        while not is_over():
            tell(server.serve(NEWS_SECONDS))
    except KeyboardInterrupt:
        pass
    finally:
        del server  # its socket goes with it
    return Report({"ok": True, "socket": path}, table([("result", "the air has ended")]))
