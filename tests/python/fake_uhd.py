# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the three radio commands, or the three USRP examples, without a radio.

gr-uhd's two blocks are replaced before anything can call them. The stand-ins check each
call against the real one's signature, and carry the samples through the emulated air.

Usage: fake_uhd.py commands IN OUT | fake_uhd.py examples IN OUT
"""

import importlib
import re
import sys
import threading

from gnuradio import gr, ldpcl, uhd

REAL = {"source": uhd.usrp_source, "sink": uhd.usrp_sink}
AIR = ldpcl.air("free-running")
CALLS = set()


def fits(value, kind):
    plain = {"float": (int, float), "int": int, "str": str, "bool": bool}
    if kind in plain:
        return isinstance(value, plain[kind])
    return any(base.__name__ == kind.rsplit(".")[-1] for base in type(value).__mro__)


def accepts(signature, arguments):
    parameters = re.findall(r"\w+: ([^,=]*[^,= ])( = )?", signature)[1:]
    return (len(arguments) <= len(parameters)
            and all(default for _, default in parameters[len(arguments):])
            and all(fits(value, kind) for value, (kind, _) in zip(arguments, parameters)))


def check(end, name, arguments):
    signatures = re.findall(rf"{name}\((self: .*)\) ->", getattr(REAL[end], name).__doc__)
    assert any(accepts(one, arguments) for one in signatures), (name, arguments, signatures)
    CALLS.add(name)


def stand_in(end, arguments):
    check(end, "__init__", arguments)
    radio = arguments[0].strip(",").removeprefix("name=")
    block = getattr(ldpcl, f"emulated_{end}")(AIR, radio)
    answers = {"get_samp_rate": 2e6, "get_time_now": uhd.time_spec(AIR.time_now(radio) - 0.99)}

    class Usrp:
        def to_basic_block(self):
            return block.to_basic_block()

        def __getattr__(self, name):
            getattr(REAL[end], name)
            return lambda *given: check(end, name, given) or answers.get(name)

    return Usrp()


uhd.usrp_source = lambda *arguments: stand_in("source", arguments)
uhd.usrp_sink = lambda *arguments: stand_in("sink", arguments)


def run_commands(sent, received):
    from gnuradio.ldpcl._cli import main
    ready, start, statuses = threading.Barrier(3, timeout=60), gr.top_block.start, []
    gr.top_block.start = lambda top: (ready.wait(), start(top))
    common = "--freq 915e6 --lo-offset 2e6 --clock-source external --time-source external"
    lines = [f"source {sent} --args name=source --tx-gain 3 --tx-antenna TX/RX",
             "relay --args name=relay --rx-gain 1 --tx-gain 2",
             f"destination {received} --args name=destination --rx-antenna RX2"]
    threads = [threading.Thread(target=lambda words: statuses.append(main(words)),
                                args=[f"radio {line} {common}".split()]) for line in lines]
    for action in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            action(thread)
    assert statuses == [0, 0, 0]
    assert CALLS >= {"set_clock_source", "set_time_source", "set_antenna", "get_time_now"}


def run_examples(sent, received):
    tops = []
    for radio, files in (("source", {"in_file": sent}), ("relay", {}),
                         ("destination", {"out_file": received})):
        example = importlib.import_module(f"usrp_{radio}")
        tops.append(getattr(example, f"usrp_{radio}")(device=f"name={radio}", **files))
        getattr(example, "snippets_main_after_init", id)(tops[-1])
    for action in ("start", "wait"):
        for top in tops:
            getattr(top, action)()


if __name__ == "__main__":
    for wrong in (("high", 0), (), (1.0, "a", "b", 4)):
        try:
            check("sink", "set_gain", wrong)
        except AssertionError:
            continue
        sys.exit(f"the check let set_gain{wrong} pass")
    {"commands": run_commands, "examples": run_examples}[sys.argv[1]](*sys.argv[2:])
