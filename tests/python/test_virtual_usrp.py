# SPDX-License-Identifier: GPL-3.0-or-later
"""The virtual USRP under gr-uhd's own blocks, against what UHD's sources say of the real one."""

import numpy as np
import pytest

from lab import both_devices

# A gain of 1 between flawless radios.
CABLE = {"base": "ideal", "noise_dbfs": -100, "links": {"source-destination": {"snr_db": 87.19}}}

RIG = """
def tag(offset, key, value=pmt.PMT_T):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value))

def bursts(sink, length, *delays):
    "Each has that length, and leaves so many seconds after the radio's next whole one."
    start = sink.get_time_now().get_full_secs() + 1
    tags = []
    for i, delay in enumerate(delays):
        time = pmt.make_tuple(pmt.from_uint64(start + int(delay)), pmt.from_double(delay % 1))
        tags += [tag(i * length, "tx_sob"), tag(i * length, "tx_time", time),
                 tag((i + 1) * length - 1, "tx_eob")]
    return tags

def pair(freq=915e6, gains=(30, 30)):
    sink, source = usrp("sink"), usrp("source", "destination")
    ldpcl.usrp_tune(sink, 2e6, 915e6, gains[0])
    ldpcl.usrp_tune(source, 2e6, freq, gains[1])
    return sink, source

def exchange(sink, source, samples, tags, count):
    "The samples heard, their tags, and the sink's reports."
    top, heard, store = gr.top_block(), blocks.vector_sink_c(), blocks.message_debug()
    top.connect(blocks.vector_source_c(samples, False, 1, tags), sink)
    top.connect(source, blocks.head(8, count), heard)
    top.msg_connect(sink, "async_msgs", store, "store")
    top.start()
    while heard.nitems_read(0) < count:
        time.sleep(0.01)
    top.stop()
    top.wait()
    reports = [pmt.cdr(store.get_message(i)) for i in range(store.num_messages())]
    while (late := store.delete_head_nowait(pmt.intern("store"))) is not None:
        reports.append(pmt.cdr(late))  # the store ends with the sink
    sink.message_port_unsub(pmt.intern("async_msgs"),
                            pmt.car(sink.message_subscribers(pmt.intern("async_msgs"))))
    field = lambda report, key: pmt.dict_ref(report, pmt.intern(key), pmt.PMT_NIL)
    events = [[str(pmt.car(field(one, "event_code"))), pmt.is_pair(field(one, "time_spec"))]
              for one in reports]
    return np.array(heard.data()), heard.tags(), events

def edges(heard):
    found = np.flatnonzero(np.diff(abs(heard) > 0.1, prepend=False, append=False))
    return (found - found[0]).tolist()
"""


def cable(lab, device, **more):
    packet = {"b210": 2040, "x310": 1996}[device]
    lab.serve(**CABLE, radios={"all": {"device": device, "packet_samples": packet}}, **more)


@pytest.mark.parametrize("device, expected", [
    ("b210", [89.75, 76, 10.25, 2.5e6, 40e6, 6e9, False]),
    ("x310", [31.5, 37.5, 10, 2.5e6, 200e6, 6e9, True])])
def test_it_clips_and_rounds_as_the_product_does(lab, device, expected):
    lab.serve(device)
    *found, odd_rate, given_clock = lab.ask("""
        sink, source = usrp("sink"), usrp("source")
        answer = []
        for end, gain in ((sink, 200), (source, 200), (sink, 10.3)):
            end.set_gain(gain, 0)
            answer.append(end.get_gain(0))
        sink.set_samp_rate(2.5e6)
        answer += [sink.get_samp_rate(), sink.get_clock_rate(0),
                   sink.set_center_freq(7e9, 0).actual_rf_freq,
                   sink.get_mboard_sensor("ref_locked", 0).to_bool()]
        assert sink.get_sensor("lo_locked", 0).to_bool()
        sink.set_samp_rate(3e6)
        answer.append(sink.get_samp_rate())
        del sink, source, end
        sink = usrp("sink", more="master_clock_rate=" + ("184.32e6" if answer[0] < 80 else "10e6"))
        sink.set_samp_rate(3e6)
        answer.append(sink.get_samp_rate())""")
    assert found == expected
    assert [odd_rate, given_clock] == pytest.approx(
        {"b210": [3e6, 10e6 / 3], "x310": [200e6 / 67, 184.32e6 / 61]}[device])


@both_devices
def test_timed_bursts_keep_their_places_but_a_first_one_loses_its_end_on_rfnoc(lab, device):
    cable(lab, device)
    found, events = lab.ask(RIG + """
sink, source = pair()
heard, _, events = exchange(sink, source, [0.5] * 9000, bursts(sink, 3000, 0.2, 0.25, 0.3), 4 << 20)
answer = edges(heard), events""")
    if device == "b210":
        assert found == [0, 3000, 100_000, 103_000, 200_000, 203_000]
        assert {event for event, _ in events} == {"burst_ack"}
    else:  # the second is counted on from the first
        assert found == [0, 6000, 200_000, 203_000]


@both_devices
def test_a_lost_packet_leaves_a_hole_or_closes_up(lab, device):
    cable(lab, device, faults=[{"at": 0.03, "radio": "source", "kind": "lost", "ms": 0.1}])
    found, events = lab.ask(RIG + """
sink, source = pair()
heard, _, events = exchange(sink, source, [0.5] * 300_000, bursts(sink, 300_000, 0.2), 4 << 20)
answer = edges(heard), events""")
    if device == "b210":  # it drops the next one too
        assert [found[2] - found[1], found[3]] == [2 * 2040, 300_000]
        assert ["seq_error_in_burst", True] in events
    else:
        assert found == [0, 300_000 - 1996] and ["seq_error", False] in events


@both_devices
def test_a_host_that_stops_reading_gets_an_overflow_and_a_new_time(lab, device):
    lab.serve(device)
    lost, = lab.ask("""
        source, top, heard = usrp("source"), gr.top_block(), blocks.vector_sink_c()
        ldpcl.usrp_tune(source, 2e6, 915e6, 30)
        source.set_time_now(uhd.time_spec(5000), 0)

        class Dozing(gr.sync_block):
            until = 5000.5
            def work(self, inputs, outputs):
                while source.get_time_now().get_real_secs() < self.until:
                    time.sleep(0.001)
                outputs[0][:] = inputs[0]
                return len(inputs[0])

        dozing = Dozing("dozing", [np.complex64], [np.complex64])
        top.connect(source, blocks.head(8, 400_000), dozing, heard)
        top.run()
        stamps = [(one.offset, sum(pmt.to_python(one.value)) - 5000) for one in heard.tags()
                  if str(one.key) == "rx_time"]
        assert 0 <= stamps[0][1] < 0.4
        answer = [seconds for offset, seconds in stamps[1:]]""")
    assert lost >= 0.5 + {"b210": 0, "x310": 0.05}[device] - 0.002


def test_gains_and_carriers_move_what_is_heard(lab):
    cable(lab, "b210")
    plain, gained, aside, apart = lab.ask(RIG + """
answer = []
for freq, gains in ((915e6, (30, 30)), (915e6, (20, 34)), (914.6e6, (30, 30)), (914e6, (30, 30))):
    sink, source = pair(freq, gains)
    samples = 0.25 * np.exp(2j * np.pi * np.arange(400_000) / 8)
    heard = exchange(sink, source, samples, [], 300_000)[0][-65536:]
    spectrum = abs(np.fft.fft(heard * np.hanning(len(heard)))) / len(heard) * 8
    answer.append([np.fft.fftfreq(len(heard), 1 / 2e6)[spectrum.argmax()], np.std(heard) * 4])
    del sink, source""")
    assert plain == pytest.approx([250e3, 1], rel=0.02)
    assert gained == pytest.approx([250e3, 10**(-6 / 20)], rel=0.02)
    assert aside == pytest.approx([650e3, 1], rel=0.06)
    assert 20 * np.log10(apart[1]) < -60  # it would fold to -750 kHz


def test_the_clock_can_be_set_at_a_pps_and_never_gains_on_the_computers(lab):
    lab.serve()
    after_pps, radio, computer, samples = lab.ask("""
        source = usrp("source")
        source.set_time_unknown_pps(uhd.time_spec(7000))
        while source.get_time_now().get_real_secs() < 7000:
            time.sleep(0.01)
        begun, first = time.monotonic(), source.get_time_now().get_real_secs()
        samples = len(source.finite_acquisition(50_000))
        answer = [first, source.get_time_now().get_real_secs() - first, time.monotonic() - begun,
                  samples]""")
    assert 7000 <= after_pps < 7100 and samples == 50_000 and 0.4 <= radio < computer + 0.02


def test_a_thread_that_never_sleeps_cannot_hold_the_air(lab):
    lab.serve()
    assert lab.ask("""
        source = usrp("source")
        first = source.get_time_now().get_real_secs()
        while source.get_time_now().get_real_secs() < first + 0.1:
            pass
        answer = source.get_time_now().get_real_secs() - first""") >= 0.1


def test_a_radio_that_was_closed_is_free_at_once(lab):
    lab.serve()
    assert lab.ask('answer = [refusal(usrp, "source") for _ in range(50)]') == [None] * 50


def test_what_it_lacks_is_refused(lab):
    lab.serve()
    timed, automatic = lab.ask("""
        source = usrp("source")
        answer = [refusal(source.set_command_time, uhd.time_spec(5)),
                  refusal(source.set_rx_agc, True, 0)]""")
    assert "no timed commands" in timed and "no automatic gain control" in automatic
