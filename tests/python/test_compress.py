# SPDX-License-Identifier: GPL-3.0-or-later
"""Compress-and-forward: its blocks against closed forms, and the scheme in each channel."""

import importlib
import json
import pickle

import numpy as np
import pytest
from gnuradio import gr, ldpcl
from gnuradio.ldpcl import ldpcl_python as core
from scipy import stats

from support import (ROOT, collect, facts, feed, in_lattice, preset, random_bytes, refusal, run,
                     through)
from test_one_way import relay_graph

BOOK = preset("dprime-1000")
BLOCKS = 60


def looks(relay_snr, direct_snr, seed=0):
    """A Gaussian word, and what relay and destination hear of it at gain 1."""
    x, relay, direct = np.random.default_rng(seed).normal(size=(3, BLOCKS, BOOK.n))
    return (one.astype(np.float32) for one in (x, x + relay / relay_snr**0.5,
                                               x + direct / direct_snr**0.5))


def described(block, *inputs):
    return np.array(through(block, inputs, "i").data(), np.int32).reshape(-1, BOOK.n)


def combined(block, *inputs):
    top = gr.top_block()
    for port, array in enumerate(inputs):
        top.connect(feed(array), (block, port))
    sinks = [collect(top, (block, port), "f") for port in (0, 1)]
    run(top)
    return (np.reshape(sink.data(), (-1, BOOK.n)) for sink in sinks)


@pytest.mark.parametrize("modulus", ldpcl.compression.moduli())
@pytest.mark.parametrize("relay_snr, direct_snr", [(50, 40), (2, 3), (1000, 0.5)])
def test_both_looks_add_up_as_their_closed_form_says(modulus, relay_snr, direct_snr):
    agreed = ldpcl.compression.make(BOOK, modulus)
    step = agreed.step_for(relay_snr, direct_snr)
    x, at_relay, direct = looks(relay_snr, direct_snr)
    words = described(ldpcl.compressor(agreed, step, 3, 9 / relay_snr), 3 * at_relay)
    assert in_lattice(agreed.words, words)
    assert np.mean(agreed.words.modulate(words)**2) == pytest.approx(1, abs=0.02)
    samples, variances = combined(ldpcl.decompressor(agreed, 2, 4 / direct_snr), 2 * direct, words)
    expected = 1 / (direct_snr + 1 / (1 / relay_snr + step**2 / 12))
    assert np.median(variances) == pytest.approx(expected, rel=0.06)
    assert np.mean((samples - x)**2) == pytest.approx(variances.mean(), rel=0.04)


def test_a_noisier_block_gets_a_wider_step_and_tells_its_noise():
    agreed = ldpcl.compression.make(BOOK, 16)
    x, at_relay, direct = looks(5, 100)
    relay = ldpcl.compressor(agreed, agreed.step_for(1000, 100), 1, 1 / 1000)
    words = described(relay, at_relay, np.full_like(x, 1 / 5))
    samples, variances = combined(ldpcl.decompressor(agreed), direct, words, np.full_like(x, 0.01))
    assert variances.mean() == pytest.approx(1 / (100 + 1 / (0.2 + 0.21 / 27)), rel=0.01)
    assert np.mean((samples - x)**2) == pytest.approx(variances.mean(), rel=0.03)


def test_a_sample_that_may_have_wrapped_says_so():
    agreed = ldpcl.compression.make(BOOK, 16)
    x, at_relay, direct = looks(50, 50)
    words = described(ldpcl.compressor(agreed, 0.6 * agreed.step_for(50, 50), 1, 0.02), at_relay)
    samples, variances = combined(ldpcl.decompressor(agreed, 1, 0.02), direct, words)
    doubted = variances > 2 * np.median(variances)
    assert 50 < doubted.sum() < 1000
    assert np.mean((samples - x)[doubted]**2) == pytest.approx(variances[doubted].mean(), rel=0.35)


@pytest.mark.parametrize("fault", ["another block's", "wild", "NaN heard", "not heard"])
def test_a_useless_description_leaves_the_direct_link(fault):
    agreed = ldpcl.compression.make(BOOK, 12)
    x, at_relay, direct = looks(50, 50)
    at_relay[:, 7] *= np.nan if fault == "NaN heard" else 1
    words = described(ldpcl.compressor(agreed, agreed.step_for(50, 50), 1, 0.02), at_relay,
                      np.full_like(x, 1e9 if fault == "not heard" else 0.02))
    words = {"another block's": np.roll(words, 1, axis=0),
             "wild": np.random.default_rng(1).integers(-2**31, 2**31, x.shape, np.int32)
             }.get(fault, words)
    samples, variances = combined(ldpcl.decompressor(agreed, 1, 0.02), direct, words)
    assert samples == pytest.approx(direct, abs=1e-5) and variances == pytest.approx(0.02)


def test_a_wild_direct_sample_spoils_only_itself():
    agreed = ldpcl.compression.make(BOOK, 16)
    x, at_relay, direct = looks(50, 50)
    direct[:, 100:104] = np.nan, np.inf, 3e38, -1e12
    words = described(ldpcl.compressor(agreed, agreed.step_for(50, 50), 1, 0.02), at_relay)
    samples, variances = combined(ldpcl.decompressor(agreed, 1, 0.02), direct, words)
    assert np.isfinite(samples).all() and variances[:, 100:104].min() > 0.5
    assert np.mean((samples - x)[:, 104:]**2) < 0.012


@pytest.mark.parametrize("name, gap_db, blocks", [("dprime-1000", -0.2, 20_000),
                                                  ("dprime-5000", -0.7, 2000)])
def test_it_works_under_the_decode_and_forward_bound(name, gap_db, blocks):
    report = facts("sim", "one-way", "--preset", name, "--relay", "compress", "--gap-db", gap_db,
                   "--max-blocks", blocks)
    point, = report["points"]
    assert point["ser"] <= 1e-4 and point["fer"] < 5e-3 and point["blocks"] == blocks
    assert point["gap_db"] == pytest.approx(gap_db, abs=0.01)
    assert report["bound_db"] == ldpcl.one_way_bound_db(report["rate"])
    assert point["powers"]["relay"] / sum(point["powers"].values()) == pytest.approx(
        point["relay_share"], rel=0.01)


def test_the_plans_choices_are_near_the_best():
    def point(**chosen):
        return ldpcl.simulate("one-way", BOOK, -0.8, relay="compress", max_blocks=4000,
                              min_errors=300, **chosen)["points"][0]

    best = point()
    fixed = {key: best[key] for key in ("modulus", "step", "relay_share")}
    for other in ({"modulus": 8}, {"modulus": 32}, *(
            fixed | {key: best[key] * by} for key, changes in (("step", (0.75, 1.5)),
                                                               ("relay_share", (0.75, 2)))
            for by in changes)):
        assert point(**other)["fer"] > 1.3 * best["fer"], other


def test_the_relays_word_must_arrive():
    point, = ldpcl.simulate("one-way", BOOK, 0, relay="compress", modulus=16, relay_share=0.02,
                            max_blocks=100)["points"]
    assert point["stage_errors"]["description"] == 100 and "relay's word" in point["warnings"][0]


@pytest.mark.parametrize("gains", [(1 / 0.9, 100, 1), (1, 1e4, 1), (4, 30, 1), (1, 1000, 0)])
def test_nothing_arrives_at_the_bound_and_all_well_above_it(gains):
    bound_db = ldpcl.compress_forward_bound_db(BOOK.rate, *gains)
    at, above = ldpcl.simulate("one-way", BOOK, power_db=[bound_db, bound_db + 10],
                               relay="compress", max_blocks=300,
                               **dict(zip(("h_sr", "h_rd", "h_sd"), gains)))["points"]
    assert at["compress_forward_bound_db"] == bound_db > ldpcl.cut_set_bound_db(BOOK.rate, *gains)
    assert (at["fer"], above["fer"]) == (1, 0)


@pytest.mark.parametrize("cut", [1000, 7777])
@pytest.mark.parametrize("gap_db, options", [
    (-1.1, {}), (-1.0, {"delay": 5, "modulus": 12}), (-1, {"echo_db": -3}),
    (4, {"fading": "rice:5", "delay": 3})])
def test_flowgraph_and_simulator_give_the_same_digits(gap_db, options, cut):
    plan = ldpcl.one_way_plan(BOOK, gap_db, relay="compress", **options)
    simulation = core._simulation.one_way(plan, 5, core._decoder_options())
    assert 0 < simulation.run(0, 150 + plan.delay).directions[0].block_errors < 140
    sent, decoded = simulation.digits(0)
    assert relay_graph(plan, np.array(sent, np.uint8), 5, cut)[:150_000] == decoded[:150_000]


@pytest.mark.parametrize("fading, gap_db", [(None, -1), ("rayleigh", 8)])
def test_windows_do_not_change_the_counts(fading, gap_db):
    plan = ldpcl.one_way_plan(BOOK, gap_db, relay="compress", delay=3, fading=fading)
    simulation = core._simulation.one_way(plan, 2, core._decoder_options())
    whole, *parts = (simulation.run(*window).directions[0].symbol_errors
                     for window in ((0, 300), (0, 2), (2, 129), (131, 169)))
    assert whole == sum(parts) > 0


def test_in_fading_it_lies_between_its_outage_and_the_direct_link():
    point, = ldpcl.simulate("one-way", "rate-2.0", power_db=25, relay="compress", min_errors=0,
                            fading="rayleigh", compare=True, max_blocks=4000)["points"]
    share, power = point["relay_share"], 10**2.5
    sr, rd, sd = stats.expon.rvs(size=(3, 10**6), random_state=1) * np.array(
        [[power * (1 - share) / 0.81], [power * share * 1e4], [power * (1 - share)]])
    assert point["outage"] == pytest.approx(np.mean(sd + sr * rd / (sr + rd + sd + 1) < 15),
                                            rel=0.08)
    assert point["cut_set_outage"] < point["outage"] < point["fer"]
    assert point["fer"] < point["rivals"]["direct"]["fer"] / 2


def test_send_carries_a_file_at_the_papers_bound_and_half_a_decibel(tmp_path):
    (tmp_path / "in").write_bytes(random_bytes(200_000))
    words = "send", tmp_path / "in", tmp_path / "out", "--gap-db", 0.5
    assert facts(*words, "--relay", "compress")["modulus"] == 16
    assert (tmp_path / "out").read_bytes() == random_bytes(200_000)
    assert facts(*words, status=1)["lost_bytes"] > 100_000
    assert facts(*words[:3], "--relay", "compress", "--h-sr", 4, "--h-rd", 4)["ok"]  # by default


def test_on_radios_it_carries_a_file_where_decoding_and_the_direct_link_fail(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "bench")
    bench = importlib.import_module("compress_radios")
    runs = bench.runs({"base": "weak-source"}, bench.SCENARIOS_DB, 3)
    ours, *others = (run["lost"] for run in runs)
    assert ours < 0.001 and min(others) > 0.05  # a machine's rounding may cost a block or two


@pytest.mark.parametrize("name", ["out.json", "out.csv"])
def test_a_run_goes_on_from_its_file(tmp_path, name):
    def point(blocks, **more):
        return ldpcl.simulate("one-way", BOOK, -0.9, relay="compress", max_blocks=blocks,
                              **more)["points"][0]

    point(300, out=tmp_path / name)
    assert point(900, out=tmp_path / name)["symbol_errors"] == point(900)["symbol_errors"] > 0
    assert ldpcl.sim_results.load(tmp_path / name)["format"] == 4
    assert "its relay is compress" in refusal("sim", "one-way", "--gap-db", 1, "--out",
                                              tmp_path / name)


def test_a_plan_keeps_its_modulus_at_any_power_and_can_be_pickled():
    plans = [ldpcl.one_way_plan(BOOK, gap_db, relay="compress") for gap_db in (-60, -1, 6, 100)]
    assert {(plan.relay, plan.split, plan.compression.modulus) for plan in plans} == {
        ("compress", None, 16)}
    relay = ldpcl.relay(plans[0])
    relay.set_plan(plans[2])
    with pytest.raises(ValueError, match="compressing modulo 16.*split coset:2"):
        relay.set_plan(ldpcl.one_way_plan(BOOK, 6))
    assert pickle.loads(pickle.dumps(plans[1])).step == plans[1].step
    assert pickle.loads(pickle.dumps(plans[1].compression)).words.name == "rate-4.0"


@pytest.mark.parametrize("words, cause", [
    ("--relay compress --split whole", "has no split"), ("--modulus 8", "relay that compresses"),
    ("--relay compress --decoding backward", "relay that decodes"),
    ("--relay compress --modulus 7", "one of 4, 6"), ("--relay compress --step 1", "one modulus"),
    ("--relay compress --modulus 8 --step 0", "over 0"), ("--relay amplify", "invalid choice")])
def test_what_cannot_be_is_refused(words, cause):
    assert cause in refusal("sim", "one-way", "--gap-db", 1, *words.split())


def test_blocks_refuse_what_they_cannot_use():
    agreed = ldpcl.compression.make(BOOK, 8)
    for make, cause in ((lambda: ldpcl.compressor(None, 1), "missing"),
                        (lambda: ldpcl.compressor(agreed, np.nan), "step"),
                        (lambda: ldpcl.compressor(agreed, 1, 0), "gain"),
                        (lambda: ldpcl.decompressor(agreed, 1, 0), "noise_variance"),
                        (lambda: agreed.step_for(0, 1), "SNR"),
                        (lambda: ldpcl.compression.make(
                            ldpcl.codebook.make(ldpcl.code.make(40, 30)), 8), "64 or more")):
        with pytest.raises(ValueError, match=cause):
            make()


def test_the_map_agrees_with_the_simulator(tmp_path):
    points = facts("map", "--cells", 4, "--plot", tmp_path / "map.svg")["points"]
    at = {(point["x"], point["y"]): point for point in points}
    assert [at[x, 0.125]["best"] for x in (-0.375, 0.375, 0.625, 1.125, 1.625)] == [
        "direct", "decode", "decode", "compress", "direct"]
    assert "Compress-and-forward" in (tmp_path / "map.svg").read_text()
    for point in (at[0.625, 0.125], at[1.125, 0.125]):
        needed_db = point["power_db"][point["best"]]
        under, over = ldpcl.simulate(
            "one-way", power_db=[needed_db - 0.4, needed_db + 0.4], relay=point["best"],
            h_sr=point["h_sr"], h_rd=point["h_rd"], max_blocks=2000)["points"]
        assert under["fer"] > 0.01 > over["fer"], json.dumps(point)


def test_the_map_of_bounds():
    for point in facts("map", "--cells", 2, "--bounds", "--alpha", 1)["points"]:
        gains = [1 / np.hypot(point["x"] - end, point["y"]) for end in (0, 1)]
        assert point["power_db"]["compress"] == pytest.approx(
            ldpcl.compress_forward_bound_db(BOOK.rate, *gains))
    assert "--alpha" in refusal("map", "--alpha", 0)
