# SPDX-License-Identifier: GPL-3.0-or-later
"""IP over the adaptive link in the emulated air: ping and TCP, timed by the air's clock.

Each end has a network namespace of its own, so this needs root or `unshare --map-root-user`.
The kernel's timers follow the wall clock, so each line says how fast the air ran against it.
"""

import concurrent.futures
import contextlib
import ctypes
import os
import pathlib
import random
import socket
import struct
import subprocess
import sys
import threading
import time
from typing import Any, Iterator

import numpy as np
from gnuradio import ldpcl
from gnuradio.ldpcl._cli.tunnel import least_delay
from gnuradio.ldpcl._radio import scenario
from gnuradio.ldpcl._radio.link_station import LinkStations
from gnuradio.ldpcl._radio.tun import Tun

import emulation

SCENARIO, SIZE, PINGS = "free-running", 4_000_000, 200
PATIENCE_SECONDS, LOST_SECONDS = 120, 5
CLONE_NEWNET, TCP_CONGESTION = 0x40000000, 13  # linux/sched.h, linux/tcp.h
WAYS = {"forward": [0], "reverse": [1], "both at once": [0, 1]}


def leave_network() -> None:
    if ctypes.CDLL(None, use_errno=True).unshare(CLONE_NEWNET):
        sys.exit(f"cannot make a network namespace: {os.strerror(ctypes.get_errno())}")


class Host:
    """A thread in a network namespace of its own, where it makes the interface and sockets."""

    def __init__(self, address: str) -> None:
        self.address, self.thread = address, concurrent.futures.ThreadPoolExecutor(1)
        self.do(leave_network)
        self.tun = self.do(Tun, "ldpcl0")
        for words in (f"address add {address}/30 dev ldpcl0", "link set ldpcl0 up"):
            self.do(subprocess.check_call, ["ip", *words.split()])

    def do(self, *call: Any) -> Any:
        return self.thread.submit(*call).result()

    def socket(self, *kind: int) -> Any:
        made = self.do(socket.socket, socket.AF_INET, *kind)
        made.settimeout(PATIENCE_SECONDS)
        return made


class Tunnel:
    """With the D that `ldpcl radio tunnel` would take."""

    def __init__(self, name: str = SCENARIO, latency_ms: float = 10) -> None:
        self.hosts = Host("10.44.0.1"), Host("10.44.0.2")
        setting = scenario.merged(scenario.load(name), {
            "radios": dict.fromkeys(scenario.RADIOS, {"latency_ms": latency_ms})})
        self.air = scenario.air_of(setting, 2e6, random.getrandbits(32))
        self.stations = LinkStations(ldpcl.link_plan(delay=least_delay(setting, ldpcl.link_plan())))
        self.stations.add_emulated(self.air, (self.hosts[0].tun, self.hosts[1].tun))
        self.stations.keep_to_real_time()

    def now(self) -> float:
        return self.air.time_now("source")

    @contextlib.contextmanager
    def running(self, name: str) -> Iterator[None]:
        self.stations.top.start()
        try:
            self.air.wait_until("source", self.now() + 0.5, PATIENCE_SECONDS)
            print(f"{name}, D = {self.stations.plan.delay}: ", end="")
            air, wall = self.now(), time.monotonic()
            yield
            print(f"; the air ran at {(self.now() - air) / (time.monotonic() - wall):.0%} of "
                  "real time", flush=True)
        finally:
            self.stations.top.stop()
            self.stations.top.wait()
            self.stations.close()

    def round_trip(self, side: int) -> float:
        """Of an echo request as large as ping's, at a random place in the turns."""
        self.air.wait_until("source", self.now() + random.uniform(0, 0.03), PATIENCE_SECONDS)
        with self.hosts[side].socket(socket.SOCK_RAW, socket.IPPROTO_ICMP) as icmp:
            sent = self.now()
            icmp.sendto(struct.pack("!BxH60x", 8, 0xF7FF), (self.hosts[1 - side].address, 0))
            icmp.settimeout(LOST_SECONDS)
            try:
                icmp.recv(100)
            except TimeoutError:
                return LOST_SECONDS
            return self.now() - sent

    @contextlib.contextmanager
    def connected(self, side: int, control: str) -> Iterator[tuple[Any, Any]]:
        """A TCP sender at that side, and its receiver."""
        near, far = self.hosts[side], self.hosts[1 - side]
        with near.socket() as sender, far.socket() as server:
            server.bind((far.address, 0))
            server.listen()
            sender.setsockopt(socket.IPPROTO_TCP, TCP_CONGESTION, control.encode())
            sender.connect(server.getsockname())
            sender.settimeout(None)
            with server.accept()[0] as receiver:
                yield sender, receiver

    def transfer(self, side: int, control: str) -> float:
        """Bits a sample, from connect() to the last byte: slow start is included."""
        started, left = self.now(), SIZE
        with self.connected(side, control) as (sender, receiver):
            threading.Thread(target=sender.sendall, args=(bytes(SIZE),)).start()
            while left:
                left -= len(receiver.recv(left, socket.MSG_WAITALL))
            return 8 * SIZE / self.stations.plan.sample_rate / (self.now() - started)

    @contextlib.contextmanager
    def loaded(self, side: int) -> Iterator[None]:
        """By an endless transfer, which has had a second to fill the queue."""
        with self.connected(side, "cubic") as (sender, receiver), \
                subprocess.Popen(["cat", "/dev/zero"], stdout=sender) as writer, \
                subprocess.Popen(["cat"], stdin=receiver, stdout=subprocess.DEVNULL) as reader:
            try:
                self.air.wait_until("source", self.now() + 1, PATIENCE_SECONDS)
                yield
            finally:
                reader.kill()
                writer.kill()

    def ping(self, side: int) -> None:
        def moved() -> int:
            return sum(link["delivered_bytes"] for link in self.stations.links().values())

        started, before = self.now(), moved()
        times = 1000 * np.array([self.round_trip(side) for _ in range(PINGS)])
        rate = 8 * (moved() - before) / self.stations.plan.sample_rate / (self.now() - started)
        print(f"{np.median(times):.0f} ms in the median, 95% within {np.percentile(times, 95):.0f}"
              f", all within {times.max():.0f}, beside {rate:.2f} bits a sample", end="")


def ping(pool: Any) -> None:
    for latency_ms in (10, 2):
        with (tunnel := Tunnel(latency_ms=latency_ms)).running(f"hosts of {latency_ms} ms"):
            tunnel.ping(0)
        for side, name in enumerate(("the same way", "the other way")):
            with (tunnel := Tunnel(latency_ms=latency_ms)).running(f"  with TCP {name}"), \
                    tunnel.loaded(side):
                tunnel.ping(0)


def walking(pool: Any) -> None:
    for side, name in enumerate(("source", "destination")):
        with (tunnel := Tunnel("walking")).running(f"walking, from the {name}"):
            tunnel.ping(side)


def tcp(pool: Any) -> None:
    files = {name: emulation.exchange([SIZE * (side in sides) for side in (0, 1)],
                                      {"base": SCENARIO}, "--mode", "turns")["goodput"]
             for name, sides in WAYS.items()}
    for name, goodput in files.items():
        print(f"files of {SIZE} bytes, {name}: {goodput:.2f} bits a sample", flush=True)
    known = pathlib.Path("/proc/sys/net/ipv4/tcp_available_congestion_control").read_text().split()
    for control in (one for one in ("cubic", "bbr") if one in known):
        for name, sides in WAYS.items():
            with (tunnel := Tunnel()).running(f"{control}, {name}"):
                each = list(pool.map(lambda side: tunnel.transfer(side, control), sides))
                whole = len(each) * min(each)  # all the bytes, over the time of the slower
                drops = sum(one["dropped_packets"] for one in tunnel.stations.links().values())
                print(f"{whole:.2f} bits a sample, {whole / files[name]:.0%} of the file's, with "
                      f"{drops} packets dropped", end="")


if __name__ == "__main__":
    emulation.main(ping, walking, tcp)
