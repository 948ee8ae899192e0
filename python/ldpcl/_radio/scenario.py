# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads scenario files, and makes the emulated air from them."""

import math
import os
import pathlib
from typing import Any, NamedTuple, NoReturn

import yaml  # type: ignore[import]

from .. import ldpcl_python as core
from .._files import read_text
from .links import NEEDS, PROFILES, both_ways, completed, with_profile

FORMAT = 2
FOLDER = pathlib.Path(__file__).parent / "scenarios"
BUILT_IN_1 = ("ideal", "shared-clock", "free-running", "faults")
BUILT_IN = (*BUILT_IN_1, "walking", "rfnoc", "two-way")
RADIOS = ("source", "relay", "destination")


class Range(NamedTuple):
    least: float
    most: float


# A dict is a mapping's keys, a list any number of its item, and a set a choice of words.
RADIO_1 = {"ppm": Range(-100, 100), "max_ppm": Range(0, 100), "phase_noise_deg": Range(0, 30),
           "phase_noise_hz": Range(1e-3, 1e10), "iq_gain_db": Range(-6, 6),
           "iq_phase_deg": Range(-45, 45), "saturation": Range(0, 1000), "bits": range(21),
           "latency_ms": Range(0, 1000)}
LINK_1 = {"snr_db": Range(-100, 140), "delay": Range(0, 400), "taps_db": [Range(-100, 100)]}
FAULT_1 = {"at": Range(0, 1e6), "radio": set(RADIOS), "kind": {"overflow", "underrun", "late"},
           "ms": Range(1e-3, 1e5)}
SCENARIO_1 = {"format": range(1, FORMAT + 1), "base": set(BUILT_IN_1),
              "carrier_hz": Range(0, 1e12), "noise_dbfs": Range(-140, 0),
              "radios": dict.fromkeys(("all", *RADIOS), RADIO_1),
              "links": dict.fromkeys(("source-relay", "source-destination", "relay-destination",
                                      "relay-relay"), LINK_1),
              "faults": [FAULT_1]}

DBFS, HZ = Range(-200, 0), Range(-1e9, 1e9)
SPUR = {"hz": HZ, "dbfs": DBFS}
LEVEL = {"at": Range(0, 1e6), "db": Range(-200, 100)}
RADIO = {**RADIO_1, "wander_ppb": Range(0, 1000), "shared_reference": bool,
         "phase_noise_at_hz": Range(0, 1e12), "separate_synthesisers": bool, "tx_image_dbc": DBFS,
         "lo_offset_hz": HZ, "dc_dbfs": DBFS, "leakage_dbfs": DBFS, "spurs": [SPUR],
         "tx_delay": range(201), "rx_delay": range(201), "settling_us": Range(0, 1e5),
         "packet_samples": range(16, 2**14 + 1), "buffer_samples": range(2**25 + 1),
         "restart_ms": Range(0, 1000)}
LINK = {**LINK_1, "taps_ns": [Range(0, 1e9)], "profile": set(PROFILES),
        "fading": set(NEEDS), "k_db": Range(-100, 100),
        "doppler_hz": Range(0, 1e6), "levels": [LEVEL]}
FAULT = FAULT_1 | {"kind": {"overflow", "underrun", "late", "lost"}}
SCENARIO = SCENARIO_1 | {
    "base": set(BUILT_IN), "radios": dict.fromkeys(("all", *RADIOS), RADIO),
    "links": {f"{one}-{other}": LINK for one in RADIOS for other in RADIOS}, "faults": [FAULT]}
NEEDS_EVERY_KEY = (("a fault", FAULT_1), ("a fault", FAULT), ("a spur", SPUR), ("a level", LEVEL))


def refuse(node: Any, cause: str) -> NoReturn:
    raise ValueError(f"line {node.start_mark.line + 1}: {cause}")


def mapping_of(node: Any, shape: dict[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(node, yaml.MappingNode):
        refuse(node, f"{name} must hold keys and values")
    values: dict[str, Any] = {}
    for key_node, value in node.value:
        key = value_of(key_node, set(shape), f"a key of {name}")
        if key in values:
            refuse(key_node, f"{key} is given twice")
        values[key] = value_of(value, shape[key], key)
    for what, whole in NEEDS_EVERY_KEY:
        if shape is whole and len(values) < len(shape):
            refuse(node, f"{what} needs {', '.join(shape)}")
    return values


def value_of(node: Any, shape: Any, name: str) -> Any:
    """Walks YAML's nodes, not its values, to know each one's line."""
    if isinstance(shape, dict):
        return mapping_of(node, shape, name)
    if isinstance(shape, list):
        if not isinstance(node, yaml.SequenceNode):
            refuse(node, f"{name} must be a list")
        return [value_of(item, shape[0], name) for item in node.value]
    if shape is bool:
        return value_of(node, {"true", "false"}, name) == "true"
    text = node.value if isinstance(node, yaml.ScalarNode) else "..."
    if isinstance(shape, set):
        if text not in shape:
            refuse(node, f"{name} must be one of {', '.join(sorted(shape))}, not '{text}'")
        return text
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if isinstance(shape, range):
        if not number.is_integer() or int(number) not in shape:
            refuse(node, f"{name} must be a whole number from {shape[0]} to {shape[-1]}, "
                         f"not '{text}'")
        return int(number)
    if not shape.least <= number <= shape.most:
        refuse(node, f"{name} must be from {shape.least:g} to {shape.most:g}, not '{text}'")
    return number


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
    """A file's own values. A mistake in any format is named before a missing `format: 2`."""
    version = format_of(root)
    given = mapping_of(root, SCENARIO, "a scenario")
    if version == 1:
        try:
            mapping_of(root, SCENARIO_1, "a scenario")
        except ValueError as error:
            raise ValueError(f"{error}; that needs 'format: 2'") from None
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
    try:
        root = yaml.compose(text.expandtabs(4), yaml.SafeLoader)  # YAML forbids tabs
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise ValueError(f"line {line}: {error.problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise ValueError("this is not a YAML file") from None
    if root is None:
        raise ValueError("the scenario is empty")
    given = checked(root)
    radios = given.get("radios", {})
    given["radios"] = {name: radios.get("all", {}) | radios.get(name, {}) for name in RADIOS}
    given["links"] = {name: with_profile(link) for name, link in given.get("links", {}).items()}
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


def air_of(setting: dict[str, Any], sample_rate: float, seed: int) -> Any:
    return core._air(setting | {"links": links_of(setting)}, sample_rate, seed)
