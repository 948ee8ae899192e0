# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends samples through the emulated air of a scenario."""

import numpy as np
import pmt
from gnuradio import blocks, gr, ldpcl

from support import collect, feed, run

UNITY = "snr_db: 127.1904"  # a gain of 1, over this noise:
QUIET = "noise_dbfs: -140\nlinks: {source-destination: {" + UNITY + ", delay: %s}}\n"
RATE = 2e6
LEVELS = {"source-relay": 28, "source-destination": 14, "relay-destination": 36, "relay-relay": 38}


def at(levels):
    return {name: {"snr_db": snr} for name, snr in levels.items()}


def tag(offset, key, value=pmt.PMT_T):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value))


def burst(first, end, seconds):
    time = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))
    return [tag(first, "tx_sob"), tag(first, "tx_time", time), tag(end - 1, "tx_eob")]


def air_of(folder, text, rate=RATE, seed=1):
    (folder / "air.yaml").write_text(text)
    return ldpcl.air(folder / "air.yaml", rate, seed)


def through(air, samples, tags=lambda now: (), listener="destination"):
    """What is heard of the source's samples, its tags, and the sink's reports."""
    top, reports = gr.top_block(), blocks.message_debug()
    sink = ldpcl.emulated_sink(air, "source")
    top.connect(feed(samples.astype(np.complex64), tags(air.time_now("source"))), sink)
    top.msg_connect(sink, "async_msgs", reports, "store")
    heard = collect(top, ldpcl.emulated_source(air, listener), "c")
    run(top)
    events = [str(pmt.car(pmt.dict_ref(pmt.cdr(reports.get_message(i)),
                                       pmt.intern("event_code"), pmt.PMT_NIL)))
              for i in range(reports.num_messages())]
    return np.array(heard.data()), heard.tags(), events


def edges(heard):
    return np.flatnonzero(np.diff(abs(heard) > 0.1, prepend=False, append=False)).tolist()


def tone(frequency, amplitude=0.2, count=60_000):
    return amplitude * np.exp(2j * np.pi * frequency * np.arange(count))
