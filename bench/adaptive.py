# SPDX-License-Identifier: GPL-3.0-or-later
"""The adaptive link in the emulated air: its goodput against the bound, fixed settings and a
release. LDPCL_SEED gives other draws.
"""

import functools
import itertools
import math
import os
from typing import Any, Iterator

import numpy as np
from gnuradio import ldpcl
from gnuradio.ldpcl._radio.links import BAND_DB, bound_of

import emulation
import release
from emulation import SUBCARRIER_DB, LINKS, PEER, PLAN, emulate

SIZE = 2_000_000
PRESETS = [ldpcl.codebook.preset(name) for name in sorted(ldpcl.codebook.presets())
           if name.startswith("rate-")]
SEED = int(os.environ.get("LDPCL_SEED", 17001))
ROOM = (28, 34, 14)
NEIGHBOURS = {
    "bursts of 0.1 ms in 5": {"kind": "noise", "inr_db": 25, "on_ms": 0.1, "every_ms": 5},
    "bursts of 1 ms in 10": {"kind": "noise", "inr_db": 25, "on_ms": 1, "every_ms": 10},
    "a chirp of 50 ms in 200": {"kind": "chirp", "inr_db": 20, "on_ms": 50, "every_ms": 200},
    "a link of 10 ms in 100": {"kind": "link", "inr_db": 20, "on_ms": 10, "every_ms": 100}}


def air_of(snrs: Any, **more: Any) -> dict[str, Any]:
    """From SNRs over the whole band; `more` goes in every link."""
    return {"base": "free-running",
            "links": {name: {"snr_db": snr + BAND_DB} | more for name, snr in zip(LINKS, snrs)}}


def geometries(count: int) -> Iterator[tuple[int, list[float]]]:
    random = np.random.default_rng(SEED)
    for seed in range(SEED, SEED + count):
        while bound_of(snrs := random.uniform(-10, 40, 3).round(1).tolist()) < 3:
            pass
        yield seed, snrs


def fixed_options(book: Any, snrs: list[float]) -> Iterator[list[str]]:
    """Those that no step's capacity rules out."""
    sr, rd, sd = 10**((np.array(snrs) + BAND_DB + SUBCARRIER_DB) / 10)
    if 1 + sd > 4**book.rate:
        yield ["--no-relay", "--split", "whole"]
    for name in ldpcl.split.suited(book):
        relayed = book.rate if name == "whole" else math.log2(int(name.split(":")[1]))
        if (1 + sr > 4**book.rate and 1 + rd / (1 + sd) > 4**relayed
                and 1 + sd >= 4**(book.rate - relayed)):
            yield ["--split", name]


def best_fixed(snrs: list[float], seed: int, least: float) -> tuple[float, str]:
    """The goodput for 2 MB, if over `least`. Lost blocks only do not count, though nothing
    would send them again. Each setting's losses are measured on 150 slots."""
    best = (least, "none faster")
    for book in reversed(PRESETS):
        frame = ldpcl.framer(book).capacity()
        slots = SIZE / frame / PLAN.slot_blocks * 33 / 32 + 2 * PLAN.delay + 24
        lossless = 8 * SIZE / (slots * PLAN.slot_length)
        for options in fixed_options(book, snrs):
            if 0.99 * lossless > best[0]:
                lost = emulate(450 * frame, air_of(snrs), "--seed", seed, "--preset", book.name,
                               *options)["lost"]
                best = max(best, (lossless * (1 - lost), f"{book.name} {' '.join(options)}"))
    return best


def survey(pool: Any) -> None:
    def one(case: tuple[int, list[float]]) -> tuple[bool, float, float, float]:
        seed, snrs = case
        run, bound = emulate(SIZE, air_of(snrs), "--adaptive", "--seed", seed), bound_of(snrs)
        link, goodput = run["links"]["source"], run["goodput"]
        fixed, setting = best_fixed(snrs, seed, goodput)
        print(f"{seed} {snrs}: {'intact' if run['intact'] else run['failure']}, {goodput:.2f} of "
              f"{bound:.2f} bits ({goodput / bound:.0%}) with {link['preset']} {link['split']} "
              f"-{link['backoff_db']:g} dB, {link['resent_blocks']} again; "
              f"{goodput / max(fixed, 1e-9):.0%} of fixed ({setting})", flush=True)
        return run["intact"], bound, goodput / bound, goodput / max(fixed, 1e-9)

    intact, bounds, shares, of_fixed = np.array(list(pool.map(one, geometries(50)))).T
    print(f"{intact.sum():.0f} of {len(intact)} intact; at least {of_fixed.min():.0%} of the best "
          f"fixed setting, and {np.median(of_fixed):.0%} in the median")
    for low, high in ((3, 6), (6, 10), (10, 14)):
        some = shares[(bounds >= low) & (bounds < high)]
        print(f"a bound of {low} to {high} bits, {len(some)} times: {some.min():.0%} to "
              f"{some.max():.0%} of it")


def gain(pool: Any) -> None:
    """In the survey's geometries."""
    peer = release.environment_of(PEER)

    def one(case: tuple[int, list[float]]) -> tuple[bool, float]:
        seed, snrs = case
        now, then = (emulate(SIZE, air_of(snrs), "--adaptive", "--seed", seed, build=build)
                     for build in (None, peer))
        ratio = now["goodput"] / max(then["goodput"], 1e-9)
        print(f"{seed} {snrs}: {now['goodput']:.2f} bits a sample against {then['goodput']:.2f}, "
              f"{ratio:.2f} times", flush=True)
        return now["intact"] and now["ok"], ratio

    intact, ratios = np.array(list(pool.map(one, geometries(50)))).T
    print(f"{intact.sum():.0f} of {len(intact)} intact; {np.median(ratios):.2f} times {PEER}'s "
          f"goodput in the median, and {ratios.min():.2f} at least")


def mean_goodput(pool: Any, air: dict[str, Any], seeds: int,
                 build: emulation.Build = None) -> float:
    """A file that is not intact counts as nothing."""
    runs = pool.map(lambda seed: emulate(SIZE, air, "--adaptive", "--seed", seed, build=build),
                    range(SEED, SEED + seeds))
    return float(np.mean([run["goodput"] * run["intact"] for run in runs]))


def fades(pool: Any) -> None:
    peer = release.environment_of(PEER)
    for name, air in {"walking": {"base": "walking"},
                      "Rice, 0 dB at 5 Hz": air_of(ROOM, fading="rice", k_db=0,
                                                   doppler_hz=5)}.items():
        now, then = (mean_goodput(pool, air, 12, build) for build in (None, peer))
        print(f"{name}: {now:.2f} bits a sample, {now / then:.2f} times {PEER}'s {then:.2f}",
              flush=True)


def beside(neighbour: dict[str, Any], snrs: Any = ROOM) -> dict[str, Any]:
    return air_of(snrs) | {"format": 4, "neighbours": [neighbour]}


def neighbours(pool: Any) -> None:
    alone = mean_goodput(pool, air_of(ROOM), 4)
    print(f"alone: {alone:.2f} bits a sample", flush=True)
    for name, neighbour in NEIGHBOURS.items():
        goodput = mean_goodput(pool, beside(neighbour), 4)
        print(f"{name}: {goodput:.2f} bits a sample, {goodput / alone:.0%} of that", flush=True)


def integrity(pool: Any) -> None:
    """A gigabyte, in 40 files."""
    size, loud = 25_000_000, (38, 40, 28)  # whose high rates take less time
    airs = [{"base": "faults"}, {"format": 4, "base": "crowded"},
            air_of(loud, fading="rice", k_db=0, doppler_hz=5), air_of(loud) | {"base": "faults"},
            *(beside(neighbour, loud) for neighbour in NEIGHBOURS.values())]
    runs = list(pool.map(lambda count: emulate(size, airs[count % len(airs)], "--adaptive",
                                               "--seed", SEED + count), range(40)))
    print(f"{sum(run['arrived_bytes'] for run in runs)} bytes arrived, "
          f"{sum(run['wrong_bytes'] for run in runs)} of them wrong; "
          f"{sum(run['intact'] for run in runs)} of {len(runs)} files are intact, and "
          f"{sum(run['links']['source']['coset_repeats'] for run in runs)} repeats were by cosets")


def troubles(pool: Any) -> None:
    dark = [{"at": at, "db": db} for at, db in ((0.5, 0), (0.501, -80), (2.5, -80), (2.501, 0))]
    cases = {"faults": {"base": "faults"}, "walking": {"base": "walking"},
             "rfnoc": {"base": "rfnoc"},
             "a blackout of 2 s": {"base": "free-running",
                                   "links": dict.fromkeys(LINKS, {"levels": dark})}}
    for name, air in cases.items():
        runs = list(pool.map(lambda seed: emulate(SIZE, air, "--adaptive", "--seed", seed),
                             range(SEED, SEED + 2)))
        print(f"{name}: {sum(run['intact'] for run in runs)} of {len(runs)} intact, at "
              f"{np.mean([run['goodput'] for run in runs]):.2f} bits a sample", flush=True)


def settling_seconds(link: str, step_db: float, seed: int) -> tuple[float, float, float]:
    """After a step at 0.7 s: the goodput before and after, and from when on its mean over
    0.2 s is within 15% of the latter. It counts bytes as the source learns of them."""
    air = air_of((28, 32, 14))
    air["links"][link]["levels"] = [{"at": 0.7, "db": 0}, {"at": 0.701, "db": step_db}]
    history = emulation.link_history(air, seed, 2)
    times, moved = np.array([(one["seconds"], one["acknowledged_bytes"]) for one in history]).T

    def goodput(first: float, last: float) -> float:
        return 8 * np.diff(np.interp([first, last], times, moved))[0] / (last - first) / 2e6

    after = goodput(1.5, 2)
    unsettled = [late for late in np.arange(0, 0.8, 0.05)
                 if abs(goodput(0.7 + late, 0.9 + late) / after - 1) > 0.15]
    return goodput(0.3, 0.7), after, max(unsettled, default=-0.05) + 0.05


def steps(pool: Any) -> None:
    for link, step in itertools.product(LINKS, (-12, 12)):
        before, after, took = np.array(list(pool.map(
            functools.partial(settling_seconds, link, step), range(SEED, SEED + 8)))).T
        print(f"{link} {step:+d} dB: from {before.mean():.2f} to {after.mean():.2f} bits a sample; "
              f"settled after {' '.join(f'{one:.2f}' for one in sorted(took))} s", flush=True)


if __name__ == "__main__":
    emulation.main(survey, gain, fades, neighbours, troubles, steps, integrity)
