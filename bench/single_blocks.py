# SPDX-License-Identifier: GPL-3.0-or-later
"""The one-way relay wired from single blocks, beside the sealed nodes, in the emulated air."""

import concurrent.futures
import functools
import math
import pathlib
import tempfile
import time
from typing import Any, Callable

import numpy as np
from gnuradio import blocks, gr, ldpcl

import emulation
from emulation import BOOK, FRAME, LINKS, PLAN, STAGES, SUBCARRIER_DB, air_of, needed_db

SEEDS = range(5001, 5011)
ROLES = ("source", "relay", "destination")


def decoder(top: Any, slots: Any, port: Any, sender: str, signal: Any) -> Any:
    """Of that sender's words in the slots."""
    samples = ldpcl.radio_demodulator(port, sender)
    points = ldpcl.lattice_decoder(signal, noise="per_symbol", tags=False)
    top.connect(slots, samples, points)
    top.connect((samples, 1), (points, 2 if signal.is_vestigial else 1))
    return points


def single_source(top: Any, data: Any) -> Any:
    modem = ldpcl.radio_modulator(ldpcl.radio_port(PLAN, "source"))
    top.connect(data, ldpcl.framer(BOOK, idle_time=0), ldpcl.lattice_encoder(BOOK),
                ldpcl.shaper(BOOK), ldpcl.modulator(BOOK), modem)
    return modem


def single_relay(top: Any, radio: Any) -> Any:
    port, words = ldpcl.radio_port(PLAN, "relay"), PLAN.split.resolution
    slots, modem = ldpcl.radio_synchroniser(port), ldpcl.radio_modulator(port)
    top.connect(radio, slots)
    top.connect(decoder(top, slots, port, "source", BOOK), ldpcl.decomposer(PLAN.split),
                ldpcl.modulator(words), ldpcl.scheduler(words, "relay", port.lag), modem)
    return modem


def single_destination(top: Any, radio: Any) -> Any:
    port, split = ldpcl.radio_port(PLAN, "destination"), PLAN.split
    slots, rest = ldpcl.radio_synchroniser(port), ldpcl.radio_canceller(port, "relay")
    top.connect(radio, slots, rest)
    words = decoder(top, slots, port, "relay", split.resolution)
    top.connect(words, ldpcl.modulator(split.resolution), (rest, 1))
    vestigial, combiner = decoder(top, rest, port, "source", split.vestigial), ldpcl.combiner(split)
    resolution, end = blocks.skiphead(gr.sizeof_int, port.lag * BOOK.n), ldpcl.deframer(BOOK)
    top.connect(words, resolution, (vestigial, 1))
    top.connect(vestigial, (combiner, 1))
    top.connect(resolution, combiner, ldpcl.indexer(BOOK), end)
    return end


def sealed(make: Callable[[Any], Any]) -> Callable[[Any, Any], Any]:
    def wire(top: Any, before: Any) -> Any:
        node = make(PLAN)
        top.connect(before, node)
        return node
    return wire


NODES = {"single blocks": (single_source, single_relay, single_destination),
         "sealed nodes": (sealed(functools.partial(ldpcl.radio_source, idle_time=0, stream_id=1)),
                          sealed(ldpcl.radio_relay), sealed(ldpcl.radio_destination))}


def lost_share(kind: str, size: int, scenario: dict[str, Any], seed: int, record: str = "") -> float:
    """Of a file's frames, which are compared byte by byte."""
    source, relay, destination = NODES[kind]
    top, air, data = gr.top_block(), air_of(scenario, seed), np.random.default_rng(1).bytes(size)
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(record or name)
        (folder / "source").write_bytes(data)
        sender = source(top, blocks.file_source(1, f"{folder}/source"))
        sender.set_start_time(air.time_now("source") + 0.01)
        top.connect(sender, ldpcl.emulated_sink(air, "source"))
        radios = {role: ldpcl.emulated_source(air, role) for role in ROLES[1:]}
        top.connect(relay(top, radios["relay"]), ldpcl.emulated_sink(air, "relay"))
        copy = blocks.file_sink(1, f"{folder}/copy")
        top.connect(destination(top, radios["destination"]), copy)
        for role in ROLES[1:] if record else ():
            top.connect(radios[role], blocks.file_sink(gr.sizeof_gr_complex, f"{folder}/{role}"))
        top.run()
        copy.close()
        got = (folder / "copy").read_bytes()
    firsts = range(0, size, FRAME)
    return sum(got[at:at + FRAME] != data[at:at + FRAME] for at in firsts) / len(firsts)


def files(pool: Any) -> None:
    shares = [lost_share("single blocks", 5_000_000, {"base": "free-running"}, seed)
              for seed in SEEDS]
    print(f"5 MB in free-running: intact for {shares.count(0)} seeds of {len(shares)}", flush=True)


def threshold_db(kind: str, stage: int) -> float:
    """As in radio.py: every flaw, flat paths, and the echo 10 dB over the source."""
    def fer(snrs: list[float]) -> float:
        links = {name: {"taps_db": [0], "snr_db": snr - SUBCARRIER_DB}
                 for name, snr in zip(LINKS, snrs)}
        links["relay-relay"] = {"snr_db": min(snrs[0], 28) + 10 - SUBCARRIER_DB}
        return lost_share(kind, 4000 * FRAME, {"base": "free-running", "links": links},
                          5001 + stage)
    return needed_db(fer, stage)


def loss(pool: Any) -> None:
    with concurrent.futures.ProcessPoolExecutor(2) as workers:
        for stage, name in enumerate(STAGES):
            single, whole = workers.map(threshold_db, NODES, [stage] * 2)
            print(f"{name}: sealed nodes need {whole:.2f} dB, and single blocks "
                  f"{single - whole:+.2f}", flush=True)


def seconds_of(wire: Callable[[Any, Any], Any], path: str, sizes: tuple[int, int]) -> float:
    top = gr.top_block()
    top.connect(wire(top, blocks.file_source(sizes[0], path)), blocks.null_sink(sizes[1]))
    start = time.process_time()
    top.run()
    return time.process_time() - start


def processor(pool: Any) -> None:
    """Each node alone, on a recording of its own kind: the air's work is not counted."""
    rounds, size, sample = 5, 5_000_000, gr.sizeof_gr_complex
    sizes = ((1, sample), (sample, sample), (sample, 1))
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        folders = dict(zip(NODES, (one, other)))
        for kind, folder in folders.items():
            lost_share(kind, size, {"base": "free-running"}, SEEDS[0], folder)
        single, whole = np.median([[[seconds_of(wire, f"{folder}/{role}", items)
                                     for wire, role, items in zip(NODES[kind], ROLES, sizes)]
                                    for kind, folder in folders.items()]
                                   for _ in range(rounds)], axis=0)
    for name, ours, theirs in zip((*ROLES, "all"), (*single, sum(single)), (*whole, sum(whole))):
        print(f"{name}: {ours:.2f} s of processor time against {theirs:.2f}, {ours / theirs:.2f} "
              "times", flush=True)


if __name__ == "__main__":
    emulation.main(files, loss, processor)
