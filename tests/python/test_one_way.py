# SPDX-License-Identifier: GPL-3.0-or-later
"""The one-way scheme, in flowgraphs and in the simulator."""

import numpy as np
import pytest
from gnuradio import gr, ldpcl
from gnuradio.ldpcl import ldpcl_python as core

from support import collect, facts, feed, preset, random_bytes, run


@pytest.mark.parametrize("name, split, options", [
    ("paper-cube-1000", "subset", {"sizes": 8, "labelling": "generator", "centred": False}),
    ("steady-5000", "whole", {"shaping": "trellis"}),
    ("dprime-5000", "coset", {"shaping": "trellis"})])
def test_a_plan_does_not_hang_on_the_presets_name(name, split, options):
    book = preset(name)
    lower, upper = (*book.codes, None)[:2]
    nameless = ldpcl.codebook.make(lower, upper_code=upper, **options)
    assert (nameless.name, nameless.checksum) == ("custom", book.checksum)
    plans = [ldpcl.one_way_plan(one, 3) for one in (book, nameless)]
    assert len({(plan.split.name, plan.relay_power) for plan in plans}) == 1
    assert plans[0].split.name.startswith(split)


def relay_graph(plan, messages, seed, cut):
    """Whole nodes, but a source of single blocks, to send the simulator's messages."""
    top, book = gr.top_block(), plan.book
    channel, destination = ldpcl.relay_channel(plan, seed), ldpcl.destination(plan)
    top.connect(feed(messages), ldpcl.lattice_encoder(book), ldpcl.shaper(book),
                ldpcl.modulator(book, plan.source_power),
                ldpcl.scheduler(book, "source", plan.delay, plan.chain), channel,
                ldpcl.relay(plan), (channel, 1))
    top.connect((channel, 1), destination)
    sinks = collect(top, destination, "b"), collect(top, (destination, 1), "b")
    run(top, cut)
    return sinks[1].data()


@pytest.mark.parametrize("cut", [1000, 7777, 10**7])
@pytest.mark.parametrize("name, gap_db, split, delay", [
    ("paper-1000", 4.3, None, 1), ("cube-1000", 2.9, "subset", 4),
    ("cube-1000", 2.8, "coset:2", 25), ("cube-1000", 3.0, "whole", 2),
    ("dprime-1000", 0.9, None, 3), ("trellis-1000", 1.5, "subset", 1),
    ("dprime-1000", 0.9, "shaped:3", 2)])
def test_flowgraph_and_simulator_give_the_same_digits(name, gap_db, split, delay, cut):
    plan = ldpcl.one_way_plan(preset(name), gap_db, split=split, delay=delay)
    simulation = core._simulation.one_way(plan, 5, core._decoder_options())
    assert 0 < simulation.run(0, 150 + delay).directions[0].block_errors < 140
    sent, decoded = simulation.digits(0)
    assert relay_graph(plan, np.array(sent, np.uint8), 5, cut)[:150_000] == decoded[:150_000]


@pytest.mark.parametrize("name, gap_db, split", [
    ("paper-1000", 5.3, "subset"), ("cube-1000", 4.0, "subset"), ("cube-5000", 3.55, "subset")])
def test_the_papers_scheme_reaches_its_error_rate(name, gap_db, split):
    point, = facts("sim", "one-way", "--preset", name, "--gap-db", gap_db, "--split", split,
                   "--min-errors", 0, "--max-blocks", 10**7 // preset(name).n)["points"]
    assert 0 < point["ser"] <= 1e-4
    assert point["gap_db"] == pytest.approx(gap_db, abs=0.02)


@pytest.mark.parametrize("delay", [1, 1000])
def test_whole_nodes_follow_a_new_plan(delay):
    weak, strong = (ldpcl.one_way_plan(preset("cube-5000"), gap, split="coset:2", delay=delay)
                    for gap in (0, 8))
    source, channel, relay, destination = nodes = [
        make(weak) for make in (ldpcl.source, ldpcl.relay_channel, ldpcl.relay, ldpcl.destination)]
    for node in nodes:
        node.set_plan(strong)
    top, data = gr.top_block(), random_bytes(50_000)
    top.connect(feed(data), source, channel, relay, (channel, 1))
    top.connect((channel, 1), destination)
    sink = collect(top, destination, "b")
    run(top)
    assert bytes(sink.data()) == data
    with pytest.raises(ValueError, match="cannot change to .* split whole"):
        relay.set_plan(ldpcl.one_way_plan(weak.book, 8, split="whole", delay=delay))
