# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrices in every kind of text: the right one, or a refusal that says why."""

import contextlib
import textwrap

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from gnuradio import ldpcl

from support import dense

CODE = ldpcl.code.make(60, 36)
H = dense(CODE)
MARKET = "%%MatrixMarket matrix coordinate integer general\n"


@pytest.fixture
def load(tmp_path):
    def rows(text, choice="", encoding="utf-8"):
        (tmp_path / "code").write_text(text, encoding)
        return ldpcl.code.load(f"{tmp_path}/code{choice}").rows
    return rows


def lines(rows, within=" ", between="\n"):
    return between.join(within.join(map(str, row)) for row in rows) + "\n"


def lists(matrix, origin=1, padded=False):
    width = matrix.sum(axis=1).max() * padded
    return [[*np.flatnonzero(row) + origin, *[0] * (width - row.sum())] for row in matrix]


def alist(matrix, header_lines, halves, padded):
    weights = matrix.sum(axis=0), matrix.sum(axis=1)
    header = [matrix.shape[::-1], map(max, weights), *weights][:header_lines]
    return lines(header + lists(matrix.T, 1, padded) + lists(matrix, 1, padded) * (halves - 1))


@pytest.mark.parametrize("matrix", [H, H.T], ids=["columns first", "rows first"])
@pytest.mark.parametrize("padded", [False, True])
@pytest.mark.parametrize("halves", [1, 2])
@pytest.mark.parametrize("header_lines", [1, 2, 3, 4])
def test_alists_with_parts_left_out(load, matrix, header_lines, halves, padded):
    text = alist(matrix, header_lines, halves, padded)
    assert load(text) == CODE.rows
    if header_lines == 4 or (header_lines == 2 and padded):
        assert load(text.replace("\n", " ")) == CODE.rows
        for width in (5, 9, 40):
            assert load(textwrap.fill(text, width)) == CODE.rows
            assert load("\n".join(textwrap.fill(one, width)
                                  for one in text.splitlines())) == CODE.rows


@pytest.mark.parametrize("matrix", [H, H.T], ids=["columns first", "rows first"])
@pytest.mark.parametrize("header_lines", [1, 2, 3, 4])
def test_an_alist_that_lost_lines_is_never_another_code(load, matrix, header_lines):
    whole = alist(matrix, header_lines, 2, False).splitlines(True)
    for cut in range(1, len(whole)):
        for kept in (whole[:cut], whole[:cut] + whole[cut + 1:]):
            with contextlib.suppress(ValueError):
                assert load("".join(kept)) == CODE.rows, cut


@pytest.mark.parametrize("text", [
    lines(lists(H)), lines(lists(H, 0)), lines(lists(H, 0), ", "), lines(lists(H), " ", "; "),
    lines(H, " ", "; "), lines(H, ",", ";"), lines(H, " ", ";\n"), lines(H, ";"), lines(H, "; "),
    lines(H, ",0;", ",0\n").rstrip() + ",0", lines(H, "\u00a0"), lines(H, "\u202f"),
    f"H = [{lines(H, ' ', '; ')}];", f"% mine\nH = [ ...\n{lines(H)}];\n", str(H.tolist()),
    f"H=[{lines(H, ' ... on' + chr(10), ';')}]", np.array2string(H, threshold=H.size)],
    ids=range(17))
def test_rows_and_lists(load, text):
    assert load(text) == CODE.rows


def test_padded_lists_and_legacy_spaces(load):
    assert load("1 2 3 4\n2 5 0 0\n") == [[0, 1, 2, 3], [1, 4]]
    assert load("0 1\n1 2 3\n") == [[0, 1], [1, 2, 3]]
    assert load("1 2 3\n3 4 5\n1 5 6\n") == [[0, 1, 2], [2, 3, 4], [0, 4, 5]]
    assert load(lines(H, "\u00a0"), encoding="cp1252") == CODE.rows


def test_shifts_are_taken_mod_z(load):
    table = [[307, 19, -1, 7], [76, -1, 14, 383]]
    blocks = [[np.roll(np.eye(7), s, axis=1) * (s >= 0) for s in row] for row in table]
    wanted = [np.flatnonzero(row).tolist() for row in np.block(blocks)]
    assert load(lines([[4, 2, 7], *table]).replace("-", "\u2212")) == wanted


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("form, field", [
    (scipy.sparse.coo_matrix, "pattern"), (scipy.sparse.coo_matrix, "integer"),
    (scipy.sparse.coo_matrix, "real"), (np.array, "integer"), (np.array, "real")])
def test_matrix_market(tmp_path, form, field, symmetry):
    matrix = H if symmetry == "general" else H.T @ H % 2
    scipy.io.mmwrite(tmp_path / "h.mtx", form(matrix), field=field, symmetry=symmetry)
    assert np.array_equal(dense(ldpcl.code.load(tmp_path / "h.mtx")), matrix)


@pytest.mark.parametrize("text, doubt, choice, rows", [
    ("1 2 3 4\n2 4 5 0\n", "padding", ":1-based", [[0, 1, 2, 3], [1, 3, 4]]),
    ("1 2 3 4\n2 4 5 0\n", "padding", ":0-based", [[1, 2, 3, 4], [0, 2, 4, 5]]),
    ("1 2 3 6\n2 3 4 6\n", "names column 5", ":1-based", [[0, 1, 2, 5], [1, 2, 3, 5]]),
    ("2 5\n1 2 3 4\n", "header", ":1-based", [[1, 4], [0, 1, 2, 3]]),
    ("3 2 4\n1 5 6\n2 5 7\n", "header", ":1-based", [[1, 2, 3], [0, 4, 5], [1, 4, 6]]),
    ("G = [1 1 1];\nH = [1 1 0; 0 1 1];", r"\(G, H\).*FILE:G", ":H", [[0, 1], [1, 2]])])
def test_two_readings_need_a_choice(load, text, doubt, choice, rows):
    with pytest.raises(ValueError, match=doubt) as refusal:
        load(text)
    assert "FILE:" in str(refusal.value)
    assert load(text, choice) == rows


def test_a_file_with_a_colon_in_its_name_comes_first(tmp_path):
    (tmp_path / "a").write_text("H = [1 1 1]")
    (tmp_path / "a:H").write_text(lines([[1, 0, 1]]))
    assert ldpcl.code.load(tmp_path / "a:H").rows == [[0, 2]]


@pytest.mark.parametrize("text, cause", [
    ("1 0 1 1 0; 0 1 1 0 1\n1 1 0 0 0; 0 0 1 1 1\n", "semicolons could"),
    ("1 0 1 1; 0 1 1", "line 1: 3 entries"), ("H = [1 0 1\n0 1 1", "closing"),
    ("\nH = [1 0 ...\n1\n0 1 1;\n1 1]", "line 5: 2 entries"), ("H = [1 0 1; 0 1 1]';", "NAME ="),
    ("H = [1 2 3; 4 5 6]", "only 0 and 1"), (str(H), "not printed"), ("H = []", "no matrix"),
    ("0 1 -1 3\n2 -1 0 0", "needs the header"), ("2 0 1 1\n1 0 3 1", "1 twice"),
    (lines(lists(H.T)), "each column's rows"),
    ("# name: G\n# type: matrix\n1 1 1\n# name: H\n# type: matrix\n1 1 0\n", "Octave"),
    (MARKET + "2 3 2\n1 1 1\n", "before entry 2"), (MARKET + "2 3 1\n1 1 2\n", "non-binary"),
    (MARKET + "2 3 1\n1 1 1\n1 2 1\n", "more lines"), (MARKET + "2 3 1\n0 1 1\n", "no entry"),
    (MARKET + "2 3 2\n1 2 1\n1 2 1\n", "row 1 names column 2 twice"),
    (MARKET + "2 3 1\n1 1 nan\n", "not an integer"), (MARKET + "2 2000000 1\n", "limit"),
    (MARKET.replace("general", "symmetric") + "2 3 0\n", "square"),
    (MARKET.replace("integer", "complex") + "2 3 0\n", "integer or real"),
    ("1 2 3 2000000000\n4 5 6 7\n", "limit")], ids=lambda value: value[:20])
def test_refusals_name_the_cause(load, text, cause):
    with pytest.raises(ValueError, match=cause):
        load(text)


@pytest.mark.parametrize("cell, within", [('"{}"', ","), ('"{}"', ";"), (' "{}"', ","),
                                          ('"{}.0"', "\t"), ('"{},00"', ",")])
def test_quoted_cells(load, cell, within):
    quoted = [[cell.format(bit) for bit in row] for row in H]
    assert load('"# H, as saved"\n' + lines(quoted, within, "\r\n")) == CODE.rows


def test_a_quoted_cell_may_hold_a_row_only_if_it_is_alone(load):
    assert load("".join(f'"{row}"\n' for row in lines(H, ",").splitlines())) == CODE.rows
    with pytest.raises(ValueError, match="line 1"):
        load('"1,1","0","1"\n"0,1","1","1"\n')


@pytest.mark.parametrize("error", ["#N/A", '"#N/A"', "#REF!", "#DIV/0!", "#NAME?", "#NV", "#WERT!"])
@pytest.mark.parametrize("column", [0, 7, -1])
def test_a_spreadsheets_error_is_no_comment(load, error, column):
    rows = H.tolist()
    rows[4][column] = error
    with pytest.raises(ValueError, match="line 5: .* spreadsheet's error"):
        load(lines(rows, ","))


def test_comments_that_only_look_like_errors(load):
    assert load("#NOTE! from the standard\n#N/A means nothing\n#1,0,1\n" + lines(H)) == CODE.rows
