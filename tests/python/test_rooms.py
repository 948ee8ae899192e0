# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios in hard rooms and at odd levels, and hosts that come and go."""

import pytest
from gnuradio import gr, ldpcl

from air_rig import LEVELS, at
from framing import contents, mailbox, post
from support import preset, random_bytes, until

BOOK = preset("dprime-1000")
PLAN = ldpcl.radio_plan(BOOK)
FRAME = ldpcl.framer(BOOK).capacity()


def test_a_moving_echo_costs_nothing(emulate):
    echo = {"snr_db": 36, "fading": "rice", "k_db": 15, "doppler_hz": 8}
    assert emulate(size=300_000, links={"relay-relay": echo})["ok"]


@pytest.mark.parametrize("hz", [110e3, -287.5e3], ids=["between bins", "on a bin"])
@pytest.mark.parametrize("node", ["relay", "destination"])
def test_a_spur_over_the_whole_noise_costs_nothing(emulate, node, hz):
    assert emulate(radios={node: {"spurs": [{"hz": hz, "dbfs": -55}]}})["ok"]


@pytest.mark.parametrize("taps_db", [[0, -10], [-10, 0]], ids=str)
def test_paths_18_samples_late_cost_nothing(emulate, taps_db):
    assert emulate(links=dict.fromkeys(LEVELS, {"taps_db": taps_db, "taps_ns": [0, 9000]}))["ok"]


@pytest.mark.parametrize("direct, above", [
    *((24, above) for above in (-20, -15, -10, -5, 0, 5, 20)), (30, 10), (30, 15)])
def test_a_relay_at_any_level_does_not_spoil_a_good_direct_link(emulate, direct, above):
    links = at({"source-destination": direct, "relay-destination": direct + above})
    assert emulate(links=links)["ok"]


@pytest.mark.parametrize("above", [10, 15])
def test_a_relay_too_weak_to_decode_costs_a_marginal_direct_link_little(emulate, above):
    """On these seeds' paths the direct link alone begins to lose blocks 1 dB lower. There each
    loss takes the blocks D slots later with it, so a processor's rounding decides the count."""
    links = at({"source-destination": 25, "relay-destination": 25 + above})
    assert [emulate("--seed", seed, links=links)["lost_bytes"] for seed in range(1, 5)] == [0] * 4


@pytest.mark.parametrize("node", ["relay", "destination"])
def test_equal_links_recover_from_an_overflow_within_a_second(emulate, node):
    report = emulate(size=900_000, links=at(dict.fromkeys(LEVELS, 30)),
                     faults=[{"at": 0.1, "radio": node, "kind": "overflow", "ms": 4}])
    assert report["nodes"][node]["overflows"] == 1
    slots = (1.1 - 0.01) * PLAN.sample_rate / PLAN.slot_length - (PLAN.delay + 24)
    sent_by_then = slots * 32 / 33 * PLAN.slot_blocks * FRAME
    assert max((end for _, end in report["lost_ranges"]), default=0) < sent_by_then < 900_000


@pytest.mark.parametrize("seed", [9, 10])
def test_on_one_clock_the_sources_pilots_do_not_pass_for_the_relays_image(emulate, seed):
    """Waveform 1's probes are only pilots, and no CFO averages the source's out."""
    assert emulate("--waveform", 1, "--seed", seed, size=30_000, base="shared-clock")["ok"]


def test_default_nodes_follow_a_recording_of_waveform_1(emulate, radio, tmp_path):
    live = emulate("--waveform", 1, "--record", "r", size=30_000)
    relay = radio("relay", "--replay", "r-relay")
    destination = radio("destination", "again", "--replay", "r-destination")
    assert relay["ok"] and (tmp_path / "again").read_bytes() == random_bytes(30_000)
    for name, report in (("relay", relay), ("destination", destination)):
        assert report["nodes"][name]["waveform"] == 1
        assert report["nodes"][name]["blocks"] == live["nodes"]["source"]["blocks"]


class Link:
    """A bare chain of packets into the air, and a relay, which keep running."""

    def __init__(self):
        self.air, self.top = ldpcl.air("free-running"), gr.top_block()
        self.framer = ldpcl.packet_framer(BOOK, stream_id=1)
        self.sender, self.relay = ldpcl.radio_transmitter(PLAN), ldpcl.radio_relay(PLAN)
        self.sender.set_start_time(self.air.time_now("source") + 0.01)
        self.top.connect(self.framer, ldpcl.lattice_encoder(BOOK), ldpcl.shaper(BOOK), self.sender,
                         ldpcl.emulated_sink(self.air, "source"))
        self.top.connect(ldpcl.emulated_source(self.air, "relay"), self.relay,
                         ldpcl.emulated_sink(self.air, "relay"))

    def pass_slots(self, count):
        goal = self.relay.status()["slots"] + count
        until(lambda: self.relay.status()["slots"] >= goal)

    def delivers(self, packets):
        """To a destination that joins now, and then leaves."""
        top, node = gr.top_block(), ldpcl.radio_destination(PLAN, packets=True)
        top.connect(ldpcl.emulated_source(self.air, "destination"), node)
        store = mailbox(top, node)
        top.start()
        try:
            until(lambda: node.status()["slots"] > 10)
            for count, packet in enumerate(packets, 1):
                post(self.framer, [packet])
                until(lambda: store.num_messages() == count)
        finally:
            top.stop()
            top.wait()
        return contents(store) == packets and node.status()["direct_blocks"] == 0


def test_a_bare_chain_idles_by_itself_while_receivers_join_late_and_leave():
    link = Link()
    link.top.start()
    try:
        for seed in (1, 2):
            link.pass_slots(100)
            assert link.delivers([b"x", random_bytes(2000, seed), b"y"])
    finally:
        link.top.stop()
        link.top.wait()
    assert link.relay.status()["failed_blocks"] == 0
