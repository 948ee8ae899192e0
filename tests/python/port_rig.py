# SPDX-License-Identifier: GPL-3.0-or-later
"""Emulated radios for the single radio blocks, and what comes out of a demodulator."""

import json

import numpy as np
from gnuradio import blocks, gr, ldpcl

from air_rig import air_of
from support import collect, feed, preset, run

BOOK = preset("dprime-1000")
PLAN = ldpcl.radio_plan(BOOK)
UNHEARD = ldpcl.radio_demodulator.unheard
# A data subcarrier's SNR over a scenario's: a symbol's power fills 1815 / 8 of the 320.
SUBCARRIER_DB = 10 * np.log10(320 / (1815 / 8) * 55 / 128)
ABSENT = -100


def noise(count, seed=0, n=BOOK.n):
    return np.random.default_rng(seed).normal(size=(count, n)).astype(np.float32)


def db(power):
    return 10 * np.log10(power)


def links(first_hop, direct, second_hop, **more):
    """Each on the data subcarriers."""
    return {name: {"snr_db": max(snr - SUBCARRIER_DB, ABSENT)} | more for name, snr in (
        ("source-relay", first_hop), ("source-destination", direct),
        ("relay-destination", second_hop))}


class Heard:
    """A demodulator's outputs, with a row for each block."""

    def __init__(self, top, slots, port, sender):
        self.block, self.n = ldpcl.radio_demodulator(port, sender), port.plan.book.n
        top.connect(slots, self.block)
        self.sinks = [collect(top, (self.block, output), "f") for output in (0, 1)]

    def rows(self):
        return (np.array(sink.data(), np.float32).reshape(-1, self.n) for sink in self.sinks)

    def against(self, sent):
        """Which blocks were heard, and the error and the reported variance of each."""
        samples, variances = (one[:len(sent)] for one in self.rows())
        heard = variances[:, 0] < UNHEARD
        assert not samples[~heard].any() and (variances == variances[:, :1]).all()
        return heard, np.mean((samples - sent)**2, axis=1), variances[:, 0]


class Radios:
    def __init__(self, folder, plan=PLAN, seed=1, **scenario):
        self.top, self.plan = gr.top_block(), plan
        self.air = air_of(folder, json.dumps({"format": 2, "base": "free-running"} | scenario),
                          seed=seed)

    def send(self, node, role):
        self.top.connect(node, ldpcl.emulated_sink(self.air, role))
        return node

    def source(self, samples, plan=None):
        modem = ldpcl.radio_modulator(ldpcl.radio_port(plan or self.plan, "source"))
        modem.set_start_time(self.air.time_now("source") + 0.01)
        self.top.connect(feed(samples), modem)
        return self.send(modem, "source")

    def listen(self, role):
        port = ldpcl.radio_port(self.plan, role)
        slots = ldpcl.radio_synchroniser(port)
        self.top.connect(ldpcl.emulated_source(self.air, role), slots)
        return port, slots

    def hear(self, role, sender):
        port, slots = self.listen(role)
        self.synchroniser = slots
        return Heard(self.top, slots, port, sender)

    def talking_relay(self, samples):
        """It sends samples of its own. Returns what it hears meanwhile."""
        port, slots = self.listen("relay")
        self.top.connect(feed(samples), self.send(ldpcl.radio_modulator(port), "relay"))
        return Heard(self.top, slots, port, "source")

    def amplifying_relay(self, *through, lag=None):
        port, slots = self.listen("relay")
        heard = Heard(self.top, slots, port, "source")
        self.modulator = self.send(ldpcl.radio_modulator(port), "relay")
        delay = blocks.delay(gr.sizeof_float, (port.lag if lag is None else lag) * heard.n)
        self.top.connect(heard.block, *through, delay, self.modulator)
        return heard

    def run(self):
        run(self.top)
