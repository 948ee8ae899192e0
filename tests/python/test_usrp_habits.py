# SPDX-License-Identifier: GPL-3.0-or-later
"""What USRPs do beyond their flaws: its model in the air, and the nodes' answer to it."""

import numpy as np
import pmt
import pytest
from gnuradio import gr, ldpcl

from air_rig import QUIET, air_of, burst, edges, through, tone
from support import collect, feed, preset, random_bytes, refusal, run


def cable(folder, radios, faults="", rate=2e6):
    return air_of(folder, f"format: 3\n{QUIET % 0}radios: {{{radios}}}\nfaults: [{faults}]", rate)


def timed(count):
    return lambda now: burst(0, count, now + 0.001)


@pytest.mark.parametrize("device, clock, rate, cics", [
    ("x310", 125e6, 2.5e6, (25, 25)), ("x310", 125e6, 3.125e6, (10, 5)),
    ("x310", 125e6, 1e6, (125, 125)), ("b210", 32e6, 2e6, (4, 4)), ("b210", 8e6, 2e6, (1, 1))])
@pytest.mark.parametrize("frequency", [0.1, -0.37])
def test_the_band_droops_as_two_cic_filters_do(tmp_path, device, clock, rate, cics, frequency):
    air = cable(tmp_path, f"all: {{device: {device}, master_clock_hz: {clock}}}", rate=rate)
    heard = through(air, tone(frequency, count=6000))[0][1000:5000]
    own = frequency * rate / clock
    expected = sum(80 * np.log10(np.sinc(own * cic) / np.sinc(own)) for cic in cics)
    assert 20 * np.log10(abs(heard).mean() / 0.2) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("device, radio, kind, jumps", [
    ("b210", "source", "underrun", True), ("x310", "source", "underrun", False),
    ("b210", "destination", "overflow", True), ("x310", "destination", "overflow", True)])
@pytest.mark.parametrize("offset", [0, 3e6])
def test_a_digital_mixer_restarts_its_phase(tmp_path, device, radio, kind, jumps, offset):
    """RFNoC drops late packets behind its mixer, which therefore runs on."""
    air = cable(tmp_path, f"all: {{device: {device}, lo_offset_hz: {offset}}}",
                f"{{at: 0.01, radio: {radio}, kind: {kind}, ms: 1}}")
    heard, tags, _ = through(air, tone(0), timed(60_000))
    assert (abs(np.angle(heard[40_000] / heard[10_000])) > 0.01) == (jumps and offset != 0)
    places = [sum(pmt.to_python(tag.value)) * 2e6 for tag in tags if str(tag.key) == "rx_time"]
    if kind == "overflow":  # off the old grid
        assert 0.001 < (places[1] - places[0]) % 1 < 0.999


def test_rfnoc_closes_up_after_a_lost_packet(tmp_path):
    air = cable(tmp_path, "all: {device: x310}", "{at: 0.01, radio: source, kind: lost, ms: 0.1}")
    heard, _, events = through(air, tone(0), timed(60_000))
    assert edges(heard) == [2000, 62_000 - 512] and events == ["seq_error"]


@pytest.mark.parametrize("one, expected", [("true", [0, 2000, 3000, 9000]), ("false", [0, 9000])])
def test_one_antenna_is_deaf_during_a_burst_of_zeros(tmp_path, one, expected):
    air, top = cable(tmp_path, f"destination: {{one_antenna: {one}}}"), gr.top_block()
    zeros = feed(np.zeros(1000, np.complex64), burst(0, 1000, air.time_now("destination") + 0.001))
    top.connect(feed(np.full(9000, 0.2, np.complex64)), ldpcl.emulated_sink(air, "source"))
    top.connect(zeros, ldpcl.emulated_sink(air, "destination"))
    listener = gr.top_block()
    heard = collect(listener, ldpcl.emulated_source(air, "destination"), "c")
    listener.start()
    run(top)
    listener.wait()
    assert edges(np.array(heard.data())) == expected


def test_calibrate_hears_every_probe_that_is_in_time_on_rfnoc(radio):
    assert 10 < radio("calibrate", "--scenario", "rfnoc")["latency_ms"] < 14


def test_an_rfnoc_relay_is_on_time_again_after_a_lost_packet(emulate):
    report = emulate(size=600_000, base="rfnoc",
                     faults=[{"at": 0.3, "radio": "relay", "kind": "lost", "ms": 0.5}])
    assert report["nodes"]["relay"]["lost_packets"] == 1 and 0 < report["lost_bytes"] < 50_000


@pytest.mark.parametrize("timed_report, bursts", [(False, 2), (True, 1)])
def test_only_rfnocs_report_of_a_lost_packet_opens_a_burst(timed_report, bursts):
    source, top = ldpcl.radio_transmitter(ldpcl.radio_plan(preset("dprime-1000"))), gr.top_block()
    about = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"),
                         pmt.list1(pmt.intern("seq_error")))
    if timed_report:
        about = pmt.dict_add(about, pmt.intern("time_spec"), pmt.to_pmt((1, 0.5)))

    class Reporter(gr.sync_block):
        def work(self, inputs, outputs):
            if self.nitems_read(0) == 0:
                source.to_basic_block()._post(pmt.intern("async_msgs"),
                                              pmt.cons(pmt.intern("uhd_async_msg"), about))
            return len(inputs[0])

    reporter = Reporter("reporter", [np.complex64], None)
    source.set_start_time(1)
    top.connect(feed(np.zeros(300_000, np.int32)), source, reporter)
    sink = collect(top, source, "c")
    run(top)
    assert [str(tag.key) for tag in sink.tags()].count("tx_sob") == bursts


def test_ends_with_one_antenna_lose_a_slot_in_each_turn_and_no_more(emulate):
    one = {"one_antenna": True, "settling_us": 30}
    two, single = (emulate("--adaptive", size=1_000_000, format=3, radios=radios)
                   for radios in ({}, {"source": one, "destination": one}))
    assert single["ok"] and 0.85 < single["goodput"] / two["goodput"] < 1


@pytest.mark.parametrize("name, line", [
    ("relay", "emulate in out"), ("relay", "calibrate"), ("source", "exchange in in out out2")])
def test_a_node_that_must_be_full_duplex_refuses_one_antenna(tmp_path, name, line):
    (tmp_path / "in").write_bytes(random_bytes(10))
    (tmp_path / "air").write_text(
        f"format: 3\nbase: two-way\nradios: {{{name}: {{one_antenna: true}}}}")
    assert "cannot have one antenna" in refusal("radio", *line.split(), "--scenario", "air",
                                                cwd=tmp_path)
