# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio modem in the emulated air: its loss, its reliability and its speed."""

import concurrent.futures
import json
import math
import pathlib
import random
import subprocess
import sys
import tempfile
import time
from typing import Any, Callable

import numpy as np
from gnuradio import blocks, gr, ldpcl

BOOK = ldpcl.codebook.preset("dprime-1000")
PLAN = ldpcl.radio_plan(BOOK)
FRAME = ldpcl.framer(BOOK).capacity()
# SNR in a bin: source to relay, relay to destination, direct. Each has another weak stage.
LINKS = {"relay": (18.5, 40, 16), "resolution": (28, 29.5, 14), "vestigial": (28, 32, 6)}


def facts(*words: Any) -> dict[str, Any]:
    done = subprocess.run(["ldpcl", *map(str, words), "--json"], capture_output=True)
    return json.loads(done.stdout)


def emulate(size: int, scenario: str, *options: Any) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        sent, got, air = (pathlib.Path(name, part) for part in ("in", "out", "air.yaml"))
        sent.write_bytes(random.Random(1).randbytes(size))
        air.write_text(scenario)
        report = facts("radio", "emulate", sent, got, "--scenario", air, *options)
        return report | {"intact": got.read_bytes() == sent.read_bytes()}


def radio_fer(snrs: list[float]) -> float:
    links = dict(zip(("source-relay", "relay-destination", "source-destination"),
                     ({"snr_db": snr} for snr in snrs)))
    size = 4000 * FRAME
    return emulate(size, json.dumps({"links": links}))["lost_bytes"] / size


def simulated_fer(snrs: list[float]) -> float:
    gains = [f"--h-{link}={10**(snr / 20)}" for link, snr in zip(("sr", "rd", "sd"), snrs)]
    return facts("sim", "one-way", *gains, "--split=coset:4", "--delay=20", "--relay-share=0.5",
                 f"--power-db={10 * math.log10(2)}", "--max-blocks=4000")["points"][0]["fer"]


def needed_db(fer: Callable[[list[float]], float], stage: int) -> float:
    """The weak link's SNR at which 1% of blocks fail."""
    snrs, step, before = list(list(LINKS.values())[stage]), 0.3, 1.0
    while (now := fer(snrs)) > 0.01:
        snrs[stage], before = snrs[stage] + step, now
    return snrs[stage] - step * math.log(0.01 / max(now, 1e-4)) / math.log(before / max(now, 1e-4))


def loss(pool: Any) -> None:
    for stage, name in enumerate(LINKS):
        ours, ideal = pool.map(needed_db, (radio_fer, simulated_fer), (stage, stage))
        print(f"{name}: radio {ours:.2f} dB, simulator {ideal:.2f} dB, loss {ours - ideal:.2f} dB")


def files(pool: Any) -> None:
    for name in ("shared-clock", "free-running"):
        runs = list(pool.map(lambda seed: emulate(5_000_000, f"base: {name}", "--seed", seed),
                             range(1, 6)))
        depth = min(run["nodes"]["relay"]["cancellation_db"] for run in runs)
        alone = emulate(1_000_000, f"base: {name}\nlinks: {{source-destination: {{snr_db: 18}}}}",
                        "--no-relay")
        print(f"{name}: {sum(run['intact'] for run in runs)} of 5 intact, cancelling {depth:.1f} "
              f"dB or more; the direct link alone, 4 dB up, loses {alone['lost_bytes'] / 1e6:.0%}")
    faulty = emulate(1_000_000, "base: faults")
    print(f"faults: six of them cost {faulty['lost_bytes'] // FRAME} blocks")


def resident_mb() -> float:
    return int(pathlib.Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def time_node(name: str, feed: Any, node: Any, size: int, slots: int) -> None:
    top, sink = gr.top_block(), blocks.null_sink(size)
    top.connect(feed, node, sink)
    top.start()
    marks = []
    for count in (slots // 10, slots):
        while node.status()["slots"] < count:
            time.sleep(0.05)
        marks.append((time.monotonic(), node.status(), resident_mb()))
    top.stop()
    top.wait()
    (began, first, small), (ended, last, large) = marks
    passed = last["slots"] - first["slots"]
    print(f"{name}: {passed * PLAN.slot_length / (ended - began) / 1e6:.0f} MS/s, "
          f"{(last['blocks'] - first['blocks']) / passed:.0%} of slots with a block, memory "
          f"{small:.0f} MB after {first['slots']} slots and {large:.0f} MB after {last['slots']}")


def speed(pool: Any) -> None:
    """The receivers hear one recording over and over."""
    slots = 100_000
    time_node("source", blocks.null_source(1), ldpcl.radio_source(PLAN), 8, slots)
    with tempfile.TemporaryDirectory() as folder:
        emulate(4000 * FRAME, "base: shared-clock", "--record", f"{folder}/r")
        for name, node, size in (("relay", ldpcl.radio_relay(PLAN), 8),
                                 ("destination", ldpcl.radio_destination(PLAN), 1)):
            path = f"{folder}/r-{name}.sigmf-data"
            length = len(np.memmap(path, np.complex64)) // PLAN.slot_length * PLAN.slot_length
            time_node(name, blocks.file_source(8, path, True, 0, length), node, size, slots)


if __name__ == "__main__":
    with concurrent.futures.ThreadPoolExecutor(2) as workers:
        for part in sys.argv[1:] or ("loss", "files", "speed"):
            {"loss": loss, "files": files, "speed": speed}[part](workers)
