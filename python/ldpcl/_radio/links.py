# SPDX-License-Identifier: GPL-3.0-or-later
"""Spells out a scenario's links: standard profiles, fading, and the way back."""

import math
from typing import Any, Iterable, Optional

Link = dict[str, Any]

ONE_WAY = ("source-relay", "relay-destination", "source-destination")
BAND_DB = 10 * math.log10(128 / 55)  # a link's snr_db over the SNR of the whole sampled band
REPORTED_SNRS = {"first_hop_band_db": "first hop", "direct_band_db": "direct",
                 "second_hop_band_db": "second hop"}  # of an adaptive link's end

# 3GPP TS 36.104, annex B.2.
PROFILES: dict[str, Link] = {
    "epa": {"taps_ns": [0, 30, 70, 90, 110, 190, 410],
            "taps_db": [0, -1, -2, -3, -8, -17.2, -20.8], "doppler_hz": 5},
    "eva": {"taps_ns": [0, 30, 150, 310, 370, 710, 1090, 1730, 2510],
            "taps_db": [0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9], "doppler_hz": 70},
    "etu": {"taps_ns": [0, 50, 120, 200, 230, 500, 1600, 2300, 5000],
            "taps_db": [-1, -1, -1, 0, 0, 0, -3, -5, -7], "doppler_hz": 300}}
NEEDS = {"still": ["snr_db"], "rayleigh": ["snr_db", "doppler_hz"],
         "rice": ["snr_db", "doppler_hz", "k_db"]}


def band_db(snr_db: float) -> float:
    """The SNR over the whole band at a scenario's level, without the noise of rounding."""
    return round(snr_db - BAND_DB, 6) + 0.0  # and never -0.0


def bound_of(snrs_db: Iterable[Optional[float]]) -> float:
    """Decode-and-forward's, in bits a sample, for the ONE_WAY links over the whole band."""
    sr, rd, sd = (0 if db is None else 10**(db / 10) for db in snrs_db)
    return math.log2(1 + max(sd, min(sr, sd + rd)))


def with_snr_db(name: str, link: Link) -> Link:
    """One file's link. Either key replaces the level of its base."""
    if "snr_band_db" not in link:
        return link
    if "snr_db" in link:
        raise ValueError(f"the link {name} has both snr_band_db and snr_db: give one")
    rest = {key: value for key, value in link.items() if key != "snr_band_db"}
    return rest | {"snr_db": link["snr_band_db"] + BAND_DB}


def with_profile(link: Link) -> Link:
    """One file's link. Its taps replace those of its base, delays and all."""
    if "profile" in link:
        return {"fading": "rayleigh"} | PROFILES[link["profile"]] | link
    return {"taps_ns": [], **link} if "taps_db" in link else link


def both_ways(links: dict[str, Link]) -> dict[str, Link]:
    """Each direction takes from the other whatever it is not given."""
    back = {"-".join(reversed(name.split("-"))): link for name, link in links.items()}
    return {name: back.get(name, {}) | links.get(name, {}) for name in links | back}


def completed(name: str, link: Link) -> Link:
    """Adds the share of its power that moves."""
    fading = link.get("fading", "still")
    for key in NEEDS[fading]:
        if key not in link:
            raise ValueError(f"the link {name} needs {key}"
                             + ", or in format 5 snr_band_db" * (key == "snr_db"))
    if "fading" not in link and ("doppler_hz" in link or "k_db" in link):
        raise ValueError(f"the link {name} needs fading, for its doppler_hz or k_db to count")
    if fading == "rice":
        return link | {"moving": 1 / (1 + 10 ** (link["k_db"] / 10))}
    return link | {"moving": float(fading == "rayleigh")}
