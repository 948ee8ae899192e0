# SPDX-License-Identifier: GPL-3.0-or-later
"""The lab guide's commands on virtual USRPs, one process for each radio."""

import os
import signal

import pytest

from air_rig import LEVELS
from lab import both_devices, output, report, with_soapy
from support import random_bytes

SIZE = 2_000_000
BYTES_A_SECOND = 725_000  # at the default plan
RESTART_SECONDS = {"b210": 0, "x310": 0.05}
FAULTS = [{"at": 0.3 + 0.4 * i, "radio": radio, "kind": kind, "ms": 2}
          for i, (radio, kind) in enumerate([
              ("source", "lost"), ("relay", "lost"), ("source", "underrun"), ("relay", "underrun"),
              ("relay", "overflow"), ("destination", "overflow")])]


def counted(reports, fault):
    key = {"lost": "lost_packets", "underrun": "underruns", "overflow": "overflows"}[fault["kind"]]
    return reports[fault["radio"]]["nodes"][fault["radio"]][key]


@both_devices
def test_calibrate_gives_the_levels_and_gains_move_them(lab, device):
    """The paths are flat, as the seed's multipath moves a level in the band by up to 0.7 dB."""
    lab.serve(device, links={name: {"taps_db": [0]} for name in LEVELS})
    lab.node("source", "source /dev/zero")
    relay = report(lab.command("relay", "calibrate --tx-gain 14"))
    echo_db = -16.5 - relay["isolation_db"] + 60 + 3.7  # what is sent, over the noise
    assert relay["source_snr_db"] == pytest.approx(LEVELS["source-relay"], abs=1)
    assert echo_db == pytest.approx(LEVELS["relay-relay"] - 6, abs=1)
    assert relay["advice"]["most_tx_gain_change_db"] in (6, 7) and relay["failed_share"] == 0
    assert 9 < relay["latency_ms"] < 14
    assert relay["loop_delay"] == pytest.approx({"b210": 45.4, "x310": 35.4}[device], abs=1.5)

    lab.node("relay", "relay")
    far = report(lab.command("destination", "calibrate --node destination --rx-gain 35"))
    assert far["source_snr_db"] == pytest.approx(LEVELS["source-destination"], abs=1)
    assert far["relay_snr_db"] == pytest.approx(LEVELS["relay-destination"], abs=1)
    assert far["noise_dbfs"] == pytest.approx(-55, abs=1)


@both_devices
def test_a_file_crosses_at_a_fixed_rate_even_if_a_host_is_held_up(lab, device):
    lab.serve(device)
    lab.fill("in", SIZE)
    nodes = [lab.node("destination", "destination out"), lab.node("relay", "relay"),
             lab.node("source", "source in")]
    lab.await_size("out", SIZE // 4)
    nodes[1].send_signal(signal.SIGSTOP)
    try:
        if device == "b210":
            lab.expect("the air stands still", f"the relay (process {nodes[1].pid})")
    finally:
        nodes[1].send_signal(signal.SIGCONT)
    assert all(report(node)["ok"] for node in nodes) and lab.read("out") == lab.read("in")


@both_devices
def test_a_pipe_is_paced_by_the_radios_clock(lab, device):
    lab.serve(device)
    destination, _ = lab.node("destination", "destination out"), lab.node("relay", "relay")
    source = lab.node("source", "source -")
    for count in (1, 2):
        print("a line", file=source.stdin, flush=True)
        lab.await_size("out", 7 * count)
    assert report(source)["ok"] and report(destination)["ok"]
    assert lab.read("out") == b"a line\n" * 2


@both_devices
def test_one_antenna_at_each_end_keeps_most_of_the_adaptive_goodput(lab, device):
    lab.serve(device)
    seconds = []
    for ends in ("", "--rx-antenna TX/RX"):
        reports = lab.cross(SIZE, "--adaptive", ends)
        assert lab.read("out") == lab.read("in")
        assert not any(one["late_packets"] or one["underruns"]
                       for each in reports.values() for one in each["nodes"].values())
        link = reports["source"]["links"]["source"]
        seconds.append(link["seconds"])
    assert 0.85 < seconds[0] / seconds[1] < 1.1


@both_devices
def test_files_cross_both_ways_in_sums(lab, device):
    echo = {"snr_db": 38, "delay": 1.4, "taps_db": [0, -10, -16]}
    lab.serve(device, links={"source-source": echo, "destination-destination": echo})
    lab.fill("a", SIZE // 2, 0)
    lab.fill("b", SIZE // 2, 1)
    common = "--mode sum --clock-source external"
    relay = lab.node("relay", f"relay --adaptive {common}")
    ends = [lab.command("source", f"terminal a b1 --end source {common}"),
            lab.command("destination", f"terminal b a2 --end destination {common}")]
    assert all(report(end)["ok"] for end in ends)
    assert (lab.read("a2"), lab.read("b1")) == (lab.read("a"), lab.read("b"))
    relay.send_signal(signal.SIGINT)
    assert report(relay)["nodes"]["relay"]["summed_blocks"] > 1000


@both_devices
def test_each_fault_costs_little_at_a_fixed_rate(lab, device):
    lab.serve(device, faults=FAULTS)
    reports = lab.cross(SIZE, status=1)
    expected, costs = bytearray(lab.read("in")), [0] * len(FAULTS)
    for first, end in reports["destination"]["lost_ranges"]:
        expected[first:end] = bytes(end - first)
        costs[int((first / BYTES_A_SECOND - 0.15) / 0.4)] += (end - first) / BYTES_A_SECOND
    assert lab.read("out") == expected
    for fault, cost in zip(FAULTS, costs):
        gap = fault["ms"] / 1000 + RESTART_SECONDS[device] * (fault["kind"] == "overflow")
        assert counted(reports, fault) and 0 < cost <= gap + 0.15, fault


@both_devices
def test_no_fault_costs_the_adaptive_link_any_data(lab, device):
    lab.serve(device, faults=FAULTS)
    reports = lab.cross(SIZE + SIZE // 4, "--adaptive")
    assert lab.read("out") == lab.read("in") and all(counted(reports, one) for one in FAULTS)


@with_soapy
@both_devices
def test_a_file_crosses_between_soapy_radios_40_ppm_apart(lab, device):
    lab.serve(device, radios={"all": {"max_ppm": 0}, "source": {"ppm": 20},
                              "destination": {"ppm": -20}})
    heard = lab.cross(300_000, "--freq 2.4e9", "--soapy driver=uhd")["destination"]
    assert lab.read("out") == lab.read("in")
    assert heard["nodes"]["destination"]["carrier_offset_hz"] == pytest.approx(96_000, rel=0.01)


def test_flawless_radios_need_no_loop_delay_at_any_rate(lab):
    lab.serve(base="ideal")
    lab.cross(100_000, "--rate 1e6")
    assert lab.read("out") == random_bytes(100_000)


def one_line(process):
    warned = output(process, 2)[1]
    assert warned.count("\n") == 1, warned
    return warned


def test_a_missing_server_a_second_one_and_a_killed_one_get_one_line(lab):
    assert "start 'ldpcl radio air' first" in one_line(lab.command("relay", "relay"))
    lab.serve()
    assert "already" in one_line(lab.start("ldpcl", "radio", "air"))
    nodes = [lab.node("destination", "destination out"), lab.node("relay", "relay"),
             lab.node("source", "source /dev/zero")]
    lab.await_size("out", 1)
    lab.server.kill()
    assert all("the air's server has ended" in one_line(node) for node in nodes)
    assert "start 'ldpcl radio air' first" in one_line(lab.command("relay", "relay"))

    path = lab.serve().split()[6].rstrip(";")  # in place of the socket that was left
    assert all(os.stat(one).st_mode & 0o077 == 0 for one in (path, os.path.dirname(path)))
    lab.server.terminate()
    assert lab.server.wait() == 0 and not os.path.exists(path)


def test_a_socket_never_replaces_a_file(lab):
    lab.fill("kept", 5)
    assert "is no socket" in one_line(lab.start("ldpcl", "radio", "air", "--socket", "kept"))
    assert lab.read("kept") == random_bytes(5)


def test_a_radio_is_held_by_one_process_and_a_killed_node_joins_again(lab):
    lab.serve("b210", "--socket", "air.socket", links={"source-destination": {"snr_db": -30}})
    lab.env["LDPCL_AIR"] = "air.socket"
    lab.fill("in", SIZE)
    relay = lab.node("relay", "relay --adaptive")
    assert f"'relay' is in use by process {relay.pid}" in one_line(lab.command("relay", "relay"))
    ends = [lab.node("destination", "destination out --adaptive --timeout 0"),
            lab.node("source", "source in --adaptive --timeout 0")]
    lab.await_size("out", 1)
    relay.kill()
    lab.expect(f"the relay (process {relay.pid}) has ended without closing its radio")
    assert "has chosen 2000000, not 1000000" in one_line(lab.command("relay", "relay --rate 1e6"))
    lab.node("relay", "relay --adaptive")
    assert all(report(end)["ok"] for end in ends) and lab.read("out") == lab.read("in")
