# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the commands on virtual USRPs, through the real gr-uhd.

Usage: bench/run usrps [levels|antennas|faults|pace]...
"""

import contextlib
import pathlib
import random
import sys
import tempfile
from typing import Any, Iterator

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "tests/python"))
from lab import BASES, opened, report  # noqa: E402

RATE = 2e6
BYTES_A_SECOND = 725_000  # at the default plan
ONE_ANTENNA = "--rx-antenna TX/RX"


@contextlib.contextmanager
def served(device: str, *options: Any, **scenario: Any) -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as folder, opened(pathlib.Path(folder)) as lab:
        lab.serve(device, *options, **scenario)
        yield lab


def levels(device: str) -> None:
    for seed in (1, 2, 3):
        with served(device, "--seed", seed) as lab:
            lab.node("source", "source /dev/zero")
            relay = report(lab.command("relay", "calibrate"))
            lab.node("relay", "relay")
            far = report(lab.command("destination", "calibrate --node destination"))
        errors = (relay["source_snr_db"] - 28, far["source_snr_db"] - 14, far["relay_snr_db"] - 36)
        print(device, f"seed {seed}: first hop, direct and second hop are off by",
              *(f"{error:+.2f}" for error in errors), "dB")


def antennas(device: str) -> None:
    size, one_way, both_ways = 4_000_000, [], []
    for ends in ("", ONE_ANTENNA):
        with served(device) as lab:
            link = lab.cross(size, "--adaptive", ends)["source"]["links"]["source"]
            assert lab.read("out") == lab.read("in")
            one_way.append(8 * size / RATE / link["seconds"])
            lab.node("relay", "relay --adaptive")
            terminals = [lab.node(end, f"terminal in {end} --end {end} --mode turns {ends}")
                         for end in ("destination", "source")]
            link = [report(one) for one in terminals][1]["links"]["source"]
            assert lab.read("source") == lab.read("destination") == lab.read("in")
            both_ways.append(16 * size / RATE / link["seconds"])
    for name, (two, one) in (("one way", one_way), ("both ways", both_ways)):
        print(device, f"{name}: {two:.2f} bits a sample with two antennas, {one:.2f} with one: "
                      f"{one / two:.0%}")


def faults(device: str) -> None:
    draws, count, spacing = random.Random(1), 10, 0.6
    for radio, kind in (("source", "lost"), ("relay", "lost"), ("source", "underrun"),
                        ("relay", "underrun"), ("relay", "overflow"), ("destination", "overflow")):
        listed: list[dict[str, Any]] = [
            {"at": (i + 0.5) * spacing + draws.uniform(0, 0.1), "radio": radio, "kind": kind,
             "ms": draws.uniform(0.5, 10)} for i in range(count)]
        with served(device, faults=listed) as lab:
            heard = lab.cross(int(count * spacing * BYTES_A_SECOND), status=None)["destination"]
        restart = 50 if device == "x310" and kind == "overflow" else 0
        costs = [-one["ms"] - restart for one in listed]
        for first, end in heard["lost_ranges"]:
            costs[int(first / BYTES_A_SECOND / spacing)] += 1000 * (end - first) / BYTES_A_SECOND
        print(device, f"{kind} at the {radio}: at most {max(costs):.0f} ms beyond the gap")


def pace(device: str) -> None:
    with served(device) as lab:
        source = lab.cross(6_000_000, "--adaptive")["source"]
    print(device, f"the air runs at {source['links']['source']['seconds'] / source['seconds']:.2f} "
                  "of real time")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (levels, antennas, faults, pace)}
    for name in sys.argv[1:] or parts:
        for device in BASES:
            parts[name](device)
