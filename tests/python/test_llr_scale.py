# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values of any scale decode as well as the true LLRs that they stand for."""

import numpy as np
import pytest
from gnuradio import ldpcl

from support import dense, random_bits

pytestmark = pytest.mark.parametrize("algorithm", ["min_sum", "sum_product"])
CODE = ldpcl.code.make(1000, 500)
WORDS = CODE.encode(random_bits(100, CODE.k))
SIGNS = 1.0 - 2.0 * WORDS


def right(soft, algorithm):
    words, ok = CODE.decode(soft, algorithm)
    return ((words == WORDS).all(axis=1) & ok).sum()


def flips(count):
    places = np.random.default_rng(1).random(SIGNS.shape).argsort(axis=1)
    return np.where(places < count, -1, 1)


def true_llrs(deviation):
    return 2 * (SIGNS + np.random.default_rng(2).normal(0, deviation, SIGNS.shape)) / deviation**2


@pytest.mark.parametrize("size", [1e-3, 1, 8, 14, 16, 32, 127, 32767, 1e20, np.inf])
@pytest.mark.parametrize("wrong", [5, 60])
def test_hard_decisions(algorithm, wrong, size):
    signs = SIGNS * flips(wrong)
    true = right(signs * np.log((CODE.n - wrong) / wrong), algorithm)
    assert true >= 90 and right(signs * size, algorithm) >= true - 2


@pytest.mark.parametrize("scale", [2, 8, 16, 40])
def test_an_eight_bit_demapper(algorithm, scale):
    llr = true_llrs(0.8)
    true = right(llr, algorithm)
    assert true >= 80
    assert right(np.clip(np.rint(llr * scale), -127, 127).astype(np.int8), algorithm) >= true - 6


def test_a_few_sure_mistakes_among_true_llrs(algorithm):
    assert right(np.where(flips(3) < 0, -127 * SIGNS, true_llrs(0.6)), algorithm) >= 95


@pytest.mark.parametrize("sure", [127, np.inf])
def test_mostly_known_bits_do_not_drown_the_rest(algorithm, sure):
    assert right(np.where(flips(800) < 0, sure * SIGNS, true_llrs(1.5)), algorithm) >= 98


def test_erased_bits_among_hard_decisions(algorithm):
    soft = 127 * SIGNS * flips(5)
    soft[:, :100] = 0
    assert right(soft, algorithm) >= 98


def punctured_code(size=200):
    """Divsalar's AR4JA protograph of rate 1/2. Every check holds a bit of the last column."""
    rng = np.random.default_rng(3)
    edges = [[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]]
    return ldpcl.code.from_matrix(np.block([
        [sum((np.roll(np.eye(size, dtype=int), shift, 1)
              for shift in rng.choice(size, count, replace=False)), np.zeros((size, size), int))
         for count in row] for row in edges]))


@pytest.mark.parametrize("scale", [1e-3, 0.1, 1, 30, 1e6])
@pytest.mark.parametrize("interleaved", [False, True])
def test_a_punctured_code(algorithm, scale, interleaved):
    code, deviation = punctured_code(), 0.75
    order = np.arange(code.n).reshape(5, -1)[::-1].T.ravel() if interleaved else np.arange(code.n)
    code = ldpcl.code.from_matrix(dense(code)[:, order])
    words = code.encode(random_bits(50, code.k))
    heard = 1 - 2.0 * words + np.random.default_rng(4).normal(0, deviation, words.shape)
    heard[:, order >= 0.8 * code.n] = 0
    true, scaled = ((code.decode(heard * factor, algorithm)[0] == words).all(axis=1).sum()
                    for factor in (2 / deviation**2, scale))
    assert true >= 40 and scaled >= true - 3
