# SPDX-License-Identifier: GPL-3.0-or-later
"""The one-way relay wired from single blocks, beside the sealed nodes, in the emulated air."""

import concurrent.futures
import functools
import pathlib
import tempfile
import time
from typing import Any, Callable

import numpy as np
from gnuradio import blocks, gr, ldpcl

import emulation
from emulation import (BOOK, FRAME, LINKS, PLAN, STAGES, SUBCARRIER_DB, WORD_GAIN_DB, air_of,
                       needed_db)

SPAN = f"{5 - WORD_GAIN_DB:.1f} to {25 - WORD_GAIN_DB:.1f} dB"  # 5 to 25 on the data subcarriers
SEEDS, NOISE_BLOCKS = range(5001, 5011), 600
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


def lost_share(kind: str, size: int, scenario: dict[str, Any], seed: int,
               record: str = "") -> float:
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
    def fer(snrs: list[float]) -> float:
        return lost_share(kind, 4000 * FRAME, emulation.flat_air(snrs), 5001 + stage)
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


def gaussian(seed: int) -> tuple[Any, Any]:
    """Blocks of noise, and their source."""
    sent = np.random.default_rng(seed).normal(size=(NOISE_BLOCKS, BOOK.n)).astype(np.float32)
    return sent, blocks.vector_source_f(sent.ravel().tolist())


class Bench:
    """A source of Gaussian noise, and the two synchronisers, in the emulated air."""

    def __init__(self, snrs_db: tuple[float, ...], seed: int, **paths: Any) -> None:
        links = {name: paths | {"snr_db": max(snr - SUBCARRIER_DB, -100)}
                 for name, snr in zip(LINKS, snrs_db)}
        self.top, self.air = gr.top_block(), air_of({"base": "free-running", "links": links}, seed)
        self.ports = {role: ldpcl.radio_port(PLAN, role) for role in ROLES}
        self.slots = {role: ldpcl.radio_synchroniser(self.ports[role]) for role in ROLES[1:]}
        for role, slots in self.slots.items():
            self.top.connect(ldpcl.emulated_source(self.air, role), slots)
        self.sent, samples = gaussian(seed)
        self.send("source", samples)
        self.at_relay = ldpcl.radio_demodulator(self.ports["relay"], "source")
        self.top.connect(self.slots["relay"], self.at_relay)

    def send(self, role: str, *chain: Any) -> None:
        self.top.connect(*chain, ldpcl.radio_modulator(self.ports[role]),
                         ldpcl.emulated_sink(self.air, role))

    def hear(self, slots: Any, sender: str) -> Any:
        """Runs, and gives the samples and their variances, with a row for each block."""
        heard = ldpcl.radio_demodulator(self.ports["destination"], sender)
        sinks = [blocks.vector_sink_f() for _ in range(2)]
        self.top.connect(slots, heard, sinks[0])
        self.top.connect((heard, 1), sinks[1])
        self.top.run()
        return [np.reshape(sink.data(), (-1, BOOK.n)) for sink in sinks]


def misreport_db(snr_db: float, relay_db: float, seed: int) -> float:
    bench = Bench((26, relay_db, snr_db), seed)
    rest = ldpcl.radio_canceller(bench.ports["destination"], "relay")
    _, words = gaussian(seed + 1)
    late = ldpcl.scheduler(BOOK, "relay", bench.ports["relay"].lag)
    bench.send("relay", words, late)
    bench.top.connect(bench.at_relay, blocks.null_sink(gr.sizeof_float))
    bench.top.connect(bench.slots["destination"], rest)
    bench.top.connect(late, (rest, 1))
    samples, variances = (one[:NOISE_BLOCKS] for one in bench.hear(rest, "source"))
    return 10 * np.log10(np.mean((samples - bench.sent)**2) / variances.mean())


def variance(pool: Any) -> None:
    for name, above_db in (("alone", -np.inf), ("a relay 10 dB stronger, cancelled", 10),
                           ("one 20 dB stronger", 20)):
        errors = [misreport_db(snr, snr + above_db, seed)
                  for snr in range(5, 26, 5) for seed in SEEDS[:3]]
        print(f"{name}: from {SPAN} the error is {min(errors):+.2f} to {max(errors):+.2f} dB "
              "over the reported variance", flush=True)


def amplifying_loss_db(first_db: float, second_db: float, seed: int, **paths: Any) -> float:
    bench = Bench((first_db, second_db, -np.inf), seed, **paths)
    first, second, lag = 10**(first_db / 10), 10**(second_db / 10), bench.ports["relay"].lag
    gain = (1 + 1 / first)**-0.5
    bench.send("relay", bench.at_relay, blocks.multiply_const_ff(gain),
               blocks.delay(gr.sizeof_float, lag * BOOK.n))
    samples = bench.hear(bench.slots["destination"], "relay")[0][lag:lag + NOISE_BLOCKS]
    error = np.mean((samples / gain - bench.sent)**2)
    return 10 * np.log10(error * first * second / (first + second + 1))


def amplifying(pool: Any) -> None:
    airs: dict[str, dict[str, Any]] = {"flat hops": {"taps_db": [0]},
                                       "the scenario's multipath": {}}
    for name, paths in airs.items():
        losses = [amplifying_loss_db(first, second, seed, **paths)
                  for first in (5, 15, 25) for second in (5, 15, 25) for seed in SEEDS[:3]]
        print(f"amplify-and-forward, with {name} and {SPAN}: {min(losses):.2f} to "
              f"{max(losses):.2f} dB under its closed form", flush=True)


if __name__ == "__main__":
    gr.logging().set_default_level(gr.log_levels.err)  # files are meant to be lost
    emulation.main(files, loss, processor, variance, amplifying)
