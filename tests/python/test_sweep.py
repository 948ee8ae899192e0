# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio sweep, and the check of the levels before a run."""

import json
import re

import numpy as np
import pytest
from gnuradio.ldpcl._radio import levels, scenario
from gnuradio.ldpcl._sim import results

from port_rig import PLAN, Radios, db, noise
from support import command, facts, random_bytes, refusal

SHORT = ("radio", "sweep", "--scenario", "ideal", "--link", "source-relay", "--snr-db")


def crossing(snrs, shares, share):
    last = max(i for i, one in enumerate(shares) if one > share)
    high, low = np.log(shares[last]), np.log(max(shares[last + 1], share / 30))
    return snrs[last] + (snrs[last + 1] - snrs[last]) * (high - np.log(share)) / (high - low)


@pytest.mark.parametrize("words", [
    "--preset paper-1000 --split subset --scenario ideal --link source-destination --snr-db "
    "21:0.5:23.5 --level relay-destination=48",
    "--link source-relay --snr-db 22.5:0.5:24.5",
    "--link source-destination --snr-db 22.5:0.5:24.5 --no-relay"])
def test_the_radios_are_within_a_decibel_of_the_simulator(radio, words):
    points = radio("sweep", *words.split(), "--max-blocks", 1024)["points"]
    snrs = [point["snr_db"] for point in points]
    ours, simulated = (crossing(snrs, [one["fer"] for one in each], 0.03)
                       for each in (points, [point["simulator"] for point in points]))
    assert -0.3 < ours - simulated < 1
    assert all(0 < one["ber"] < one["ser"] < one["fer"] for one in points if one["fer"])


def test_the_simulators_levels_are_those_that_a_flawless_radio_meets(tmp_path):
    paths = {"taps_db": [0, -4, -8], "snr_db": 20}
    radios, sent = Radios(tmp_path, base="ideal", links={"source-destination": paths}), noise(90)
    radios.source(sent)
    heard = radios.hear("destination", "source")
    radios.run()
    flat = levels.flat_levels(scenario.load(str(tmp_path / "air.yaml")), PLAN, 1)
    assert flat["source-destination"] == pytest.approx(-db(heard.against(sent)[1].mean()), abs=0.3)
    assert flat["source-destination"] < 17
    assert flat["source-relay"] == pytest.approx(28 - 2.18, abs=0.02)


def test_a_link_that_is_never_heard_loses_every_block(radio):
    point, = radio("sweep", "--no-relay", "--link", "source-destination", "--snr-db=-30",
                   "--max-blocks", 300, "--min-errors", 0)["points"]
    assert point["blocks"] == point["block_errors"] == 300 and point["ser"] > 0.8


@pytest.mark.parametrize("name", ["kept.json", "kept.csv"])
def test_it_keeps_resumes_and_plots(tmp_path, name):
    out, plot = tmp_path / name, tmp_path / "plot.pdf"
    whole = facts(*SHORT, "20.5:1:22.5", "--max-blocks", 600)
    facts(*SHORT, "21.5:1:22.5", "--max-blocks", 300, "--out", out)
    resumed = facts(*SHORT, "20.5:1:22.5", "--max-blocks", 600, "--out", out, "--plot", plot)
    for one, other in zip(whole["points"], resumed["points"], strict=True):
        assert (one["blocks"], one["bit_errors"]) == (other["blocks"], other["bit_errors"])
        assert one["simulator"]["bit_errors"] == other["simulator"]["bit_errors"]
    assert whole["points"][0]["blocks"] == 256 and whole["points"][2]["blocks"] == 600
    assert results.load(str(out))["format"] == 5 and plot.stat().st_size > 1000

    stored = results.load(str(out))
    stored["points"][0]["note"] = "mine"
    stored["points"][0]["bit_errors"] += 1
    results.save(str(out), stored)
    again, = facts(*SHORT, 20.5, "--max-blocks", 600, "--out", out)["points"]
    assert again["note"] == "mine" and again["bit_errors"] == whole["points"][0]["bit_errors"] + 1

    command("plot", out, out, "--out", tmp_path / "both.png", "--errors", "fer")
    assert "cannot be drawn by gap" in refusal("plot", out, "--out", plot, "--by-gap")
    assert "holds another run: its air" in refusal(*SHORT, 21, "--out", out, "--level",
                                                   "source-destination=15")
    assert "holds another run" in refusal("sim", "link", "--gap-db", 2, "--out", out)


@pytest.mark.parametrize("words, cause", [
    ("--link relay-relay --snr-db 3", "--link"),
    ("--link source-relay --snr-db 3:0:4", "FROM:STEP"),
    ("--link source-relay --snr-db 200", "must be from -100 to 140"),
    ("--link source-relay --snr-db 20 --no-relay", "carries nothing without the relay"),
    ("--link source-relay --snr-db 20 --level relay=3", "is not a link and its level"),
    ("--link source-relay --snr-band-db 137", "must be from -103 to 136"),
    ("--link source-relay --snr-band-db 20 --snr-db 20", "not allowed with"),
    ("--link source-relay", "--snr-band-db --snr-db is required"),
    ("--link source-relay --snr-db 20 --level source-relay=nan", "must be finite")])
def test_bad_options_are_refused(words, cause):
    assert cause in refusal("radio", "sweep", *words.split())


@pytest.mark.parametrize("words", [
    *(f"--preset {name} --split subset --scenario {air}" for air in ("ideal", "free-running")
      for name in ("paper-1000", "paper-5000", "paper-cube-1000", "paper-cube-5000")),
    "--level source-relay=15", "--level relay-destination=20", "--no-relay",
    "--level source-destination=-100", "--preset rate-5.0 --split coset:2 --scenario ideal"])
def test_levels_that_cannot_carry_a_plan_are_named_with_some_that_do(tmp_path, words):
    (tmp_path / "in").write_bytes(random_bytes(60_000))
    line = ["radio", "emulate", tmp_path / "in", tmp_path / "out", *words.split(), "--json"]
    done = command(*line, status=1)
    assert json.loads(done.stdout)["lost_bytes"] > 30_000
    cure = re.fullmatch(r"ldpcl: warning: these levels cannot carry .*; (--band-level .*) would",
                        done.stderr.splitlines()[0])[1]
    assert not command(*line, *cure.split()).stderr


def test_a_sweep_in_which_no_point_has_a_chance_says_so():
    words = ("--preset", "paper-1000", "--split", "subset", "--max-blocks", 10)
    assert "--band-level source-destination=" in command(*SHORT, "20:4:28", *words).stderr
    assert not command(*SHORT, "10:18:28", "--max-blocks", 10).stderr
