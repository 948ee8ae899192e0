# SPDX-License-Identifier: GPL-3.0-or-later
"""Compress-and-forward on emulated radios, beside a relay that decodes and the direct link."""

import concurrent.futures
import functools
import pathlib
import tempfile
from typing import Any

import numpy as np
from gnuradio import blocks, gr, ldpcl

from emulation import LINKS, SUBCARRIER_DB, WORD_GAIN_DB, air_of, emulate

PRESET, MODULUS, SIZE = "rate-0.75", 8, 200_000
SECOND_HOP_DB = 32  # on the data subcarriers; the radios' flaws allow little more
DIRECT_MARGIN = 0.5  # multipath and what is left of the relay weaken the direct link
SCENARIOS_DB = 7 + SUBCARRIER_DB  # of the source in weak-source
WEAK_DBS = np.arange(3, 9.1, 0.5)
SEEDS = range(7201, 7211)


def scenario_at(weak_db: float) -> dict[str, Any]:
    """The source is as weak at the relay as at the destination."""
    return {"base": "free-running", "links": {
        name: {"snr_db": snr - SUBCARRIER_DB}
        for name, snr in zip(LINKS, (weak_db, SECOND_HOP_DB, weak_db))}}


def add_relay(top: Any, air: Any, port: Any, agreed: Any, snr: float) -> None:
    heard = ldpcl.radio_demodulator(port, "source")
    words = ldpcl.compressor(agreed, agreed.step_for(snr, snr * DIRECT_MARGIN), 1, 1 / snr)
    top.connect(ldpcl.emulated_source(air, "relay"), ldpcl.radio_synchroniser(port), heard, words,
                ldpcl.modulator(agreed.words), ldpcl.scheduler(agreed.words, "relay", port.lag),
                ldpcl.radio_modulator(port), ldpcl.emulated_sink(air, "relay"))
    top.connect((heard, 1), (words, 1))


def add_destination(top: Any, air: Any, port: Any, agreed: Any) -> Any:
    slots, rest = ldpcl.radio_synchroniser(port), ldpcl.radio_canceller(port, "relay")
    relayed, direct = (ldpcl.radio_demodulator(port, sender) for sender in ("relay", "source"))
    words, points = (ldpcl.lattice_decoder(book, noise="per_symbol", tags=False)
                     for book in (agreed.words, agreed.book))
    both, end = ldpcl.decompressor(agreed), ldpcl.deframer(agreed.book)
    top.connect(ldpcl.emulated_source(air, "destination"), slots, relayed, words,
                ldpcl.modulator(agreed.words), (rest, 1))
    top.connect((relayed, 1), (words, 1))
    top.connect(slots, rest, direct, both, points, ldpcl.indexer(agreed.book), end)
    top.connect(words, blocks.skiphead(gr.sizeof_int, port.lag * agreed.book.n), (both, 1),
                (points, 1))
    top.connect((direct, 1), (both, 2))
    return end


def by_compressing(scenario: dict[str, Any], weak_db: float, seed: int) -> dict[str, Any]:
    book, data = ldpcl.codebook.preset(PRESET), np.random.default_rng(1).bytes(SIZE)
    plan, agreed = ldpcl.radio_plan(book, "whole"), ldpcl.compression.make(book, MODULUS)
    top, air = gr.top_block(), air_of(scenario, seed)
    with tempfile.TemporaryDirectory() as name:
        sent, got = pathlib.Path(name, "sent"), pathlib.Path(name, "got")
        sent.write_bytes(data)
        source = ldpcl.radio_modulator(ldpcl.radio_port(plan, "source"))
        source.set_start_time(air.time_now("source") + 0.01)
        top.connect(blocks.file_source(1, str(sent)), ldpcl.framer(book, idle_time=0),
                    ldpcl.lattice_encoder(book), ldpcl.shaper(book), ldpcl.modulator(book), source,
                    ldpcl.emulated_sink(air, "source"))
        add_relay(top, air, ldpcl.radio_port(plan, "relay"), agreed, 10**(weak_db / 10))
        copy = blocks.file_sink(1, str(got))
        top.connect(add_destination(top, air, ldpcl.radio_port(plan, "destination"), agreed), copy)
        top.run()
        copy.close()
        arrived = got.read_bytes()
    return {"intact": arrived == data,
            "lost": 1 - sum(one == other for one, other in zip(arrived, data)) / SIZE}


def runs(scenario: dict[str, Any], weak_db: float, seed: int) -> list[dict[str, Any]]:
    """Whether the file is `intact`, and the share `lost`: by compressing, by decoding and by the
    direct link."""
    sealed = functools.partial(emulate, SIZE, scenario, "--preset", PRESET, "--split", "whole",
                               "--seed", seed)
    return [by_compressing(scenario, weak_db, seed), sealed(), sealed("--no-relay")]


def arrivals(scenario: dict[str, Any], weak_db: float, seed: int) -> list[bool]:
    return [run["intact"] for run in runs(scenario, weak_db, seed)]


def main(pool: Any) -> None:
    each = functools.partial(arrivals, {"base": "weak-source"}, SCENARIOS_DB)
    counts = np.sum(list(pool.map(each, SEEDS)), axis=0)
    print(f"weak-source, files intact of {len(SEEDS)}: compressing {counts[0]}, decoding "
          f"{counts[1]}, direct link {counts[2]}")
    least, most = WEAK_DBS[[0, -1]] - WORD_GAIN_DB
    print(f"With multipath, + for each file that arrived, from {least:.1f} to {most:.1f} dB")
    for seed in SEEDS:
        found = pool.map(arrivals, map(scenario_at, WEAK_DBS), WEAK_DBS, [seed] * len(WEAK_DBS))
        print(seed, *("".join(".+"[intact] for intact in row) for row in zip(*found)), flush=True)


if __name__ == "__main__":
    gr.logging().set_default_level(gr.log_levels.err)  # files are meant to be lost
    with concurrent.futures.ProcessPoolExecutor(2) as workers:
        main(workers)
