# SPDX-License-Identifier: GPL-3.0-or-later
"""Real IP traffic through the emulated link, between network namespaces that are made here."""

import contextlib
import json
import os
import subprocess
import sys

import pytest
from gnuradio import ldpcl
from gnuradio.ldpcl._cli.tunnel import Pace, least_delay

from lab import ALONE, both_devices, report as report_of
from support import PATIENCE, need_tunnels

TUNNEL = ["ldpcl", "radio", "tunnel", "--scenario", "free-running"]
NEAR, FAR = "10.44.0.1", "10.44.0.2"
SETTINGS = {"text": True, "env": os.environ | {"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}}

# Sends seeded bytes, and checks that it gets those of the other end.
TCP_END = f"""
import random, socket, sys, threading
listens, sent, expected = map(int, sys.argv[1:])
if listens:
    server = socket.create_server(("{FAR}", 5201))
    print("listening", flush=True)
peer = server.accept()[0] if listens else socket.create_connection(("{FAR}", 5201))

def send():
    peer.sendall(random.Random(listens).randbytes(sent))
    peer.shutdown(socket.SHUT_WR)

threading.Thread(target=send).start()
assert peer.makefile("rb").read() == random.Random(1 - listens).randbytes(expected)
"""


def attempt(*words):
    return subprocess.run(list(map(str, words)), capture_output=True, timeout=PATIENCE, **SETTINGS)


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


def echo_replies(process):
    """As its kernel counts them. ping has ended before a duplicate comes."""
    names, counts = (line.split() for line in inside(process, "cat /proc/net/snmp").splitlines()
                     if line.startswith("Icmp:"))
    return int(counts[names.index("InEchoReps")])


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
            inside(near, f"ping -c 1 -w {PATIENCE} {FAR}")
            yield near, far


@pytest.fixture(scope="module")
def hosts():
    with tunnel() as both:
        yield both


@pytest.mark.parametrize("side, address", [(0, FAR), (1, NEAR)], ids=["forward", "reverse"])
@pytest.mark.parametrize("size", [56, 4000, 60_000], ids=["small", "fragmented", "huge"])
def test_every_ping_is_answered_once(hosts, side, address, size):
    inside(hosts[side], f"ping -c 1 -W {PATIENCE} {address}")  # after any reply still on its way
    before = echo_replies(hosts[side])
    for _ in range(3):  # one at a time, so that none finds the queue full on a slow machine
        printed = inside(hosts[side], f"ping -c 1 -W {PATIENCE} -s {size} -p a5 {address}")
        assert "icmp_seq=1 " in printed and "wrong data" not in printed, printed
    assert echo_replies(hosts[side]) - before == 3


@pytest.mark.parametrize("forward, reverse", [(500_000, 0), (0, 500_000), (500_000, 500_000)])
def test_tcp_flows(hosts, forward, reverse):
    near, far = ([*beside(host), sys.executable, "-c", TCP_END] for host in hosts)
    with started(*far, 1, reverse, forward) as server:
        assert server.stdout.readline() == "listening\n"
        done = attempt(*near, 0, forward, reverse)
        assert done.returncode == 0, done.stderr
        assert server.wait(PATIENCE) == 0, server.stderr.read()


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
    with started(*ALONE, *TUNNEL, "--rate", 100e6, "--queue-ms", 30) as near:
        assert any("of real time" in line for line in near.stderr)
        near.terminate()
        assert near.wait(PATIENCE) == 0


def test_it_carries_ip_in_sums():
    with tunnel("--scenario", "two-way", "--mode", "sum") as (near, _):
        near.terminate()
        report = json.loads(near.communicate(timeout=PATIENCE)[0])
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
    inside(ends[NEAR], f"ping -c 1 -w {PATIENCE} {FAR}")
    inside(ends[FAR], f"ping -c 1 -w {PATIENCE} {NEAR}")
    for end in ends.values():
        end.terminate()
        assert all(link["delivered_bytes"] >= 2 * 84 for link in report_of(end)["links"].values())


def test_it_reports_and_plots_when_it_is_terminated(tmp_path):
    with tunnel("--plot", tmp_path / "link.png") as (near, _):
        near.terminate()
        report = json.loads(near.communicate(timeout=PATIENCE)[0])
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
