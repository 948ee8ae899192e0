# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles the example flowgraphs, and runs those that need no radio."""

import os
import pathlib
import socket
import subprocess
import sys

import numpy as np
import pmt
import pytest
import yaml
from gnuradio import blocks, channels, gr, ldpcl

from support import PATIENCE, ROOT, random_bytes

LIVE = """
import time
from PyQt5 import Qt
from one_way_live import one_way_live
app, top = Qt.QApplication([]), one_way_live()

def errors_in(blocks):
    top.error_meter.reset()
    while top.error_meter.counts().blocks < blocks:
        app.processEvents()
        time.sleep(0.01)
    return top.error_meter.fer()

top.start()
top.set_gap_db(12)
strong = min(errors_in(200) for _ in range(5))
top.set_gap_db(0)
weak = max(errors_in(200) for _ in range(5))
top.stop()
top.wait()
assert strong == 0 and weak > 0.5, (strong, weak)
"""

WATCH = """
import time
from PyQt5 import Qt
from gnuradio import blocks
import {0} as example
app, top = Qt.QApplication([]), example.{0}()
example.snippets_main_after_init(top)
data, reports = blocks.vector_sink_b(), blocks.message_debug()
top.connect(top.destination, data)
top.msg_connect(top.destination, "status", reports, "store")
words = dict()
for who in {1}:
    words[who] = blocks.message_debug()
    top.msg_connect(getattr(top, who + "_symbols"), "pdus", words[who], "store")

def until(done):
    while not done():
        app.processEvents()
        time.sleep(0.01)

def shown(label):
    return getattr(top, "_" + label + "_label").text()

top.start()
if hasattr(top, "flowgraph_started"):  # a later GRC's probes wait for main() to set it
    top.flowgraph_started.set()
try:
    until(lambda: top.status.get("blocks", 0) > 1000 and reports.num_messages() > 3)
    until(lambda: all(words[who].num_messages() > 3 and
                      getattr(top, who + "_response").nitems_read(0) > 3 for who in words))
    until(lambda: " dB" in shown("levels") and "decoded" in shown("counts"))
    assert top.status["failed_blocks"] < top.status["blocks"] / 3, top.status
    assert sum(map(bool, data.data())) > 100_000
    {2}
finally:
    top.stop()
    top.wait()
"""

BLOCKS_LIVE = """
import time
from PyQt5 import Qt
import radio_blocks_live as example
app, top = Qt.QApplication([]), example.radio_blocks_live()
example.snippets_main_after_init(top)
plots = [top.at_relay_plot, top.from_relay_plot, top.from_source_plot]
top.start()
if hasattr(top, "flowgraph_started"):
    top.flowgraph_started.set()
try:
    while not (top.tally and top.tally.blocks > 600 and "relay" in top._levels_label.text()
               and "compared" in top._counts_label.text()
               and all(plot.nitems_read(0) > 100_000 for plot in plots)):
        app.processEvents()
        time.sleep(0.01)
    assert top.error_meter.fer() == 0
finally:
    top.stop()
    top.wait()
"""


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.grc")), ids=lambda p: p.stem)
def test_compiles(compiled, example):
    assert "ldpcl." in (compiled / f"{example.stem}.py").read_text()


@pytest.mark.parametrize("name", sorted(
    path.stem for path in ROOT.glob("examples/*.grc")
    if "in_file" in path.read_text() and not path.stem.startswith(("usrp_", "soapy_"))))
def test_carries_a_file(compiled, tmp_path, name):
    program = [sys.executable, compiled / f"{name}.py"]
    subprocess.run(program, cwd=tmp_path, check=True, timeout=PATIENCE)
    default = pathlib.Path(os.__file__)  # a text that every system has
    assert (tmp_path / "received.txt").read_bytes() == default.read_bytes()

    (tmp_path / "in").write_bytes(random_bytes(3000))
    subprocess.run([*program, "--in-file", "in", "--out-file", "out"], cwd=tmp_path, check=True,
                   timeout=PATIENCE)
    assert (tmp_path / "out").read_bytes() == random_bytes(3000)


def run_unseen(program, folder):
    subprocess.run([sys.executable, "-c", program], cwd=folder, check=True, timeout=PATIENCE,
                   env=os.environ | {"HOME": str(folder), "QT_QPA_PLATFORM": "offscreen"})


def test_the_live_example_follows_its_slider(compiled):
    run_unseen(LIVE, compiled)


@pytest.mark.parametrize("name, senders, then", [
    ("radio_live", ["source", "relay"],
     "assert top.status['direct_blocks'] < top.status['blocks'] / 2"),
    ("radio_fading", ["source"],
     "top.set_doppler_hz(50); assert abs(top.fading.fDTs() * 2e6 - 50) < 0.01; "
     "top.set_snr_db(4); until(lambda: 'dB short' in shown('advice'))")], ids=["live", "fading"])
def test_the_radio_examples_deliver_and_show(compiled, name, senders, then):
    run_unseen(WATCH.format(name, senders, then), compiled)


def test_the_relay_of_single_blocks_delivers_and_shows(compiled):
    run_unseen(BLOCKS_LIVE, compiled)


def test_a_python_blocks_pam_meets_its_closed_form(compiled):
    words = subprocess.check_output([sys.executable, "own_pam.py"], cwd=compiled, text=True,
                                    timeout=PATIENCE).replace(",", "").split()
    assert words[:3] == ["300000", "symbols:", "SER"] and 0.05 < float(words[3]) < 0.2
    assert float(words[3]) == pytest.approx(float(words[-1]), rel=0.1)


def watch(top, node):
    """Stores a node's messages. The result gives those of a port, or a sender's vectors."""
    stores = {port: blocks.message_debug() for port in ("symbols", "channel", "status")}
    for port, store in stores.items():
        top.msg_connect(node, port, store, "store")

    def messages(port, sender=None):
        found = [pmt.to_python(stores[port].get_message(i))
                 for i in range(stores[port].num_messages())]
        return [one[1] for one in found if one[0]["sender"] == sender] if sender else found
    return messages


def radio_source(top, plan):
    source = ldpcl.radio_source(plan, idle_time=0, stream_id=1)
    top.connect(blocks.vector_source_b(list(random_bytes(250_000))), source)
    return source


@pytest.mark.parametrize("waveform, bins, fft_size", [(1, 61, 128), (2, 241, 320)])
def test_the_ports_show_a_known_filter(waveform, bins, fft_size):
    plan = ldpcl.radio_plan(ldpcl.codebook.preset("cube-1000"), waveform=waveform)
    top, destination, taps = gr.top_block(), ldpcl.radio_destination(plan), [0.5, 0.2j, -0.1]
    source = radio_source(top, plan)
    top.connect(source, channels.channel_model(3e-4, taps=taps), destination, blocks.null_sink(1))
    messages = watch(top, destination)
    top.run()

    response = np.fft.fft(taps, fft_size)[np.arange(bins) - bins // 2]
    assert np.abs(messages("channel", "source")[-2]) == pytest.approx(np.abs(response), rel=0.03)
    assert messages("channel", "relay") == messages("symbols", "relay") == []

    word = messages("symbols", "source")[-2]
    parts = np.concatenate([word.real, word.imag]) / plan.book.scale
    assert len(word) == 500 and np.mean(np.abs(word)**2) == pytest.approx(2, rel=0.2)
    assert abs(np.mean(np.exp(2j * np.pi * parts))) > 0.9  # they lie on the lattice's grid

    reports, last = messages("status"), destination.status()
    seconds = source.status()["slots"] * plan.slot_length / plan.sample_rate
    assert 10 * seconds < len(reports) <= 20 * seconds + 1
    assert all(one.keys() == last.keys() for one in reports)
    assert reports[-1]["waveform"] == waveform and reports[-1]["relay_snr_db"] is None
    assert 0 < reports[-2]["blocks"] < reports[-1]["blocks"] <= last["blocks"]


def test_the_ports_tell_the_scenarios_links_apart(tmp_path):
    levels = {"source-relay": 28, "relay-relay": 40, "source-destination": 16,
              "relay-destination": 36}
    (tmp_path / "air.yaml").write_text(yaml.dump({
        "format": 2, "base": "ideal", "links": {key: {"snr_db": levels[key]} for key in levels}}))
    air = ldpcl.air(tmp_path / "air.yaml")
    plan = ldpcl.radio_plan(ldpcl.codebook.preset("dprime-1000"))
    top, relay, destination = gr.top_block(), ldpcl.radio_relay(plan), ldpcl.radio_destination(plan)
    source = radio_source(top, plan)
    source.set_start_time(air.time_now("source") + 0.01)
    top.connect(source, ldpcl.emulated_sink(air, "source"))
    top.connect(ldpcl.emulated_source(air, "relay"), relay, ldpcl.emulated_sink(air, "relay"))
    top.connect(ldpcl.emulated_source(air, "destination"), destination, blocks.null_sink(1))
    heard = {"relay": watch(top, relay), "destination": watch(top, destination)}
    top.run()

    # Noise is at -60 dBFS, the modem sends 0.15 RMS, and a bin's SNR is 3.7 dB over the band's.
    for link, snr_db in levels.items():
        sender, listener = link.split("-")
        gain = np.mean(np.abs(heard[listener]("channel", sender)[-3])**2)
        assert 10 * np.log10(gain * 0.15**2) + 60 + 3.7 == pytest.approx(snr_db, abs=1), link
        if sender != listener:
            assert len(heard[listener]("symbols", sender)[-3]) == 500
    assert heard["relay"]("status")[-1].keys() == relay.status().keys()
    assert heard["relay"]("status")[-3]["source_snr_db"] == pytest.approx(28, abs=1.5)


def test_datagrams_cross_between_two_sockets(compiled):
    with socket.socket(type=socket.SOCK_DGRAM) as ours:
        ours.bind(("127.0.0.1", 0))
        ours.settimeout(PATIENCE)
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            theirs = probe.getsockname()
        program = (f"import sys, udp_packets as u; top = u.udp_packets(in_port={theirs[1]}, "
                   f"out_port={ours.getsockname()[1]}); top.start(); print('up', flush=True); "
                   "sys.stdin.read()")
        with subprocess.Popen([sys.executable, "-c", program], cwd=compiled, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE) as child:
            try:
                assert b"up\n" in child.stdout
                for size in (1, 100, 1472, 9000):
                    ours.sendto(random_bytes(size), theirs)
                    assert ours.recv(65_535) == random_bytes(size)
            finally:
                child.kill()


def edited(tmp_path, example, name, block_id=None, /, **parameters):
    graph = yaml.safe_load((ROOT / f"examples/{example}.grc").read_text())
    block, = (one for one in graph["blocks"] if one["name"] == name)
    block["parameters"] = parameters if block_id else block["parameters"] | parameters
    block["id"] = block_id or block["id"]
    (tmp_path / "edited.grc").write_text(yaml.dump(graph))
    return subprocess.run(["grcc", "-o", ".", "edited.grc"], cwd=tmp_path, capture_output=True,
                          text=True, env=os.environ | {"HOME": str(tmp_path)})


@pytest.mark.parametrize("example, name, wrong", [
    ("one_way_blocks", "plan", {"split": "coset:1"}), ("one_way_blocks", "book", {"name": "x"}),
    ("one_way_blocks", "relay_decoder", {"noise_variance": "0"}),
    ("one_way_blocks", "framer", {"book": "plan"}), ("emulated_radios", "air", {"scenario": "x"}),
    ("emulated_radios", "relay", {"loop_delay": "-1"}),
    ("emulated_radios", "plan", {"waveform": "3"}), ("emulated_link", "plan", {"timeout": "-1"}),
    ("emulated_link", "source", {"plan": "air"}), ("emulated_link", "plan", {"mcs_table": "x"}),
    ("amplify_forward", "relay_modem", {"port": "destination_port"}),
    ("amplify_forward", "at_relay", {"sender": "relay"}),
    ("amplify_forward", "relay_slots", {"port": "source_port"})])
def test_the_editor_flags_wrong_values(tmp_path, example, name, wrong):
    done = edited(tmp_path, example, name, **wrong)
    assert done.returncode != 0 and f"Block - {name} -" in done.stdout


def test_the_editor_passes_on_the_waveform_and_the_transmitters_idling(tmp_path):
    edited(tmp_path, "emulated_radios", "plan", waveform="1")
    assert "2e6, 0, 1)" in (tmp_path / "emulated_radios.py").read_text()

    graph = yaml.safe_load((tmp_path / "edited.grc").read_text())
    for one in graph["blocks"]:
        if one["name"] == "file":
            one["parameters"]["type"] = "int"
        if one["name"] == "source":
            one.update(id="ldpcl_radio_transmitter",
                       parameters={"idle_time": "0.5", "continuous": "False"})
    (tmp_path / "edited.grc").write_text(yaml.dump(graph))
    subprocess.run(["grcc", "-o", ".", "edited.grc"], cwd=tmp_path, check=True,
                   env=os.environ | {"HOME": str(tmp_path)})
    assert "radio_transmitter(plan, 0.5, False)" in (tmp_path / "emulated_radios.py").read_text()


def test_the_editor_makes_an_end_for_packets(tmp_path):
    graph = yaml.safe_load((ROOT / "examples/emulated_link.grc").read_text())
    graph["blocks"] = [one for one in graph["blocks"] if one["name"] not in ("file", "copy")]
    graph["connections"] = [one for one in graph["connections"] if "1" not in one]
    graph["connections"].append(["destination", "pdus", "destination", "pdus"])
    for one in graph["blocks"]:
        if one["name"] in ("source", "destination"):
            one.update(id="ldpcl_link_packet_end", parameters={"role": one["name"]})
    (tmp_path / "edited.grc").write_text(yaml.dump(graph))
    subprocess.run(["grcc", "-o", ".", "edited.grc"], cwd=tmp_path, check=True,
                   env=os.environ | {"HOME": str(tmp_path)})
    program = ("import emulated_link as e; top = e.emulated_link(); "
               "print(top.source.name(), top.destination.name())")
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path,
                                   timeout=PATIENCE) == b"link_source link_destination\n"


def test_a_codebook_from_files_works_in_the_editor(tmp_path):
    code = ldpcl.code.make(600, 300)
    code.save(tmp_path / "0.alist")
    code.nested(30).save(tmp_path / "1.alist")
    edited(tmp_path, "one_way_blocks", "book", "ldpcl_codebook", path="0.alist",
           upper_path="1.alist", shaping="trellis", states="64")
    subprocess.run([sys.executable, "one_way_blocks.py", "--in-file", "0.alist"], cwd=tmp_path,
                   check=True, timeout=PATIENCE)
    assert (tmp_path / "received.txt").read_bytes() == (tmp_path / "0.alist").read_bytes()
