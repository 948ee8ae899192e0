# SPDX-License-Identifier: GPL-3.0-or-later
"""The ladder of rates, and second levels without a floor."""

import numpy as np
import pytest
from gnuradio import ldpcl

from support import PRESETS, command, dense, facts, preset, random_bits, refusal


@pytest.mark.parametrize("step", [0.75, 1.25, 2.25, 3.25, 4.25, *np.arange(0.5, 5.1, 0.5)])
def test_a_rung_has_its_rate_and_loses_under_one_block_in_a_hundred(step):
    book = preset(f"rate-{step}")
    assert book.n == 1000 and abs(book.bits / book.n - step) <= 0.1
    gap_db = 2.0 if step >= 2 else 2.5 if step >= 1 else 3.2
    gap_db += 0.8 if step in (1.25, 2.25, 3.25) else 0  # they have one coded level
    bits = random_bits(1500, book.bits)
    x = book.encode(bits)
    variance = np.mean(x**2) / (4**book.rate - 1) / 10**(gap_db / 10)
    y = x + np.random.default_rng(1).normal(0, variance**0.5, x.shape)
    decoded, _ = book.decode(y, variance)
    assert (decoded != bits).any(axis=1).mean() <= 0.01


def test_an_upper_level_of_weight_three_is_nested_and_has_no_light_column():
    lower = preset("rate-3.0").codes[0]
    light, heavy = (dense(lower.nested(25, 1, weight)) for weight in (2, 3))
    words = lower.encode(random_bits(30, lower.k))
    assert not (words @ heavy.T % 2).any()
    assert (light.sum(axis=0) == 2).sum() > 400 > 10 > (heavy.sum(axis=0) < 3).sum()


def test_no_two_columns_of_a_steady_upper_level_are_twins():
    """Two columns on the same checks are a shortest vector of the lattice."""
    columns = dense(preset("steady-5000").codes[1]).T.astype(np.uint8)
    assert len(set(map(bytes, columns))) == len(columns)


def test_the_list_names_every_preset_once_on_short_lines():
    lines = command("presets").stdout.splitlines()
    assert sorted(line.split()[0] for line in lines[1:] if line[0] == " ") == sorted(PRESETS)
    assert max(map(len, lines)) <= 80
    for one in facts("presets")["presets"]:
        assert one["splits"] == ldpcl.split.suited(preset(one["name"]))


@pytest.mark.parametrize("size", [1, 2, 3, 6])
def test_a_side_that_trellis_shaping_cannot_have_is_named(size):
    assert f"multiple of 4, not {size};" in refusal("shaping", "--sizes", size)
