# SPDX-License-Identifier: GPL-3.0-or-later
"""set_plan on running nodes."""

import random

import pytest
from gnuradio import blocks, gr, ldpcl

from support import preset, until

BOOK = preset("dprime-1000")


def endless(top, throttled):
    source = blocks.vector_source_b([1] * 999, True)
    if not throttled:
        return source
    throttle = blocks.throttle(1, 2e6)
    top.connect(source, throttle)
    return throttle


def one_way(top, throttled, split="coset:2", more_db=0, **order):
    plans = [ldpcl.one_way_plan(BOOK, gap + more_db, *gains, split=split, delay=3, **order)
             for gap, gains in ((7, (2, 30, 1)), (15, (4, 4, 1)))]
    nodes = [make(plans[0]) for make in (ldpcl.source, ldpcl.relay_channel, ldpcl.relay,
                                         ldpcl.destination)]
    source, channel, relay, destination = nodes
    top.connect(endless(top, throttled), source, channel, relay, (channel, 1))
    top.connect((channel, 1), destination, blocks.null_sink(1))
    return plans, nodes, [destination.deframer]


def backward(top, throttled):
    """So short a chain lowers the rate and the bound, so the same margin takes a wider gap."""
    return one_way(top, throttled, None, 5, decoding="backward", chain=5)


def two_way(top, throttled):
    plans = [ldpcl.two_way_plan(BOOK, gap, 4, 4, 1, split="coset:2", delay=2) for gap in (10, 16)]
    channel, relay = ldpcl.two_way_channel(plans[0]), ldpcl.two_way_relay(plans[0])
    ends = [ldpcl.terminal(plans[0], number) for number in (1, 2)]
    top.connect((channel, 1), relay, (channel, 1))
    for side, end in enumerate(ends):
        top.connect(endless(top, throttled), end, (channel, 2 * side), (end, 1))
        top.connect((end, 1), blocks.null_sink(1))
    return plans, [channel, relay, *ends], [end.deframer for end in ends]


def frames(deframer):
    return deframer.good_frames() + deframer.bad_frames()


@pytest.mark.parametrize("throttled", [False, True])
@pytest.mark.parametrize("network", [one_way, backward, two_way])
def test_a_hundred_changes_lose_no_frame(network, throttled, monkeypatch):
    # A busy machine may hold this thread up between two calls for longer than half a second.
    monkeypatch.setattr("gnuradio.ldpcl._plan_change.PATIENCE", 100)
    top, order = gr.top_block(), random.Random(1)
    plans, nodes, ends = network(top, throttled)
    top.start()
    try:
        for change in range(1, 101):
            for node in order.sample(nodes, len(nodes)):
                node.set_plan(plans[change % 2])
            enough = frames(ends[0]) + (4000 if change == 100 else change % 3)
            until(lambda: frames(ends[0]) >= enough)
    finally:
        top.stop()
        top.wait()
    assert [(end.bad_frames(), end.lost_ranges()) for end in ends] == [(0, [])] * len(ends)


@pytest.mark.parametrize("told", [slice(4), slice(1)], ids=["all", "the source alone"])
def test_a_change_takes_effect(told):
    top = gr.top_block()
    plans, nodes, (end,) = one_way(top, False)
    top.start()
    try:
        until(end.good_frames)
        for node in nodes[told]:
            node.set_plan(ldpcl.one_way_plan(BOOK, -3, 2, 30, 1, split="coset:2", delay=3))
        until(end.bad_frames)
        for node in nodes[told]:
            node.set_plan(plans[0])
        enough = end.good_frames() + 100
        until(lambda: end.good_frames() > enough)
    finally:
        top.stop()
        top.wait()
    assert end.lost_ranges()
