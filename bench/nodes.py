# SPDX-License-Identifier: GPL-3.0-or-later
"""The speed of the radio nodes, beside decoding their blocks alone, and of the emulated air."""

import os
import pathlib
import random
import resource
import tempfile
import time
from typing import Any, Callable, NamedTuple

import numpy as np
from gnuradio import blocks, gr, ldpcl

import emulation
from emulation import BOOK, SUBCARRIER_DB, FRAME, PLAN

SLOTS, ROUNDS = 4000, 5
PROMPT = 48 * PLAN.slot_length  # samples in which a new search still looks everywhere


class Timing(NamedTuple):
    """Seconds are for one slot."""

    wall: float
    processor: float
    status: dict[str, Any]


def time_node(feed: Any, node: Any, size: int, cores: int) -> Timing:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    top, sink = gr.top_block(), blocks.null_sink(size)
    top.connect(feed, node, sink)
    wall, processor = time.monotonic(), time.process_time()
    top.run()
    wall, processor = time.monotonic() - wall, time.process_time() - processor
    os.sched_setaffinity(0, allowed)
    status = node.status()
    return Timing(wall / status["slots"], processor / status["slots"], status)


def decoding_seconds(snr_db: float) -> float:
    """For one slot's blocks, each decoded once, in a large batch."""
    draws, count, variance = np.random.default_rng(1), 3000, 10**(-snr_db / 10)
    heard = BOOK.encode(draws.integers(0, 2, (count, BOOK.bits), np.uint8))
    heard += draws.normal(0, variance**0.5, heard.shape).astype(np.float32)
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        BOOK.decode(heard, variance)
        times.append(time.process_time() - start)
    return min(times) / count * PLAN.slot_blocks


def measure(name: str, make: Callable[[], tuple[Any, Any, int]]) -> Timing:
    runs = [[time_node(*make(), cores) for cores in (1, 2)] for _ in range(ROUNDS)]
    one, two = (min(each, key=lambda run: run.wall) for each in zip(*runs))
    print(f"{name}: {one.processor * 1e6:.0f} us a slot; {PLAN.slot_length / one.wall / 1e6:.1f} "
          f"MS/s on one core, and {one.wall / two.wall:.2f} times that on two", flush=True)
    return one


def nodes(pool: Any) -> None:
    """The receivers hear a recording, from their search for the first slot on."""
    with tempfile.TemporaryDirectory() as folder:
        size = SLOTS * PLAN.slot_blocks * FRAME
        pathlib.Path(folder, "in").write_bytes(bytes(size))
        measure("source", lambda: (blocks.file_source(1, f"{folder}/in"), ldpcl.radio_source(PLAN),
                                   8))
        report = emulation.emulate(size, "base: shared-clock", "--record", f"{folder}/r")
        snr_db = report["nodes"]["relay"]["source_snr_db"] + SUBCARRIER_DB
        alone, runs = decoding_seconds(snr_db), {}
        for name, kind, item in (("relay", ldpcl.radio_relay, 8),
                                 ("destination", ldpcl.radio_destination, 1)):
            runs[name] = measure(name, lambda: (
                blocks.file_source(8, f"{folder}/r-{name}.sigmf-data"), kind(PLAN), item))
            alone = min(alone, decoding_seconds(snr_db))  # a slow moment would flatter the nodes
    for name, run in runs.items():
        share = run.status["blocks"] / run.status["slots"] / PLAN.slot_blocks
        print(f"{name}: {run.processor / share / alone:.1f} times the {alone * 1e6:.0f} us of "
              f"decoding a slot's blocks alone, with {share:.0%} of its slots full")


def losing(pool: Any) -> None:
    """A block that fails takes all of its iterations. Here the direct link is too weak."""
    links = {name: {"snr_db": snr, "taps_db": [0]}
             for name, snr in (("relay-destination", 34.2), ("source-destination", 8.3))}
    with tempfile.TemporaryDirectory() as folder:
        report = emulation.emulate(SLOTS // 2 * PLAN.slot_blocks * FRAME,
                                   {"base": "free-running", "links": links},
                                   "--record", f"{folder}/r")
        measure(f"destination, losing {report['lost']:.0%}",
                lambda: (blocks.file_source(8, f"{folder}/r-destination.sigmf-data"),
                         ldpcl.radio_destination(PLAN), 1))


def searching(pool: Any) -> None:
    """The share of a core at 2 MS/s, for a node that hears nothing it can follow."""
    with tempfile.TemporaryDirectory() as folder:
        emulation.emulate(SLOTS // 8 * PLAN.slot_blocks * FRAME, "base: free-running",
                          "--delay", 24, "--record", f"{folder}/r")
        foreign = np.fromfile(f"{folder}/r-destination.sigmf-data", np.complex64)
    noise = np.random.default_rng(1).normal(0, 0.01, 2 * len(foreign)).view(complex)
    far_off = foreign * np.exp(0.6j * np.arange(len(foreign)))
    for name, kind, item in (("relay", ldpcl.radio_relay, 8),
                             ("destination", ldpcl.radio_receiver, 4)):
        for what, heard in (("noise", noise), ("another D", foreign), ("a far carrier", far_off)):
            first, later = (min(processor_seconds(heard[:count], kind(PLAN), item)
                                for _ in range(ROUNDS)) for count in (PROMPT, len(heard)))
            shares = PLAN.sample_rate * np.array([first / PROMPT,
                                                  (later - first) / (len(heard) - PROMPT)])
            print(f"{name}, {what}: {shares[0]:.0%} of a core at first, then {shares[1]:.0%}",
                  flush=True)


def processor_seconds(heard: np.ndarray, node: Any, size: int) -> float:
    top = gr.top_block()
    top.connect(blocks.vector_source_c(heard.astype(np.complex64)), node, blocks.null_sink(size))
    start = time.process_time()
    top.run()
    assert node.status()["slots"] == 0
    return time.process_time() - start


def air(pool: Any) -> None:
    for megabytes in (10, 100):
        with tempfile.TemporaryDirectory() as name:
            sent, got = (pathlib.Path(name, part) for part in ("in", "out"))
            with sent.open("wb") as file:
                for seed in range(megabytes):
                    file.write(random.Random(seed).randbytes(10**6))
            start = time.monotonic()
            report = emulation.facts("radio", "emulate", sent, got, "--scenario", "free-running")
            took = time.monotonic() - start
        print(f"radio emulate, {megabytes} MB: {took:.1f} s for {report['air_seconds']:.1f} s of "
              f"air, in {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB; "
              f"{report['lost_bytes']} bytes lost", flush=True)


if __name__ == "__main__":
    emulation.main(air, nodes, losing, searching)
