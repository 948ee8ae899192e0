# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block through locks, restarts, second runs and rewiring."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, filter, gr, ldpcl

from rigs import BOOK, BYTES, RIGS, Tap
from support import collect, feed, finish, preset, random_digits, run, until


def locked(top, change):
    top.lock()
    change()
    top.unlock()


def restarted(top, change):
    top.stop()
    top.wait()
    change()
    top.start()


def undisturbed(rig, first=0):
    wire, inputs, kind = rig
    top = gr.top_block()
    sink = collect(top, wire(top, ldpcl, *(feed(one.ravel()[first:]) for one in inputs)), kind)
    run(top)
    assert len(sink.data()) > 0
    if inputs[0] is BYTES:
        assert bytes(sink.data()) == bytes(BYTES[first:])
    return sink.data()


def release(taps, limit):
    for tap in taps:
        tap.limit = limit


def pauses(pause):
    def event(rig):
        wire, inputs, kind = rig
        top, taps = gr.top_block(), [Tap(one, 0) for one in inputs]
        sink = collect(top, wire(top, ldpcl, *taps), kind)
        top.start()
        for limit in (1, 2500, 2500, 31_111, 59_999, 60_000):
            until(lambda: all(tap.at == tap.limit for tap in taps))
            pause(top, lambda: release(taps, limit))
        finish(top)
        return sink.data(), undisturbed(rig)

    return event


def second_run(rig):
    wire, inputs, kind = rig
    top, sources = gr.top_block(), [feed(one) for one in inputs]
    sink = collect(top, wire(top, ldpcl, *sources), kind)
    run(top)
    sink.reset()
    for source in sources:
        source.rewind()
    run(top)
    return sink.data(), undisturbed(rig)


def joining(rig):
    wire, inputs, kind = rig
    top, taps, sinks = gr.top_block(), [Tap(one, 20_300) for one in inputs], []
    for tap in taps:
        reader = {"u": ldpcl.lattice_encoder, "i": ldpcl.shaper, "f": ldpcl.lattice_decoder}
        top.connect(tap, reader[tap.items.dtype.kind](BOOK), blocks.null_sink(4))
    top.start()
    until(lambda: all(tap.at == tap.limit for tap in taps))
    locked(top, lambda: sinks.append(collect(top, wire(top, ldpcl, *taps), kind)))
    release(taps, 60_000)  # no sooner: lock() does not wait for the taps to stop
    finish(top)
    return sinks[0].data(), undisturbed(rig, 20_300 if inputs[0] is BYTES else 21_000)


@pytest.mark.parametrize("event", [pauses(locked), pauses(restarted), second_run, joining],
                         ids=["lock", "restart", "second run", "join"])
@pytest.mark.parametrize("name", RIGS)
def test_nothing_is_lost(name, event):
    got, expected = event(RIGS[name])
    assert np.array_equal(got, expected)


def test_every_block_has_a_rig():
    used = set()

    class Noting:
        def __getattr__(self, name):
            used.add(name)
            return getattr(ldpcl, name)

    for wire, inputs, _ in RIGS.values():
        wire(gr.top_block(), Noting(), *map(feed, inputs))
    every = {name for name, kind in vars(ldpcl).items() if isinstance(kind, type)
             and issubclass(kind, (gr.gr_python.basic_block, gr.hier_block2))}
    assert "framer" in every and "source" in every and every <= used


class Network:
    """A one-way relay on endless input, whose every byte is 1."""

    def __init__(self):
        self.plan = ldpcl.one_way_plan(preset("dprime-1000"), 8, split="coset:2", delay=2)
        self.top, self.source = gr.top_block(), ldpcl.source(self.plan)
        self.channel, self.relay = ldpcl.relay_channel(self.plan), ldpcl.relay(self.plan)
        self.top.connect(blocks.vector_source_b([1] * 999, True), self.source, self.channel,
                         self.relay, (self.channel, 1))
        self.end = self.listener()

    def listener(self):
        end = ldpcl.destination(self.plan)
        self.top.connect((self.channel, 1), end, blocks.null_sink(1))
        return end.deframer

    def carries_on(self, deframer=None):
        deframer = deframer or self.end
        enough = deframer.good_frames() + 3000  # more than the buffers hold
        until(lambda: deframer.good_frames() > enough)

    def __enter__(self):
        self.top.start()
        self.carries_on()
        return self

    def __exit__(self, *error):
        self.top.stop()
        self.top.wait()


@pytest.mark.parametrize("pause", [locked, restarted])
def test_a_destination_joins_a_busy_network(pause):
    with Network() as network:
        joined = []
        for _ in range(5):
            pause(network.top, int)
        pause(network.top, lambda: joined.append(network.listener()))
        network.carries_on(joined[0])
    assert network.end.bad_frames() == 0 and not network.end.lost_ranges()
    assert joined[0].bad_frames() <= network.plan.delay


@pytest.mark.parametrize("pause", [locked, restarted])
def test_the_network_realigns_on_a_new_relay(pause):
    def swap():
        network.top.disconnect(network.channel, network.relay, (network.channel, 1))
        network.relay = ldpcl.relay(network.plan)
        network.top.connect(network.channel, network.relay, (network.channel, 1))

    with Network() as network:
        for _ in range(2):
            pause(network.top, swap)
            network.carries_on()
    assert network.end.bad_frames() == 0


def test_a_long_code_joins_a_small_buffer():
    book = preset("dprime-20000")
    points = book.shape(book.point(random_digits(book, 4)))
    top, tap, sinks = gr.top_block(), Tap(book.modulate(points), 30_000), []
    copy, decoder = blocks.multiply_const_ff(1), ldpcl.lattice_decoder(book, 1, 1e-3)
    top.connect(tap, copy, blocks.null_sink(4))
    top.connect(tap, ldpcl.gaussian_channel(BOOK, [1]), blocks.null_sink(4))
    top.start()
    until(lambda: tap.at == tap.limit and copy.nitems_written(0) == tap.limit)
    locked(top, lambda: (top.connect(copy, decoder), sinks.append(collect(top, decoder, "i"))))
    release([tap], 80_000)
    finish(top)
    assert np.array_equal(sinks[0].data(), points[2:].ravel())


@pytest.mark.parametrize("pause", [locked, restarted])
def test_other_modules_blocks_and_tags_on_the_way_lose_nothing(pause):
    digits, top = random_digits(BOOK, 4000), gr.top_block()
    marks = [gr.tag_utils.python_to_tag((at, pmt.intern("mark"), pmt.PMT_T))
             for at in range(0, digits.size, 99_999)]
    indexer = ldpcl.indexer(BOOK)
    top.connect(feed(digits, marks), blocks.copy(1), ldpcl.lattice_encoder(BOOK),
                ldpcl.shaper(BOOK), ldpcl.modulator(BOOK), blocks.multiply_const_ff(1),
                filter.fir_filter_fff(1, [1, 0, 0]), ldpcl.lattice_decoder(BOOK, tags=False),
                indexer)
    sink = collect(top, indexer, "b")
    top.start()
    for done in (1, 500_000, 1_000_000):
        until(lambda: sink.nitems_read(0) >= done)
        pause(top, int)
    finish(top)
    assert bytes(sink.data()) == bytes(digits)
    assert [tag.offset for tag in sink.tags()] == [tag.offset for tag in marks]
