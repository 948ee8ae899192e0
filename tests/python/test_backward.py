# SPDX-License-Identifier: GPL-3.0-or-later
"""Backward decoding: the plan, the simulator, the blocks and the commands."""

import json

import numpy as np
import pmt
import pytest
from gnuradio import gr, ldpcl
from gnuradio.ldpcl import ldpcl_python as core

from rigs import Tap
from support import (PRESETS, collect, facts, feed, finish, preset, random_bytes, random_digits,
                     refusal, run, through, until)
from test_one_way import relay_graph

BOOK = preset("dprime-1000")
MIDWAY = ("--h-sr", 4, "--h-rd", 4, "--decoding", "backward")


def backward(gap_db, chain, delay=1, book=BOOK):
    return ldpcl.one_way_plan(book, gap_db, 4, 4, 1, delay=delay, decoding="backward", chain=chain)


def simulation_of(plan):
    return core._simulation.one_way(plan, 5, core._decoder_options())


def test_the_silent_slots_are_charged():
    plan = backward(3, 6, 2)
    assert (plan.rate, plan.latency) == (pytest.approx(BOOK.rate * 0.75), 8)
    assert plan.bound_db == ldpcl.one_way_bound_db(plan.rate, 4, 4, 1)
    assert 0.75 * (plan.source_power + plan.relay_power) == pytest.approx(
        10 ** (plan.bound_db / 10 + 0.3))
    assert (plan.split.name, plan.resolution.noise_variance) == ("whole", 1)
    assert backward(3, None).chain == 64


@pytest.mark.parametrize("words, cause", [
    (("one-way", *MIDWAY, "--split", "coset:2"), "whole words"),
    (("one-way", "--chain", 8), "needs backward"), (("one-way", *MIDWAY, "--chain", 1001), "1000"),
    (("two-way", "--decoding", "backward"), "one-way only")])
def test_refusals(words, cause):
    assert cause in refusal("sim", *words, "--gap-db", 3)


@pytest.mark.parametrize("cut", [1000, 10**7])
@pytest.mark.parametrize("chain, delay", [(1, 1), (8, 1), (12, 5), (3, 4)])
def test_flowgraph_and_simulator_give_the_same_digits(chain, delay, cut):
    plan = next(plan for gap in np.arange(12, -1, -0.25)
                if simulation_of(plan := backward(gap, chain, delay)).run(0, 96)
                .directions[0].block_errors)
    simulation = simulation_of(plan)
    assert 0 < simulation.run(0, 96).directions[0].block_errors < 90
    sent, decoded = simulation.digits(0)
    assert relay_graph(plan, np.array(sent, np.uint8), 5, cut) == decoded


def test_the_simulator_agrees_with_a_model():
    """Words here are re-encoded, so only the first error of each chain is comparable."""
    chain, chains, plan = 4, 400, backward(4, 4)
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (chain, chains, BOOK.bits), np.uint8)
    sent = [BOOK.encode(one) for one in bits]
    source, relay = plan.source_power**0.5, plan.relay_power**0.5

    def decode(samples, gain):
        noisy = (samples + rng.normal(size=samples.shape)) / gain
        return BOOK.decode(noisy.astype(np.float32), gain**-2)[0]

    forwarded = [BOOK.encode(decode(4 * source * word, 4 * source)) for word in sent]
    spoilt, left = np.zeros(chains, bool), 0
    for place in reversed(range(chain)):
        got = decode(4 * relay * forwarded[place] + left, 4 * relay)
        spoilt |= (got != bits[place]).any(axis=1)
        left = source * (sent[place] - BOOK.encode(got))
    simulation = simulation_of(plan)
    simulation.run(0, chain * chains)
    wrong = np.not_equal(*simulation.digits(0)).reshape(chains, -1).any(axis=1)
    assert 0.1 < spoilt.mean() < 0.9
    assert wrong.mean() == pytest.approx(spoilt.mean(), abs=0.11)  # three deviations


def test_counts_are_by_chains_wherever_windows_cut():
    def counts(*windows):
        outcomes = [simulation.run(*window) for window in windows]
        return np.sum([[one.directions[0].symbol_errors, one.directions[0].symbol_squares,
                        one.block_squares, *one.stage_errors.values()] for one in outcomes], 0)

    simulation = simulation_of(backward(2.7, 8))
    whole = counts((0, 80))
    wrong = np.not_equal(*simulation.digits(0)).reshape(10, 8, -1)
    assert list(whole[:3]) == [wrong.sum(), (wrong.sum((1, 2))**2).sum(),
                               (wrong.any(2).sum(1)**2).sum()]
    assert whole[2] > wrong.any(2).sum() > 0
    assert list(counts((0, 3), (3, 30), (33, 47))) == list(whole)


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_run_resumes(tmp_path, suffix):
    words = ("sim", "one-way", *MIDWAY, "--chain", 4, "--gap-db", 4, "--min-errors", 0)
    whole = facts(*words, "--max-blocks", 300, "--threads", 1)
    for blocks in (101, 300):
        resumed = facts(*words, "--max-blocks", blocks, "--out", tmp_path / f"out.{suffix}")
    assert (whole["rate"], whole["latency"]) == (pytest.approx(BOOK.rate * 0.8), 5)
    for key in ("block_squares", "symbol_squares", "fer_high", "gap_db"):
        assert resumed["points"][0][key] == pytest.approx(whole["points"][0][key])
    assert whole["points"][0]["gap_db"] == pytest.approx(4, abs=0.05)


def test_a_resumed_point_keeps_its_plan(tmp_path):
    words = ("sim", "one-way", "--gap-db", 1, "--min-errors", 0, "--max-blocks")
    fixed, path = ("--split", "whole", "--relay-share", 0.25), tmp_path / "out.json"
    stored = facts(*words, 20, *fixed)
    del stored["settings"]["split"], stored["settings"]["relay_share"]
    path.write_text(json.dumps(stored))
    (resumed,), (whole,) = (facts(*words, 40, *more)["points"] for more in (("--out", path), fixed))
    assert resumed["split"] == "whole" and resumed["powers"] == pytest.approx(whole["powers"])


@pytest.mark.parametrize("name", PRESETS)
def test_the_relay_clamps_only_wild_points(name):
    book = preset(name)
    points = book.shape(book.point(random_digits(book, 1 + 100_000 // book.n)))
    assert np.array_equal(through(core._limiter(book), [points], "i").data(), points.ravel())
    wild = through(core._limiter(book), [np.full(book.n, 10**9, np.int32)], "i").data()
    assert max(wild) <= 12 * abs(points).max()


@pytest.mark.parametrize("count", [1, 4, 7, 9])
def test_silent_slots_and_tags(count):
    points = BOOK.shape(BOOK.point(random_digits(BOOK, count)))
    samples = BOOK.modulate(points)
    marks = [gr.tag_utils.python_to_tag((at, pmt.intern("mark"), pmt.PMT_T))
             for at in range(7, points.size, BOOK.n)]
    top, source = gr.top_block(), ldpcl.scheduler(BOOK, "source", 2, 4)
    relay, channel = ldpcl.scheduler(BOOK, "relay", 2, 4), ldpcl.gaussian_channel(BOOK, [1, 1], 0)
    decoder = ldpcl.backward_decoder(BOOK, 1, 1, 2, 4, 1e-3)
    top.connect(feed(samples, marks), source, channel, decoder)
    top.connect(source, relay, (channel, 1))
    sinks = collect(top, source, "f"), collect(top, relay, "f"), collect(top, decoder, "i")
    run(top)
    chains, silence = np.split(samples, range(4, count, 4)), np.zeros((2, BOOK.n))
    for sink, order in zip(sinks, (1, -1)):
        expected = np.concatenate([part for one in chains for part in (one, silence)[::order]])
        assert np.array_equal(sink.data(), expected.ravel())
    assert np.array_equal(sinks[2].data(), points.ravel())
    assert {tag.offset for tag in sinks[2].tags()} == {tag.offset for tag in marks}


def test_a_new_plan_begins_with_a_chain():
    weak, strong = backward(6, 4, 2), backward(26, 4, 2)
    top, source = gr.top_block(), ldpcl.source(weak, idle_time=0)
    frame = source.framer.capacity()
    tap = Tap(np.ones(12 * frame, np.uint8), 5 * frame + 1)
    top.connect(tap, source)
    sink = collect(top, source, "f")
    top.start()
    until(lambda: len(sink.data()) == 7 * BOOK.n)  # one block into the second chain
    source.set_plan(strong)
    tap.limit = 12 * frame
    finish(top)
    powers = np.square(sink.data()).reshape(3, 6, BOOK.n)[:, :4].mean(axis=2)
    assert powers == pytest.approx(
        np.outer([one.source_power for one in (weak, weak, strong)], np.ones(4)), rel=0.2)


def test_live_input_flushes_a_chain():
    plan, top, tap = backward(6, 20), gr.top_block(), Tap(np.ones(200, np.uint8), 100)
    channel, end = ldpcl.relay_channel(plan), ldpcl.destination(plan)
    top.connect(tap, ldpcl.source(plan, idle_time=0.01), channel, ldpcl.relay(plan), (channel, 1))
    top.connect((channel, 1), end)
    sink = collect(top, end, "b")
    top.start()
    try:
        until(lambda: len(sink.data()) == 100)
    finally:
        top.stop()
        top.wait()
    with pytest.raises(ValueError, match="cannot change to .* chains of 21"):
        end.set_plan(backward(6, 21))


@pytest.mark.parametrize("name, chain, size", [("dprime-1000", 64, 1000),
                                               ("dprime-5000", 1000, 2_000_000)])
def test_send(tmp_path, name, chain, size):
    (tmp_path / "in").write_bytes(random_bytes(size))
    got = facts("send", tmp_path / "in", tmp_path / "out", *MIDWAY, "--chain", chain,
                "--preset", name)
    assert (tmp_path / "out").read_bytes() == random_bytes(size)
    duty = got["blocks"] / (got["blocks"] + -(-got["blocks"] // chain))
    plan = backward(6, chain, book=preset(name))
    assert (got["rate"], got["latency"]) == (pytest.approx(plan.book.rate * duty), chain + 1)
    assert 10 ** (got["sum_power_db"] / 10) == pytest.approx(
        duty * (plan.source_power + plan.relay_power), rel=0.05)
