# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem in fading, beside a receiver with perfect CSI.

That is a model. It knows every resource element's channel, equalises as the modem does, and has
the same orders of decoding. It decodes a word if and only if the simulator would lose under half
at that SNR. Its channels are sounded in an air with the same seed, so they are the modem's own
draws. It is rid of all of the radios' flaws but phase noise, of which it removes half.
"""

import math
from typing import Any

import numpy as np
from gnuradio import blocks, gr, ldpcl

import emulation
from emulation import FRAME, LINKS, PLAN, SUBCARRIER_DB, WORD_GAIN_DB

FADING: dict[str, dict[str, Any]] = {
    "EPA at 5 Hz": {"profile": "epa"}, "EVA at 70 Hz": {"profile": "eva"},
    "Rice at 30 Hz, K = 6 dB": {"fading": "rice", "k_db": 6, "doppler_hz": 30}}
LEVELS = (33.7, 43.7, 21.7)  # 30, 40 and 18 dB over the whole band
SEEDS = range(5001, 5005)
SLOTS, OPENING, REST = 1500, PLAN.delay + 24, 33
PERIOD = 320
ECHO = 10**((38 + SUBCARRIER_DB) / 10)
JITTER = math.radians(915 / 3500)**2  # half that of two synthesisers


def scenario_of(fading: dict[str, Any], louder: float = 0) -> dict[str, Any]:
    return {"base": "free-running",
            "links": {name: fading | {"snr_db": snr + louder} for name, snr in zip(LINKS, LEVELS)}}


def sound(fading: dict[str, Any], seed: int, link: str) -> np.ndarray:
    """Each slot's SNR in each symbol and subcarrier."""
    clean: dict[str, Any] = scenario_of(fading, 60) | {"base": "ideal", "noise_dbfs": -120}
    for each in clean["links"].values():
        if "profile" not in each:  # as free-running has them
            each["taps_db"] = [0, -10, -16]
    air = emulation.air_of(clean, seed)
    chirp = 0.15 * np.exp(1j * np.pi * np.arange(PERIOD)**2 / PERIOD)
    first = 20_400 + OPENING * PLAN.slot_length  # the source starts after 10 ms
    sender, hearer = link.split("-")
    top, heard = gr.top_block(), blocks.vector_sink_c()
    top.connect(blocks.vector_source_c(chirp, True),
                blocks.head(8, first + (SLOTS + 2 * PLAN.delay) * PLAN.slot_length),
                ldpcl.emulated_sink(air, sender))
    top.connect(ldpcl.emulated_source(air, hearer), heard)
    top.run()
    samples = np.array(heard.data(), np.complex64)[first:]
    slots = samples[:(SLOTS + PLAN.delay) * PLAN.slot_length].reshape(-1, PLAN.slot_length)
    spectra = np.fft.fft(slots[:, :8 * 352].reshape(-1, 8, 352)[:, :, 32:])
    used = np.r_[1:121, -120:0]
    return abs(spectra[:, :, used])**2 / (PERIOD * 1e-6) * (128 / 55) * 10**(SUBCARRIER_DB / 10)


def equalised_db(snr: np.ndarray) -> np.ndarray:
    return 10 * np.log10(1 / np.mean(1 / (1 + snr), axis=(1, 2)) - 1)


def ideal_loss(channels: list[np.ndarray], needs: list[float], louder: float) -> float:
    gain = 10**(louder / 10)
    sr, rd, sd = (one * gain for one in channels)
    sr, noise = sr / (1 + JITTER * (sr + ECHO * gain)), 1 + JITTER * (rd + sd)
    rd, sd = rd / noise, sd / noise
    whole, resolution, vestigial = needs
    first_hop, direct, relay = map(equalised_db, (sr, sd, rd))
    direct_under, relay_under = equalised_db(sd / (1 + rd)), equalised_db(rd / (1 + sd))
    delay, count = PLAN.delay, len(sr)
    sent = [t < SLOTS and (t + OPENING) % REST != 0 for t in range(count)]
    decoded, kept = [False] * count, [0.0] * count
    for t in range(count):
        relayed = t >= delay and sent[t - delay] and first_hop[t - delay] > whole
        heard = relayed and (relay_under if sent[t] else relay)[t] > resolution
        kept[t] = (direct if not relayed or heard or decoded[t - delay] else direct_under)[t]
        decoded[t] = sent[t] and kept[t] > whole
        if relayed and (heard or decoded[t] and relay[t] > resolution):
            decoded[t - delay] |= kept[t - delay] > vestigial
    return 1 - sum(decoded) / sum(sent)


def subcarriers_need_db(stage: int) -> float:
    return emulation.needed_db(emulation.simulated_fer, stage, 0.5) + WORD_GAIN_DB


def compare(pool: Any) -> None:
    needs = list(pool.map(subcarriers_need_db, range(3)))
    needs[1] -= 10 * math.log10(1 + 10**(emulation.STAGES["resolution"][2] / 10))
    size = SLOTS * (REST - 1) // REST * PLAN.slot_blocks * FRAME
    shifts = np.arange(-6, 1.1, 0.5)
    for name, fading in FADING.items():
        ours = np.mean(list(pool.map(
            lambda seed: emulation.emulate(size, scenario_of(fading), "--seed", seed)["lost"],
            SEEDS)))
        ideal = np.zeros(len(shifts))
        for seed in SEEDS:
            channels = [sound(fading, seed, link) for link in LINKS]
            ideal += [ideal_loss(channels, needs, shift) / len(SEEDS) for shift in shifts]
        behind = -np.interp(-ours, -ideal, shifts)
        print(f"{name}: the modem loses {ours:.2%}, perfect CSI "
              f"{np.interp(0, shifts, ideal):.2%}; that loses as much {behind:.2f} dB lower",
              flush=True)


if __name__ == "__main__":
    emulation.main(compare)
