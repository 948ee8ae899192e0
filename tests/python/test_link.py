# SPDX-License-Identifier: GPL-3.0-or-later
"""The adaptive link in the emulated air, and its commands."""

import json
import subprocess

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ldpcl

from rigs import PDUS, Tap, link_nodes
from support import PATIENCE, ROOT, collect, facts, feed, finish, random_bytes, refusal, run, until

LINKS = ("source-relay", "relay-destination", "source-destination")
NOMINAL_RMS = 0.15
PLAN = ldpcl.link_plan()


def scenario(tmp_path, links, base="free-running"):
    (tmp_path / "air.yaml").write_text(json.dumps({"format": 2, "base": base, "links": links}))
    return tmp_path / "air.yaml"


def snrs(*levels):
    return {name: {"snr_db": level} for name, level in zip(LINKS, levels)}


def blackout(first, last):
    steps = ((first, 0), (first + 0.001, -80), (last, -80), (last + 0.001, 0))
    return dict.fromkeys(LINKS, {"levels": [{"at": at, "db": db} for at, db in steps]})


def emulation(tmp_path, size, *options):
    (tmp_path / "in").write_bytes(random_bytes(size))
    return ["radio", "emulate", tmp_path / "in", tmp_path / "out", "--adaptive", *options]


def intact(tmp_path, size, *options):
    report = facts(*emulation(tmp_path, size, *options))
    assert (tmp_path / "out").read_bytes() == random_bytes(size)
    assert report["ok"] and report["arrived_bytes"] == size and not report["lost_ranges"]
    return report


def test_a_file_arrives_by_the_relay_and_is_plotted(tmp_path):
    report = intact(tmp_path, 300_000, "--plot", tmp_path / "link.png")
    link = report["links"]["source"]
    assert link["split"] and link["rate"] >= 3 and 2 < report["goodput"] < 2 * link["rate"]
    assert (tmp_path / "link.png").read_bytes().startswith(b"\x89PNG")


def test_an_empty_file(tmp_path):
    assert intact(tmp_path, 0, "--plot", tmp_path / "link.svg")["goodput"] == 0


def test_a_pipe():
    done = subprocess.run("ldpcl radio emulate - - --adaptive".split(), input=random_bytes(70_000),
                          capture_output=True, check=True, timeout=PATIENCE)
    assert done.stdout == random_bytes(70_000) and b"all 70000 bytes" in done.stderr


def test_hidden_ends(tmp_path):
    report = intact(tmp_path, 100_000, "--scenario", scenario(tmp_path, snrs(28, 30, -100)))
    assert [(end["split"], end["direct_db"]) for end in report["links"].values()] == \
        [("whole", None)] * 2


def test_no_relay(tmp_path):
    report = intact(tmp_path, 50_000, "--no-relay")
    assert "relay" not in report["nodes"] and not report["links"]["source"]["split"]


def test_failing_hosts(tmp_path):
    report = intact(tmp_path, 1_600_000, "--scenario", "faults")
    assert report["nodes"]["relay"]["overflows"] and report["links"]["source"]["resent_blocks"]


def test_fading(tmp_path):
    assert intact(tmp_path, 200_000, "--scenario", "walking")["links"]["source"]["resent_blocks"]


def test_cosets_mend_what_a_dip_takes(tmp_path):
    dips = [{"at": at / 10, "db": -4 * (at % 2)} for at in range(20)]
    links = snrs(-30, -30, 27) | {"source-destination": {"snr_db": 27, "levels": dips}}
    link = intact(tmp_path, 600_000, "--scenario", scenario(tmp_path, links))["links"]["source"]
    assert link["coset_repeats"] > 50


def test_the_relay_completes_whole_words_by_their_cosets(tmp_path):
    links = snrs(28, 40, -30)
    links["source-relay"] |= {"fading": "rayleigh", "doppler_hz": 5}
    report = intact(tmp_path, 600_000, "--scenario", scenario(tmp_path, links))
    assert report["links"]["source"]["coset_repeats"] > 50
    assert report["nodes"]["relay"]["failed_blocks"] > 50


@pytest.mark.parametrize("name, least, most", [("free-running", 0, 0.03), ("neighbour", 0.05, 0.2),
                                               ("crowded", 0.05, 0.6)])
def test_the_status_tells_how_much_a_neighbour_takes(tmp_path, name, least, most):
    report = intact(tmp_path, 400_000, "--scenario", name)
    assert least <= report["nodes"]["relay"]["interference"] <= most


@pytest.mark.parametrize("delay, latency_ms", [(4, 2), (8, 10)])
def test_a_quick_host_bears_a_short_delay(emulate, delay, latency_ms):
    report = emulate("--adaptive", "--delay", delay, size=300_000,
                     radios={"all": {"latency_ms": latency_ms}})
    assert report["ok"] and report["goodput"] > 2 and report["links"]["source"]["split"]
    assert not any(node["late_packets"] for node in report["nodes"].values())


@pytest.mark.parametrize("make", [lambda: ldpcl.link_end(PLAN, "destination", packets=True),
                                  lambda: ldpcl.radio_relay(PLAN)], ids=["end", "relay"])
def test_a_source_of_the_former_waveform_is_named(make):
    heard = np.fromfile(ROOT / "tests/stored/link-opening-2.ci16", "<i2") / np.float32(32768)
    top, node = gr.top_block(), make()
    top.connect(feed(heard.view(np.complex64)), node, blocks.null_sink(gr.sizeof_gr_complex))
    run(top)
    assert "older release" in node.status()["mismatch"] and not node.status()["slots"]


def test_a_lone_source_names_its_waveform_in_the_former_one():
    top, air, plan = gr.top_block(), ldpcl.air("ideal"), ldpcl.link_plan()
    former = ldpcl.radio_receiver(ldpcl.radio_plan(ldpcl.codebook.preset("rate-0.5"), delay=16))
    top.connect(ldpcl.emulated_source(air, "source"), ldpcl.link_end(plan, "source", packets=True),
                ldpcl.emulated_sink(air, "source"))
    top.connect(ldpcl.emulated_source(air, "destination"), former, blocks.null_sink(4))
    top.start()
    try:
        until(lambda: "waveform version 4" in former.status()["mismatch"])
    finally:
        top.stop()
        top.wait()


def test_a_blackout_shorter_than_the_timeout(tmp_path):
    air = scenario(tmp_path, blackout(0.3, 0.9))
    assert intact(tmp_path, 300_000, "--scenario", air, "--timeout", 1.5)["air_seconds"] > 0.9


def test_a_link_that_stays_down_leaves_a_true_prefix(tmp_path):
    words = emulation(tmp_path, 1_000_000, "--scenario", scenario(tmp_path, blackout(0.3, 1000)),
                      "--timeout", 0.5)
    done = subprocess.run(["ldpcl", *map(str, words)], capture_output=True, text=True,
                          timeout=PATIENCE)
    copy = (tmp_path / "out").read_bytes()
    assert done.returncode == 1 and copy and random_bytes(1_000_000).startswith(copy)
    assert f"down for 0.5 s: the first {len(copy)} of 1000000 bytes arrived" in done.stdout


def test_a_link_that_never_comes_up(tmp_path):
    air = scenario(tmp_path, snrs(-100, -100, -100))
    report = facts(*emulation(tmp_path, 1000, "--scenario", air, "--timeout", 0.3, "--plot",
                              tmp_path / "link.png"), status=1)
    assert report["lost_ranges"] == [[0, 1000]] and (tmp_path / "out").read_bytes() == b""


def slot_levels(tmp_path, levels):
    """Carries a file. Gives the source's link(), and the RMS of each slot that each node sent."""
    top, air = gr.top_block(), ldpcl.air(scenario(tmp_path, snrs(*levels)))
    nodes = link_nodes(top, ldpcl, air, PLAN)
    top.connect(feed(bytes(300_000)), (nodes["source"], 1))
    copy = collect(top, (nodes["destination"], 1), "b")
    sinks = {name: collect(top, node, "c") for name, node in nodes.items()}
    run(top)
    assert bytes(copy.data()) == bytes(300_000)
    powers = {name: np.abs(sink.data())**2 for name, sink in sinks.items()}
    size = PLAN.slot_length
    return nodes["source"].link(), {
        name: np.sqrt(power[:len(power) // size * size].reshape(-1, size).mean(axis=1))
        for name, power in powers.items()}


@pytest.mark.parametrize("levels", [(28, 36, 14), (16, 16, 2)], ids=["strong", "weak"])
def test_no_sender_exceeds_the_nominal_amplitude(tmp_path, levels):
    _, sent = slot_levels(tmp_path, levels)
    for name, rms in sent.items():  # a slot's 1500 values scatter about their mean power
        assert 0.01 < np.sqrt(np.mean(rms**2)) < 1.01 * NOMINAL_RMS, name
        assert rms.max() < 1.07 * NOMINAL_RMS, name


def test_the_relay_forwards_nothing_where_the_direct_link_is_better(tmp_path):
    link, sent = slot_levels(tmp_path, (18, 18, 32))
    assert link["split"] == "" and link["first_hop_db"] < link["direct_db"]
    assert np.median(sent["relay"]) < 0.5 * NOMINAL_RMS < np.median(sent["source"])


class Transfer:
    """Between hidden ends. It holds its data back beyond the tap's limit."""

    DATA = random_bytes(300_000)

    def __init__(self, tmp_path, limit, relay):
        self.top = gr.top_block()
        self.air = ldpcl.air(scenario(tmp_path, snrs(28, 30, -100)))
        self.nodes = link_nodes(self.top, ldpcl, self.air, PLAN, relay=relay)
        self.tap = Tap(np.frombuffer(self.DATA, np.uint8), limit)
        self.top.connect(self.tap, (self.nodes["source"], 1))
        self.copy = collect(self.top, (self.nodes["destination"], 1), "b")
        self.link = self.nodes["source"].link

    def relay_host(self):
        top, relay = gr.top_block(), ldpcl.radio_relay(PLAN)
        top.connect(ldpcl.emulated_source(self.air, "relay"), relay,
                    ldpcl.emulated_sink(self.air, "relay"))
        top.start()
        return top

    def completes(self, relay_host):
        self.tap.limit = len(self.DATA)
        finish(self.top)
        finish(relay_host)
        assert self.link()["complete"] and bytes(self.copy.data()) == self.DATA


def test_a_relay_that_comes_late(tmp_path):
    transfer = Transfer(tmp_path, None, relay=False)
    transfer.top.start()
    until(lambda: transfer.link()["seconds"] > 0.3)
    assert not transfer.link()["up"]
    transfer.completes(transfer.relay_host())


def test_a_relay_that_is_replaced(tmp_path):
    transfer = Transfer(tmp_path, 290_000, relay=False)
    first = transfer.relay_host()
    transfer.top.start()
    until(lambda: transfer.link()["confirmed_bytes"] > 0)
    first.stop()
    first.wait()
    del first
    until(lambda: not transfer.link()["up"])
    transfer.completes(transfer.relay_host())


def test_packets_go_both_ways_whole_and_in_order():
    top = gr.top_block()
    nodes = link_nodes(top, ldpcl, ldpcl.air("free-running"), PLAN, packets=True)
    ends = nodes["source"], nodes["destination"]
    stores = [blocks.message_debug() for _ in ends]
    sent = [[random_bytes(size, side) for size in (1, 1500, 77, 65_535)] for side in (0, 1)]
    for end, store in zip(reversed(ends), stores):
        top.msg_connect(end, "pdus", store, "store")
    top.start()
    try:
        until(lambda: all(end.link()["up"] for end in ends))
        for end, packets in zip(ends, sent):
            for packet in packets:
                end.to_basic_block()._post(PDUS, pmt.cons(
                    pmt.PMT_NIL, pmt.init_u8vector(len(packet), list(packet))))
        until(lambda: all(store.num_messages() == 4 for store in stores))
    finally:
        top.stop()
        top.wait()
    assert [[bytes(pmt.u8vector_elements(pmt.cdr(store.get_message(i)))) for i in range(4)]
            for store in stores] == sent


@pytest.mark.parametrize("line, cause", [
    ("emulate in out --adaptive --preset cube-1000", "does not go with --preset"),
    ("emulate in out --adaptive --split whole", "does not go with --split"),
    ("emulate in out --adaptive --waveform 1", "does not go with --waveform 1"),
    ("emulate in out --adaptive --delay 20", "128, 256 or 512"),
    ("emulate in out --adaptive --plot link.txt", "must end in .png"),
    ("emulate in out.png --adaptive --plot out.png", "named as two outputs"),
    ("emulate in in --adaptive", "refusing to overwrite"),
    ("emulate in out --timeout 3", "--timeout: give --adaptive too"),
    ("emulate in out --half-duplex", "--half-duplex: give --adaptive too"),
    ("destination out --adaptive --replay in", "does not go with --replay"),
    ("destination out --adaptive", "needs --freq"),
    ("tunnel --end source", "needs --freq"),
    ("tunnel", "--end --scenario is required"),
    ("compare --hops-db 10,x", "--hops-db"),
    ("compare --hops-db 500", "--hops-db"),
    ("compare --direct-under-db 500", "--direct-under-db")])
def test_conflicting_options_get_one_line(tmp_path, line, cause):
    (tmp_path / "in").write_bytes(b"data")
    assert cause in refusal("radio", *line.split(), cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


def test_compare_measures_against_the_bound_and_plots(tmp_path):
    point, = facts("radio", "compare", "--hops-db", 24, "--direct-under-db", 18, "--bytes", 300_000,
                   "--plot", tmp_path / "duplex.png")["points"]
    assert list(point["snr_db"].values()) == pytest.approx([24, 24, 6])
    assert point["bound"] == pytest.approx(np.log2(1 + 10**2.4))
    assert 0 < point["direct"] < point["half_duplex"] < point["full_duplex"] < point["bound"]
    assert (tmp_path / "duplex.png").read_bytes().startswith(b"\x89PNG")


def test_a_half_duplex_relay(tmp_path):
    air = scenario(tmp_path, snrs(28, 30, -100))
    report = intact(tmp_path, 200_000, "--scenario", air, "--half-duplex", "--timeout", 1)
    assert report["goodput"] < report["links"]["source"]["rate"]
