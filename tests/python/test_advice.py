# SPDX-License-Identifier: GPL-3.0-or-later
"""Each fault that the advice can name: it is caused, named, and cured as advised."""

import re

import numpy as np
import pytest
import scipy.signal

from air_rig import LEVELS, at

PATHS = ("source-relay", "source-destination", "relay-destination")


def advised(report, cause, pattern):
    """What the pattern captures. No node may advise gain."""
    assert not report["ok"]
    assert {one["cause"] for one in report["nodes"].values()} - {""} == {cause}, report["advice"]
    assert not any("raise" in one["advice"] for one in report["nodes"].values())
    found = re.search(pattern, report["advice"])
    assert found, report["advice"]
    return found[1]


def follow_in_db(attempt, cause, pattern):
    """A relay that decodes nothing sends no words, and sees all of the fault only once it does."""
    db = int(advised(attempt(0), cause, pattern))
    if not (report := attempt(db))["ok"]:
        assert attempt(db + int(advised(report, cause, pattern)))["ok"]


@pytest.mark.parametrize("weak, link, words", [
    ({"source-relay": 17, "relay-relay": 28}, "source-relay", []),
    ({"relay-destination": 26}, "relay-destination", []),
    ({"source-destination": 5, "relay-destination": 30}, "source-destination", []),
    ({}, "source-destination", ["--no-relay"])],
    ids=["first hop", "second hop", "direct", "no relay"])
def test_the_advice_names_the_weak_link_and_both_of_its_cures_work(emulate, weak, link, words):
    levels = LEVELS | weak
    report = emulate(*words, links=at(levels))
    status = report["nodes"]["destination"]
    assert not report["ok"] and status["short_link"] == link and status["short_db"] > 0
    assert status["cause"] == "noise" and status["advice"] == report["advice"]
    assert link in status["advice"] and ("no relay" in status["advice"]) == bool(words)

    gains = dict(re.findall(r"raise the (\w+)'s transmit gain by (\d+) dB", status["advice"]))
    raised = {name: snr + int(gains.get(name.split("-")[0], 0)) for name, snr in levels.items()}
    assert emulate(*words, links=at(raised))["ok"], status["advice"]
    options = status["advice"].partition(", or use ")[2].split()
    assert options and emulate(*words, *options, links=at(levels))["ok"], status["advice"]


def test_the_preset_between_two_half_rates_is_advised(emulate):
    links = at(LEVELS | {"source-destination": 10.5})
    advice = emulate("--no-relay", links=links)["advice"]
    assert "--preset rate-0.75 " in advice
    assert emulate("--no-relay", *advice.partition(", or use ")[2].split(), links=links)["ok"]


def test_fades(emulate):
    dips = [{"at": 0.01 * step, "db": -14 * (step % 4 == 0)} for step in range(100)]
    links = {"source-destination": {"snr_db": 30, "levels": dips}}
    advised(emulate("--no-relay", links=links), "fading", "(fades) or interference")
    assert emulate("--no-relay", "--preset", "rate-1.0", "--split", "whole", links=links)["ok"]


@pytest.mark.parametrize("words, radios", [
    (["--rate", 8e6, "--delay", 20], {}), (["--rate", 20e6, "--delay", 20], {}),
    ([], {"relay": {"latency_ms": 40}}),
    (["--adaptive", "--rate", 8e6, "--delay", 16, "--timeout", 0.3], {})],
    ids=["8", "20", "slow host", "link"])
def test_a_short_delay(emulate, words, radios):
    delay = advised(emulate(*words, radios=radios), "late", r"late, .* --delay (\d+)")
    assert emulate(*words, "--delay", delay, radios=radios)["ok"]


@pytest.mark.parametrize("rate, links", [
    (10e6, dict.fromkeys(PATHS, {"profile": "etu", "fading": "still"})),
    (2e6, {"source-relay": {"taps_db": [0, -6], "taps_ns": [0, 30_000]}}),
    (2e6, {"relay-destination": {"taps_db": [0, -10], "taps_ns": [0, 25_000]}})],
    ids=["etu", "first hop", "second hop"])
def test_delay_spread(emulate, rate, links):
    links = {name: link | {"snr_db": LEVELS[name] + 4} for name, link in links.items()}
    words = "--delay", 100, "--rate"
    rate = advised(emulate(*words, rate, links=links), "delay_spread", r"prefix .* --rate (\S+)")
    cured = emulate(*words, rate, links=links)
    # ETU's deep notches take a block now and then, at any rate.
    assert cured["lost_bytes"] <= (0.02 * cured["bytes"] if len(links) > 1 else 0)
    assert cured["advice"] == ""


@pytest.mark.parametrize("noise_dbfs, words", [(-37, []), (-28, []), (-26, ["--no-relay"])])
def test_clipping(emulate, noise_dbfs, words):
    links = at({"source-destination": 30}) if words else {}
    follow_in_db(lambda db: emulate(*words, noise_dbfs=noise_dbfs - db, links=links), "clipping",
                 r"clips .* lower its receive gain by (\d+) dB")


@pytest.mark.parametrize("echo_db", [58, 70])
def test_the_echo(emulate, echo_db):
    room = {"noise_dbfs": -85, "radios": {"all": {"bits": 16}}}  # no receiver clips
    follow_in_db(lambda db: emulate(links=at({"relay-relay": echo_db - db}), **room), "echo",
                 r"echo .* antennas by (\d+) dB")


def test_an_amplifier_that_compresses(emulate):
    def room(backoff_db):
        return {"radios": {"source": {"saturation": 0.13 * 10**(backoff_db / 20)}},
                "links": at({"source-destination": 44 - backoff_db})}

    assert advised(emulate("--no-relay", **room(0)), "distortion",
                   r"distortion of the (\w+)'s signal.* weaker") == "source"
    assert emulate("--no-relay", **room(12))["ok"]


@pytest.fixture
def replay(emulate, radio, tmp_path):
    """Plays a recording that was made at `up` tenths of the rate, with its carrier moved."""
    assert emulate("--record", "air", size=200_000)["ok"]
    heard = np.fromfile(tmp_path / "air-destination.sigmf-data", np.complex64)
    heard -= heard.mean()  # the receiver's offset would not move with the carrier

    def run(up, hz, capture_rate):
        samples = scipy.signal.resample_poly(heard, up, 10, window=("kaiser", 9))
        samples *= np.exp(2j * np.pi * hz / (up * 2e5) * np.arange(len(samples)))
        samples.astype(np.complex64).tofile(tmp_path / "air.cf32")
        return radio("destination", "out", "--replay", "air.cf32", "--rate", 2e6,
                     "--capture-rate", capture_rate)

    return run


@pytest.mark.parametrize("up, taken_for", [(12, 2e6), (25, 2e6), (10, 2.048e6), (10, 4e6)])
def test_a_wrong_rate(replay, up, taken_for):
    factor = advised(replay(up, 0, taken_for), "rate",
                     r"same --rate.* --capture-rate is (\S+) times")
    assert replay(up, 0, taken_for * float(factor))["ok"]


@pytest.mark.parametrize("hz", [220e3, -400e3])
def test_a_wrong_carrier(replay, hz):
    khz = advised(replay(30, hz, 6e6), "carrier", r"carrier is about (\S+) kHz.* --freq")
    assert replay(30, hz - 1e3 * float(khz), 6e6)["ok"]


def test_noise_and_spurs_alone_get_no_advice(radio, tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.01, 2_000_000).view(complex)
    spur = 0.03 * np.exp(0.77j * np.arange(len(noise)))
    (noise + spur).astype(np.complex64).tofile(tmp_path / "air.cf32")
    assert radio("destination", "out", "--replay", "air.cf32", "--rate", 2e6)["advice"] == ""


def test_a_scenario_without_a_way_back(radio, tmp_path):
    (tmp_path / "in").write_bytes(b"hello")
    (tmp_path / "air").write_text("base: free-running\n")
    words = "emulate", "in", "out", "--adaptive", "--scenario", "air"
    line = re.search("format 1 .* begin the file with '(.*)'", radio(*words)["error"])[1]
    (tmp_path / "air").write_text(f"{line}\nbase: free-running\n")
    assert radio(*words)["ok"]
