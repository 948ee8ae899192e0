# SPDX-License-Identifier: GPL-3.0-or-later
"""The two-way scheme in the emulated air, and its commands."""

import json

import numpy as np
import pytest
from gnuradio import gr, ldpcl

from support import collect, facts, feed, random_bytes, refusal, run

LINKS = ("source-relay", "relay-destination", "source-destination")


def words(tmp_path, sizes, *options, **changes):
    for side, size in enumerate(sizes):
        (tmp_path / "ab"[side]).write_bytes(random_bytes(size, side))
    (tmp_path / "air.yaml").write_text(json.dumps({"format": 2, "base": "two-way"} | changes))
    return ["radio", "exchange", *(tmp_path / name for name in ("a", "b", "a2", "b1")),
            "--scenario", tmp_path / "air.yaml", *options]


def intact(tmp_path, sizes, *options, **changes):
    report = facts(*words(tmp_path, sizes, *options, **changes))
    assert [(tmp_path / name).read_bytes() for name in ("a2", "b1")] == \
        [random_bytes(size, side) for side, size in enumerate(sizes)]
    assert report["ok"] and [one["arrived_bytes"] for one in report["directions"]] == list(sizes)
    return report


def test_sums_beat_turns_and_any_relay_that_decodes_both_words(tmp_path):
    flat = dict.fromkeys(LINKS, {"taps_db": [0]})  # as the bound below has them
    sums, turns = (intact(tmp_path, (600_000, 600_000), "--mode", mode, links=flat)
                   for mode in ("sum", "turns"))
    assert turns["air_seconds"] > 1.4 * sums["air_seconds"]
    relay, link = sums["nodes"]["relay"], sums["links"]["source"]
    # A terminal sends alone only once the other is done, to repeat what it lost last: for a
    # round trip of 4 D slots, of 5 blocks each.
    assert relay["blocks"] - relay["summed_blocks"] <= 20 * sums["delay"] < relay["blocks"] / 5
    assert sums["alignment_deg"] < 1.5
    assert turns["nodes"]["relay"]["summed_blocks"] == 0 and turns["alignment_deg"] is None
    # A data bin's SNR is 2.5 dB under the scenario's, and holds two dimensions of each word.
    assert 4 * link["rate"] > np.log2(1 + 10**2.55 + 10**3.15)


@pytest.mark.parametrize("mode", ["sum", "turns"])
def test_a_seed_repeats(tmp_path, mode):
    first, again, other = (intact(tmp_path, (150_000, 150_000), "--mode", mode, "--seed", seed)
                           for seed in (3, 3, 4))
    assert first["links"] == again["links"] != other["links"]
    assert first["nodes"]["destination"] == again["nodes"]["destination"]


@pytest.mark.parametrize("mode", ["auto", "turns"])
@pytest.mark.parametrize("sizes", [(0, 0), (7, 150_000)])
def test_files_of_different_sizes(tmp_path, sizes, mode):
    intact(tmp_path, sizes, "--mode", mode, "--plot", tmp_path / "link.svg")


@pytest.mark.parametrize("changes, sums", [
    ({"links": {"source-destination": {"snr_db": -100}, "source-relay": {"snr_db": 40},
                "source-source": {"snr_db": -100}}}, True),
    ({"radios": {"all": {"shared_reference": False, "max_ppm": 2, "wander_ppb": 0.02}}}, True),
    ({"radios": {"all": {"shared_reference": False, "max_ppm": 2, "wander_ppb": 3}}}, False),
    ({"links": dict.fromkeys(LINKS, {"profile": "epa"})}, False)],
    ids=["hidden", "steady crystals", "wandering crystals", "moving paths"])
def test_by_default_it_sums_where_the_terminals_line_up(tmp_path, changes, sums):
    report = intact(tmp_path, (300_000, 300_000), **changes)
    relay = report["nodes"]["relay"]
    assert (relay["summed_blocks"] > relay["blocks"] / 2) == sums == (report["alignment_deg"] < 5)


def test_it_lines_up_again_after_each_fault(tmp_path):
    faults = [{"at": 0.25 + 0.2 * place, "radio": radio, "kind": kind, "ms": 4}
              for place, (radio, kind) in enumerate([("relay", "overflow"), ("source", "overflow"),
                                                     ("destination", "underrun")])]
    assert intact(tmp_path, (600_000, 600_000), "--mode", "sum", faults=faults)["air_seconds"] < 2


def test_a_link_that_stays_down_leaves_true_prefixes(tmp_path):
    dark = {"levels": [{"at": 0.5, "db": 0}, {"at": 0.501, "db": -80}]}
    report = facts(*words(tmp_path, (10**6, 10**6), "--timeout", 0.4,
                          links=dict.fromkeys(LINKS, dark)), status=1)
    assert report["failure"] == "the link was down for 0.4 s"
    for side, name in enumerate(("a2", "b1")):
        copy = (tmp_path / name).read_bytes()
        assert 0 < len(copy) == report["directions"][side]["arrived_bytes"]
        assert random_bytes(10**6, side).startswith(copy)


def test_equal_files_over_a_deep_notch_keep_to_the_nominal_amplitude(tmp_path):
    words(tmp_path, (), links={"source-relay": {"taps_db": [0, -100, -100, -0.2]}})
    top, air = gr.top_block(), ldpcl.air(tmp_path / "air.yaml")
    plan = ldpcl.link_plan(mode="sum")
    nodes = {name: ldpcl.link_end(plan, name, both_ways=True) for name in ("source", "destination")}
    copies = [collect(top, (node, 1), "b") for node in nodes.values()]
    for node in nodes.values():
        top.connect(feed(bytes(100_000)), (node, 1))
    nodes["relay"] = ldpcl.radio_relay(plan)
    for name, node in nodes.items():
        top.connect(ldpcl.emulated_source(air, name), node, ldpcl.emulated_sink(air, name))
    sinks = [collect(top, node, "c") for node in nodes.values()]
    run(top)
    assert [bytes(copy.data()) for copy in copies] == [bytes(100_000)] * 2
    for sink in sinks:
        power = np.abs(sink.data())**2
        loudest = np.diff(np.cumsum(power)[::8 * plan.slot_length]) / (8 * plan.slot_length)
        assert np.sqrt(loudest.max()) < 1.02 * 0.15 and power.max() < 1


@pytest.mark.parametrize("line, cause", [
    ("exchange in in out in", "refusing to overwrite"),
    ("exchange in in out out", "named as two outputs"),
    ("exchange in in out1 out2 --mode both", "--mode"),
    ("exchange in missing out1 out2", "missing"),
    ("terminal in out --end source", "needs --freq"),
    ("relay --mode sum", "--mode: give --adaptive too"),
    ("relay --adaptive --mode sum --half-duplex", "needs the mode turns")])
def test_conflicting_options_get_one_line(tmp_path, line, cause):
    (tmp_path / "in").write_bytes(b"data")
    assert cause in refusal("radio", *line.split(), cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["in"]
