# SPDX-License-Identifier: GPL-3.0-or-later
"""Results files, JSON or CSV; docs/formats.md describes both."""

import csv
import io
import json
import math
import os
from typing import Any, Optional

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
        *branches, leaf = name.strip().split(".")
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
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return text.getvalue()


def from_csv(lines: list[str]) -> dict[str, Any]:
    header = next(line for line in lines if line.strip())
    reader = csv.reader(lines, delimiter=max(",;\t", key=header.count))
    names: list[str] = []
    points = []
    for cells in reader:
        if not "".join(cells).strip():
            continue
        if not names:
            names = cells
        elif len(cells) != len(names):
            raise ValueError(f"line {reader.line_num}: {len(cells)} values for "
                             f"{len(names)} columns")
        else:
            points.append(nested(dict(zip(names, cells))))
    runs = [point.pop("run") for point in points]
    if any(run != runs[0] for run in runs):
        raise ValueError("its rows come from different runs")
    return runs[0] | {"points": points}


def check(point: dict[str, Any]) -> None:
    counts = [one[key] for one in point.get("directions", {"": point}).values()
              for key in COUNTS] + [point["blocks"] - 1, *point["stage_errors"].values()]
    reals = [point[key] for key in ("set_gap_db", "gap_db", "ser", "ser_low", "ser_high")]
    if not (all(isinstance(count, int) and count >= 0 for count in counts)
            and all(map(math.isfinite, reals)) and min(point["powers"].values()) >= 0
            and point["block_errors"] <= point["blocks"]):
        raise ValueError(f"the point at {point['set_gap_db']} dB has impossible counts")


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
            raise ValueError(f"it has format {results['format']}, and this release reads "
                             f"{FORMAT}")
        for point in results["points"]:
            check(point)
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
