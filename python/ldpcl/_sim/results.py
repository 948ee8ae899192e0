# SPDX-License-Identifier: GPL-3.0-or-later
"""Results files, JSON or CSV; docs/formats.md describes both."""

import csv
import io
import json
import math
import os
import re
from decimal import Decimal
from typing import Any, Iterable, Optional, Sequence

from .._files import read_text, replace_text
from .._radio.links import band_db
from . import sheet
from .tally import COUNTS

FORMAT = 5
RADIO = "radio"  # the scheme of a sweep over radios
RELAY_BASELINES = {"direct": "Direct link", "half_duplex": "Half-duplex decode-and-forward",
                   "amplify_forward": "Half-duplex amplify-and-forward"}
BASELINES = RELAY_BASELINES | {"bicm": "BICM"}
RUN = "run."  # marks the CSV columns that describe the whole run
COMPARED = ("rivals.", "cut_set_", "normal_")  # begin the columns that --compare adds
FORMULA_STARTS = tuple("=+-@\t\r'")
RATES = [rate + end for rate in ("ser", "ber", "fer") for end in ("", "_low", "_high")]
# Whatever they look like.
TEXTS = ("split", "run.name", "run.scenario", "run.settings.split")
FIGURES = re.compile(r"(\w+_db|blocks|\w+_errors|\w+_squares|[sbf]er(_low|_high)?|relay_share|"
                     r"modulus|step|\w*outage|"
                     r"(stage_errors|powers|directions|rivals|run|simulator|flat_snrs_db)\..*)")
LONG = 10**11  # from here on, spreadsheets show a whole number by its first six digits
SAME_GAP_DB = 1e-7  # they keep nine digits or more of a gap
UNROUNDED = "save the file with all its digits"


def flattened(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            cells |= flattened(value, f"{prefix}{key}.")
        elif isinstance(value, str):  # a spreadsheet must not run a name as a formula
            cells[prefix + key] = "'" + value if value.startswith(FORMULA_STARTS) else value
        elif key == "seed" and value >= LONG:  # as text, it keeps its digits
            cells[prefix + key] = f"'{value}"
        else:
            cells[prefix + key] = json.dumps(value)
    return cells


def value_of(name: str, cell: str, mark: Optional[str]) -> Any:
    text = cell.removeprefix("'")
    if name in TEXTS:
        return text
    if FIGURES.fullmatch(name):
        if (number := sheet.number_in(text, mark)) is not None:
            return int(number) if number.as_tuple().exponent == 0 else float(number)
        if re.fullmatch(r"-?[\d.]+[eE][-+]?\d+", text):  # JSON would make it 0, unchecked
            return text
    try:
        return json.loads(cell.lower() if cell.lower() in ("true", "false") else cell)
    except ValueError:
        return text


def nested(cells: dict[str, Any]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for name, value in cells.items():
        *branches, leaf = name.split(".")
        place = tree
        for branch in branches:
            place = place.setdefault(branch, {})
        if leaf in place:
            raise ValueError(f"the column {name} clashes with those under its name")
        place[leaf] = value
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


def last_digit(number: Decimal) -> float:
    return float(f"1e{number.as_tuple().exponent}")


def check_digits(cells: dict[str, str], mark: Optional[str], n: int) -> None:
    """A spreadsheet saves what it shows. Counts that it rounded must not be counted on from."""
    numbers = {name: number for name, cell in cells.items() if FIGURES.fullmatch(name)
               and (number := sheet.number_in(cell.removeprefix("'"), mark)) is not None}
    all_rounded = all(len(numbers[name].as_tuple().digits) < 6
                      for name in ("fer_high", "ser_high", "ber_high"))
    for name, number in numbers.items():
        branch, dot, leaf = name.rpartition(".")
        if (all_rounded and leaf in ("blocks", "block_errors", "symbol_errors", "bit_errors")
                and last_digit(number) > 1 and number < LONG):
            raise ValueError(f"{name} was rounded to {cells[name]}: {UNROUNDED}")
        rate, size = {"block_errors": ("fer", 1), "symbol_errors": ("ser", n)}.get(leaf, ("", 0))
        blocks = numbers.get(branch + dot + "blocks", numbers["blocks"])
        if (given := numbers.get(branch + dot + rate)) is not None:
            counted = float(number) / float(blocks) / size
            if abs(counted - float(given)) > 0.51 * last_digit(given) + 2e-5 * counted:
                raise ValueError(f"{name} is {cells[name]} in {blocks} blocks, and "
                                 f"{rate} is {given}: {UNROUNDED}")


def check_powers(point: dict[str, Any], bound_db: float) -> None:
    """A spreadsheet in another locale takes a decimal point for a thousands mark."""
    power_db = 10 * math.log10(sum(point["powers"].values()))
    if (abs(power_db - point["sum_power_db"]) > 3 or abs(power_db - bound_db - point["gap_db"]) > 3
            or abs(point["set_gap_db"] - point["gap_db"]) > 500):
        raise ValueError("the powers and gaps contradict each other: was the file opened with "
                         "the wrong decimal mark?")


def agrees(kept: Any, true: Any) -> bool:
    """Whether a spreadsheet, which keeps six digits or more, may have rounded `true` so."""
    if isinstance(kept, dict) and isinstance(true, dict):
        return kept.keys() == true.keys() and all(agrees(kept[key], true[key]) for key in kept)
    if isinstance(true, float) and type(kept) in (int, float) and abs(kept) < 1e300:
        shown = Decimal(repr(kept)).normalize()
        slack = 0.51 * last_digit(shown) if len(shown.as_tuple().digits) >= 6 else 0
        return math.isclose(kept, true, rel_tol=1e-10, abs_tol=slack)
    return kept == true and isinstance(kept, bool) == isinstance(true, bool)


def from_csv(rows: list[sheet.Row]) -> dict[str, Any]:
    mark = sheet.decimal_mark(cell for _, cells in rows for name, cell in cells.items()
                              if FIGURES.fullmatch(name) and name not in TEXTS)
    points: list[dict[str, Any]] = []
    run: dict[str, Any] = {}
    for line, cells in rows:
        try:
            # A point that was measured without its baselines has nothing in their columns.
            point = nested({name: value_of(name, cell, mark) for name, cell in cells.items()
                            if cell or not name.startswith(COMPARED)})
            own = point.pop("run")
            check_format(own)
            run = run or own
            if not (agrees(own["settings"], run["settings"])
                    or agrees(run["settings"], own["settings"])):
                raise ValueError("this row is from another run than the first")
            check_numbers(own, ["bound_db"])
            check_numbers(own, ["n"], whole=True)
            points.append(checked(point))
            if axis_of(point) == "set_gap_db":
                check_powers(point, own["bound_db"])
            check_digits({name: cell for name, cell in cells.items() if name not in TEXTS}, mark,
                         max(own["n"], 1))
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    return run | {"points": points}


def check_format(results: dict[str, Any]) -> None:
    if results["format"] not in range(1, FORMAT + 1):
        raise ValueError(f"it has format {results['format']!r}, and this release reads 1 to "
                         f"{FORMAT}")


def format_of(settings: dict[str, Any], points: Iterable[dict[str, Any]]) -> int:
    """The oldest that can hold them."""
    rivals = {name for point in points for name in point.get("rivals", {})}
    if settings.get("relay") == "compress" or "bicm" in rivals:
        return 4
    new = settings.keys() & {"fading", "echo_db"} or rivals
    return 5 if settings["scheme"] == RADIO else 2 if new else 1


def axis_of(point: dict[str, Any]) -> str:
    """The key of what was asked for: over radios, a link's level."""
    return "snr_db" if "simulator" in point and "set_gap_db" not in point else "set_gap_db"


def place_of(point: dict[str, Any]) -> str:
    """As people are shown it."""
    if axis_of(point) == "snr_db":
        return f"{band_db(point['snr_db']):g} dB"
    return f"{point['set_gap_db']} dB"


def check_numbers(values: dict[str, Any], keys: Iterable[str], whole: bool = False) -> None:
    """Makes whole numbers integers, however they were written."""
    for key in keys:
        value = values.get(key)
        if (not isinstance(value, (int, float)) or isinstance(value, bool) or not abs(value) < 1e280
                or (whole and (not 0 <= value < 2**64 or value % 1))):
            raise ValueError(f"{key} must be a {'count' if whole else 'number'}, not {value!r}")
        values[key] = int(value) if whole else value


def checked_over_radios(point: dict[str, Any]) -> dict[str, Any]:
    check_numbers(point, ["snr_db", *RATES])
    check_numbers(point, ["blocks", *COUNTS], whole=True)
    if point["blocks"] < max(point["block_errors"], 1):
        raise ValueError(f"the point at {place_of(point)} has impossible counts")
    checked(point["simulator"])
    return point | {"snr_band_db": band_db(point["snr_db"])}  # format 3 lacks it


def checked(point: dict[str, Any]) -> dict[str, Any]:
    if axis_of(point) == "snr_db":
        return checked_over_radios(point)
    check_numbers(point, ["set_gap_db", "gap_db", "sum_power_db"])
    check_numbers(point, ["relay_share"] if "split" in point else [])
    check_numbers(point, ["relay_share", "step", "compress_forward_bound_db"]
                  if "modulus" in point else [])
    check_numbers(point, {"blocks"} | point.keys() & {"modulus"}, whole=True)
    check_numbers(point["stage_errors"], point["stage_errors"], whole=True)
    check_numbers(point["powers"], point["powers"])
    for one in (point, *point.get("directions", {}).values()):
        check_numbers(one, COUNTS, whole=True)
        check_numbers(one, RATES)
        if (point["blocks"] < max(one["block_errors"], 1) or min(point["powers"].values()) < 0
                or max(point["powers"].values()) < 1e-280):
            raise ValueError(f"the point at {place_of(point)} has impossible counts")
    check_numbers(point, point.keys() & {"outage", "cut_set_outage", "cut_set_db",
                                         "normal_approximation_db"})
    for name, one in point.get("rivals", {}).items():
        if name not in BASELINES:
            raise ValueError(f"there is no rival called {name}")
        check_numbers(checked(one), ["bound_db"])
    return point


def distinct(points: list[dict[str, Any]]) -> list[dict[str, Any]]:
    by_gap: dict[float, dict[str, Any]] = {}
    for point in points:
        if by_gap.setdefault(point[axis_of(point)], point) != point:
            raise ValueError(f"two different points are at {place_of(point)}: delete one")
    return list(by_gap.values())


def read(path: str) -> tuple[Optional[dict[str, Any]], bool]:
    """The results, and whether they were a table."""
    if not os.path.isfile(path):
        return None, False
    text = read_text(path)
    bare = "\n".join("" if line.lstrip().startswith(("#", "//")) else line
                     for line in text.split("\n"))
    if not bare.strip():
        return None, False
    try:
        is_table = bare.lstrip()[0] != "{"
        results = from_csv(sheet.rows_of(text, f"{RUN}format")) if is_table else json.loads(bare)
        check_format(results)
        return results | {"points": distinct([checked(point) for point in results["points"]]),
                          "settings": dict(results["settings"])}, is_table
    except json.JSONDecodeError as error:
        raise ValueError(f"{path}: line {error.lineno}: {error.msg}") from None
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
    except (LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError(f"{path} does not hold results of ldpcl sim") from None


def load(path: str) -> Optional[dict[str, Any]]:
    """None if there is nothing in the file yet."""
    return read(path)[0]


def stored(path: str) -> dict[str, Any]:
    """Results that can be drawn."""
    os.stat(path)  # names a missing file
    found = load(path)
    if not found or not found["points"]:
        raise ValueError(f"{path} holds no finished point")
    if (not isinstance(found.get("name"), str)
            or not isinstance(found.get("bound_db"), (int, float))
            or not isinstance(found["settings"].get("scheme"), str)
            or any((axis_of(point) == "snr_db")
                   != (found["settings"]["scheme"] == RADIO)
                   for point in found["points"])):
        raise ValueError(f"{path} does not hold results of ldpcl sim")
    return found


def is_ours(path: str) -> bool:
    """Whether it is meant as results, and not as a plain table of points."""
    os.stat(path)
    text = read_text(path) if os.path.isfile(path) else ""
    return not text.strip() or RUN in text.lower() or '"points"' in text or text.lstrip()[0] == "{"


def save(path: str, results: dict[str, Any]) -> None:
    is_csv = path.lower().endswith(".csv")
    replace_text(path, as_csv(results) if is_csv else json.dumps(results, indent=1) + "\n")


def restore_gaps(points: dict[float, dict[str, Any]], gaps: Sequence[float],
                 decimals: Optional[int]) -> None:
    """Gives rounded gaps their digits back. `decimals` are those of a sheet that shows few."""
    for gap in gaps:
        spare = points.keys() - set(gaps)
        if gap in points or not spare:
            continue
        kept = min(spare, key=lambda other: abs(other - gap))
        if abs(kept - gap) <= SAME_GAP_DB:
            points[gap] = points[kept] | {axis_of(points.pop(kept)): gap}
    if decimals is not None:
        for gap in set(gaps) - points.keys():
            for kept in points:
                if kept == round(kept, decimals) and abs(kept - gap) <= 0.51 * 10**-decimals:
                    asked = points[kept] | {axis_of(points[kept]): gap}
                    raise ValueError(f"its point at {place_of(points[kept])} may be that at "
                                     f"{place_of(asked)}, rounded: {UNROUNDED}")


def check_fit(point: dict[str, Any], books: dict[str, Any]) -> None:
    """Takes the codebook of each direction, by the direction's name."""
    each = point.get("directions", {next(iter(books)): point})
    place = place_of(point)
    if each.keys() != books.keys():
        raise ValueError(f"the point at {place} lacks the counts of a direction")
    for name, book in books.items():
        if (each[name]["symbol_errors"] > point["blocks"] * book.n
                or each[name]["bit_errors"] > point["blocks"] * book.bits):
            raise ValueError(f"the point at {place} has impossible counts")


def earlier_points(path: str, run: dict[str, Any], gaps: Sequence[float],
                   books: dict[str, Any]) -> dict[float, dict[str, Any]]:
    """The points to resume from, by the gap asked for."""
    old, is_table = read(path)
    if old is None:
        return {}
    for key in {**run["settings"], **old["settings"]}:
        kept, true = old["settings"].get(key), run["settings"].get(key)
        if not (agrees(kept, true) if is_table else kept == true):
            raise ValueError(f"{path} holds another run: its {key} is {kept}, not {true}")
    points = {point[axis_of(point)]: point for point in old["points"]}
    settings = run["settings"]
    in_chains = settings["scheme"] == "one-way" and settings.keys() & {"chain", "fading"}
    try:
        for point in points.values():
            check_fit(point, books)
            check_numbers(point, ["block_squares"] if in_chains else [], True)
        if is_table:  # the bound is known, so it tells how much the sheet rounded
            restore_gaps(points, gaps, next(
                (decimals for decimals in range(7)
                 if old["bound_db"] == round(run["bound_db"], decimals) != run["bound_db"]), None))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return points


def restored(kept: dict[str, Any], counted: dict[str, Any]) -> dict[str, Any]:
    """A point, with the rates that a spreadsheet rounded taken from its counts again."""
    point = kept | {key: counted[key] for key in RATES
                    if not math.isclose(kept[key], counted[key], rel_tol=1e-9)}
    if "directions" in counted:
        point["directions"] = {name: restored(kept["directions"][name], one)
                               for name, one in counted["directions"].items()}
    return point
