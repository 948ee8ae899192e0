# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes on several threads, at high rates, and too slow for their radios."""

import numpy as np
import pmt
import pytest
from gnuradio import gr, ldpcl

from air_rig import tag
from port_rig import BOOK, PLAN, Heard, noise
from support import collect, command, facts, feed, random_bytes, refusal, run


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """What each receiver heard of 400 slots, with overflows and late bursts among them."""
    folder = tmp_path_factory.mktemp("threads")
    (folder / "in").write_bytes(random_bytes(500_000))
    (folder / "air.yaml").write_text("""
        format: 2
        base: free-running
        links: {source-relay: {snr_db: 24.5}}
        faults:
          - {at: 0.15, radio: source, kind: late, ms: 3}
          - {at: 0.25, radio: relay, kind: overflow, ms: 5}
          - {at: 0.35, radio: destination, kind: overflow, ms: 5}
        """.replace("\n        ", "\n"))
    command("radio", "emulate", "in", "out", "--scenario", "air.yaml", "--record", "r", cwd=folder,
            status=1)
    return {name: np.fromfile(folder / f"r-{name}.sigmf-data", np.complex64)
            for name in ("relay", "destination")}


def output_of(node, heard, kind, tags=()):
    top = gr.top_block()
    top.connect(feed(heard, tags), node)
    sink = collect(top, node, kind)
    run(top)
    return sink.data(), [(one.offset, str(one.key), str(one.value)) for one in sink.tags()]


def time_tag(offset, seconds):
    return tag(offset, "rx_time", pmt.make_tuple(pmt.from_uint64(int(seconds)),
                                                 pmt.from_double(seconds % 1)))


@pytest.mark.parametrize("name, make, kind", [
    ("relay", lambda threads: ldpcl.radio_relay(PLAN, threads=threads), "c"),
    ("destination", lambda threads: ldpcl.radio_receiver(PLAN, "guess", threads), "i")])
def test_a_node_gives_the_same_on_any_threads(recorded, name, make, kind):
    tags = [time_tag(0, 1), time_tag(200_000, 1.11)]
    nodes = [make(threads) for threads in (1, 2, 7)]
    alone, *others = (output_of(node, recorded[name], kind, tags) for node in nodes)
    assert nodes[0].status()["blocks"] > 300 and alone[1]
    assert all(other == alone for other in others)
    assert all(node.status() == nodes[0].status() for node in nodes)


def test_so_do_the_open_blocks(recorded):
    def heard_with(threads):
        top, port = gr.top_block(), ldpcl.radio_port(PLAN, "destination", threads=threads)
        slots, rest = ldpcl.radio_synchroniser(port), ldpcl.radio_canceller(port, "relay")
        top.connect(feed(recorded["destination"]), slots, rest)
        top.connect(feed(noise(900).ravel()), (rest, 1))
        outputs = [Heard(top, slots, port, "relay"), Heard(top, rest, port, "source")]
        run(top)
        return [next(one.rows()) for one in outputs]

    alone = heard_with(1)
    assert all(one.any(axis=1).sum() > 600 for one in alone)
    assert all(map(np.array_equal, alone, heard_with(3)))


@pytest.mark.parametrize("options", [[], ["--adaptive"]])
def test_a_file_crosses_at_20_megasamples_on_two_threads(tmp_path, options):
    (tmp_path / "in").write_bytes(random_bytes(1_500_000))
    report = facts("radio", "emulate", tmp_path / "in", tmp_path / "out", "--rate", 20e6,
                   "--threads", 2, *options)
    assert (tmp_path / "out").read_bytes() == random_bytes(1_500_000)
    assert report["delay"] == (256 if options else 200)


def test_the_delay_follows_the_rate_unless_it_is_given():
    rates = (250e3, 2e6, 2.1e6, 10e6, 61.44e6, 1e9)
    assert [ldpcl.radio_plan(BOOK, sample_rate=rate).delay for rate in rates] == [
        20, 20, 21, 100, 615, 1000]
    assert [ldpcl.link_plan(rate).delay for rate in rates] == [16, 16, 32, 128, 512, 512]
    assert ldpcl.radio_plan(BOOK, delay=20, sample_rate=10e6).delay == 20
    assert ldpcl.link_plan(10e6, 16).delay == 16
    long = ldpcl.radio_plan(ldpcl.codebook.preset("steady-20000"), sample_rate=50e6)
    assert 0.028 < long.delay * long.slot_length / 50e6 < 0.030


@pytest.mark.parametrize("make", [
    lambda threads: ldpcl.radio_relay(PLAN, threads=threads),
    lambda threads: ldpcl.radio_destination(PLAN, threads=threads),
    lambda threads: ldpcl.link_end(ldpcl.link_plan(), "source", threads=threads),
    lambda threads: ldpcl.radio_port(PLAN, "relay", threads=threads)])
def test_a_bad_count_of_threads_is_refused(make):
    for threads in (0, 65):
        with pytest.raises(ValueError, match="threads must be"):
            make(threads)


def test_so_it_is_on_the_command_line():
    assert "--threads" in refusal("radio", "emulate", "in", "out", "--threads", 0)


def test_a_node_that_cannot_keep_up_says_which_rate_it_could(recorded):
    """No host holds 10 GS/s. A radio would overflow, and a mere recording does not."""
    plan, heard = ldpcl.radio_plan(BOOK, delay=20, sample_rate=1e10), recorded["destination"]
    lapses = [time_tag(at, 1 + 1.5 * at / 1e10) for at in (0, 100_000, 200_000)]
    patient, hurried = ldpcl.radio_receiver(plan), ldpcl.radio_receiver(plan)
    output_of(patient, heard, "i", lapses[:2])
    assert patient.status()["sustainable_rate"] is None and patient.status()["cause"] != "slow"
    output_of(hurried, heard, "i", lapses)
    status = hurried.status()
    assert status["cause"] == "slow" and 0 < status["sustainable_rate"] < 1e10
    assert f"could with {status['sustainable_rate'] / 1e6:.3g}" in status["advice"]
    assert status["blocks"] > 500  # it found the slots again after each
