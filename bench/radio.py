# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio modem in the emulated air: its loss and its reliability."""

import functools
from typing import Any

import numpy as np
from gnuradio.ldpcl._radio.links import BAND_DB

import emulation
from emulation import FRAME, LINKS, STAGES, emulate, needed_db, simulated_fer

FADING: list[dict[str, Any]] = [{"profile": "epa"}, {"profile": "eva"},
                                {"fading": "rice", "k_db": 6, "doppler_hz": 30}, {}, {}]


def radio_fer(snrs: list[float], seed: int, flawed: bool) -> float:
    return emulate(4000 * FRAME, emulation.flat_air(snrs, flawed), "--seed", seed)["lost"]


def loss(pool: Any) -> None:
    for stage, name in enumerate(STAGES):
        modems = [functools.partial(radio_fer, seed=5001 + stage, flawed=flawed)
                  for flawed in (False, True)]
        ideal, flawless, flawed = pool.map(needed_db, (simulated_fer, *modems), [stage] * 3)
        print(f"{name}: the simulator needs {ideal:.2f} dB, flawless radios "
              f"{flawless - ideal:.2f} dB more, and flawed ones {flawed - ideal:.2f}", flush=True)


def files(pool: Any) -> None:
    for name in ("shared-clock", "free-running"):
        runs = list(pool.map(lambda seed: emulate(5_000_000, f"base: {name}", "--seed", seed),
                             range(5001, 5021)))
        depths = [run["nodes"]["relay"]["cancellation_db"] for run in runs]
        print(f"{name}: {sum(run['intact'] for run in runs)} of {len(runs)} intact, "
              f"{sum(run['lost_bytes'] for run in runs) // FRAME} blocks lost, cancelling "
              f"{min(depths):.1f} to {max(depths):.1f} dB, "
              f"{4e7 / 2e6 / max(run['air_seconds'] for run in runs):.3f} bits a sample",
              flush=True)


def spread(pool: Any, name: str, scenario: Any, *options: str, size: int = 1_000_000) -> None:
    """Prints what a file comes to, on four seeds."""
    runs = list(pool.map(lambda seed: emulate(size, scenario, "--seed", seed, *options),
                         range(5001, 5005)))
    depths = [run["nodes"].get("relay", {}).get("cancellation_db") or 0 for run in runs]
    print(f"{name}: {np.mean([run['lost'] for run in runs]):.2%} lost, the echo down "
          f"{min(depths):.0f} to {max(depths):.0f} dB", flush=True)


def rooms(pool: Any) -> None:
    def room(name: str, links: dict[str, Any], **radios: Any) -> None:
        echo = {"relay-relay": {"snr_db": 36} | links.get("relay-relay", {})}
        spread(pool, name, {"base": "free-running", "links": links | echo, "radios": radios})

    room("a moving echo", {"relay-relay": {"fading": "rice", "k_db": 15, "doppler_hz": 8}})
    for radio in ("relay", "destination"):
        for hz in (110e3, -287.5e3, 4e3):
            room(f"a spur at {hz:.0f} Hz at the {radio}", {},
                 **{radio: {"spurs": [{"hz": hz, "dbfs": -55}]}})
    for taps in ([0, -10], [-10, 0]):
        room(f"paths of {taps} dB, 18 samples apart",
             dict.fromkeys((*LINKS, "relay-relay"), {"taps_db": taps, "taps_ns": [0, 9000]}))
    room("a relay 18 samples late", {"relay-destination": {"delay": 18 + 2.7}})


def levels(pool: Any) -> None:
    for direct in (24, 30):
        for above in range(-20, 21, 4):
            links = {"source-destination": {"snr_db": direct},
                     "relay-destination": {"snr_db": direct + above}}
            spread(pool, f"direct {direct - BAND_DB:.1f} dB, the relay {above:+d} dB",
                   {"base": "free-running", "links": links})
    for radio in ("relay", "destination"):
        links = dict.fromkeys(LINKS, {"snr_db": 30})
        faults = [{"at": 0.3, "radio": radio, "kind": "overflow", "ms": 4}]
        run = emulate(2_000_000, {"base": "free-running", "links": links, "faults": faults})
        ranges = run["lost_ranges"] or [[0, 0]]
        seconds = (ranges[-1][1] - ranges[0][0]) / run["bytes"] * run["air_seconds"]
        print(f"all links at {30 - BAND_DB:.1f} dB, an overflow at the {radio}: "
              f"{run['lost_bytes'] // FRAME} blocks lost, over {seconds:.2f} s")


def integrity(pool: Any) -> None:
    """10^9 bytes, at levels that lose some of them. The last three fifths cross a stronger
    direct link alone, which takes a third of the time."""
    def run(seed: int) -> dict[str, Any]:
        random = np.random.default_rng(seed)
        fading, alone = FADING[seed % len(FADING)], seed > 5020
        links = {name: fading | {"snr_db": snr + random.uniform(-6, 6)}
                 for name, snr in zip(LINKS, (34, 42, 34 if alone else 18))}
        faults = [{"at": random.uniform(0, 27), "ms": random.uniform(0.2, 8),
                   "radio": ("source", "relay", "destination")[kind // 2],
                   "kind": ("underrun", "lost", "late", "overflow", "overflow")[kind]}
                  for kind in random.integers(5, size=60)]
        spurs = [{"hz": random.uniform(-7e5, 7e5), "dbfs": random.uniform(-60, -45)}
                 for _ in range(3)]
        return emulate(20_000_000, {"base": "free-running", "links": links, "faults": faults,
                                    "radios": {"all": {"spurs": spurs}}}, "--seed", seed,
                       *["--no-relay"] * alone)

    runs = list(pool.map(run, range(5001, 5051)))
    print(f"of {20_000_000 * len(runs)} bytes, {sum(one['lost_bytes'] for one in runs)} were "
          f"reported lost and {sum(one['wrong_bytes'] for one in runs)} were wrong")


def isolation(pool: Any) -> None:
    for noise, radios in (("the data sheet's phase noise", "{}"),
                          ("1 degree", "{all: {phase_noise_at_hz: 0}}")):
        for echo in (38, 44, 47, 50, 53):
            spread(pool, f"{noise}, an echo of {echo - BAND_DB:.1f} dB",
                   f"{{base: free-running, radios: {radios}, "
                   f"links: {{relay-relay: {{snr_db: {echo}}}}}}}", size=300_000)


def mishaps(pool: Any) -> None:
    for name in ("faults", "rfnoc"):
        print(f"{name}: {emulate(1_000_000, f'base: {name}')['lost_bytes'] // FRAME} blocks lost")
    for radio in ("source", "relay"):
        for ms in (0.7, 5):
            lost = emulate(300_000, f"{{base: free-running, faults: [{{at: 0.3, radio: {radio}, "
                                    f"kind: underrun, ms: {ms}}}]}}")["lost_bytes"] // FRAME
            print(f"an underrun of {ms} ms at the {radio}: {lost} blocks lost")
    spread(pool, "walking", "base: walking")


if __name__ == "__main__":
    emulation.main(loss, files, rooms, levels, isolation, mishaps, integrity)
