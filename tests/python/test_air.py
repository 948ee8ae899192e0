# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulated air keeps gr-uhd's contract, and does to a tone what its scenario says."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ldpcl

from support import collect, feed, run

QUIET = "noise_dbfs: -140\nlinks: {source-destination: {snr_db: 127.1904, delay: %s}}\n"  # gain 1


def tag(offset, key, value=pmt.PMT_T):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value))


def burst(first, end, seconds):
    time = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))
    return [tag(first, "tx_sob"), tag(first, "tx_time", time), tag(end - 1, "tx_eob")]


@pytest.fixture
def carry(tmp_path):
    def through_air(text, samples, tags=lambda now: ()):
        (tmp_path / "air.yaml").write_text(text)
        air, top, reports = ldpcl.air(tmp_path / "air.yaml"), gr.top_block(), blocks.message_debug()
        sink = ldpcl.emulated_sink(air, "source")
        top.connect(feed(samples.astype(np.complex64), tags(air.time_now("source"))), sink)
        top.msg_connect(sink, "async_msgs", reports, "store")
        heard = collect(top, ldpcl.emulated_source(air, "destination"), "c")
        run(top)
        events = [str(pmt.car(pmt.dict_ref(pmt.cdr(reports.get_message(i)),
                                           pmt.intern("event_code"), pmt.PMT_NIL)))
                  for i in range(reports.num_messages())]
        return np.array(heard.data()), heard.tags(), events

    return through_air


def edges(heard):
    return np.flatnonzero(np.diff(abs(heard) > 0.1, prepend=False, append=False)).tolist()


def tone(frequency, amplitude=0.2, count=60_000):
    return amplitude * np.exp(2j * np.pi * frequency * np.arange(count))


def test_bursts_go_on_time_and_late_packets_are_dropped(carry):
    heard, _, events = carry(QUIET % 7, tone(0, count=5000), lambda now: [
        *burst(0, 2000, now + 0.001), *burst(2000, 4000, now + 0.0016),
        *burst(4000, 5000, now + 0.01)])
    assert edges(heard) == [2007, 4007, 3207 + 1024, 5207, 20007, 21007]
    assert events == ["time_error"] * 2


def test_an_underrun_shifts_the_rest_and_an_overflow_is_tagged(carry):
    heard, tags, events = carry(
        QUIET % 0 + "faults: [{at: 0.002, radio: source, kind: underrun, ms: 0.5},"
        " {at: 0.01, radio: destination, kind: overflow, ms: 1}]", tone(0))
    start, stop, resume, end = edges(heard)
    assert (resume - stop, end - start, events) == (1000, 60_000 + 1000 - 2000, ["underflow"])
    assert [(one.offset, str(one.key)) for one in tags] == [
        (at, key) for at in (0, 20_000) for key in ("rx_time", "rx_rate", "rx_freq")]
    before, after = (sum(pmt.to_python(one.value)) for one in tags[::3])
    assert after - before == pytest.approx(0.011)


def test_an_oscillator_moves_carrier_and_clock(carry):
    heard = carry(QUIET % 2.3 + "radios: {source: {ppm: 3}}", tone(0.23))[0][1000:59_000]
    ratio = heard / tone(0.23 * (1 + 3e-6) + 915 * 3 / 2e6, count=len(heard))
    assert abs(ratio.mean()) == pytest.approx(1, abs=0.002) and ratio.std() < 1e-3


def test_phase_noise_imbalance_and_compression_match_closed_forms(carry):
    def heard(flaw, signal):
        return carry(QUIET % 0 + f"radios: {{source: {{{flaw}}}}}", signal)[0][1000:59_000]

    jittery = heard("phase_noise_deg: 2", tone(0))
    assert np.degrees(np.angle(jittery / jittery.mean()).std()) == pytest.approx(2, rel=0.1)
    lines = abs(np.fft.fft(heard("iq_phase_deg: 4", tone(0.1))))
    assert lines[-5800] / lines[5800] == pytest.approx(np.tan(np.radians(2)), rel=0.01)
    assert abs(heard("saturation: 0.5", tone(0, 0.5))) == pytest.approx(0.5**1.5, rel=1e-3)
    assert len(set(np.round(abs(heard("bits: 2", tone(0.013, 0.4))), 2))) == 2


@pytest.mark.parametrize("text, cause", [
    ("", "empty"), ("links:\n  source-relay: {snr: 3}", "line 2: a key of source-relay"),
    ("noise_dbfs: 3", "line 1: noise_dbfs must be from -140 to 0"),
    ("base: ideal\n\nbase: ideal", "line 3: base is given twice"), ("format: 2", "format"),
    ("links: {source-relay: {delay: 1}}", "needs snr_db"), ("a: [1,\n", "line 2"),
    ("faults: [{at: 1}]", "a fault needs"), ("radios: {all: {bits: 1.5}}", "whole number"),
    ("links: {source-relay: {snr_db: 1, taps_db: []}}", "number of taps")])
def test_bad_scenarios_are_refused_by_line(tmp_path, text, cause):
    (tmp_path / "air.yaml").write_text(text)
    with pytest.raises(ValueError, match=cause):
        ldpcl.air(tmp_path / "air.yaml")
