# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios whose clock is set, whose carrier is far off, or whose I and Q are swapped."""

import json

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ldpcl

from air_rig import air_of, tag
from support import collect, feed, preset, random_bytes, run, until

PLAN = ldpcl.radio_plan(preset("dprime-1000"))
DATA = random_bytes(200_000)
GPS = 1_400_000_000
RADIOS = ("source", "relay", "destination")


def shifted(time, seconds):
    whole, fraction = pmt.to_python(time)
    more, fraction = divmod(fraction + seconds % 1, 1)
    return pmt.make_tuple(pmt.from_uint64(whole + int(seconds // 1 + more)),
                          pmt.from_double(fraction))


def swapped(hearing=True, sending=False):
    return [blocks.conjugate_cc()] * hearing, [blocks.conjugate_cc()] * sending


def transfer(air, fronts, link=None):
    """The nodes and the copy. `fronts` has the blocks before and after any node."""
    top = gr.top_block()
    if link:
        nodes = {name: ldpcl.link_end(link, name) for name in ("source", "destination")}
    else:
        nodes = {"source": ldpcl.radio_source(PLAN, continuous=False, idle_time=0),
                 "destination": ldpcl.radio_destination(PLAN)}
        nodes["source"].set_start_time(air.time_now("source") + 0.01)
    nodes["relay"] = ldpcl.radio_relay(link or PLAN)
    for name, node in nodes.items():
        before, after = fronts.get(name, ([], []))
        if link or name != "source":
            top.connect(ldpcl.emulated_source(air, name), *before, node)
        if link or name != "destination":
            top.connect(node, *after, ldpcl.emulated_sink(air, name))
    port = 1 if link else 0
    top.connect(feed(DATA), (nodes["source"], port))
    copy = collect(top, (nodes["destination"], port), "b")
    run(top)
    return nodes, bytes(copy.data())


def room(tmp_path, seed=1, **settings):
    return air_of(tmp_path, json.dumps({"format": 2, "base": "free-running"} | settings), seed=seed)


@pytest.mark.parametrize("seconds", [-500, -0.1, 0, 20, GPS])
def test_a_timeout_counts_the_samples_heard(seconds):
    start = pmt.make_tuple(pmt.from_uint64(600), pmt.from_double(0))
    tags = [tag(0, "rx_time", start), tag(200_000, "rx_time", shifted(start, 0.1 + seconds))]
    top, end = gr.top_block(), ldpcl.link_end(ldpcl.link_plan(timeout=0.5), "source")
    top.connect(feed(np.zeros(1_600_000, np.complex64), tags), end,
                blocks.null_sink(gr.sizeof_gr_complex))
    top.connect(blocks.null_source(1), (end, 1))
    run(top)
    assert "down for 0.5 s" in end.link()["failure"] and 0.5 < end.link()["seconds"] < 0.65


@pytest.mark.parametrize("step", [-500, GPS])
def test_a_paced_source_follows_its_clock(step):
    top, source, clock = gr.top_block(), ldpcl.radio_source(PLAN, packets=True), [1000.0]
    source.set_start_time(1000)
    source.set_clock(lambda: clock[0])
    sent = collect(top, source, "c")
    top.start()
    try:
        for now in (1000.1, 1000.1 + step, 1000.2 + step):
            clock[0] = now
            until(lambda: 0 < (source.end_time() or 0) - now < 0.1)
    finally:
        top.stop()
        top.wait()
    times = [sum(pmt.to_python(one.value)) for one in sent.tags() if str(one.key) == "tx_time"]
    assert times == pytest.approx([1000, 1000.1 + step], abs=0.02, rel=0)
    assert len(sent.data()) < 0.25 * PLAN.sample_rate


@pytest.mark.parametrize("link", [None, ldpcl.link_plan()], ids=["fixed", "adaptive"])
@pytest.mark.parametrize("ppm", [31, -31])
def test_carriers_150_khz_apart(tmp_path, link, ppm):
    flaws = {"max_ppm": 0, "phase_noise_deg": 0.4}
    air = room(tmp_path, carrier_hz=2.42e9, radios={
        "all": flaws, "source": {"ppm": ppm}, "relay": {"ppm": -ppm}, "destination": {"ppm": -ppm}})
    nodes, copy = transfer(air, {}, link)
    assert copy == DATA
    for name in ("relay", "destination"):
        assert nodes[name].status()["carrier_offset_hz"] == pytest.approx(4840 * ppm, abs=100)


@pytest.mark.parametrize("fronts, mirrored", [
    ({"destination": (True, False)}, {"destination"}), ({"relay": (True, False)}, {"relay"}),
    ({"relay": (True, True)}, {"relay"}), ({"relay": (False, True)}, set()),
    ({"source": (False, True)}, {"relay", "destination"})])
def test_swapped_i_and_q_at_a_fixed_rate(tmp_path, fronts, mirrored):
    air = room(tmp_path, radios={"source": {"ppm": 60}})
    nodes, copy = transfer(air, {name: swapped(*sides) for name, sides in fronts.items()})
    assert copy == DATA
    assert {name for name in RADIOS if nodes[name].status()["mirrored"]} == mirrored


@pytest.mark.parametrize("name", RADIOS)
def test_a_swapped_receiver_on_the_link(tmp_path, name):
    air = room(tmp_path, links={"source-destination": {"snr_db": -100}})
    nodes, copy = transfer(air, {name: swapped()}, ldpcl.link_plan())
    assert copy == DATA
    assert [one for one in RADIOS if nodes[one].status()["mirrored"]] == [name]


@pytest.mark.parametrize("period", [4, 8, 16])
def test_no_search_keeps_step_with_a_sender_that_takes_turns(period):
    """One slot in every period, at each place in it, after a silence that slows the search."""
    top, source = gr.top_block(), ldpcl.radio_source(PLAN, continuous=False)
    top.connect(feed(DATA[:100]), source)
    sent = collect(top, source, "c")
    run(top)
    length = PLAN.slot_length
    slot = np.array(sent.data(), np.complex64)[np.flatnonzero(sent.data())[0]:][:length]
    turns = np.tile(np.pad(slot, (0, (period - 1) * length)), 48)
    for delay in range(0, 4 * length, length // 2):
        top, receiver = gr.top_block(), ldpcl.radio_receiver(PLAN)
        top.connect(blocks.vector_source_c(np.pad(turns, (100 * length + delay, 0))), receiver,
                    blocks.null_sink(4))
        run(top)
        assert receiver.status()["slots"] > 0, delay
