# SPDX-License-Identifier: GPL-3.0-or-later
"""The host's side of a USRP, with the real gr-uhd: tuning, refusals, buffers and the final wait."""

import numpy as np
import pytest
from gnuradio import ldpcl
from gnuradio.ldpcl._radio import station, usrp

from lab import both_devices, opened, output, report, with_soapy
from support import preset, random_bytes, through

# The source is a B210, the relay an X310, and the destination has an N310's clock.
MIXED = {"relay": {"device": "x310"}, "destination": {"device": "x310", "master_clock_hz": 125e6}}

FLAWED = """
class Flawed:
    "A real block, some of whose methods misbehave."
    def __init__(self, block, **methods):
        self.__dict__.update(methods, block=block)
    def __getattr__(self, name):
        return getattr(self.block, name)

from gnuradio.ldpcl._radio import usrp as host
host.LOCK_SECONDS = host.STANDSTILL_SECONDS = 0.1
sink = usrp("sink")
"""


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    with opened(tmp_path_factory.mktemp("lab")) as lab:
        lab.serve(radios=MIXED)
        lab.fill("in", 2000)
        yield lab


@pytest.mark.parametrize("radio, line, cause", [
    ("destination", "destination out", "the nearest is 1984126.984"),
    ("source", "source in --freq 7e9", "cannot tune to 7000 MHz: its range is 34 to 6016 MHz"),
    ("source", "source in --tx-gain 90", "no transmit gain of 90 dB: its range is 0 to 89.75 dB"),
    ("relay", "relay --tx-gain 40", "no transmit gain of 40 dB: its range is 0 to 31.5 dB"),
    ("relay", "relay --rx-gain -1", "no receive gain of -1 dB: its range is 0 to 37.5 dB"),
    ("source", "source in --lo-offset 16e6", "allow 15.24 MHz either way"),
    ("source", "source in --tx-lo-offset=-17e6", "an LO offset of -17 MHz"),
    ("source", "source in --tx-antenna RX2", "no transmit antenna 'RX2', only TX/RX"),
    ("source", "source in --clock-source atomic", "no clock source 'atomic'"),
    ("source", "source in --args type=ldpcl,radio=sink", "needs radio=source, relay or"),
    ("source", "source in --args type=ldpcl,send_frame_size=big", "must be a number of bytes"),
    *[("relay", f"{line} --rx-antenna TX/RX", "cannot have one antenna") for line in (
        "relay", "relay --adaptive", "calibrate", "terminal in out --end source")],
    *[pytest.param(radio, f"{radio} {words} --soapy driver=uhd", cause, marks=with_soapy)
      for radio, words, cause in (("source", "in --tx-gain 90", "no gain of 90 dB"),
                                  ("source", "in --freq 7e9", "cannot tune to 7000 MHz"),
                                  ("destination", "out", "the nearest is 1984126.984"))],
    ("source", "source in --soapy type=ldpcl", "needs a driver"),
    *[("relay", f"{line} --soapy driver=uhd", "gr-soapy cannot send at a given time")
      for line in ("relay", "source in --adaptive", "calibrate")]])
def test_what_the_radio_would_change_or_cannot_do_gets_one_line(mixed, radio, line, cause):
    warned = output(mixed.command(radio, line), 2)[1]
    own = [one for one in warned.splitlines() if one.startswith("ldpcl: ")]
    assert len(own) == 1 and cause in own[0]
    assert warned.count("\n") == 1 or "does not support the requested" in warned  # UHD's own


def test_a_radio_that_does_not_obey_is_refused(mixed):
    lo, gain, unlocked, slow, polls = mixed.ask(FLAWED + """
tune = lambda **flaws: refusal(ldpcl.usrp_tune, Flawed(sink, **flaws), 2e6, 915e6, 9)
stuck = sink.set_center_freq(1e9, 0)
answer = [tune(set_center_freq=lambda *_: stuck), tune(set_gain=lambda *_: None)]
unlocked = sink.get_mboard_sensor("ref_locked", 0)
sink.set_clock_source("external", 0)
readings = [sink.get_mboard_sensor("ref_locked", 0), unlocked]
host.POLL_SECONDS = 0
answer.append(tune(get_mboard_sensor=lambda *_: unlocked))
host.LOCK_SECONDS = 100
answer += [tune(get_mboard_sensor=lambda *_: readings.pop()), 2 - len(readings)]""")
    assert "tuned to 1000 MHz, not 915" in lo and "set a transmit gain of 0 dB, not 9" in gain
    assert "does not lock to its external" in unlocked and slow is None and polls == 2


def test_the_lo_stands_outside_the_band_where_it_can(mixed):
    cases = [("source", 2e6, 915e6, 3e6), ("relay", 2e6, 915e6, 3e6),
             ("destination", 3.125e6, 915e6, 4.6875e6),
             ("source", 2e6, 6e9, -3e6),  # the LO goes no higher
             ("source", 2e6, 5997.3e6, -3e6),  # it would stop where its tone folds into the band
             ("relay", 50e6, 915e6, 25e6),  # the analogue filter is too narrow for more
             ("source", 32e6, 915e6, 0)]  # the converters are too slow
    assert mixed.ask(f"""
        answer = []
        for radio, rate, freq, _ in {cases}:
            sink = usrp("sink", radio)
            answer.append([ldpcl.usrp_tune(sink, rate, freq, 0), sink.get_center_freq(0)])
            del sink""") == [[offset, freq] for _, _, freq, offset in cases]


@pytest.mark.parametrize("rate, warning", [
    (2.5e6, "take 2.1 dB from the edges of the band; 3125000 or 1562500 would keep it flat"),
    (3.125e6, "")])
def test_a_rate_at_which_the_band_droops_gets_a_warning(mixed, rate, warning):
    warned = output(mixed.command("destination", f"relay --rate {rate} --seconds 0"), 1)[1]
    assert warned.count("\n") == bool(warning) and warning in warned


@pytest.mark.parametrize("delay, given, added", [
    (2, "", "num_recv_frames=32,num_send_frames=32"),
    (200, "serial=1", ",num_recv_frames=555,num_send_frames=555"),
    (1000, "type=b200", ",num_recv_frames=769,num_send_frames=769"),
    (20, " num_recv_frames = 9", ",num_send_frames=56"),
    (20, "recv_frame_size=1024", ",num_recv_frames=443,num_send_frames=56"),
    (200, "type=x300", ""), (200, "addr=127.0.0.1", ""), (200, "resource=RIO0", "")])
def test_usb_frames_follow_the_delay(delay, given, added):
    plan = ldpcl.radio_plan(preset("dprime-1000"), delay=delay)
    assert ldpcl.usrp_args(plan, given) == given + added


@pytest.mark.parametrize("waveform", [1, 2])
def test_the_signal_lies_within_the_band_that_tuning_keeps_clear(waveform):
    plan = ldpcl.radio_plan(preset("dprime-1000"), waveform=waveform)
    samples = np.array(through(ldpcl.radio_source(plan), [random_bytes(30_000)], "c").data())
    power = abs(np.fft.fft(samples))**2
    assert power[abs(np.fft.fftfreq(len(power))) > usrp.HALF_BAND].sum() < 0.005 * power.sum()


@both_devices
@pytest.mark.parametrize("kind, key", [("underrun", "underruns"), ("lost", "lost_packets")])
def test_the_source_waits_for_its_last_sample_and_its_last_report(lab, device, kind, key):
    """The burst takes 106 ms, and the radio holds the last 57 or more when the flowgraph ends."""
    lab.serve(device, faults=[{"at": 0.1, "radio": "source", "kind": kind, "ms": 1}])
    lab.fill("in", 2000)
    facts = report(lab.command("source", "source in"), 1)
    assert not facts["ok"] and facts["nodes"]["source"][key] == 1


def test_a_report_after_the_final_wait_does_not_abort_the_program(mixed):
    """gr-uhd would post it to a node that is no more."""
    assert mixed.ask("""
        sink, node, top = usrp("sink"), ldpcl.radio_source(PLAN), gr.top_block()
        ldpcl.usrp_tune(sink, 2e6, 915e6, 0)
        top.connect(blocks.vector_source_b([1]), node, sink)
        top.msg_connect(sink, "async_msgs", node, "async_msgs")
        top.run()
        ldpcl.usrp_drain(sink, node)
        top.disconnect_all()
        del top, node
        top = gr.top_block()
        top.connect(blocks.vector_source_c([0] * 5000), sink)
        top.run()
        time.sleep(0.5)
        answer = pmt.to_python(sink.message_subscribers(pmt.intern("async_msgs")))""") is None


def test_a_relays_summary_shows_its_loop_delay_and_lost_packets():
    status = ldpcl.radio_relay(ldpcl.radio_plan(preset("dprime-1000"))).status()
    status |= {"slots": 9, "blocks": 7, "loop_delay": 46, "lost_packets": 2}
    assert station.summary(status) == "loop delay 46, 7 blocks, 2 lost packets"
    assert not station.faultless(status)


def test_the_final_wait_covers_an_untimed_stream_and_ends_if_the_clock_stands_still(mixed):
    stood, waited = mixed.ask(FLAWED + """
sink.set_samp_rate(2e6)
node, before = ldpcl.radio_source(PLAN), sink.get_time_now()
answer = [refusal(ldpcl.usrp_drain, Flawed(sink, get_time_now=lambda: before), node)]
host.STANDSTILL_SECONDS, host.REPORT_SECONDS, before = 100, 0, sink.get_time_now()
ldpcl.usrp_drain(sink, node)
answer.append((sink.get_time_now() - before).get_real_secs())""")
    assert "clock stands still" in stood and waited > 2 * 0.131  # an N210's buffer
