# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads scenario files, and makes the emulated air from them."""

import os
import pathlib
from typing import Any

import yaml  # type: ignore[import]

from .. import ldpcl_python as core
from .._files import read_text
from .links import NEEDS, PROFILES, both_ways, completed, with_profile, with_snr_db
from .yaml_shapes import Range, Whole, mapping_of, root_of, value_of

FORMAT = 5
FOLDER = pathlib.Path(__file__).parent / "scenarios"
BUILT_IN_1 = ("ideal", "shared-clock", "free-running", "faults")
BUILT_IN = (*BUILT_IN_1, "walking", "rfnoc", "two-way", "neighbour", "crowded", "weak-source")
RADIOS = ("source", "relay", "destination")
LINKS = [f"{one}-{other}" for one in RADIOS for other in RADIOS]

RADIO_1 = {"ppm": Range(-100, 100), "max_ppm": Range(0, 100), "phase_noise_deg": Range(0, 30),
           "phase_noise_hz": Range(1e-3, 1e10), "iq_gain_db": Range(-6, 6),
           "iq_phase_deg": Range(-45, 45), "saturation": Range(0, 1000), "bits": range(21),
           "latency_ms": Range(0, 1000)}
SNR_DB = Range(-100, 140)
LINK_1 = {"snr_db": SNR_DB, "delay": Range(0, 400), "taps_db": [Range(-100, 100)]}
FAULT_1 = Whole("a fault", at=Range(0, 1e6), radio=set(RADIOS),
                kind={"overflow", "underrun", "late"}, ms=Range(1e-3, 1e5))
SCENARIO_1 = {"format": range(1, FORMAT + 1), "base": set(BUILT_IN_1),
              "carrier_hz": Range(0, 1e12), "noise_dbfs": Range(-140, 0),
              "radios": dict.fromkeys(("all", *RADIOS), RADIO_1),
              "links": dict.fromkeys(("source-relay", "source-destination", "relay-destination",
                                      "relay-relay"), LINK_1),
              "faults": [FAULT_1]}

DBFS, HZ = Range(-200, 0), Range(-1e9, 1e9)
SPUR = Whole("a spur", hz=HZ, dbfs=DBFS)
LEVEL = Whole("a level", at=Range(0, 1e6), db=Range(-200, 100))
RADIO_2 = {**RADIO_1, "wander_ppb": Range(0, 1000), "shared_reference": bool,
           "phase_noise_at_hz": Range(0, 1e12), "separate_synthesisers": bool, "tx_image_dbc": DBFS,
           "lo_offset_hz": HZ, "dc_dbfs": DBFS, "leakage_dbfs": DBFS, "spurs": [SPUR],
           "tx_delay": range(201), "rx_delay": range(201), "settling_us": Range(0, 1e5),
           "packet_samples": range(16, 2**14 + 1), "buffer_samples": range(2**25 + 1),
           "restart_ms": Range(0, 1000)}
LINK = {**LINK_1, "taps_ns": [Range(0, 1e9)], "profile": set(PROFILES),
        "fading": set(NEEDS), "k_db": Range(-100, 100),
        "doppler_hz": Range(0, 1e6), "levels": [LEVEL]}
FAULT = Whole("a fault", None, **FAULT_1 | {"kind": {"overflow", "underrun", "late", "lost"}})
SCENARIO_2 = SCENARIO_1 | {
    "base": set(BUILT_IN), "radios": dict.fromkeys(("all", *RADIOS), RADIO_2),
    "links": dict.fromkeys(LINKS, LINK), "faults": [FAULT]}

RADIO = {**RADIO_2, "device": {"b210", "x310"}, "one_antenna": bool,
         "master_clock_hz": Range(0, 1e10), "tx_gain_db": Range(0, 100),
         "rx_gain_db": Range(0, 100)}
SCENARIO_3 = SCENARIO_2 | {"radios": dict.fromkeys(("all", *RADIOS), RADIO)}

MS = Range(1e-3, 1e6)
NEIGHBOUR = Whole("a neighbour", {"hz": HZ, "bandwidth_hz": Range(0, 1e10),
                                  "sweep_ms": Range(1e-3, 1e3), "heard_by": [set(RADIOS)]},
                  kind={"noise", "chirp", "link"}, inr_db=SNR_DB, on_ms=MS, every_ms=MS)
SCENARIO_4 = SCENARIO_3 | {"neighbours": [NEIGHBOUR]}

SNR_BAND_DB = Range(-103, 136)  # the whole decibels that SNR_DB can hold
LINK_5: dict[str, Any] = {**LINK, "snr_band_db": SNR_BAND_DB}
SCENARIO = SCENARIO_4 | {"links": dict.fromkeys(LINKS, LINK_5)}


def merged(under: Any, over: Any) -> Any:
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    return under | {key: merged(under.get(key), value) for key, value in over.items()}


def format_of(root: Any) -> int:
    for key, value in root.value if isinstance(root, yaml.MappingNode) else ():
        if key.value == "format":
            return value_of(value, SCENARIO["format"], "format")
    return 1


def checked(root: Any) -> dict[str, Any]:
    """A file's own values. A mistake in any format is named before a format that is too old."""
    version = format_of(root)
    given = mapping_of(root, SCENARIO, "a scenario")
    for older, shape in ((4, SCENARIO_4), (3, SCENARIO_3), (2, SCENARIO_2), (1, SCENARIO_1)):
        try:
            if version <= older:
                mapping_of(root, shape, "a scenario")
        except ValueError as error:
            raise ValueError(f"{error}; that needs 'format: {older + 1}'") from None
    return given | {"format": version}


def base_of(given: dict[str, Any]) -> dict[str, Any]:
    """A file builds on the built-in scenarios of its own format, and so keeps its meaning."""
    if "base" not in given:
        return {"links": {}, "faults": []}
    folder = FOLDER / "format-1" if given["format"] == 1 else FOLDER
    return load(str(folder / f"{given['base']}.yaml"))


def links_of(setting: dict[str, Any]) -> dict[str, Any]:
    links = setting["links"] if setting["format"] == 1 else both_ways(setting["links"])
    return {name: completed(name, link) for name, link in links.items()}


def parse(text: str) -> dict[str, Any]:
    given = checked(root_of(text, "scenario"))
    radios = given.get("radios", {})
    given["radios"] = {name: radios.get("all", {}) | radios.get(name, {}) for name in RADIOS}
    given["links"] = {name: with_profile(with_snr_db(name, link))
                      for name, link in given.get("links", {}).items()}
    setting = merged(base_of(given), given)
    links_of(setting)  # refuses a link that lacks something, while the file's name is known
    return setting


def file_of(scenario: str) -> str:
    """A built-in name never means a file in the current folder; ./NAME does."""
    return str(FOLDER / f"{scenario}.yaml") if scenario in BUILT_IN else scenario


def load(scenario: str) -> dict[str, Any]:
    path = file_of(scenario)
    if not os.path.exists(path):
        raise ValueError(f"the scenario '{scenario}' is neither a file nor one of "
                         f"{', '.join(BUILT_IN)}")
    text = read_text(path)
    try:
        return parse(text)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def load_duplex(scenario: str) -> dict[str, Any]:
    """For the adaptive link."""
    setting = load(scenario)
    if setting["format"] == 1:
        raise ValueError(f"{scenario}: a scenario of format 1 has no links back to the source, "
                         "which the adaptive link needs: begin the file with 'format: 2'")
    return setting


def air(scenario: Any = "free-running", sample_rate: float = 2e6, seed: int = 1) -> Any:
    """The air between emulated sinks and sources: a built-in scenario, or a YAML file's.

    Its time_now(radio) gives the time on a radio's clock.
    """
    return air_of(load(os.fspath(scenario)), sample_rate, seed)


def complete(setting: dict[str, Any]) -> dict[str, Any]:
    return setting | {"links": links_of(setting)}


def air_of(setting: dict[str, Any], sample_rate: float, seed: int) -> Any:
    return core._air(complete(setting), sample_rate, seed)
