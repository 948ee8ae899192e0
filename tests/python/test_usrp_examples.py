# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples for radios, as grcc writes them, on virtual USRPs."""

import signal
import sys

import pytest

from lab import TX_GAINS, address, both_devices, output, with_soapy
from support import ROOT

SIZE = 100_000
FAMILIES = ("usrp", "usrp_link", "usrp_blocks")
ROLES = ("source", "relay", "destination")


@pytest.fixture
def example(lab, compiled):
    def start(name, radio, *options, state="streams"):
        text = (compiled / f"{name}.py").read_text()
        gains = [word for flag, gain in (("--rx-gain", 30), ("--tx-gain", TX_GAINS[radio]))
                 if flag in text for word in (flag, gain)]
        return lab.joined(lab.start(sys.executable, compiled / f"{name}.py", "--device",
                                    address(radio), *gains, *options), state)

    return start


def stop(*processes):
    for process in processes:
        process.terminate()
        output(process)


def test_every_example_for_a_usrp_is_run_here():
    assert {path.stem for path in ROOT.glob("examples/usrp_*.grc")} == {
        "usrp_terminal", "usrp_two_way_relay",
        *(f"{family}_{role}" for family in FAMILIES for role in ROLES)}


@both_devices
@pytest.mark.parametrize("family", FAMILIES)
def test_three_examples_carry_a_file(lab, example, device, family):
    lab.serve(device)
    lab.fill("in", SIZE)
    is_link = family == "usrp_link"
    ends = ["--rx-antenna", "TX/RX"] if is_link and device == "b210" else []
    destination = example(f"{family}_destination", "destination", "--out-file", "out", *ends)
    relay = example(f"{family}_relay", "relay")
    said = output(example(f"{family}_source", "source", "--in-file", "in", *ends))[0]
    assert ("'complete': True" if is_link else "'late_packets': 0") in said
    lab.await_size("out", SIZE)
    output(destination) if is_link else stop(destination)
    stop(relay)
    assert lab.read("out") == lab.read("in")


@both_devices
def test_two_terminals_swap_files(lab, example, device):
    lab.serve(device)
    lab.fill("a", SIZE, 0)
    lab.fill("b", SIZE, 1)
    relay = example("usrp_two_way_relay", "relay")
    ends = [example("usrp_terminal", end, "--end", end, "--in-file", sent, "--out-file", received)
            for end, sent, received in (("source", "a", "b1"), ("destination", "b", "a2"))]
    assert all("'complete': True" in output(end)[0] for end in ends)
    stop(relay)
    assert (lab.read("a2"), lab.read("b1")) == (lab.read("a"), lab.read("b"))


@with_soapy
def test_the_soapy_examples_carry_a_file(lab, example):
    lab.serve()
    lab.fill("in", SIZE)
    destination = example("soapy_destination", "destination", "--driver", "uhd", "--antenna", "RX2",
                          "--out-file", "out")
    relay = example("usrp_relay", "relay")
    output(example("soapy_source", "source", "--driver", "uhd", "--in-file", "in"))
    lab.await_size("out", SIZE)
    stop(destination, relay)
    assert lab.read("out") == lab.read("in")


# Two threads in one flowgraph's wait() race with its destruction.
COUNTING_WAITS = """
import runpy, sys
from gnuradio import gr
wait = gr.top_block.wait
gr.top_block.wait = lambda top: (print("waits", flush=True), wait(top))
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_relay_without_a_second_wait(lab, compiled, number):
    lab.serve()
    relay = lab.start(sys.executable, "-c", COUNTING_WAITS, compiled / "usrp_relay.py",
                      "--device", address("relay"))
    assert "waits\n" in relay.stdout
    relay.send_signal(number)
    said = output(relay)[0]
    assert "late_packets" in said and "waits" not in said


@pytest.mark.parametrize("name, options, cause", [
    ("usrp_relay", "--rx-gain 77", "no receive gain of 77"),
    ("usrp_destination", "--freq 7G", "cannot tune to 7000 MHz")])
def test_they_refuse_what_the_radio_would_change(lab, example, name, options, cause):
    lab.serve()
    process = example(name, "relay", *options.split(), state="has joined")
    assert cause in output(process, 1)[1].splitlines()[-1]


def test_a_flowgraph_ends_with_one_line_when_its_air_has_gone(lab, example):
    lab.serve()
    destination = example("usrp_destination", "destination")
    lab.server.kill()
    assert output(destination, 2)[1].splitlines()[-1].startswith("ldpcl: the air's server has")
