# SPDX-License-Identifier: GPL-3.0-or-later
"""What the benchmarks of the radio modem share."""

import concurrent.futures
import json
import math
import pathlib
import random
import subprocess
import sys
import tempfile
import time
from typing import Any, Callable, Optional, Sequence

import yaml  # type: ignore[import]
from gnuradio import blocks, gr, ldpcl
from gnuradio.ldpcl._radio import links

BOOK = ldpcl.codebook.preset("dprime-1000")
PLAN = ldpcl.radio_plan(BOOK)
FRAME = ldpcl.framer(BOOK).capacity()
LINKS = links.ONE_WAY
# A data subcarrier's SNR over that of the whole band, which is what the benchmarks print: a
# symbol's power fills 227 of the 320. Then the same over a scenario's snr_db.
WORD_GAIN_DB = 10 * math.log10(320 / (1815 / 8))
SUBCARRIER_DB = WORD_GAIN_DB - links.BAND_DB
# SNRs on the data subcarriers of those links, each with another weak one.
STAGES = {"relay": (17.5, 40, 16), "resolution": (28, 27.5, 14), "vestigial": (28, 32, 4.5)}
PEER = "c6b57b7"
Build = Optional[dict[str, str]]  # an environment from release.py; None is this checkout


def facts(*words: Any, build: Build = None) -> dict[str, Any]:
    done = subprocess.run(["ldpcl", *map(str, words), "--json"], capture_output=True, env=build)
    return json.loads(done.stdout)


def emulate(size: int, scenario: Any, *options: Any, build: Build = None) -> dict[str, Any]:
    """The scenario is YAML or a dict. Adds whether the file is `intact`, its `wrong_bytes`
    outside the ranges that were reported lost, and the share of it that is `lost`."""
    with tempfile.TemporaryDirectory() as name:
        sent, got, air = (pathlib.Path(name, part) for part in ("in", "out", "air.yaml"))
        data = random.Random(1).randbytes(size)
        sent.write_bytes(data)
        setting = yaml.safe_load(scenario) if isinstance(scenario, str) else scenario
        air.write_text(json.dumps({"format": 2} | setting))
        report = facts("radio", "emulate", sent, got, "--scenario", air, *options, build=build)
        copy, expected = got.read_bytes(), bytearray(data)
    for first, end in report["lost_ranges"]:
        expected[first:end] = bytes(end - first)
    wrong = 0 if copy == expected[:len(copy)] else sum(a != b for a, b in zip(copy, expected))
    return report | {"intact": copy == data, "wrong_bytes": wrong,
                     "lost": report["lost_bytes"] / size}


def flat_air(snrs_db: Sequence[float], flawed: bool = True) -> dict[str, Any]:
    """Flat paths, as in the simulator, with these SNRs on the data subcarriers. The echo stays
    10 dB over the source."""
    links: dict[str, Any] = {name: {"taps_db": [0], "snr_db": snr - SUBCARRIER_DB}
                             for name, snr in zip(LINKS, snrs_db)}
    if flawed:
        links["relay-relay"] = {"snr_db": min(snrs_db[0], 28) + 10 - SUBCARRIER_DB}
    return {"base": "free-running" if flawed else "ideal", "links": links}


def exchange(sizes: list[int], scenario: dict[str, Any], *options: Any,
             build: Build = None) -> dict[str, Any]:
    """Adds whether both files are `intact`."""
    with tempfile.TemporaryDirectory() as name:
        *files, air = (pathlib.Path(name, part) for part in ("a", "b", "a2", "b1", "air.yaml"))
        data = [random.Random(side).randbytes(size) for side, size in enumerate(sizes)]
        for path, content in zip(files, data):
            path.write_bytes(content)
        air.write_text(json.dumps(scenario | {"format": 2}))
        report = facts("radio", "exchange", *files, "--scenario", air, *options, build=build)
        return report | {"intact": [path.read_bytes() for path in files[2:]] == data}


def air_of(scenario: dict[str, Any], seed: int) -> Any:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(scenario | {"format": 2}, file)
        file.flush()
        return ldpcl.air(file.name, 2e6, seed)


def link_history(scenario: dict[str, Any], seed: int, seconds: float) -> list[dict[str, Any]]:
    """The source's, in an adaptive link with endless data."""
    top, air, plan = gr.top_block(), air_of(scenario, seed), ldpcl.link_plan()
    nodes = {"source": ldpcl.link_end(plan, "source"), "relay": ldpcl.radio_relay(plan),
             "destination": ldpcl.link_end(plan, "destination")}
    for name, node in nodes.items():
        top.connect(ldpcl.emulated_source(air, name), node, ldpcl.emulated_sink(air, name))
    top.connect(blocks.null_source(1), (nodes["source"], 1))
    top.connect((nodes["destination"], 1), blocks.null_sink(1))
    top.start()
    while nodes["source"].link()["seconds"] < seconds + 0.1:
        time.sleep(0.05)
    top.stop()
    top.wait()
    return nodes["source"].history()


def simulated_fer(snrs: list[float]) -> float:
    gains = [f"--h-{link}={10**(snr / 20)}" for link, snr in zip(("sr", "rd", "sd"), snrs)]
    return facts("sim", "one-way", *gains, "--split=coset:4", "--delay=20", "--relay-share=0.5",
                 f"--power-db={10 * math.log10(2)}", "--max-blocks=4000")["points"][0]["fer"]


def needed_db(fer: Callable[[list[float]], float], stage: int, share: float = 0.01) -> float:
    """The weak link's SNR over the whole band at which that share of blocks fails."""
    snrs, step, before = list(list(STAGES.values())[stage]), 0.3, 1.0
    while (now := fer(snrs)) > share:
        snrs[stage], before = snrs[stage] + step, now
    now = max(now, share / 100)
    return snrs[stage] - WORD_GAIN_DB - step * math.log(share / now) / math.log(before / now)


def main(*parts: Callable[[Any], None]) -> None:
    """Runs the parts that the command line names, or all."""
    with concurrent.futures.ThreadPoolExecutor(2) as workers:
        named = {one.__name__: one for one in parts}
        for part in sys.argv[1:] or named:
            named[part](workers)
