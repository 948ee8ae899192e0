# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulated air keeps gr-uhd's contract, and does to a tone what its scenario says."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ldpcl

from air_rig import QUIET, RATE, air_of, burst, edges, through, tone
from support import PATIENCE, ROOT, collect, feed, finish, run

FORMAT_2 = "format: 2\n" + QUIET % 0


@pytest.fixture
def carry(tmp_path):
    return lambda text, *more: through(air_of(tmp_path, text), *more)


def timed(count):
    return lambda now: burst(0, count, now + 0.001)


def db(amplitude):
    return 20 * np.log10(abs(amplitude))


def line(heard, frequency):
    return np.mean(heard * tone(-frequency, 1, len(heard)))


def test_bursts_go_on_time_and_late_packets_are_dropped(carry):
    heard, _, events = carry(QUIET % 7, tone(0, count=5000), lambda now: [
        *burst(0, 2000, now + 0.001), *burst(2000, 4000, now + 0.0016),
        *burst(4000, 5000, now + 0.01)])
    assert edges(heard) == [2007, 4007, 3207 + 1024, 5207, 20007, 21007]
    assert events == ["time_error"] * 2


def test_an_underrun_shifts_an_untimed_burst_and_an_overflow_is_tagged(carry):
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


@pytest.mark.parametrize("kind", ["underrun", "late"])
def test_a_stall_leaves_a_hole_in_a_timed_burst(carry, kind):
    signal = tone(0.01, count=20_000)
    heard, _, events = carry(
        QUIET % 0 + f"faults: [{{at: 0.002, radio: source, kind: {kind}, ms: 0.5}}]",
        signal, timed(20_000))
    assert edges(heard) == [2000, 4048, 4048 + 1024, 22_000]  # whole packets
    assert events == ["underflow", "time_error", "time_error"]
    assert heard[6000:22_000] / signal[4000:] == pytest.approx(heard[2000] / signal[0], abs=1e-3)


def test_lost_packets_are_reported_and_only_a_timed_burst_keeps_their_place(carry):
    text = FORMAT_2 + ("radios: {all: {packet_samples: 1000}}\n"
                       "faults: [{at: 0.002, radio: source, kind: lost, ms: 0.7}]")
    heard, _, events = carry(text, tone(0, count=9000), timed(9000))
    assert (edges(heard), events) == ([2000, 4000, 6000, 11_000], ["seq_error"])
    heard, _, events = carry(text, tone(0, count=9000))
    assert (edges(heard), events) == ([0, 7000], ["seq_error"])


def test_filters_delay_a_burst_and_keep_its_tail_for_the_next(carry):
    signal = np.concatenate([tone(0, count=1000), np.zeros(100)])
    heard = carry(FORMAT_2 + "radios: {all: {tx_delay: 22, rx_delay: 9}}", signal, lambda now: [
        *burst(0, 1000, now + 0.001), *burst(1000, 1100, now + 0.002)])[0]
    assert edges(heard) == [2031, 3009, 4009, 4031]


def test_each_burst_settles(carry):
    heard = carry(FORMAT_2 + "radios: {all: {settling_us: 10}}", tone(0, count=2000), lambda now: [
        *burst(0, 1000, now + 0.001), *burst(1000, 2000, now + 0.0015)])[0]
    rise = 0.2 * (1 - np.exp(-np.arange(1000) / 20))
    assert abs(heard[2000:4000]) == pytest.approx(np.tile(rise, 2), abs=1e-4)


@pytest.mark.parametrize("fraction", [0.3, -0.45])
def test_a_burst_leaves_between_samples(carry, fraction):
    on_grid, off_grid = (
        carry(QUIET % 0, tone(0.2, count=9000),
              lambda now: burst(0, 9000, now + (2000 + shift) / RATE))[0][2020:10_980]
        for shift in (0, fraction))
    assert off_grid / on_grid == pytest.approx(np.exp(-2j * np.pi * 0.2 * fraction), abs=1e-3)


def test_a_restart_is_late_and_off_the_grid_and_its_tag_says_so(carry):
    heard, tags, _ = carry(
        FORMAT_2 + "radios: {all: {restart_ms: 50}}\n"
        "faults: [{at: 0.005, radio: destination, kind: overflow, ms: 1}]",
        tone(0.2, count=130_000))
    (whole, part), (later_whole, later_part) = (pmt.to_python(one.value) for one in tags[::3])
    place = (later_whole - whole + later_part - part) * RATE
    assert tags[3].offset == 10_000 and 112_000.01 < place < 112_000.99
    assert heard[10_000] / heard[5000] == pytest.approx(
        np.exp(2j * np.pi * 0.2 * (place - 5000)), abs=1e-3)


@pytest.mark.parametrize("offset", [0, 0.15, 0.7])
def test_dc_leakage_and_image_follow_the_lo_and_spurs_do_not(carry, offset):
    def heard(flaws):
        text = FORMAT_2 + f"radios: {{{flaws}, lo_offset_hz: {offset * RATE}}}}}"
        return carry(text, tone(0.1), timed(60_000))[0]

    sent = heard("source: {leakage_dbfs: -40, tx_image_dbc: -35")
    taken = heard("destination: {dc_dbfs: -30, spurs: [{hz: -5e5, dbfs: -50}]")
    levels = [db(line(taken[:2000], offset)), db(line(sent[3000:53_000], offset)),
              db(line(sent[3000:53_000], 2 * offset - 0.1) / 0.2)]
    assert levels == pytest.approx([-30, -40, -35], abs=0.05) if offset < 0.5 else max(levels) < -80
    assert db(line(taken[:2000], -0.25)) == pytest.approx(-50, abs=0.05)
    assert abs(sent[:1900]).max() < 1e-5  # nothing leaks between bursts


@pytest.mark.parametrize("separate, degrees", [("true", 2**0.5), ("false", 0)])
def test_only_one_synthesiser_cancels_its_own_phase_noise(tmp_path, separate, degrees):
    air = air_of(tmp_path, FORMAT_2.replace("destination", "source") + (
        "carrier_hz: 1e9\nradios: {all: {phase_noise_deg: 4, phase_noise_at_hz: 4e9, rx_delay: 22, "
        f"phase_noise_hz: 5e4, separate_synthesisers: {separate}}}}}"))
    echo = through(air, tone(0), listener="source")[0][1000:59_000]
    assert np.degrees(np.angle(echo / echo.mean()).std()) == pytest.approx(degrees, abs=0.05)


def test_wander_has_a_flat_allan_deviation_and_a_shared_reference_hides_it(tmp_path):
    def seconds_ahead(radios):
        air = air_of(tmp_path, FORMAT_2 + f"carrier_hz: 1e8\nradios: {{{radios}}}", rate=1e5)
        heard = through(air, tone(0, count=2_000_000))[0][1000:1_999_000:100]
        return np.unwrap(np.angle(heard)) / (2 * np.pi * 1e8)

    ahead = seconds_ahead("source: {wander_ppb: 5}")
    for ms in (60, 250):
        allan = np.sqrt(np.mean(np.diff(ahead[::ms], 2) ** 2) / 2) / (ms / 1000)
        assert allan == pytest.approx(5e-9, rel=0.25)
    assert np.ptp(seconds_ahead("all: {wander_ppb: 5, shared_reference: true}")) < 1e-12


def test_wander_moves_the_clock_with_the_carrier(tmp_path):
    def phases(carrier_hz, frequency):
        air = air_of(tmp_path, FORMAT_2 + f"carrier_hz: {carrier_hz}\n"
                     "radios: {source: {wander_ppb: 1000}}")
        signal = tone(frequency, count=200_000)
        ratio = through(air, signal)[0][1000:199_000] / signal[1000:199_000]
        return np.unwrap(np.angle(ratio / ratio[0]))

    by_carrier = phases(0.2 * RATE, 0)
    assert np.ptp(by_carrier) > 0.02
    assert phases(0, 0.2) == pytest.approx(by_carrier, abs=2e-3)


@pytest.mark.parametrize("waits", [True, False])
def test_a_closed_radio_drops_what_it_holds(tmp_path, waits):
    air = air_of(tmp_path, FORMAT_2 + "radios: {all: {buffer_samples: 100000}}")
    sending, listening = gr.top_block(), gr.top_block()
    heard = collect(listening, ldpcl.emulated_source(air, "destination"), "c")
    sending.connect(feed(tone(0).astype(np.complex64)), ldpcl.emulated_sink(air, "source"))
    start = air.time_now("source")
    sending.run()  # the air waits for its listener, so all is still in the buffer
    assert not air.wait_until("source", start + 0.03, timeout=0)
    if waits:
        listening.start()
        assert air.wait_until("source", start + 0.03, timeout=PATIENCE)
    del sending
    if not waits:
        listening.start()
    finish(listening)
    assert edges(np.array(heard.data())) == ([0, 60_000] if waits else [])


def test_a_full_buffer_blocks_the_sink(tmp_path):
    air = air_of(tmp_path, FORMAT_2 + "radios: {all: {buffer_samples: 20000}}")
    top, start = gr.top_block(), air.time_now("source")
    top.connect(feed(tone(0).astype(np.complex64)), ldpcl.emulated_sink(air, "source"))
    run(top)
    assert (air.time_now("source") - start) * RATE == pytest.approx(41_000, abs=1100)
    assert air.wait_until("source", start + 0.03) and air.time_now("source") >= start + 0.03


def test_a_host_that_cannot_write_overflows_and_the_air_goes_on(tmp_path):
    air, top = air_of(tmp_path, FORMAT_2 + "radios: {all: {buffer_samples: 8192}}"), gr.top_block()
    source, sum_ = ldpcl.emulated_source(air, "relay"), blocks.add_cc()
    far_ahead = burst(0, 1, air.time_now("relay") + 0.4)[:2]
    top.connect(source, sum_, ldpcl.emulated_sink(air, "relay"))
    top.connect(feed(np.zeros(400_000, np.complex64), far_ahead), (sum_, 1))
    heard = collect(top, source, "c")
    run(top)
    times = [sum(pmt.to_python(one.value)) for one in heard.tags() if str(one.key) == "rx_time"]
    assert times[1] - times[0] >= 0.4


def test_answers_that_outlast_the_air_do_not_block_its_end(tmp_path):
    air, top = air_of(tmp_path, FORMAT_2 + "radios: {all: {buffer_samples: 8192}}"), gr.top_block()
    top.connect(feed(tone(0, count=5000).astype(np.complex64)), ldpcl.emulated_sink(air, "source"))
    top.connect(ldpcl.emulated_source(air, "relay"), blocks.repeat(gr.sizeof_gr_complex, 4),
                ldpcl.emulated_sink(air, "relay"))
    heard = collect(top, ldpcl.emulated_source(air, "destination"), "c")
    run(top)
    assert edges(np.array(heard.data())) == [0, 5000]


@pytest.mark.parametrize("name, delay", [("scenario-1.yaml", 9), ("scenario-2.yaml", 9 + 2 * 22),
                                         ("scenario-3.yaml", 9 + 2 * 17),
                                         ("scenario-4.yaml", 9 + 2 * 17),
                                         ("scenario-5.yaml", 9 + 2 * 17)])
def test_stored_scenarios_keep_their_meaning(name, delay):
    """They differ in their format, and so in what their base is."""
    pulse = np.zeros(4000)
    pulse[1000] = 0.5
    heard = through(ldpcl.air(ROOT / "tests/stored" / name), pulse)[0]
    assert abs(heard).argmax() == 1000 + delay
    assert (db(heard[2000:3000].mean()) > -45) == (name != "scenario-1.yaml")  # DC


@pytest.mark.parametrize("text, cause", [
    ("", "empty"), ("links:\n  source-relay: {snr: 3}", "line 2: a key of source-relay"),
    ("noise_dbfs: 3", "line 1: noise_dbfs must be from -140 to 0"),
    ("base: ideal\n\nbase: ideal", "line 3: base is given twice"), ("format: 6", "format"),
    ("links: {source-relay: {delay: 1}}", "needs snr_db"), ("a: [1,\n", "line 2"),
    ("faults: [{at: 1}]", "a fault needs"), ("radios: {all: {bits: 1.5}}", "whole number"),
    ("links: {source-relay: {snr_db: 1, taps_db: []}}", "number of taps"),
    ("\nradios: {all: {tx_delay: 3}}", "line 2: .* needs 'format: 2'"),
    ("format: 2\nradios: {all: {device: x310}}", "line 2: .* needs 'format: 3'"),
    ("format: 3\nradios: {all: {master_clock_hz: 125e6}}", "must divide master_clock_hz"),
    ("format: 4\nlinks: {source-relay: {snr_band_db: 3}}", "line 2: .* needs 'format: 5'"),
    ("format: 5\nlinks: {source-relay: {snr_band_db: 3, snr_db: 3}}", "both .* give one"),
    ("format: 1\nbase: walking", "needs 'format: 2'"),
    *[("format: 2\nradios: {all: {%s}}" % text, cause) for text, cause in [
        ("shared_reference: 1", "false, true"), ("spurs: [{hz: 1}]", "a spur needs"),
        ("buffer_samples: 100", "buffer_samples"), ("tx_delay: x", "whole number"),
        ("phase_noise_deg: 1, phase_noise_at_hz: 1e6", "phase noise at this carrier")]],
    *[("format: 2\nlinks: {relay-source: {snr_db: 1, %s}}" % text, cause) for text, cause in [
        ("fading: rayleigh", "needs doppler_hz"), ("doppler_hz: 1", "needs fading"),
        ("profile: epa, fading: rice", "needs k_db"), ("taps_ns: [0, 1]", "taps_ns has 2"),
        ("taps_ns: [1e6]", "taps_ns at this"), ("profile: etu, doppler_hz: 1e5", "doppler_hz at"),
        ("levels: [{at: 1, db: 0}, {at: 1, db: 3}]", "must rise")]]])
def test_bad_scenarios_are_refused_by_line(tmp_path, text, cause):
    (tmp_path / "air.yaml").write_text(text)
    with pytest.raises(ValueError, match=cause):
        ldpcl.air(tmp_path / "air.yaml")
