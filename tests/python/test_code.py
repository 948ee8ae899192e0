# SPDX-License-Identifier: GPL-3.0-or-later
"""Binary codes, against dense matrices."""

import numpy as np
import pytest
from gnuradio import ldpcl
from hypothesis import given, strategies as st

from support import ROOT, dense, facts, random_bits, refusal


@given(st.integers(2, 120), st.floats(0, 1), st.integers(0, 99))
def test_any_size_can_be_constructed_and_encodes(n, share, seed):
    k = 1 + round(share * (n - 2))
    code = ldpcl.code.make(n, k, seed)
    bits = random_bits(8, k, seed)
    words = code.encode(bits)
    assert (code.n, code.k) == (n, k)
    assert not (words @ dense(code).T % 2).any()
    assert (words[:, code.information_columns] == bits).all()


@pytest.mark.parametrize("n, k, circulant", [(500, 250, 1), (1000, 850, 25)])
def test_constructed_codes_have_no_four_cycles(n, k, circulant):
    matrix = dense(ldpcl.code.make(n, k, circulant=circulant))
    assert np.triu(matrix @ matrix.T, 1).max() == 1


def test_the_seed_decides_the_code():
    rows = [ldpcl.code.make(96, 48, seed).rows for seed in (1, 1, 2)]
    assert rows[0] == rows[1] != rows[2]


def test_min_sum_is_close_to_sum_product():
    code = ldpcl.code.load(ROOT / "bench/codes/bench-1000.alist")
    words = code.encode(random_bits(600, code.k))
    noise = np.random.default_rng(1).standard_normal(words.shape)

    def failures(ebn0_db, algorithm):
        variance = 1 / (1.7 * 10**(ebn0_db / 10))
        llr = 2 * (1 - 2.0 * words + variance**0.5 * noise) / variance
        decoded, ok = code.decode(llr, algorithm)
        assert not (decoded[ok] @ dense(code).T % 2).any()
        assert ok[(decoded == words).all(axis=1)].all()
        return (decoded != words).any(axis=1).sum()

    assert 0 < failures(3.5, "min_sum") <= failures(3.4, "sum_product") < 200


@pytest.mark.parametrize("algorithm", ["min_sum", "sum_product"])
@pytest.mark.parametrize("nothing", [0, np.nan])
def test_erasures_are_filled_in_or_reported(algorithm, nothing):
    code = ldpcl.code.make(96, 48)
    word = code.encode(random_bits(1, 48))[0]
    llr = np.tile(9 - 18.0 * word, (3, 1))
    llr[0, ::7] = llr[1, word == 1] = llr[2] = nothing
    decoded, ok = code.decode(llr, algorithm)
    assert ok.tolist() == [True, False, False] and (decoded[0] == word).all()


@pytest.mark.parametrize("name", ["made.alist", "made.qc"])
def test_the_command_makes_what_it_describes(tmp_path, name):
    made = facts("code", "make", "--n", 240, "--k", 160, "--circulant", 10,
                 "--out", tmp_path / name)
    assert made == facts("code", "info", tmp_path / name)
    assert (made["n"], made["k"], made["rank"]) == (240, 160, 80)
    assert ldpcl.code.load(tmp_path / name).rows == ldpcl.code.make(240, 160, circulant=10).rows


def test_impossible_codes_are_refused(tmp_path):
    out = tmp_path / "code"
    assert "k must be" in refusal("code", "make", "--n", 10, "--k", 10, "--out", out)
    assert str(out) in refusal("code", "info", out)


@pytest.mark.parametrize("checks, kept", [(8, 7), (44, 41)])
def test_a_matrix_with_redundant_rows_takes_a_second_level(checks, kept):
    """An array code: each row of circulants adds up to all ones, so its rank is 44 - 3."""
    code = ldpcl.code.from_matrix(np.block(
        [[np.roll(np.eye(11, dtype=int), i * j, axis=1) for j in range(10)] for i in range(4)]))
    upper = code.nested(checks)
    assert upper.checks == upper.n - upper.k == kept
    book = ldpcl.codebook.make(code, upper_code=upper)
    bits = np.random.default_rng(1).integers(0, 2, (5, book.bits))
    assert (book.decode(book.encode(bits), 1e-3)[0] == bits).all()
