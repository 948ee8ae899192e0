# SPDX-License-Identifier: GPL-3.0-or-later
"""Stand-ins for gr-uhd's two blocks, which importing this puts in their place.

So no device can be opened or looked for. The stand-ins check each call against the real one's
signature, and clip and round in silence as UHD does. Their device arguments say what they are:

  name=source|relay|destination  that radio of the emulated air; without it, one on its own
  product=NAME                   one of FAMILIES
  flaw=NAME                      unlocked, slow_lock, stuck_lo, stuck_gain or stuck_clock
  report=EVENT                   what a sink on its own reports as its last sample leaves

Usage: fake_uhd.py commands IN OUT [--adaptive] | examples IN OUT [usrp_link] | example NAME ...
"""

import collections
import functools
import importlib
import re
import runpy
import signal
import sys
import threading
import time
import types

import numpy as np
import pmt
from gnuradio import blocks, gr, ldpcl, uhd

REAL = {"source": uhd.usrp_source, "sink": uhd.usrp_sink}
AIR = ldpcl.air("free-running")
CALLS = set()
OPENED = []

Family = collections.namedtuple("Family", "clock bandwidth lowest highest source sink")
FAMILIES = {  # the last two are the ends' greatest gains, and their steps
    "b210": Family(32e6, 56e6, 50e6, 6e9, (76, 1), (89.75, 0.25)),
    "n210": Family(100e6, 40e6, 400e6, 4.4e9, (31.5, 0.5), (31.5, 0.5)),
    "x310": Family(200e6, 160e6, 10e6, 6e9, (37.5, 0.5), (31.5, 0.5)),
    "n310": Family(125e6, 100e6, 1e6, 6e9, (75, 0.5), (65, 0.5)),
    "n320": Family(245.76e6, 200e6, 1e6, 6e9, (60, 1), (60, 1))}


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


class Buffer(gr.sync_block):
    """Takes a whole burst at once, as a radio's deep buffer takes a short one."""

    def __init__(self):
        gr.sync_block.__init__(self, "buffer", [np.complex64], None)
        self.message_port_register_out(pmt.intern("async_msgs"))
        self.count, self.timed = 0, None

    def work(self, inputs, outputs):
        for tag in self.get_tags_in_window(0, 0, len(inputs[0]), pmt.intern("tx_time")):
            self.timed = tag.offset, sum(pmt.to_python(tag.value))
        self.count += len(inputs[0])
        return len(inputs[0])

    def report(self, event):
        events = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"),
                              pmt.list1(pmt.intern(event)))
        self.message_port_pub(pmt.intern("async_msgs"),
                              pmt.cons(pmt.intern("uhd_async_msg"), events))


class Hardware:
    """One end of a radio, under the names of gr-uhd's methods."""

    def __init__(self, end, args):
        self.end = end
        self.args = dict(part.split("=") for part in args.split(",") if part)
        self.family, self.flaw = FAMILIES[self.args.get("product", "b210")], self.args.get("flaw")
        self.rate, self.lo, self.freq, self.gains = 1e6, 1e9, 1e9, [0]
        self.reference, self.polls = "internal", 0
        self.block = self.make_block()

    def make_block(self):
        return Buffer() if self.end == "sink" else blocks.null_source(gr.sizeof_gr_complex)

    def set_clock_source(self, source, board):
        self.reference, self.polls = source, 0

    def get_clock_source(self, board):
        return self.reference

    def get_mboard_sensor_names(self, board):
        return ["ref_locked"]

    def get_mboard_sensor(self, name, board):
        self.polls += 1
        locked = (self.reference != "internal" and self.flaw != "unlocked"
                  and (self.flaw != "slow_lock" or self.polls > 1))
        return uhd.sensor_value(name, locked, "locked", "unlocked")

    def get_clock_rate(self, board):
        return self.family.clock

    def get_bandwidth(self, channel):
        return self.family.bandwidth

    def set_samp_rate(self, rate):
        self.rate = self.family.clock / max(round(self.family.clock / rate), 1)

    def get_samp_rate(self):
        return self.rate

    def reach(self):
        return min(self.family.bandwidth, self.family.clock) / 2

    def get_freq_range(self, channel):
        return uhd.meta_range(self.family.lowest - self.reach(), self.family.highest + self.reach())

    def set_center_freq(self, request, channel):
        if not hasattr(request, "target_freq"):
            request = uhd.tune_request(request, 0)
        if self.flaw != "stuck_lo":
            self.lo = np.clip(request.rf_freq, self.family.lowest, self.family.highest)
        self.freq = self.lo + np.clip(request.target_freq - self.lo, -self.reach(), self.reach())
        return types.SimpleNamespace(actual_rf_freq=self.lo)

    def get_center_freq(self, channel):
        return self.freq

    def get_gain_range(self, channel):
        return uhd.meta_range(0, *getattr(self.family, self.end))

    def set_gain(self, gain, channel):
        if self.flaw != "stuck_gain":
            self.gains.append(self.get_gain_range(0).clip(gain, True))

    def get_gain(self, channel):
        return self.gains[-1]

    def set_antenna(self, name, channel):
        self.antenna = name

    def set_time_source(self, name, board):
        self.time_source = name


class Alone(Hardware):
    """Its clock moves only as it is read, so nothing leaves unless the host waits for it."""

    now = 1000.0

    def get_time_now(self):
        if self.flaw != "stuck_clock":
            self.now += 0.05
        if "report" in self.args and self.block.count and not self.unsent():
            self.block.report(self.args.pop("report"))
        return uhd.time_spec(self.now)

    def unsent(self):
        """The samples that closing the radio now would drop."""
        first, start = self.block.timed
        return max(self.block.count - first - max(int((self.now - start) * self.rate), 0), 0)


class InTheAir(Hardware):
    """Its clock is the air's. Where that has ended, it runs on as a radio's would."""

    seen, since, beyond = None, 0, 0

    def make_block(self):
        return getattr(ldpcl, f"emulated_{self.end}")(AIR, self.args["name"])

    def get_time_now(self):
        now = AIR.time_now(self.args["name"])
        if now != self.seen:
            self.seen, self.since = now, time.monotonic()
        elif time.monotonic() - self.since > 0.5:
            self.beyond += 0.01
        return uhd.time_spec(now + self.beyond)


def stand_in(end, *arguments):
    check(end, "__init__", arguments)
    hardware = (InTheAir if "name=" in arguments[0] else Alone)(end, arguments[0])
    OPENED.append(hardware)

    class Usrp:
        def to_basic_block(self):
            return hardware.block.to_basic_block()

        def __getattr__(self, name):
            getattr(REAL[end], name)
            return lambda *given: check(end, name, given) or getattr(hardware, name)(*given)

    return Usrp()


uhd.usrp_source = functools.partial(stand_in, "source")
uhd.usrp_sink = functools.partial(stand_in, "sink")
uhd.find = uhd.find_devices = None


def assert_tuned_aside(offset, duplex):
    ends = 6 if duplex else 4
    assert [(one.freq, one.lo) for one in OPENED] == [(915e6, 915e6 + offset)] * ends
    assert all({"num_recv_frames", "num_send_frames"} <= one.args.keys() for one in OPENED)


def run_commands(sent, received, adaptive=""):
    run_hosts([f"source {sent}", "relay", f"destination {received}"], adaptive, bool(adaptive))


def run_terminals():
    global AIR
    AIR = ldpcl.air("two-way")
    run_hosts(["terminal a b1 --end source", "relay --adaptive", "terminal b a2 --end destination"],
              "--mode sum", True)


def run_tunnel_ends():
    """Until standard input ends. Only the main thread may handle signals."""
    from gnuradio.ldpcl._cli import link
    signal.signal = lambda *_: None
    done = threading.Event()
    threading.Thread(target=lambda: (sys.stdin.read(), done.set())).start()
    link.timer = lambda args: done.is_set
    run_hosts(["tunnel --end source", "relay --adaptive",
               "tunnel --end destination --interface ldpcl1"], "", True)


def run_hosts(commands, options, duplex):
    from gnuradio.ldpcl._cli import main
    ready, start, statuses = threading.Barrier(3, timeout=60), gr.top_block.start, []
    gr.top_block.start = lambda top: (ready.wait(), start(top))
    common = "--freq 915e6 --lo-offset 2e6 --clock-source external --time-source external"
    common += f" {options}"
    lines = [f"{commands[0]} --args name=source --tx-gain 3 --tx-antenna TX/RX",
             f"{commands[1]} --args name=relay --rx-gain 1 --tx-gain 2",
             f"{commands[2]} --args name=destination --rx-antenna RX2"]
    threads = [threading.Thread(target=lambda words: statuses.append(main(words)),
                                args=[f"radio {line} {common}".split()]) for line in lines]
    for action in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            action(thread)
    assert statuses == [0, 0, 0]
    assert CALLS >= {"set_clock_source", "set_time_source", "set_antenna", "get_time_now"}
    assert_tuned_aside(2e6, duplex)


def run_examples(sent, received, family="usrp"):
    tops = {}
    for radio, files in (("source", {"in_file": sent}), ("relay", {}),
                         ("destination", {"out_file": received})):
        example = importlib.import_module(f"{family}_{radio}")
        tops[example] = getattr(example, example.__name__)(device=f"name={radio}", **files)
        example.snippets_main_after_init(tops[example])
    for action in ("start", "wait"):
        for top in tops.values():
            getattr(top, action)()
    for example, top in tops.items():
        if hasattr(top, "sender"):
            CALLS.clear()
            example.snippets_main_after_stop(top)
            assert "get_time_now" in CALLS
    assert_tuned_aside(3e6, family == "usrp_link")


def run_example(name, *options):
    """One example's own main(), on a radio on its own."""
    sys.argv = [name, *options]
    runpy.run_module(name, run_name="__main__")
    assert OPENED[-1].block.count and not OPENED[-1].unsent()


if __name__ == "__main__":
    for wrong in (("high", 0), (), (1.0, "a", "b", 4)):
        try:
            check("sink", "set_gain", wrong)
        except AssertionError:
            continue
        sys.exit(f"the check let set_gain{wrong} pass")
    modes = {"commands": run_commands, "examples": run_examples, "example": run_example,
             "terminals": run_terminals, "tunnel": run_tunnel_ends}
    modes[sys.argv[1]](*sys.argv[2:])
