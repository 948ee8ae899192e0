# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets: whole, once and in order, or counted as lost."""

import contextlib

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ldpcl, pdu as pdu_blocks

import frame_model
from framing import contents, deframed, framed, mailbox, mishandled, packed, pdu, post, unpacked
from support import feed, preset, random_bytes, run, until

BOOK = preset("cube-1000")
FULL = ldpcl.framer(BOOK).capacity()
PACKETS = [random_bytes(size, size)
           for size in (1, 2, *range(FULL - 6, FULL + 2), 1500, 65_535, 3)]


@contextlib.contextmanager
def running(top):
    top.start()
    try:
        yield
    finally:
        top.stop()
        top.wait()


@pytest.mark.parametrize("book", [BOOK, ldpcl.codebook.make(ldpcl.code.make(20, 12))],
                         ids=["long", "very short"])
def test_every_size_arrives(book):
    frames, framer = packed(book, PACKETS)
    got, deframer = unpacked(book, frames)
    assert got == PACKETS and deframer.ended() and deframer.lost_packets() == 0
    assert framer.packets() == deframer.packets() == len(PACKETS)


def test_small_packets_share_a_frame_as_the_format_says():
    assert np.array_equal(packed(BOOK, [b"a", b"bc"], stream_id=9)[0], [
        frame_model.frame_2(BOOK, 9, 0, b"\1\0a\2\0bc", flags=0x40),
        frame_model.frame_2(BOOK, 9, 2 << 16, b"", True, 1, 0x40)])


@pytest.mark.parametrize("seed", range(30))
def test_no_packet_is_damaged_doubled_or_lost_uncounted(seed):
    rng = np.random.default_rng(seed)
    sent, heard = [], []
    for stream in range(3):
        packets = [bytes([stream, i]) + rng.bytes(rng.choice([0, 30, 300, 1200]))
                   for i in range(60)]
        frames = packed(BOOK, packets, stream_id=stream)[0]
        late = heard[-5:]
        order = mishandled(rng, len(frames) - 1)
        heard += [*frames[order[:4]], *late, *frames[order[4:]], frames[-1]]
        sent += packets
    got, deframer = unpacked(BOOK, heard)
    assert got == [one for one in sent if one in got]
    assert len(got) + deframer.lost_packets() == len(sent) and 40 < len(got) < len(sent)


def test_a_restart_in_the_middle_of_a_packet_splices_nothing():
    old, new = (packed(BOOK, [random_bytes(1000, seed), b"next"])[0] for seed in (1, 2))
    got, deframer = unpacked(BOOK, [old[0], *new[1:]])
    assert (got, deframer.lost_packets(), deframer.cut_streams()) == ([b"next"], 2, 1)
    assert unpacked(BOOK, [old[0], *new, old[-1]])[1].lost_packets() == 2


def test_bad_pdus_are_counted_and_named(capfd):
    bad = [pmt.intern("x"), pdu(b""), pdu(bytes(65_536)),
           pmt.cons(pmt.PMT_NIL, pmt.make_f32vector(3, 0))]
    frames, framer = packed(BOOK, [*bad, b"good", *bad])
    assert unpacked(BOOK, frames)[0] == [b"good"] and framer.bad_packets() == 8
    log = "".join(capfd.readouterr())
    assert [log.count(cause) for cause in ("not a pair", "empty", "longer", "unsigned")] == [1] * 4


def test_frames_of_the_other_kind_are_refused():
    assert unpacked(BOOK, framed(BOOK, b"\1\0a"))[0] == []
    got, deframer = deframed(BOOK, packed(BOOK, [b"a"])[0])
    assert got == b"" and deframer.bad_frames() == 2


def test_the_queue_is_bounded_while_the_output_is_blocked():
    top, framer = gr.top_block(), ldpcl.packet_framer(BOOK, queue_bytes=100_000)
    never = ldpcl.packet_framer(BOOK)
    top.connect(framer, both := blocks.xor_bb(), blocks.null_sink(1))
    top.connect(never, (both, 1))
    with running(top):
        post(framer, [pdu(bytes(9998))] * 300)
        until(lambda: framer.overflows() + framer.packets() >= 300 - 11)
        assert framer.overflows() > 200


def test_it_ends_with_its_sender():
    top, source = gr.top_block(), feed(random_bytes(5000))
    cutter = pdu_blocks.tagged_stream_to_pdu(gr.types.byte_t, "length")
    framer, deframer = ldpcl.packet_framer(BOOK), ldpcl.packet_deframer(BOOK)
    top.connect(source, blocks.stream_to_tagged_stream(1, 1, 500, "length"), cutter)
    top.msg_connect(cutter, "pdus", framer, "pdus")
    top.connect(framer, deframer)
    store = mailbox(top, deframer)
    run(top)
    assert b"".join(contents(store)) == random_bytes(5000) and deframer.ended()


def test_a_stale_done_does_not_end_a_second_run():
    top, framer = gr.top_block(), ldpcl.packet_framer(BOOK)
    top.connect(framer, deframer := ldpcl.packet_deframer(BOOK))
    store = mailbox(top, deframer)
    post(framer, [b"first"], done=True)
    run(top)
    other, sender = gr.top_block(), ldpcl.packet_deframer(BOOK)  # which ends too late
    other.connect(feed(bytes(BOOK.n)), sender)
    sender.message_port_sub(pmt.intern("pdus"), pmt.cons(framer.alias_pmt(), pmt.intern("pdus")))
    run(other)
    with running(top):
        for count in (2, 3):
            post(framer, [b"later"])
            until(lambda: store.num_messages() == count)
        assert not deframer.ended()


def one_way(top):
    plan = ldpcl.one_way_plan(BOOK, 12, delay=5)
    source, channel = ldpcl.source(plan, packets=True), ldpcl.relay_channel(plan)
    destination = ldpcl.destination(plan, packets=True)
    top.connect(source, channel, ldpcl.relay(plan), (channel, 1))
    top.connect((channel, 1), destination)
    return [(source, destination)]


def two_way(top):
    plan = ldpcl.two_way_plan(BOOK, 12, delay=3)
    ends = [ldpcl.terminal(plan, number, packets=True) for number in (1, 2)]
    channel = ldpcl.two_way_channel(plan)
    top.connect((channel, 1), ldpcl.two_way_relay(plan), (channel, 1))
    for port, end in zip((0, 2), ends):
        top.connect(end, (channel, port), end)
    return [ends, ends[::-1]]


def radios(top, continuous):
    plan, air = ldpcl.radio_plan(preset("dprime-1000")), ldpcl.air("free-running")
    source = ldpcl.radio_source(plan, packets=True, stream_id=1, continuous=continuous)
    destination = ldpcl.radio_destination(plan, packets=True)
    source.set_start_time(air.time_now("source") + 0.01)
    top.connect(source, ldpcl.emulated_sink(air, "source"))
    top.connect(ldpcl.emulated_source(air, "relay"), ldpcl.radio_relay(plan),
                ldpcl.emulated_sink(air, "relay"))
    top.connect(ldpcl.emulated_source(air, "destination"), destination)
    return [(source, destination)]


@pytest.mark.parametrize("network", [
    one_way, two_way, lambda top: radios(top, False), lambda top: radios(top, True)],
    ids=["one way", "two way", "radios", "continuous radios"])
def test_lone_packets_cross_the_whole_nodes(network):
    top, links = gr.top_block(), []
    for sender, receiver in network(top):
        inlet = pdu_blocks.pdu_set(pmt.intern("key"), pmt.PMT_T)
        top.msg_connect(inlet, "pdus", sender, "pdus")
        links.append((inlet, mailbox(top, receiver)))
    packets = [b"x", random_bytes(2000), b"y"]
    with running(top):
        for count, packet in enumerate(packets, 1):
            for inlet, store in links:
                post(inlet, [packet])
                until(lambda: store.num_messages() == count)
    assert all(contents(store) == packets for _, store in links)
