# SPDX-License-Identifier: GPL-3.0-or-later
"""The two-way scheme in the emulated air: sums against turns, and where sums stop paying."""

from typing import Any

import numpy as np
from gnuradio.ldpcl._radio.links import BAND_DB

import emulation
import release
from emulation import LINKS, PEER, exchange

SIZE, SEED = 2_000_000, 12001


def air_of(**changes: Any) -> dict[str, Any]:
    return {"base": "two-way"} | changes


def gain(pool: Any) -> None:
    peer = release.environment_of(PEER)

    def one(seed: int) -> tuple[bool, float, float, float]:
        # The hops differ by 0 to 6 dB, and either may be the stronger.
        hops = np.roll([28, 28 + 6 * (seed % 10) / 9], seed)
        air = air_of(links={name: {"snr_db": snr} for name, snr in zip(LINKS, hops)})
        sums, turns, *earlier = (
            exchange([SIZE] * 2, air, "--seed", seed, "--mode", mode, build=build)
            for build in (None, peer) for mode in ("sum", "turns"))
        ratio = turns["air_seconds"] / sums["air_seconds"]
        first, second = hops - BAND_DB
        print(f"{seed}, hops of {first:.1f} and {second:.1f} dB: {sums['goodput']:.2f} bits a "
              f"sample by sums at {sums['alignment_deg']:.1f} degrees, {turns['goodput']:.2f} by "
              f"turns: {ratio:.2f} times", flush=True)
        return sums["intact"] and turns["intact"], ratio, \
            sums["goodput"] / earlier[0]["goodput"], turns["goodput"] / earlier[1]["goodput"]

    intact, ratios, *gains = np.array(list(pool.map(one, range(SEED, SEED + 10)))).T
    print(f"{intact.sum():.0f} of {len(intact)} intact; {ratios.min():.2f} to {ratios.max():.2f} "
          "times")
    for mode, each in zip(("sums", "turns"), gains):
        print(f"{mode}: {np.median(each):.2f} times {PEER}'s in the median, and {each.min():.2f} "
              "at least")


def limits(pool: Any) -> None:
    def wander(ppb: float, delay: int = 16) -> tuple[str, dict[str, Any], int]:
        radios = {"shared_reference": False, "max_ppm": 2, "wander_ppb": ppb}
        return f"own oscillators, {ppb} ppb, D = {delay}", air_of(radios={"all": radios}), delay

    def moving(hz: float, k_db: float) -> tuple[str, dict[str, Any], int]:
        paths = {"fading": "rice", "k_db": k_db, "doppler_hz": hz}
        return f"Rice {k_db} dB at {hz} Hz", air_of(links=dict.fromkeys(LINKS, paths)), 16

    def one(case: tuple[str, dict[str, Any], int]) -> None:
        name, air, delay = case
        runs = {mode: exchange([SIZE // 2] * 2, air, "--seed", SEED, "--mode", mode, "--delay",
                               delay, "--timeout", 2) for mode in ("sum", "auto", "turns")}
        print(f"{name}: {runs['auto']['alignment_deg'] or np.nan:.1f} degrees; " + ", ".join(
            f"{mode} {run['goodput']:.2f}{'' if run['intact'] else ' FAILED'}"
            for mode, run in runs.items()), flush=True)

    list(pool.map(one, [
        ("one reference, D = 64", air_of(radios={"all": {"latency_ms": 70}}), 64),
        wander(0.1), wander(0.3), wander(1), wander(0.1, 64),
        moving(0.1, 0), moving(0.3, 0), moving(1, 0), moving(5, 30), moving(5, 20),
        ("EPA", air_of(links=dict.fromkeys(LINKS, {"profile": "epa"})), 16)]))


if __name__ == "__main__":
    emulation.main(gain, limits)
