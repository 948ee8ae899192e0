# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads an adaptive link's own table of rates."""

import os
from typing import Any

from .. import ldpcl_python as core
from .._files import read_text
from .yaml_shapes import Range, mapping_of, refuse, root_of

FORMAT = 1
FILES = ("code", "upper_code")
COMPOSING = {"upper_code": str, "sizes": [range(1, 257)],
             "shaping": {"hypercube", "nested", "trellis"},
             "labelling": {"systematic", "generator"}, "centred": bool,
             "candidates": range(1, 1025), "states": range(4, 257)}
RATE = {"preset": str, "code": str, **COMPOSING, "snr_db": Range(-20, 100)}
TABLE = {"format": range(1, FORMAT + 1), "rates": [RATE]}

LOST_SHARE = 0.03  # at the SNR that the link takes for a rate's need
TRIAL_BLOCKS = 512  # 15 losses place a waterfall within 0.1 dB
ROUGH_BLOCKS = 8  # which spare the slow trials far under it
WIDEST_GAP_DB, PRECISION_DB = 20, 0.1
MEASURED: dict[int, float] = {}  # by checksum, as GRC reads a table again at every change


def measured_db(book: Any) -> float:
    """The SNR that a codebook needs. The draws are fixed, so each host finds the same."""
    def loses(gap_db: float, blocks: int) -> bool:
        run = core._simulation.link(book, gap_db, 1, core._decoder_options("min_sum", 50))
        return run.run(0, blocks).directions[0].block_errors > LOST_SHARE * blocks

    def works(gap_db: float) -> bool:
        return not loses(gap_db, ROUGH_BLOCKS) and not loses(gap_db, TRIAL_BLOCKS)

    high = next((float(gap) for gap in range(1, WIDEST_GAP_DB + 1) if works(gap)), None)
    if high is None:
        raise ValueError(f"it loses blocks even {WIDEST_GAP_DB} dB above the bound")
    low = high - 1
    while high - low > PRECISION_DB:
        middle = (low + high) / 2
        low, high = (middle, high) if loses(middle, TRIAL_BLOCKS) else (low, middle)
    return core.link_bound_db(book.rate) + high


def codebook_of(rate: dict[str, Any]) -> Any:
    settings = {key: rate[key] for key in COMPOSING if key in rate}
    if ("preset" in rate) == ("code" in rate):
        raise ValueError("a rate needs either a preset or a code")
    if "code" in rate:
        if "upper_code" in settings:
            settings["upper_code"] = core.code.load(settings["upper_code"])
        return core.codebook.make(core.code.load(rate["code"]), **settings)
    sizes = settings.pop("sizes", None)
    if settings:
        raise ValueError(f"a preset is fixed: setting {', '.join(settings)} needs a code")
    book = core.codebook.preset(rate["preset"])
    return book.resized(sizes) if sizes else book


def rates_in(path: str) -> list[tuple[Any, dict[str, Any]]]:
    """Each with its YAML node. A code's file is found from the table's own folder."""
    text = read_text(path)
    try:
        root = root_of(text, "table")
        rates = mapping_of(root, TABLE, "an MCS table").get("rates")
        if not rates:
            refuse(root, "an MCS table needs rates")
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    nodes = next(value.value for key, value in root.value if key.value == "rates")
    return [(node, rate | {key: os.path.join(os.path.dirname(path), rate[key])
                           for key in FILES if key in rate}) for node, rate in zip(nodes, rates)]


def files_of(path: str) -> list[str]:
    """The table, and those that it names."""
    return [path, *(os.fsdecode(core._code_file(rate[key])) for _, rate in rates_in(path)
                    for key in FILES if key in rate)]


def mcs_table(path: Any) -> Any:
    """The link_rates of a YAML file, for a link_plan. A rate without snr_db is measured."""
    path, rates = os.fspath(path), []
    for node, rate in rates_in(path):
        try:
            book = codebook_of(rate)
            if "snr_db" not in rate and book.checksum not in MEASURED:
                MEASURED[book.checksum] = measured_db(book)
            rates.append((book, rate.get("snr_db", MEASURED.get(book.checksum))))
        except (ValueError, OSError) as error:
            raise ValueError(f"{path}: line {node.start_mark.line + 1}: {error}") from None
    try:
        return core.link_rates(rates)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
