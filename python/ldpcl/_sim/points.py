# SPDX-License-Identifier: GPL-3.0-or-later
"""Anyone's table of error rates, as one more curve of a plot; docs/formats.md describes it."""

import csv
import dataclasses
import os
import re
from typing import Optional

from .._files import read_text
from . import sheet
from .axes import POWERS, RATES, ebn0_zero_db

# By how a column's name begins, in small letters and digits alone.
NAMES = {"power": "snr|power|sumpower|totalpower", "ebn0": "ebn[0o]", "gap": "gap",
         "ser": "ser$|symbolerror(rate|ratio)", "ber": "ber$|biterror(rate|ratio)",
         "fer": "(f|bl|p|w)er$|(frame|block|packet|word)error(rate|ratio)", "rate": "rate$"}
ANY_POWER, ANY_RATE = "x", "y"  # of two columns that do not say what they are
# Its SNR is 3 dB more for real symbols than for complex ones.
AMBIGUOUS = "esn[0o]"


@dataclasses.dataclass
class Points:
    path: str
    label: str
    columns: dict[str, list[Optional[float]]]

    def has(self, name: str) -> bool:
        return name in self.columns or (ANY_RATE if name in RATES else ANY_POWER) in self.columns

    def pairs(self, by: str, key: str) -> list[tuple[float, float]]:
        """In order. A logarithmic axis has no place for a rate of 0."""
        for name, flag in ((by, "--by-gap or --by-ebn0"), (key, "--errors")):
            if not self.has(name):
                raise ValueError(f"{self.path} has no column of {name}, only of "
                                 f"{', '.join(self.columns)}: see {flag}")
        found = zip(self.columns.get(by) or self.columns[ANY_POWER],
                    self.columns.get(key) or self.columns[ANY_RATE])
        pairs = sorted((x, y) for x, y in found if x is not None and y)
        if not pairs:
            raise ValueError(f"{self.path} has no point with a rate over 0")
        return pairs


def rows_in(text: str) -> list[tuple[int, list[str]]]:
    """By the first delimiter that gives numbers. A comma comes late, as it may be a mark."""
    lines = ["" if sheet.COMMENT.match(line) else line for line in text.split("\n")]
    spaced = [" ".join(line.split()) for line in lines]
    last = next((line for line in reversed(spaced) if line), "")
    for delimiter in ";\t|" + (" ," if re.search(r"\d \d", last) else ", "):
        rows = list(sheet.filled_rows(spaced if delimiter == " " else lines, delimiter))
        if any(is_data(cells) for _, cells in rows):
            return rows
    raise ValueError("it holds neither results of ldpcl sim nor a table of numbers")


def is_data(cells: list[str]) -> bool:
    return sum(bool(sheet.readings(cell)) for cell in cells) >= 2


def places_of(header: list[str], width: int) -> dict[str, int]:
    """Where each column that is understood lies."""
    bare = [re.sub(r"[^a-z0-9]", "", cell.lower()) for cell in header]
    places: dict[str, int] = {}
    for place, cell in enumerate(bare):
        for name in (name for name, start in NAMES.items() if re.match(start, cell)):
            if places.setdefault(name, place) != place:
                raise ValueError(f"both {header[places[name]]} and {header[place]} could be its "
                                 f"{name}: keep one")
    if not places.keys() & POWERS.keys() and any(re.match(AMBIGUOUS, cell) for cell in bare):
        raise ValueError("Es/N0 is the SNR for complex symbols, and 3 dB less for real ones: "
                         "give a column snr_db or ebn0_db")
    for kinds, stand_in, usual in ((POWERS, ANY_POWER, 0), (RATES, ANY_RATE, 1)):
        if not places.keys() & kinds.keys():
            if width != 2:
                raise ValueError("give two columns, or name one snr_db, ebn0_db or gap_db, and "
                                 "one ser, ber or fer")
            places[stand_in] = 1 - usual if usual in places.values() else usual
    return places


def value_in(cells: list[str], place: int, name: str, mark: Optional[str]) -> Optional[float]:
    cell = cells[place] if place < len(cells) else ""
    if cell.lower() in ("", "nan", "na", "#n/a"):
        return None
    number = sheet.number_in(cell, mark)
    least, most = (0, 1) if name in (*RATES, ANY_RATE) else (1e-6, 32) if name == "rate" else (
        -1000, 1000)
    if number is None or not least <= number <= most:
        raise ValueError(f"'{cell}' is not a number from {least} to {most}")
    return float(number)


def columns_in(text: str) -> dict[str, list[Optional[float]]]:
    rows = rows_in(text)
    first = next(place for place, (_, cells) in enumerate(rows)
                 if len(cells) > 1 and any(map(sheet.readings, cells)))
    header = rows[first - 1][1] if first and len(rows[first - 1][1]) > 1 else []
    rows = [(line, cells) for line, cells in rows[first:] if cells != header]
    places = places_of(header, max(place + 1 for _, cells in rows
                                   for place, cell in enumerate(cells) if cell))
    mark = sheet.decimal_mark(cell for _, cells in rows for cell in cells)
    columns: dict[str, list[Optional[float]]] = {name: [] for name in places}
    for line, cells in rows:
        try:
            if header and any(cells[len(header):]):
                raise ValueError(f"{len(cells)} values for {len(header)} columns")
            for name, place in places.items():
                columns[name].append(value_in(cells, place, name, mark))
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    rates = columns.pop("rate", None)
    for known, wanted, sign in (("power", "ebn0", -1), ("ebn0", "power", 1)):
        if rates and known in columns and wanted not in columns:
            columns[wanted] = [None if x is None or rate is None else x + sign * ebn0_zero_db(rate)
                               for x, rate in zip(columns[known], rates)]
    return columns


def load(path: str) -> Points:
    os.stat(path)  # names a missing file
    text = read_text(path)
    try:
        return Points(path, os.path.splitext(os.path.basename(path))[0], columns_in(text))
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
