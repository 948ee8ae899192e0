# SPDX-License-Identifier: GPL-3.0-or-later
"""Block fading, the relay's echo, the rivals, and plots of stored results."""

import json
import shutil

import numpy as np
import pmt
import pytest
from gnuradio import ldpcl
from gnuradio.ldpcl import ldpcl_python as core
from scipy import optimize, stats

from support import ROOT, command, facts, preset, refusal, through
from test_one_way import relay_graph

BOOK = preset("rate-2.0")
MIDWAY = ("sim", "one-way", "--preset", "rate-2.0", "--h-sr", 4, "--h-rd", 3)


def power_gains(k, count=10**6):
    """Of three links."""
    parts = np.random.default_rng(1).normal(size=(2, 3, count)) / np.sqrt(2 * (k + 1))
    return (parts[0] + np.sqrt(k / (k + 1)))**2 + parts[1]**2


def snrs_of(scheme, sr, rd, sd):
    return {"direct": sd, "amplify_forward": sd + sr * rd / (sr + rd + 1), "cut_set": sd +
            np.minimum(sr, rd)}.get(scheme, np.maximum(sd, np.minimum(sr, sd + rd)))


def simulation_of(plan):
    return core._simulation.one_way(plan, 5, core._decoder_options())


def test_one_rayleigh_link_has_the_closed_forms_outage_and_follows_it_within_2_db():
    report = facts("sim", "link", "--fading", "rayleigh", "--gap-db", "5:7:12",
                   "--min-errors", 1500)
    for point in report["points"]:
        share = 10**(-point["set_gap_db"] / 10)
        assert point["outage"] == pytest.approx(1 - np.exp(-share))
        assert point["outage"] < point["fer_low"]
        assert point["fer_high"] < 1 - np.exp(-share * 10**.2)


@pytest.mark.parametrize("fading, k", [("rayleigh", 0), ("rice:3", 3)])
def test_the_channel_draws_the_law_and_tags_it(fading, k):
    book = ldpcl.codebook.make(ldpcl.code.make(40, 30))
    sink = through(ldpcl.gaussian_channel(book, [2], 0, fading=fading),
                   [np.ones(40 * 3000, np.float32)], "f")
    drawn = np.array([pmt.to_python(tag.value)[0] for tag in sink.tags()])
    assert np.array_equal(sink.data(), np.repeat(2 * drawn, 40))
    assert stats.kstest(drawn, stats.rice(np.sqrt(2 * k), scale=(2 * k + 2)**-0.5).cdf).pvalue > .01


@pytest.mark.parametrize("fading, k", [("rayleigh", 0), ("rice:4", 4)])
def test_outages_match_a_model(fading, k):
    report = facts(*MIDWAY, "--fading", fading, "--echo-db", -12, "--compare", "--power-db", 14,
                   "--max-blocks", 1)
    point, gains, power = report["points"][0], power_gains(k), 10**1.4

    def outage(scheme, share, phases=1, echo=0):
        source, relay = phases * power * (1 - share), phases * power * share
        means = np.array([[16 * source / (1 + echo * relay)], [9 * relay], [source]])
        return np.mean(snrs_of(scheme, *means * gains) < 2**(4 * phases) - 1)

    close = {"rel": 0.05, "abs": 3e-5}
    assert point["outage"] == pytest.approx(outage("", point["relay_share"], 1, 10**-1.2), **close)
    for name, one in point["rivals"].items():
        phases = 1 if name == "direct" else 2
        assert one["outage"] == pytest.approx(outage(name, one["relay_share"], phases), **close)
    least = min(outage("cut_set", share) for share in np.arange(0.1, 0.9, 0.05))
    assert point["cut_set_outage"] == pytest.approx(least, **close)


@pytest.mark.parametrize("sr, rd, echo_db", [(4, 3, -10), (4, 3, 20), (0.5, 3, 0), (3, 0.8, -20)])
def test_still_bounds_match_a_search(sr, rd, echo_db):
    shares, rho = np.linspace(0, 1, 2001)[:, None], np.linspace(0, 1, 801)

    def least_db(snr, phases=1):
        return optimize.brentq(lambda db: snr(phases * 10**(db / 10) * (1 - shares), phases *
                                              10**(db / 10) * shares).max() - 16**phases + 1,
                               -9, 40, xtol=1e-3)

    plan = ldpcl.one_way_plan(BOOK, 3, sr, rd, 1, echo_db=echo_db)
    assert plan.at_relay.noise_variance == pytest.approx(1 + 10**(echo_db / 10) * plan.relay_power)
    assert plan.bound_db == pytest.approx(least_db(lambda s, r: np.minimum(
        sr**2 * s / (1 + 10**(echo_db / 10) * r), s + rd**2 * r)), abs=0.02)
    cut_set = ldpcl.cut_set_bound_db(plan.rate, plan.h_sr, plan.h_rd, plan.h_sd)
    assert cut_set == pytest.approx(least_db(lambda s, r: np.minimum(
        (sr**2 + 1) * s * (1 - rho**2), s + rd**2 * r + 2 * rho * rd * np.sqrt(s * r))), abs=0.02)
    for name, phases in (("direct", 1), ("half_duplex", 2), ("amplify_forward", 2)):
        assert core._baseline_plan(name, plan, 20).bound_db == pytest.approx(
            least_db(lambda s, r: snrs_of(name, sr**2 * s, rd**2 * r, s), phases), abs=0.02)


@pytest.mark.parametrize("name", ["direct", "half_duplex", "amplify_forward"])
def test_a_rival_spends_its_power_and_works_just_above_its_bound(name):
    ours = ldpcl.one_way_plan(preset("dprime-1000"), 0, 4, 4, 1, decoding="backward", chain=2)
    bound_db = core._baseline_plan(name, ours, 0).bound_db
    for gap_db, lost in ((0, range(180, 201)), (2.5, range(4))):
        plan = core._baseline_plan(name, ours, bound_db + gap_db)
        outcome = core._simulation.of_baseline(plan, 1, core._decoder_options()).run(0, 200)
        assert outcome.directions[0].block_errors in lost
    assert plan.duty * plan.book.rate == pytest.approx(ours.rate)
    assert plan.duty * sum(outcome.energy.values()) / 200_000 == pytest.approx(
        10**(bound_db / 10 + 0.25), rel=0.02)


@pytest.mark.parametrize("cut", [1000, 10**7])
@pytest.mark.parametrize("gap_db, options", [
    (12, {"fading": "rayleigh", "split": "whole", "relay_share": 0.5}),
    (6, {"fading": "rice:5", "split": "shaped:2", "delay": 3, "echo_db": -10}),
    (12, {"fading": "rayleigh", "decoding": "backward", "chain": 6, "delay": 2}),
    (0, {"echo_db": -5}), (0, {"echo_db": -5, "decoding": "backward", "chain": 8})])
def test_flowgraph_and_simulator_give_the_same_digits(gap_db, options, cut):
    for gap in np.arange(gap_db, gap_db + 5, 0.25):
        simulation = simulation_of(plan := ldpcl.one_way_plan(BOOK, gap, 4, 4, 1, **options))
        if (lost := simulation.run(0, 264).directions[0].block_errors) < 200:
            break
    sent, decoded = simulation.digits(0)
    got, sure = relay_graph(plan, np.array(sent, np.uint8), 5, cut), 1000 * (264 - plan.latency)
    assert lost > 0 and len(got) == len(decoded) and got[:sure] == decoded[:sure]


@pytest.mark.parametrize("options", [{"split": "whole", "relay_share": 0.5}, {"delay": 2},
                                     {"decoding": "backward", "chain": 4}])
def test_counts_do_not_depend_on_where_windows_cut(options):
    def counts(*windows):
        outcomes = [simulation.run(*window) for window in windows]
        return list(np.sum([[one.directions[0].symbol_errors, one.directions[0].symbol_squares,
                             one.block_squares, *one.stage_errors.values()]
                            for one in outcomes], 0))

    simulation = simulation_of(ldpcl.one_way_plan(BOOK, 15, 4, 4, 1, fading="rayleigh", **options))
    whole = counts((0, 400))
    assert whole[0] > 0 and counts((0, 130), (130, 3), (133, 267)) == whole


@pytest.mark.parametrize("order", [(), ("--decoding", "backward", "--chain", 4)])
def test_the_relay_gives_a_second_order_of_diversity(order):
    low, high = facts(*MIDWAY, *order, "--fading", "rayleigh", "--power-db", "21:6:27",
                      "--min-errors", 0, "--max-blocks", 8000)["points"]
    direct = 1 - np.exp(-15 / 10**2.7)
    assert high["outage"] < high["fer"] < min(low["fer"] / 6, direct / 2)


def test_a_relay_that_fails_is_silent_and_the_direct_link_carries_on():
    plan = ldpcl.one_way_plan(BOOK, 0, 0.01, 10, 100, "whole", 0.5, fading="rice:1000")
    outcome = simulation_of(plan).run(0, 100)
    assert outcome.energy["relay"] == 0 and outcome.directions[0].block_errors == 0


def test_two_copies_decode_where_neither_would_alone():
    """Each arrives at 11 dB, under the bound of 11.8. Chains of one keep them apart."""
    bound_db = ldpcl.one_way_bound_db(1, 100, 1, 1)
    plan = ldpcl.one_way_plan(BOOK, 11 - bound_db, 100, 1, 1, relay_share=0.5, decoding="backward",
                              chain=1, fading="rice:1000")
    assert [plan.source_power, plan.relay_power] == pytest.approx([10**1.1] * 2)
    assert simulation_of(plan).run(0, 100).directions[0].block_errors < 5


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_comparison_resumes_with_any_threads_and_is_plotted(tmp_path, suffix):
    words = (*MIDWAY, "--fading", "rice:2.0", "--power-db", "14:4:18", "--min-errors", 0)
    out = tmp_path / f"out.{suffix}"
    whole = facts(*words, "--compare", "--max-blocks", 1100, "--threads", 1)
    command(*words, "--max-blocks", 50, "--out", out)
    command(*words, "--power-db", 14, "--compare", "--max-blocks", 90, "--out", out)
    resumed = facts(*words, "--compare", "--max-blocks", 1100, "--threads", 3, "--out", out)
    assert resumed["format"] == 2 and resumed["settings"]["fading"] == "rice:2"
    for got, expected in zip(resumed["points"], whole["points"]):
        assert [one["symbol_errors"] for one in (got, *got["rivals"].values())] == \
            [one["symbol_errors"] for one in (expected, *expected["rivals"].values())]
    command("plot", out, ROOT / "tests/stored/results-1.csv", "--out", tmp_path / "all.svg")
    drawn = (tmp_path / "all.svg").read_text()
    assert all(label in drawn for label in ("Cut-set bound", "Direct link", "two-way", "rice:2"))


def test_a_run_without_the_new_settings_stays_in_format_1():
    assert facts(*MIDWAY, "--gap-db", 3, "--max-blocks", 1)["format"] == 1


@pytest.mark.parametrize("name", ["results-2.json", "results-2.csv"])
def test_results_of_format_2_resume(tmp_path, name):
    shutil.copy(ROOT / "tests/stored" / name, tmp_path)
    report = facts(*MIDWAY, "--fading", "rayleigh", "--echo-db", -10, "--compare", "--gap-db", 15,
                   "--max-blocks", 1, "--out", tmp_path / name)
    point, = json.loads((ROOT / "tests/stored/results-2.json").read_text())["points"]
    assert all(report["points"][0][key] == point[key] for key in ("blocks", "outage", "rivals"))


@pytest.mark.parametrize("line, cause", [
    ("sim link --gap-db 9 --fading rice", "rice:K"), ("sim link --gap-db 9 --fading=", "rice:K"),
    ("sim one-way --gap-db 9 --fading rice:-1", "0 to 1000"),
    ("sim one-way --gap-db 9 --fading rice:nan", "0 to 1000"),
    ("sim one-way --gap-db 9 --echo-db 500", "echo_db"),
    ("sim one-way --gap-db 9 --preset rate-5.0 --compare", "lower rate"),
    ("sim one-way --gap-db 9 --h-sd 0 --compare", "no direct link"),
    ("sim two-way --gap-db 9 --fading rayleigh", "--fading"),
    ("plot missing --out a.png", "missing"), ("plot empty --out a.png", "no finished point"),
    ("plot empty --out a.txt", "must end in"),
    ("plot empty --out a.png --label a --label b", "once")])
def test_refusals(tmp_path, line, cause):
    (tmp_path / "empty").touch()
    assert cause in refusal(*line.split(), cwd=tmp_path)
