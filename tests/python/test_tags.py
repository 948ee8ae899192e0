# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' tags stay on the items that they were put on."""

import pmt
import pytest
from gnuradio import blocks, gr, ldpcl

from rigs import BOOK, BYTES, RIGS, SAMPLES
from support import collect, feed, preset, run

PLACES = [0, 999, 3456, 59_999]


def marked(array, key):
    return feed(array, [gr.tag_utils.python_to_tag((at, pmt.intern(key), pmt.from_long(at)))
                        for at in PLACES])


def marks(sink, key):
    return sorted((pmt.to_long(tag.value), tag.offset) for tag in sink.tags()
                  if str(tag.key) == key)


def shifted(by):
    return [(at, at + by) for at in PLACES if at + by >= 0]


# How far each input's tags move; None where they end.
MOVES = {"vestigial": [0, None], "combiner": [0, 0], "extractor": [0, None],
         "canceller": [0, None], "decompressor": [0, None], "channel": [0, 0],
         "meter": [None, None],
         "relay scheduler": [3000], "destination scheduler": [-3000], "two-way": [0, None],
         "packets": [None], "radio nodes": [None], "radio modems": [None],
         "radio blocks": [None], "link": [None]}
# Block 59 follows eight silences of three slots, and slot 59 is a short chain's last, silent one.
IN_CHAINS = {"source of chains": [*shifted(0)[:3], (59_999, 83_999)],
             "relay of chains": shifted(3000)[:3], "backward decoder": shifted(0)[:3]}


@pytest.mark.parametrize("name", RIGS)
def test_tags_go_where_they_have_a_meaning(name):
    wire, inputs, kind = RIGS[name]
    top = gr.top_block()
    sources = [marked(one, f"in{port}") for port, one in enumerate(inputs)]
    sink = collect(top, wire(top, ldpcl, *sources), kind)
    run(top)
    assert [marks(sink, f"in{port}") for port in range(len(inputs))] == [
        [] if by is None else IN_CHAINS.get(name, shifted(by)) for by in MOVES.get(name, [0])]


def test_the_destinations_second_output_keeps_them_in_place():
    top, scheduler = gr.top_block(), ldpcl.scheduler(BOOK, "destination", 3)
    top.connect(marked(SAMPLES, "mark"), scheduler, blocks.null_sink(4))
    sink = collect(top, (scheduler, 1), "f")
    run(top)
    assert marks(sink, "mark") == shifted(0)[:-1]  # the last three slots only bring words


def test_they_cross_a_relay_that_forwards_whole_words():
    plan = ldpcl.one_way_plan(preset("dprime-1000"), 8, split="whole", delay=4)
    top, channel, end = gr.top_block(), ldpcl.relay_channel(plan), ldpcl.destination(plan)
    top.connect(marked(BYTES, "mark"), ldpcl.source(plan), channel, ldpcl.relay(plan), (channel, 1))
    top.connect((channel, 1), end)
    sink = collect(top, end, "b")
    run(top)
    assert marks(sink, "mark") == shifted(0)
