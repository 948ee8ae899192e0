# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages that lead back to their sender, and bursts of packets on an idle link."""

import contextlib
import struct

import pytest
from gnuradio import gr, ldpcl

from framing import contents, mailbox, post
from rigs import link_nodes
from support import PATIENCE, random_bytes, until


@contextlib.contextmanager
def packet_link(looped=None):
    """`looped` is an output of the destination, which then leads to its input."""
    top = gr.top_block()
    nodes = link_nodes(top, ldpcl, ldpcl.air("ideal"), ldpcl.link_plan(), packets=True)
    ends = nodes["source"], nodes["destination"]
    stores = [mailbox(top, end) for end in ends]
    if looped:
        top.msg_connect(ends[1], looped, ends[1], "pdus")
    top.start()
    try:
        until(lambda: all(end.link()["up"] for end in ends))
        yield ends, stores
    finally:
        top.stop()
        top.wait()


@pytest.mark.timeout(PATIENCE, method="thread")  # a deadlock holds the interpreter's lock too
def test_an_end_may_echo_packets():
    packets = [random_bytes(size) for size in (4, 1500, 300)]
    with packet_link("pdus") as (ends, stores):
        post(ends[0].to_basic_block(), packets)
        until(lambda: stores[0].num_messages() == len(packets))
    assert contents(stores[0]) == packets


@pytest.mark.timeout(PATIENCE, method="thread")
@pytest.mark.parametrize("port", ["status", "symbols", "channel"])
def test_any_port_may_lead_back(port):
    with packet_link(port) as (ends, _):
        until(lambda: ends[1].link()["dropped_packets"] > 2)
    assert ends[1].link()["up"]


def ipv6(port, number, size, dscp=0):
    """A UDP datagram."""
    return struct.pack("!IHBB32xHH4xI", 6 << 28 | dscp << 22, size - 40, 17, 64, 9, port,
                       number).ljust(size)


@pytest.mark.parametrize("other", [ipv6(2, 0, 60), ipv6(1, 0, 60, 46)], ids=["flow", "dscp"])
def test_a_packet_passes_a_burst(other):
    burst = [ipv6(1, number, 1500) for number in range(45)]
    top = gr.top_block()
    nodes = link_nodes(top, ldpcl, ldpcl.air("ideal"), ldpcl.link_plan(), packets=True)
    store = mailbox(top, nodes["destination"])
    post(nodes["source"].to_basic_block(), [*burst, other])
    top.start()
    try:
        until(lambda: store.num_messages() == 46)
    finally:
        top.stop()
        top.wait()
    assert other in contents(store)[:2]
    assert [one for one in contents(store) if one != other] == burst


@pytest.mark.parametrize("seconds, kept", [(0, 73), (4, 325)])
def test_the_queue_is_as_long_as_it_is_set(seconds, kept):
    """It takes a burst of 72 KiB, or half of the slots with five blocks of 62 bytes each."""
    top, air = gr.top_block(), ldpcl.air("ideal")
    end = ldpcl.link_end(ldpcl.link_plan(), "source", packets=True)
    end.set_queue(seconds)
    top.connect(ldpcl.emulated_source(air, "source"), end, ldpcl.emulated_sink(air, "source"))
    post(end.to_basic_block(), [random_bytes(998)] * 400)
    top.start()
    try:
        until(lambda: end.link()["dropped_packets"] >= 400 - kept)
    finally:
        top.stop()
        top.wait()
    assert end.link()["dropped_packets"] == 400 - kept


@pytest.mark.parametrize("seconds", [-1, 11, float("nan")])
def test_a_bad_queue_is_refused(seconds):
    with pytest.raises(ValueError, match="the queue's time"):
        ldpcl.link_end(ldpcl.link_plan(), "source", packets=True).set_queue(seconds)


@pytest.mark.parametrize("side", [0, 1])
def test_an_idle_link_takes_the_longest_datagram_in_fragments(side):
    fragments = [random_bytes(1500, seed) for seed in range(45)]
    with packet_link() as (ends, stores):
        post(ends[side].to_basic_block(), fragments)
        assert ends[side].link()["dropped_packets"] == 0
        until(lambda: stores[1 - side].num_messages() == len(fragments))
    assert contents(stores[1 - side]) == fragments
