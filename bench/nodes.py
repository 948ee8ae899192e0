# SPDX-License-Identifier: GPL-3.0-or-later
"""The speed of the radio nodes beside an earlier release's, and that of the emulated air."""

import json
import os
import pathlib
import random
import subprocess
import sys
import tempfile
import time
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks, gr, ldpcl

import emulation
import release
from emulation import FRAME, PEER, PLAN

SLOTS, ROUNDS = 4000, 7
PROMPT = 48 * PLAN.slot_length  # samples in which a new search still looks everywhere
NODES = ("relay", "destination")


class Case(NamedTuple):
    name: str
    scenario: dict[str, Any]
    adaptive: bool = False


# The simulator loses 1% of blocks at 19.2 dB on the first hop, or 6.3 on the direct link. The
# radios do about 0.6 dB higher.
CASES = (Case("shared-clock", {"base": "shared-clock"}),
         Case("free-running", {"base": "free-running"}),
         Case("0.3 dB from losing", emulation.flat_air((20.0, 32, 7.1))),
         Case("adaptive", {"base": "free-running"}, True))


def record(case: Case, prefix: str, build: dict[str, str], *options: Any) -> None:
    """A relay's recording holds its own echo, so each build must make its own."""
    sent, air = pathlib.Path(f"{prefix}.in"), pathlib.Path(f"{prefix}.yaml")
    sent.write_bytes(random.Random(1).randbytes(SLOTS * PLAN.slot_blocks * FRAME))
    air.write_text(json.dumps(case.scenario | {"format": 2}))
    subprocess.run(["ldpcl", "radio", "emulate", sent, f"{prefix}.out", "--scenario", air,
                    "--record", prefix, *["--adaptive"] * case.adaptive, *map(str, options)],
                   env=build, capture_output=True)


def replay(build: dict[str, str], function: str, *arguments: Any) -> Any:
    return json.loads(subprocess.run(
        [sys.executable, "-c", f"import replay; replay.{function}{arguments!r}"], env=build,
        cwd=pathlib.Path(__file__).parent, check=True, stdout=subprocess.PIPE).stdout)


def compare(case: Case, name: str, folder: str, builds: dict[str, dict[str, str]]) -> None:
    """The runs take turns, so that a slow moment of the host hits all alike. Times are the best,
    and ratios the median over the rounds."""
    paths = {side: f"{folder}/{side}-{name}.sigmf-data" for side in builds}
    rounds = [[replay(builds[side], "timing", name, case.adaptive, paths[side], cores)
               for side, cores in (("then", 1), ("now", 1), ("now", 2))] for _ in range(ROUNDS)]
    # For each sample, as the builds' slots may differ in length.
    times = np.array([[run["seconds"] / run["samples"] for run in runs] for runs in rounds])
    then, one, _ = times.min(axis=0)
    gain, by_cores = np.median(times[:, :2] / times[:, 1:], axis=0)
    same = len(set(replay(builds["now"], "digests", name, case.adaptive, paths["now"],
                          [1, 2, 3, 8]))) == 1
    lost = [run["status"]["failed_blocks"] for run in rounds[0]]
    print(f"{case.name}, {name}: {1e-6 / one:.1f} MS/s on one core, {gain:.2f} times "
          f"{PEER}'s {1e-6 / then:.1f}, and "
          f"{by_cores:.2f} times that on two; {lost[1]} blocks lost against {lost[0]}; "
          f"{'the same' if same else 'ANOTHER'} output on 1 to 8 threads; made in "
          f"{np.median([runs[2]['start'] for runs in rounds]):.2f} s", flush=True)


def nodes(pool: Any) -> None:
    """The receivers hear a recording, from their search for the first slot on."""
    builds = {"then": release.environment_of(PEER), "now": dict(os.environ)}
    for case in CASES:
        with tempfile.TemporaryDirectory() as folder:
            for side, build in builds.items():
                record(case, f"{folder}/{side}", build)
            for name in NODES:
                compare(case, name, folder, builds)


def slots(pool: Any) -> None:
    """Each slot's own time at 20 MS/s, in one run with no scheduler."""
    rate = 20e6
    for case in CASES[1:]:
        with tempfile.TemporaryDirectory() as folder:
            record(case, f"{folder}/r", dict(os.environ), "--rate", rate)
            for name in NODES:
                delay, mean, rare, worst = map(float, subprocess.run(
                    ["slot-times", name, "adaptive" if case.adaptive else "fixed", str(rate),
                     f"{folder}/r-{name}.sigmf-data"],
                    check=True, stdout=subprocess.PIPE).stdout.split())
                plan = ldpcl.link_plan() if case.adaptive else PLAN
                whole = delay * plan.slot_length / rate * 1e6
                print(f"{case.name}, {name}: {mean:.0f} us a slot; the slowest in a thousand takes "
                      f"{rare:.0f}, which is {rare / whole:.1%} of D = {delay:.0f}, and the "
                      f"slowest {worst:.0f}", flush=True)


def fast(pool: Any) -> None:
    for adaptive in (False, True):
        report = emulation.emulate(20_000_000, "base: free-running", "--rate", 20e6,
                                   *["--adaptive"] * adaptive)
        print(f"20 MB at 20 MS/s{' with --adaptive' * adaptive}: D = {report['delay']}, "
              f"{'intact' if report['intact'] else 'DAMAGED'} after {report['air_seconds']:.2f} s "
              "of air", flush=True)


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
            for threads in (1, 2):
                start = time.monotonic()
                done = subprocess.run(
                    ["time", "-f", "%M", "ldpcl", "radio", "emulate", sent, got, "--scenario",
                     "free-running", "--threads", str(threads), "--json"], capture_output=True)
                report, took = json.loads(done.stdout), time.monotonic() - start
                print(f"radio emulate --threads {threads}, {megabytes} MB: {took:.1f} s for "
                      f"{report['air_seconds']:.1f} s of air, in "
                      f"{int(done.stderr.split()[-1]) / 1024:.0f} MB; {report['lost_bytes']} bytes "
                      "lost", flush=True)


if __name__ == "__main__":
    emulation.main(nodes, slots, fast, air, searching)
