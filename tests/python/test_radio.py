# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio commands, in the emulated air."""

import json
import math

import numpy as np
import pytest
from gnuradio import ldpcl

from support import command, facts, preset, random_bytes, refusal

DATA = random_bytes(250_000)
PACKET = 2040  # samples, in the emulated radios
FRAME = ldpcl.framer(preset("dprime-1000")).capacity()
PLANS = {number: ldpcl.radio_plan(preset("dprime-1000"), waveform=number) for number in (1, 2)}
PLAN = PLANS[2]
waveforms = pytest.mark.parametrize("waveform", PLANS)


def slot_at(plan, seconds):
    """The source starts after 10 ms, with 400 zeros."""
    return ((seconds - 0.01) * 2e6 - 400) / plan.slot_length


def blocks_in(plan, slots):
    """D + 24 idle slots go first, and in waveform 2 every 33rd is idle."""
    busy = [slot for slot in range(plan.delay + 24, max(slots) + 1)
            if plan.waveform == 1 or slot % 33]
    return {place * plan.slot_blocks + block for place, slot in enumerate(busy) if slot in slots
            for block in range(plan.slot_blocks)}


@pytest.fixture
def emulate(tmp_path):
    (tmp_path / "in").write_bytes(DATA)

    def run(scenario, *words, status=0):
        if ":" in scenario:
            (tmp_path / "air.yaml").write_text("{format: 2, " + scenario[1:])
            scenario = tmp_path / "air.yaml"
        report = facts("radio", "emulate", tmp_path / "in", tmp_path / "out", "--scenario",
                       scenario, *words, status=status)
        expected = bytearray(DATA)
        for first, end in report["lost_ranges"]:
            expected[first:end] = bytes(end - first)
        assert (tmp_path / "out").read_bytes() == expected
        return report

    return run


@waveforms
def test_the_nodes_measure_what_the_scenario_sets(emulate, waveform):
    nodes = emulate("{base: ideal, radios: {source: {ppm: 15}, relay: {ppm: -10}}}",
                    "--waveform", waveform)["nodes"]
    relay, destination = nodes["relay"], nodes["destination"]
    assert relay["source_snr_db"] == pytest.approx(28, abs=0.5)
    assert destination["source_snr_db"] == pytest.approx(14, abs=0.5)
    assert destination["relay_snr_db"] == pytest.approx(36, abs=0.7)
    assert relay["noise_dbfs"] == pytest.approx(-60, abs=0.5)
    for node, ppm in ((relay, 25), (destination, 15)):
        assert node["waveform"] == waveform
        assert node["carrier_offset_hz"] == pytest.approx(915 * ppm, abs=5)
        assert node["clock_offset_ppm"] == pytest.approx(ppm, abs=0.3)
    assert 8 * FRAME / 1000 >= 2.8


@pytest.mark.parametrize("scenario", ["shared-clock", "free-running"])
@pytest.mark.parametrize("seed, waveform", [(1, 2), (2, 2), (1, 1)])
def test_flawed_radios_carry_a_file(emulate, scenario, seed, waveform):
    report = emulate(scenario, "--seed", seed, "--waveform", waveform)
    assert report["nodes"]["relay"]["cancellation_db"] >= 30
    plan = PLANS[waveform]
    slots = math.floor(slot_at(plan, 0.01 + report["air_seconds"]) + 0.5) - plan.delay
    spare = len(blocks_in(plan, range(slots))) - report["nodes"]["source"]["blocks"]
    assert 0 <= spare < plan.slot_blocks


def test_a_seed_repeats(emulate):
    weak = "{base: free-running, links: {source-destination: {snr_db: 9.5}}}"
    first, second = (emulate(weak, status=1) for _ in range(2))
    assert first["lost_ranges"] == second["lost_ranges"]


def test_the_direct_link_serves_alone_only_if_strong(emulate):
    level = "{base: free-running, links: {source-destination: {snr_db: %d}}}"
    assert emulate(level % (14 + 4), "--no-relay", status=1)["lost_bytes"] > len(DATA) / 2
    deaf = level.replace("links: {", "links: {source-relay: {snr_db: 12}, ") % 26
    nodes = emulate(deaf)["nodes"]
    assert nodes["relay"]["blocks"] == 0 < nodes["relay"]["failed_blocks"]
    assert nodes["destination"]["direct_blocks"] == nodes["source"]["blocks"]


@pytest.mark.parametrize("words", [
    "--preset dprime-20000 --delay 4", "--preset trellis-1000 --delay 300",
    "--preset cube-5000 --split coset:2", "--preset paper-1000 --split whole",
    "--preset cube-1000 --split subset --burst-slots 1000"])
def test_other_plans_work(emulate, words):
    emulate("{base: ideal, radios: {all: {max_ppm: 2, latency_ms: 5}}, noise_dbfs: -80, links: {"
            "source-destination: {snr_db: 26}, relay-destination: {snr_db: 54}}}", *words.split())


@pytest.mark.parametrize("at, waveform", [(0.2, 2), (0.2037, 2), (0.2071, 2), (0.2037, 1)])
@pytest.mark.parametrize("radio, kind, ms, counter", [
    ("relay", "overflow", 4, "overflows"), ("destination", "overflow", 4, "overflows"),
    ("source", "underrun", 0.7, "underruns"), ("relay", "underrun", 0.7, "underruns"),
    ("source", "underrun", 20, "underruns"), ("relay", "underrun", 5, "underruns"),
    ("source", "late", 3, "late_packets"), ("relay", "late", 3, "late_packets")])
def test_a_fault_costs_the_slots_it_touches_and_the_words_that_lean_on_them(
        emulate, at, waveform, radio, kind, ms, counter):
    report = emulate(f"{{base: free-running, faults: [{{at: {at}, radio: {radio}, kind: {kind}, "
                     f"ms: {ms}}}]}}", "--waveform", waveform, status=1)
    assert report["nodes"][radio][counter] > 0

    # A relay's slot t holds the words of the source's slot t - D, and lies over its slot t.
    plan = PLANS[waveform]
    spill = 0 if kind == "overflow" else 2 * PACKET / 2e6  # a stall starts and ends on a packet
    touched = set(range(math.floor(slot_at(plan, at)),
                        math.ceil(slot_at(plan, at + ms / 1000 + spill))))
    leaning = {slot - plan.delay for slot in touched}
    spared = radio == "source" or (radio, kind) == ("relay", "overflow")
    lost = {first for a, b in report["lost_ranges"] for first in range(a // FRAME, b // FRAME)}
    assert lost <= blocks_in(plan, touched | (set() if spared else leaning))


@pytest.mark.parametrize("delay", [20, 60])
def test_the_relay_finds_its_loop_delay(emulate, delay):
    report = emulate("{base: ideal, links: {relay-relay: {snr_db: 38, delay: 90}, "
                     "relay-destination: {delay: 90}}}", "--delay", delay)
    assert report["nodes"]["relay"]["loop_delay"] == 90


@pytest.mark.parametrize("flaw", ["relay: {tx_image_dbc: -25}",
                                  "destination: {spurs: [{hz: 110e3, dbfs: -58}]}"])
def test_an_image_or_a_spur_that_would_drown_the_source_costs_nothing(emulate, flaw):
    emulate(f"{{base: free-running, radios: {{{flaw}}}}}")


def test_a_slow_host_needs_a_longer_delay(emulate):
    slow = "{base: free-running, radios: {relay: {latency_ms: 40}}}"
    assert emulate(slow, status=1)["nodes"]["relay"]["late_packets"] > 100
    emulate(slow, "--delay", 40)


def test_calibration_finds_the_loop_and_its_advice_works(emulate, tmp_path):
    far = ("{base: free-running, radios: {relay: {latency_ms: 30}}, links: {relay-relay: "
           "{delay: 46}, relay-destination: {delay: 50}}}")
    emulate(far, status=1)
    found = facts("radio", "calibrate", "--scenario", tmp_path / "air.yaml")
    assert 30 <= found["latency_ms"] <= 42
    assert found["source_snr_db"] == pytest.approx(28, abs=1.5)
    assert found["isolation_db"] == pytest.approx(-16.5 + 60 + 3.7 - 38, abs=2)
    advice = found["advice"]
    assert advice["loop_delay"] == 46 + 44 and abs(advice["most_tx_gain_change_db"]) <= 2
    emulate(far, "--delay", advice["delay"], "--loop-delay", 90, "--preset", advice["preset"])
    assert found["cancellation_db"] is None  # its D is too short to relay with
    there = facts("radio", "calibrate", "--scenario", "ideal", "--node", "destination")
    assert there["relay_snr_db"] == pytest.approx(36, abs=1)


@waveforms
@pytest.mark.parametrize("echo", [30, 52])
def test_calibration_tells_what_a_relay_will_cancel(emulate, tmp_path, waveform, echo):
    room = ("{base: free-running, radios: {all: {phase_noise_at_hz: 0}}, "
            "links: {relay-relay: {snr_db: %d}}}")
    (tmp_path / "air.yaml").write_text("{format: 2, " + room[1:] % echo)
    words = "--scenario", tmp_path / "air.yaml", "--waveform", waveform
    found = facts("radio", "calibrate", *words)
    assert found["waveform"] == waveform
    change = found["advice"]["most_tx_gain_change_db"]
    assert change <= 38 - echo + 2
    relay = emulate(room % (echo + min(change, 0)), "--waveform", waveform)["nodes"]["relay"]
    if echo < 38:
        # The relay joins wherever the probes left off, and may lose its first slot.
        assert change >= 38 - echo - 2 and found["failed_share"] < 0.01
        assert found["cancellation_db"] == pytest.approx(relay["cancellation_db"], abs=1.5)
    else:
        assert found["failed_share"] > 0.1


@waveforms
def test_calibration_at_the_destination_sets_levels_that_work(emulate, tmp_path, waveform):
    def room(source, relay):
        levels = {"source-relay": 32 + source, "source-destination": 7 + source,
                  "relay-destination": 24 + relay, "relay-relay": 22 + relay}
        links = {name: {"snr_db": snr} for name, snr in levels.items()}
        return f"{{base: free-running, links: {json.dumps(links)}}}"

    emulate(room(0, 0), "--waveform", waveform, status=1)
    advice = facts("radio", "calibrate", "--scenario", tmp_path / "air.yaml", "--node",
                   "destination", "--waveform", waveform)["advice"]
    emulate(room(advice["source_tx_gain_change_db"], advice["relay_tx_gain_change_db"]),
            "--waveform", waveform)


@pytest.fixture
def recording(emulate, tmp_path):
    emulate("free-running", "--record", tmp_path / "r")
    return tmp_path / "r-destination"


def test_a_relay_replays_a_recording_in_which_it_reported_other_levels(emulate, tmp_path):
    """Its reports are part of its echo. Another release measures others; so does added noise."""
    live = emulate("free-running", "--record", tmp_path / "r")["nodes"]["relay"]
    path = tmp_path / "r-relay.sigmf-data"
    heard = np.fromfile(path, np.float32)
    deviation = math.sqrt(0.3 * 10**(live["noise_dbfs"] / 10) / 2)
    heard += np.random.default_rng(1).normal(0, deviation, heard.shape).astype(np.float32)
    heard.tofile(path)
    again = facts("radio", "relay", "--replay", path)["nodes"]["relay"]
    assert 0.5 < live["source_snr_db"] - again["source_snr_db"] < 2
    assert (again["blocks"], again["failed_blocks"]) == (live["blocks"], 0)


def test_a_recording_replays_with_its_gaps(emulate, tmp_path):
    live = emulate("faults", "--record", tmp_path / "r", "--delay", 24, status=1)
    again = facts("radio", "relay", "--replay", tmp_path / "r-relay.sigmf-meta", status=1)
    for key in ("blocks", "overflows", "slots"):
        assert again["nodes"]["relay"][key] == live["nodes"]["relay"][key] > 0
    facts("radio", "destination", tmp_path / "again", "--replay", tmp_path / "r-destination",
          status=1)
    assert (tmp_path / "again").read_bytes() == (tmp_path / "out").read_bytes()


@pytest.mark.parametrize("words, cause", [
    ("--preset cube-5000", "the sender uses preset dprime-1000, and this node cube-5000"),
    ("--preset trellis-1000", "preset dprime-1000"), ("--delay 21", "delay 20")])
def test_a_mismatch_is_named(recording, tmp_path, words, cause):
    done = command("radio", "destination", tmp_path / "o", "--replay", recording, *words.split(),
                   status=1)
    assert cause in done.stdout and not (tmp_path / "o").read_bytes()


def test_a_receiver_follows_the_senders_split(recording, tmp_path):
    facts("radio", "destination", tmp_path / "o", "--replay", recording, "--split", "whole")
    assert (tmp_path / "o").read_bytes() == DATA


def replayed(recording, change):
    data = recording.with_suffix(".sigmf-data")
    change(np.fromfile(data, np.complex64)).astype(np.complex64).tofile(data)
    report = facts("radio", "destination", recording.with_name("o"), "--replay", recording,
                   status=1)
    got = recording.with_name("o").read_bytes()
    assert all(got[at:at + FRAME] in (DATA[at:at + FRAME], bytes(FRAME))
               for at in range(0, len(got), FRAME))
    return report


def test_joining_late_and_untagged_losses(recording):
    report = replayed(recording, lambda x: np.delete(x, np.r_[:300_001, 600_000:603_333]))
    (start, joined), *later = report["lost_ranges"]
    missed = blocks_in(PLAN, range(math.ceil(slot_at(PLAN, 300_001 / 2e6)) + 3))
    assert start == 0 and joined <= len(missed) * FRAME
    assert report["bytes"] == len(DATA)
    assert sum(b - a for a, b in later) <= 8 * PLAN.slot_blocks * FRAME


def test_dc_far_over_the_signal_costs_nothing(recording):
    data = recording.with_suffix(".sigmf-data")
    samples = np.fromfile(data, np.complex64)
    samples += np.where(np.arange(len(samples)) < 5000, 0.2, 0.03 - 0.1j)  # the gain is set
    samples.tofile(data)
    facts("radio", "destination", recording.with_name("o"), "--replay", recording)
    assert recording.with_name("o").read_bytes() == DATA


def test_wild_samples_cost_only_their_slots(recording):
    def spoil(x):
        x[[400_000, 500_000, 600_000, 700_000]] = np.nan, np.inf, 3e38, 9e4
        x[800_000:803_000] = np.nan
        return x

    report = replayed(recording, spoil)
    assert report["bytes"] == len(DATA) and report["lost_bytes"] <= 14 * PLAN.slot_blocks * FRAME


@pytest.mark.parametrize("level", [0, 0.1])
def test_noise_alone_yields_no_block(recording, level):
    noise = np.random.default_rng(1).standard_normal(8_000_000).view(complex)
    status = replayed(recording, lambda x: level * noise)["nodes"]["destination"]
    assert status["slots"] == status["blocks"] == 0 and not status["mismatch"]


@pytest.mark.parametrize("change, cause", [
    ({"core:datatype": "ru8"}, "not ru8"), ({"ldpcl:format": 2}, "a later gr-ldpcl"),
    ({"core:sample_rate": None}, "not SigMF")])
def test_bad_recordings_are_refused(tmp_path, change, cause):
    about = {"core:datatype": "cf32_le", "core:sample_rate": 2e6} | change
    (tmp_path / "r.sigmf-meta").write_text(json.dumps({"global": about}))
    assert cause in refusal("radio", "relay", "--replay", tmp_path / "r")
