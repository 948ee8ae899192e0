# SPDX-License-Identifier: GPL-3.0-or-later
"""Other people's tables of points, and the axes that curves are drawn against."""

import math

import pytest
from gnuradio.ldpcl._sim import points

from support import ROOT, command, facts, refusal

PAIRS = [(1.5, 0.25), (2, 0.001)]
SHORT = "sim", "link", "--gap-db", 1, "--max-blocks", 100


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "theirs.csv").write_bytes(text.encode(encoding))
    return points.load(str(tmp_path / "theirs.csv"))


@pytest.mark.parametrize("text", [
    "1.5,0.25\n2,1e-3\n", "2 1e-3\n 1.5   0.25\n3 0", "1,5;0,25\r\n2;1E-03\r\n",
    "1,5\t25%\r2\t0,1%",
    "x, y\n1.5, .25\n2, .001\n", '"Eb/N0 (dB)","BLER"\n"1,5","0,25"\n"2","0,001"\n',
    "1,5 0,25\n2 0,001\n", "sep=;\nFrom a paper\n\n# figure 3\nEbNo;FER\n1.5;0.25\n2;0.001\n",
    "fer,ber,ebn0_db,note\n,,1,none\n0.25,0.1,1.5,a\n0.001,NaN,2,b\n",
    "ebn0,fer\n1,\n1.5,0.25\nebn0,fer\n2,0.001,\n", "Frame error rate,x\n0.25,1.5\n0.001,2\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_reads_as_users_save_it(tmp_path, text, encoding):
    assert load(tmp_path, text, encoding).pairs("ebn0", "fer") == PAIRS


def test_a_rate_column_gives_the_other_axis(tmp_path):
    table = load(tmp_path, "snr_db,ser,rate\n10,0.1,2\n")
    assert table.pairs("ebn0", "ser") == [(pytest.approx(10 - 10 * math.log10(4)), 0.1)]


@pytest.mark.parametrize("text, cause", [
    ("my notes\n", "neither results"), ("1,0.1\n2,7\n", "line 2: '7' is not a number from 0 to 1"),
    ("1,0.1\n2,soon\n", "line 2: 'soon'"), ("1,0.1,0.2\n", "give two columns"),
    ("snr,ber\n1,5,0,1\n", "4 values for 2"), ("snr,power,ber\n1,2,0.1\n", "keep one"),
    ("Es/N0,ber\n1,0.1\n", "complex symbols"), ("ebn0,ber\n1,0.1\n", "no column of gap"),
    ("gap,fer\n1,0.1\n", "no column of ber"), ("1,0\n2,0\n", "no point")])
def test_one_that_could_be_misread_is_refused(tmp_path, text, cause):
    (tmp_path / "theirs.csv").write_text(text)
    error = refusal("plot", tmp_path / "theirs.csv", "--by-gap", "--errors", "ber", "--out",
                    tmp_path / "p.svg")
    assert cause in error and "theirs.csv" in error and not (tmp_path / "p.svg").exists()


def test_it_is_one_more_curve_on_the_axes_that_it_has(tmp_path):
    theirs, plot = tmp_path / "theirs.csv", tmp_path / "p.svg"
    theirs.write_text("Eb/N0,BER\n11,0.01\n12,1e-5\n")
    command(*SHORT, "--curve", theirs, "--plot", plot, "--out", tmp_path / "ours.json")
    assert all(text in plot.read_text() for text in ("theirs", "E_b/N_0", "Bit error rate"))
    assert facts("plot", theirs, tmp_path / "ours.json", "--out", plot)["labels"] == [
        "theirs", "dprime-1000, link"]
    command("plot", theirs, "--out", plot, "--label", "Their code")
    assert "Their code" in plot.read_text()


def test_sim_draws_one_rate_and_against_ebn0(tmp_path):
    plot = tmp_path / "p.svg"
    command(*SHORT, "--errors", "fer", "--plot", plot)
    assert "Block error rate" in plot.read_text() and "BER" not in plot.read_text()
    report = facts(*SHORT, "--by-ebn0", "--plot", plot)
    bound_db = report["bound_db"] - 10 * math.log10(2 * report["rate"])
    assert f"Bound, {bound_db:.2f} dB" in plot.read_text()


@pytest.mark.parametrize("words, cause", [
    ([*SHORT, "--errors", "ber"], "need --plot"),
    ([*SHORT, "--plot", "p.png", "--curve", "none.csv", "--out", "r.json"], "none.csv"),
    ([*SHORT, "--plot", "p.png", "--curve", "r.json", "--out", "r.json"], "also an input"),
    ("sim two-way --preset cube-1000 --sizes-2 4,2 --gap-db 9 --by-ebn0 --plot p.png".split(),
     "no one rate"),
    (["plot", ROOT / "tests/stored/results-3.json", "--by-ebn0", "--out", "p.png"], "Eb/N0")])
def test_a_plot_that_cannot_be_is_refused_before_the_work(tmp_path, words, cause):
    assert cause in refusal(*words, cwd=tmp_path) and not list(tmp_path.iterdir())
