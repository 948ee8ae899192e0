# SPDX-License-Identifier: GPL-3.0-or-later
"""Results that a spreadsheet saved again."""

import csv
import io
import re

import pytest
from gnuradio.ldpcl._sim import results

from support import ROOT, facts, refusal

STORED = ROOT / "tests/stored/results-1.csv"
HEADER, ROW = csv.reader(STORED.open())
SEED = 12345678901234567891
RUN = ("sim", "one-way", "--preset", "cube-1000", "--power-db", "20:7:27", "--d-sr", 0.3,
       "--seed", SEED)


def saved(rows, spell=str, delimiter=",", above="", **style):
    def shown(cell):
        return spell(float(cell)) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", cell) else cell

    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **style).writerows(map(shown, row) for row in rows)
    return above + text.getvalue()


def english(number):
    return f"{number:.15G}"


def german(number):
    return english(number).replace(".", ",")


def leaves(tree):
    return {name: float(cell) if cell[:1].isdigit() else cell
            for name, cell in results.flattened(tree).items()}


def changed(**cells):
    return [cells.get(name.replace(".", "_"), cell) for name, cell in zip(HEADER, ROW)]


@pytest.mark.parametrize("style", [
    {"spell": english}, {"spell": german}, {"spell": german, "delimiter": ";"},
    {"spell": german, "delimiter": "\t", "quoting": csv.QUOTE_ALL},
    {"spell": german, "delimiter": ";", "above": "sep=;\r\n"},
    {"delimiter": ":", "above": "sep=:\n"}, {"above": '"sep=;",,\n'},
    {"delimiter": ";", "above": "Rates, 2024, run 3;;\n;;;\n\n"}, {"spell": "{:.14E}".format},
    {"spell": "{:,.15g}".format},
    {"spell": lambda x: f"{x:,.15g}".translate(str.maketrans(",.", ".,")), "delimiter": ";"},
    {"spell": lambda x: f"{x:,.15g}".translate(str.maketrans(",.", "\u202f,"))},
    {"spell": lambda x: f"{100 * x:.13f}%" if x < 1 else english(x)}])
def test_every_locale_reads_the_same(tmp_path, style):
    blank = [""] * len(ROW)
    (tmp_path / "r").write_text(saved([HEADER, blank, ROW, HEADER, ROW, blank], **style), "utf-16")
    got, expected = results.load(str(tmp_path / "r")), results.load(str(STORED))
    (point,), (original,) = got.pop("points"), expected.pop("points")
    assert leaves(point) == pytest.approx(leaves(original), rel=1e-13)
    assert leaves(got) == pytest.approx(leaves(expected), rel=1e-13)


def test_big_counts_and_added_columns(tmp_path):
    (tmp_path / "r").write_text(saved([
        HEADER + ["Checked", "", "note"],
        changed(bit_squares="1.23457E+11", run_name="TRUE") + ["FALSE", "two\nlines"]], english))
    got = results.load(str(tmp_path / "r"))
    point, = got["points"]
    assert (got["name"], point["bit_squares"]) == ("TRUE", 123457000000)
    assert point["checked"] is False and point[f"column {len(ROW) + 2}"] == "two\nlines"


@pytest.mark.parametrize("rows, cause", [
    ([HEADER, changed(blocks="TRUE")], "line 2: blocks must be a count"),
    ([HEADER, changed(symbol_errors="1e-3205")], "line 2: symbol_errors must be a count"),
    ([HEADER, changed(set_gap_db="###")], "line 2: set_gap_db must be a number"),
    ([HEADER, changed(set_gap_db="1,125", ser="0,054225")], "could be 1125 or 1.125"),
    ([HEADER, changed(set_gap_db="1125")], "wrong decimal mark"),
    ([HEADER, changed(sum_power_db="16.038.900.204.745.900")], "one decimal mark"),
    ([HEADER, changed(symbol_errors="1.08E+04")], "symbol_errors is 1.08E.04 in 200 blocks"),
    ([HEADER, changed(blocks="2E+02", ser_high="7E-02", ber_high="4E-02", fer_high="3E-01")],
     "blocks was rounded"),
    ([HEADER, ROW, changed(bit_squares="5")], "two different points are at 1.25"),
    ([HEADER, ROW, changed(run_settings_seed="2")], "line 3: .* another run"),
    ([changed(set_gap_db="1"), HEADER, ROW], "line 1: .* above the header"),
    ([HEADER + ["Blocks"], ROW + ["5"]], "two columns are called blocks")])
def test_what_could_be_misread_is_refused(tmp_path, rows, cause):
    with (tmp_path / "r").open("w") as file:
        csv.writer(file).writerows(rows)
    with pytest.raises(ValueError, match=cause):
        results.load(str(tmp_path / "r"))


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    path = tmp_path_factory.mktemp("first") / "r.csv"
    return facts(*RUN, "--max-blocks", 40, "--out", path), list(csv.reader(path.open()))


@pytest.mark.parametrize("spell", [german, "{:.9G}".format])
def test_a_sweep_resumes_and_plots(first, tmp_path, spell):
    report, rows = first
    path = tmp_path / "r.csv"
    text = saved(rows, spell, ";", "sep=;\nMy sweep\n")
    path.write_text(text, "utf-8-sig")
    for option, value, key in (("--d-sr", 0.3000001, "h_sr"), ("--seed", SEED + 1, "seed")):
        assert f"its {key} is" in refusal(*RUN, option, value, "--out", path)
    again = facts(*RUN, "--max-blocks", 1, "--out", path, "--plot", tmp_path / "p.svg")
    assert "Bound" in (tmp_path / "p.svg").read_text()
    keys = ("set_gap_db", "blocks", "symbol_errors", "bit_squares")
    for points in (again["points"], results.load(str(path))["points"]):
        assert ([[point[key] for key in keys] for point in points]
                == [[point[key] for key in keys] for point in report["points"]])
    path.write_text(text)
    resumed, unbroken = ([[point[key] for key in keys]
                          for point in facts(*RUN, "--max-blocks", 90, *out)["points"]]
                         for out in (["--out", path], []))
    assert resumed == unbroken


def test_a_sheet_that_shows_two_decimals(tmp_path):
    path = tmp_path / "r.csv"
    run = ("sim", "two-way", "--max-blocks", 1, "--out", path, "--gap-db")
    path.write_text(saved([HEADER, ROW], "{:.2f}".format))
    assert "1.25 dB may be that at 1.254 dB, rounded" in refusal(*run, 1.254)
    point, = facts(*run, 1.25)["points"]
    assert (point["ser"], point["directions"]["s1_to_s2"]["ser"]) == (10845 / 2e5, 7398 / 2e5)


def test_deleted_directions_are_missed(tmp_path):
    kept = [(name, cell) for name, cell in zip(HEADER, ROW) if "directions" not in name]
    (tmp_path / "r.csv").write_text(saved(zip(*kept)))
    assert "a direction" in refusal("sim", "two-way", "--gap-db", 1.25, "--out", tmp_path / "r.csv")
