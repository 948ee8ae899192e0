# SPDX-License-Identifier: GPL-3.0-or-later
"""Results files, JSON or CSV; docs/formats.md describes both."""

import csv
import io
import json
import os
from typing import Any, Iterable, Optional

from .._files import read_text, replace_text
from .tally import COUNTS

FORMAT = 1
RUN = "run."  # marks the CSV columns that describe the whole run
FORMULA_STARTS = tuple("=+-@\t\r'")


def flattened(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            cells |= flattened(value, f"{prefix}{key}.")
        elif isinstance(value, str):  # a spreadsheet must not run a name as a formula
            cells[prefix + key] = "'" + value if value.startswith(FORMULA_STARTS) else value
        else:
            cells[prefix + key] = json.dumps(value)
    return cells


def nested(cells: dict[str, str]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for name, cell in cells.items():
        if not name.strip():  # a separator at the end of each line
            continue
        *branches, leaf = name.strip().lower().split(".")
        place = tree
        for branch in branches:
            place = place.setdefault(branch, {})
        try:
            place[leaf] = json.loads(cell)
        except ValueError:
            place[leaf] = cell.strip().removeprefix("'")
    return tree


def as_csv(results: dict[str, Any]) -> str:
    run = flattened({key: value for key, value in results.items() if key != "points"}, RUN)
    rows = [flattened(point) | run for point in results["points"]]
    text = io.StringIO()
    if rows:
        writer = csv.DictWriter(text, list({name: 0 for row in rows for name in row}),
                                lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return text.getvalue()


def from_csv(lines: list[str]) -> dict[str, Any]:
    header = next(line for line in lines if line.strip())
    reader = csv.reader(lines, delimiter=max(",;\t", key=header.count))
    names: list[str] = []
    points: list[dict[str, Any]] = []
    run: dict[str, Any] = {}
    for cells in reader:
        if not "".join(cells).strip():
            continue
        try:
            if not names:
                names = cells
                if f"{RUN}format" not in (name.strip().lower() for name in names):
                    raise ValueError("this is not the header of results of ldpcl sim")
                continue
            if len(cells) != len(names):
                raise ValueError(f"{len(cells)} values for {len(names)} columns")
            point = nested(dict(zip(names, cells)))
            run = run or point["run"]
            if point.pop("run") != run:
                raise ValueError("this row is from another run than the first")
            points.append(checked(point))
        except ValueError as error:
            raise ValueError(f"line {reader.line_num}: {error}") from None
    if not points:
        raise ValueError(f"line {reader.line_num}: the file ends after its header")
    return run | {"points": points}


def check_numbers(values: dict[str, Any], keys: Iterable[str], whole: bool = False) -> None:
    """Makes whole numbers integers, however they were written."""
    for key in keys:
        value = values.get(key)
        if (not isinstance(value, (int, float)) or not abs(value) < 1e300
                or (whole and (value < 0 or value % 1))):
            raise ValueError(f"{key} must be a {'count' if whole else 'number'}, not {value!r}")
        values[key] = int(value) if whole else value


def checked(point: dict[str, Any]) -> dict[str, Any]:
    check_numbers(point, ["set_gap_db", "gap_db", "sum_power_db"])
    check_numbers(point, ["relay_share"] if "split" in point else [])
    check_numbers(point, ["blocks"], whole=True)
    check_numbers(point["stage_errors"], point["stage_errors"], whole=True)
    check_numbers(point["powers"], point["powers"])
    for one in (point, *point.get("directions", {}).values()):
        check_numbers(one, COUNTS, whole=True)
        check_numbers(one, [rate + end for rate in ("ser", "ber", "fer")
                            for end in ("", "_low", "_high")])
        if point["blocks"] < max(one["block_errors"], 1) or min(point["powers"].values()) < 0:
            raise ValueError(f"the point at {point['set_gap_db']} dB has impossible counts")
    return point


def load(path: str) -> Optional[dict[str, Any]]:
    """None if there is nothing in the file yet."""
    if not os.path.isfile(path):
        return None
    lines = ["" if line.lstrip().startswith(("#", "//")) else line
             for line in read_text(path).split("\n")]
    text = "\n".join(lines)
    if not text.strip():
        return None
    try:
        results = json.loads(text) if text.lstrip()[0] == "{" else from_csv(lines)
        if results["format"] != FORMAT:
            raise ValueError(f"it has format {results['format']!r}, and this release reads "
                             f"{FORMAT}")
        for point in results["points"]:
            checked(point)
        return results | {"settings": dict(results["settings"])}
    except json.JSONDecodeError as error:
        raise ValueError(f"{path}: line {error.lineno}: {error.msg}") from None
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
    except (LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError(f"{path} does not hold results of ldpcl sim") from None


def save(path: str, results: dict[str, Any]) -> None:
    is_csv = path.lower().endswith(".csv")
    replace_text(path, as_csv(results) if is_csv else json.dumps(results, indent=1) + "\n")


def earlier_points(path: str, settings: dict[str, Any]) -> dict[float, dict[str, Any]]:
    """The points to resume from, by the gap asked for."""
    old = load(path)
    if old is None:
        return {}
    for key in {**settings, **old["settings"]}:
        if settings.get(key) != old["settings"].get(key):
            raise ValueError(f"{path} holds another run: its {key} is "
                             f"{old['settings'].get(key)}, not {settings.get(key)}")
    return {point["set_gap_db"]: point for point in old["points"]}
