# SPDX-License-Identifier: GPL-3.0-or-later
"""Real IP traffic through the emulated link, between network namespaces that are made here."""

import contextlib
import json
import os
import subprocess

import pytest
from gnuradio import ldpcl
from gnuradio.ldpcl._cli.tunnel import Pace, least_delay

from lab import ALONE, both_devices, report as report_of
from rigs import until
from support import need_tunnels

TUNNEL = ["ldpcl", "radio", "tunnel", "--scenario", "free-running"]
NEAR, FAR = "10.44.0.1", "10.44.0.2"
SETTINGS = {"text": True, "env": os.environ | {"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}}


def attempt(*words):
    return subprocess.run(list(map(str, words)), capture_output=True, timeout=200, **SETTINGS)


@pytest.fixture(scope="module", autouse=True)
def allowed():
    need_tunnels(ALONE)


@contextlib.contextmanager
def started(*words):
    with subprocess.Popen(list(map(str, words)), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, **SETTINGS) as process:
        try:
            yield process
        finally:
            process.kill()


def beside(process):
    """Runs a command in the namespaces of a process."""
    user = ["--user", "--preserve-credentials"] if os.geteuid() else []
    return ["nsenter", "--target", process.pid, "--net", *user]


def inside(process, line):
    done = attempt(*beside(process), *line.split())
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextlib.contextmanager
def tunnel(*options):
    """Gives the command, which has the near interface, and a process that has the far one."""
    with started(*ALONE, *TUNNEL, "--json", *options) as near:
        assert any("neither encrypted nor authenticated" in line for line in near.stderr)
        with started(*beside(near), "unshare", "--net", "sh", "-c", "echo made; exec cat") as far:
            assert far.stdout.readline() == "made\n"
            inside(near, f"ip link set ldpcl1 netns {far.pid}")
            for host, name, address in ((near, "ldpcl0", NEAR), (far, "ldpcl1", FAR)):
                inside(host, f"ip address add {address}/30 dev {name}")
                inside(host, f"ip link set {name} up")
            inside(near, f"ping -c 1 -w 100 {FAR}")
            yield near, far


@pytest.fixture(scope="module")
def hosts():
    with tunnel() as both:
        yield both


@pytest.mark.parametrize("side, address", [(0, FAR), (1, NEAR)], ids=["forward", "reverse"])
@pytest.mark.parametrize("size", [56, 4000, 60_000], ids=["small", "fragmented", "huge"])
def test_every_ping_is_answered(hosts, side, address, size):
    pause = max(0.2, size / 2e4)  # seconds, in which the link falls idle again
    printed = inside(hosts[side], f"ping -c 3 -i {pause} -w 100 -s {size} -p a5 {address}")
    assert all(f"icmp_seq={number} " in printed for number in (1, 2, 3)), printed
    assert "wrong data" not in printed and "DUP" not in printed


@pytest.mark.parametrize("way", ["", "--reverse", "--bidir"])
def test_tcp_flows(hosts, way):
    near, far = hosts
    with started(*beside(far), "iperf3", "--server", "--one-off", "--bind", FAR):
        until(lambda: ":5201" in inside(far, "ss -Hltn"))
        sums = json.loads(inside(near, f"iperf3 --client {FAR} --bytes 1M --json {way}"))["end"]
    received = [one["bytes"] for key, one in sums.items() if key.startswith("sum_received")]
    assert len(received) == (2 if way == "--bidir" else 1) and min(received) > 20_000


@pytest.mark.parametrize("latency_ms, delay", [(0, 4), (2, 4), (10, 8), (11, 16), (70, 64)])
def test_the_emulated_tunnel_takes_the_shortest_delay(latency_ms, delay):
    setting = {"radios": {"source": {}, "relay": {"latency_ms": latency_ms}}}
    assert least_delay(setting, ldpcl.link_plan()) == delay


@pytest.mark.parametrize("share, warnings", [(0.97, 0), (0.6, 1)])
def test_an_air_that_falls_behind_is_warned_of_once(capsys, share, warnings):
    now = 0
    pace = Pace(lambda: 500 + share * now, lambda: now)
    for now in range(10):
        pace.check()
    assert capsys.readouterr().err.count(f"runs at {share:.0%} of real time") == warnings


def test_a_rate_that_no_computer_can_emulate_is_warned_of():
    done = attempt(*ALONE, *TUNNEL, "--seconds", 4, "--rate", 100e6, "--queue-ms", 30)
    assert done.returncode == 0 and "of real time" in done.stderr, done.stderr


def test_it_carries_ip_in_sums():
    with tunnel("--scenario", "two-way", "--mode", "sum") as (near, _):
        near.terminate()
        report = json.loads(near.communicate(timeout=100)[0])
    assert report["nodes"]["relay"]["summed_blocks"] > 0


@both_devices
def test_a_ping_crosses_between_usrps(lab, device):
    lab.serve(device)
    lab.node("relay", "relay --adaptive")
    ends = {NEAR: lab.node("source", "tunnel --end source"),
            FAR: lab.node("destination", "tunnel --end destination")}
    for address, end in ends.items():
        assert any("neither encrypted nor authenticated" in line for line in end.stderr)
        inside(end, f"ip address add {address}/30 dev ldpcl0")
        inside(end, "ip link set ldpcl0 up")
    inside(ends[NEAR], f"ping -c 1 -w 200 {FAR}")
    inside(ends[FAR], f"ping -c 1 -w 200 {NEAR}")
    for end in ends.values():
        end.terminate()
        assert all(link["delivered_bytes"] >= 2 * 84 for link in report_of(end)["links"].values())


def test_it_reports_and_plots_when_it_is_terminated(tmp_path):
    with tunnel("--plot", tmp_path / "link.png") as (near, _):
        near.terminate()
        report = json.loads(near.communicate(timeout=100)[0])
    assert near.returncode == 0 and report["ok"]
    assert all(end["delivered_bytes"] >= 84 for end in report["links"].values())
    assert (tmp_path / "link.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("before, options, cause", [
    ("setpriv --bounding-set -net_admin --inh-caps -net_admin", "", "needs root or CAP_NET_ADMIN"),
    ("", "--interface a/b", "no name for an interface"),
    ("", "--queue-ms=-1", "must be from 0 to 10000"),
    ("", "--interface lo", "is no TUN interface"),
    ("", "--far-interface ldpcl0", "ldpcl0 is in use")])
def test_an_interface_that_cannot_be_made_gets_one_line(before, options, cause):
    done = attempt(*ALONE, *before.split(), *TUNNEL, "--seconds", 0, *options.split())
    assert done.returncode == 2 and cause in done.stderr and done.stderr.count("\n") == 1
