# SPDX-License-Identifier: GPL-3.0-or-later
"""What the single radio blocks say of wrong ports, wrong samples and a short lag."""

import numpy as np
import pytest
from gnuradio import blocks, gr, ldpcl

from port_rig import ABSENT, BOOK, PLAN, Heard, Radios, links, noise
from support import feed, preset, run

LEVELS = links(25, 20, 30)


def port(role, plan=PLAN):
    return ldpcl.radio_port(plan, role)


def said(capfd):
    return "".join(capfd.readouterr())


@pytest.mark.parametrize("make, cause", [
    (lambda: port("jammer"), "role must be one of source, relay, destination"),
    (lambda: ldpcl.radio_port(PLAN, "source", 3), "only a relay has a loop delay"),
    (lambda: ldpcl.radio_port(PLAN, "relay", -1), "the loop delay must be"),
    (lambda: ldpcl.radio_modulator(None), "the port is missing"),
    (lambda: ldpcl.radio_modulator(port("destination")), "a destination sends nothing"),
    (lambda: ldpcl.radio_synchroniser(port("source")), "a source hears nothing"),
    (lambda: ldpcl.radio_demodulator(port("source"), "relay"), "a source hears nothing"),
    (lambda: ldpcl.radio_demodulator(port("relay"), "relay"), "the relay's own signal"),
    (lambda: ldpcl.radio_canceller(port("relay"), "relay"), "the relay's own signal"),
    (lambda: ldpcl.radio_canceller(port("destination"), "destination"), "sender must be one of"),
    (lambda: ldpcl.radio_modulator(port("relay")).set_start_time(1), "no start time")])
def test_a_wrong_role_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("other", [
    port("relay"), port("destination", ldpcl.radio_plan(BOOK, delay=30)),
    port("destination", ldpcl.radio_plan(preset("cube-1000")))], ids=["role", "delay", "codebook"])
@pytest.mark.parametrize("kind", ["radio_demodulator", "radio_canceller"])
def test_slots_of_another_port_are_refused(tmp_path, capfd, other, kind):
    radios, block = Radios(tmp_path, links=LEVELS), getattr(ldpcl, kind)(other, "source")
    radios.source(noise(30))
    sink = blocks.null_sink(block.output_signature().sizeof_stream_item(0))
    radios.top.connect(radios.listen("destination")[1], block, sink)
    if kind == "radio_canceller":
        radios.top.connect(feed(noise(30)), (block, 1))
    radios.run()
    assert said(capfd).count("do not come from a port of its own plan and role") == 1
    assert sink.nitems_read(0) == 0


@pytest.mark.parametrize("theirs, cause", [
    ({"delay": 30}, "the sender uses delay 30, and this node 20"),
    ({"waveform": 1}, "the sender uses waveform 1, and this node 2")])
def test_a_sender_of_another_plan_is_named(tmp_path, capfd, theirs, cause):
    radios = Radios(tmp_path, links=LEVELS)
    radios.source(noise(30), ldpcl.radio_plan(BOOK, **theirs))
    heard = radios.hear("destination", "source")
    radios.run()
    assert said(capfd).count(cause) == 1 and radios.synchroniser.status()["mismatch"] == cause
    assert not heard.sinks[0].data()


def test_a_relays_modulator_needs_the_port_that_listens(tmp_path, capfd):
    radios = Radios(tmp_path, links=LEVELS)
    radios.source(noise(30))
    heard = radios.hear("relay", "source")
    radios.top.connect(heard.block, radios.send(ldpcl.radio_modulator(port("relay")), "relay"))
    radios.run()
    assert said(capfd).count("its port needs a radio_synchroniser") == 1


def test_a_relays_port_has_one_block_of_each_kind(capfd):
    top, shared = gr.top_block(), port("relay")
    for _ in range(2):
        top.connect(blocks.null_source(8), ldpcl.radio_synchroniser(shared),
                    blocks.null_sink(shared.slot_size))
        top.connect(blocks.null_source(4), ldpcl.radio_modulator(shared), blocks.null_sink(8))
    run(top)
    log = said(capfd)
    assert "only one radio_synchroniser" in log and "only one radio_modulator" in log


@pytest.mark.parametrize("wild", [np.nan, np.inf, 1e30])
def test_a_wild_block_is_left_empty_and_harms_no_other(tmp_path, capfd, wild):
    radios, clean = Radios(tmp_path, links=LEVELS), [noise(120), noise(120, 1)]
    clean[1][:60] = 0
    source, relay, known = (one.copy() for one in (*clean, clean[1]))
    source[[4, 9], 7] = relay[70, 0] = known[100, 999] = wild
    radios.source(source)
    radios.talking_relay(relay)
    own, slots = radios.listen("destination")
    rest = ldpcl.radio_canceller(own, "relay")
    radios.top.connect(slots, rest)
    radios.top.connect(feed(known), (rest, 1))
    heard = Heard(radios.top, rest, own, "source")
    radios.run()
    found, errors, variances = heard.against(clean[0])
    assert np.flatnonzero(~found).tolist() == [4, 9]
    assert np.flatnonzero(found & (errors > 0.1)).tolist() == [100] and variances[100] > 5
    log = said(capfd)
    assert log.count("holds a NaN") == 3 and all(f"block {k} " in log for k in (4, 70, 100))


def test_a_stream_that_ends_within_a_block_is_told(tmp_path, capfd):
    radios, sent = Radios(tmp_path, links=LEVELS), noise(101)
    radios.source(sent.ravel()[:-1])
    radios.talking_relay(np.zeros(70_002, np.float32))
    own, slots = radios.listen("destination")
    rest = ldpcl.radio_canceller(own, "source")
    radios.top.connect(slots, rest)
    radios.top.connect(feed(sent.ravel()[:40_003]), (rest, 1))
    heard = Heard(radios.top, rest, own, "source")
    radios.run()
    assert np.flatnonzero(heard.against(sent)[0]).tolist() == list(range(40, 100))
    log = said(capfd)
    assert [log.count(f"ended {left} items into a block") for left in (999, 2, 3)] == [1, 1, 1]


def test_too_much_power_is_told(tmp_path, capfd):
    radios = Radios(tmp_path, links=LEVELS)
    radios.source(3 * noise(30))
    radios.hear("destination", "source")
    radios.run()
    assert said(capfd).count("should have 1") == 1


@pytest.mark.parametrize("delay, lag, reports, cause", [
    (20, 0, False, "come after their time on the air"),
    (20, 45, False, "by only 45 blocks"),
    (2, None, True, "D = 2 slots is only 2.8 ms"),
    (2, None, False, "too short for its host's latency")])
def test_a_short_lag_is_told(tmp_path, capfd, delay, lag, reports, cause):
    radios = Radios(tmp_path, ldpcl.radio_plan(BOOK, delay=delay), links=links(25, ABSENT, 25))
    radios.source(noise(300))
    if reports:
        radios.send = lambda node, role: node
    radios.amplifying_relay(lag=lag)
    if reports:
        sink = ldpcl.emulated_sink(radios.air, "relay")
        radios.top.connect(radios.modulator, sink)
        radios.top.msg_connect(sink, "async_msgs", radios.modulator, "async_msgs")
    radios.hear("destination", "relay")
    radios.run()
    log = said(capfd)
    assert log.count(cause) == log.count("warning") == 1


def test_a_relay_answers_a_recording_in_full(tmp_path, capfd):
    radios = Radios(tmp_path, links=LEVELS)
    radios.source(noise(900))
    tape = blocks.vector_sink_c()
    radios.top.connect(ldpcl.emulated_source(radios.air, "relay"), tape)
    radios.run()
    top, own = gr.top_block(), port("relay")
    modem = ldpcl.radio_modulator(own)
    top.connect(blocks.vector_source_c(tape.data()), ldpcl.radio_synchroniser(own),
                ldpcl.radio_demodulator(own, "source"), ldpcl.scheduler(BOOK, "relay", own.lag),
                modem, blocks.null_sink(8))
    run(top)
    assert modem.status()["blocks"] == 900 and modem.status()["ended"] and not said(capfd)
