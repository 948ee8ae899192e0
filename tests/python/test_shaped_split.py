# SPDX-License-Identifier: GPL-3.0-or-later
"""Shaped resolution words, and the plans that choose them."""

import numpy as np
import pytest
from gnuradio import ldpcl

from support import facts, preset, random_bytes, random_digits, refusal

CASES = [("dprime-1000", 2), ("dprime-1000", 3), ("dprime-1000", 4), ("dprime-1000", 6),
         ("rate-5.0", 12), ("rate-1.5", 2), ("steady-5000", 3), ("cube-1000", 4)]
MIDWAY = "--h-sr", 4, "--h-rd", 4, "--h-sd", 1


@pytest.mark.parametrize("name, q", CASES)
def test_a_word_depends_on_the_coset_and_on_nothing_else(name, q):
    book = preset(name)
    split = ldpcl.split.make(book, f"shaped:{q}")
    a, b = (book.shape(book.point(random_digits(book, 6, seed))) for seed in (1, 2))
    words = split.resolve(a)
    assert (split.resolve(a + q * b) == words).all()
    assert (split.resolve(a + b) != words).any(axis=1).all()
    assert np.mean(split.resolution.modulate(words)**2) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("name, q", CASES)
def test_files_cross_both_relays(tmp_path, name, q):
    sent = [tmp_path / "a", tmp_path / "b"]
    got = [tmp_path / "a2", tmp_path / "b2"]
    for seed, path in enumerate(sent):
        path.write_bytes(random_bytes(9000, seed))
    options = "--preset", name, "--split", f"shaped:{q}", *MIDWAY, "--gap-db", 22
    facts("send", sent[0], tmp_path / "one-way", *options)
    facts("exchange", *sent, *got, *options)
    assert (tmp_path / "one-way").read_bytes() == sent[0].read_bytes()
    assert [path.read_bytes() for path in got] == [path.read_bytes() for path in sent]


def midway(gap_db, *options):
    return facts("sim", "one-way", *MIDWAY, "--gap-db", gap_db, "--max-blocks", 1000, *options)


def test_midway_a_plan_shapes_and_works_where_a_bare_coset_fails():
    chosen, bare = midway(3.2), midway(3.2, "--split", "coset:4")
    assert chosen["points"][0]["split"].startswith("shaped")
    assert chosen["points"][0]["fer"] < 0.01 and bare["points"][0]["fer"] > 0.05


def test_the_chosen_share_is_near_the_best():
    chosen = midway(2.7, "--min-errors", 0)["points"][0]
    for change in (-0.03, 0.03):
        other = midway(2.7, "--split", chosen["split"], "--relay-share",
                       chosen["relay_share"] + change)["points"][0]
        assert chosen["fer"] < other["fer"]


@pytest.mark.parametrize("split, cause", [("shaped:5", "power of two"), ("shaped:8", "below L"),
                                          ("shaped:1", "from 2"), ("shaped", "no split")])
def test_a_split_that_cannot_be_is_refused(split, cause):
    assert cause in refusal("sim", "one-way", "--gap-db", 4, "--split", split)


def own_book(n, upper_checks):
    code = ldpcl.code.make(n, n // 2)
    return ldpcl.codebook.make(code, shaping="trellis", upper_code=code.nested(upper_checks))


def test_a_longer_code_of_ones_own_does_as_well_midway_as_the_preset():
    own, usual = (ldpcl.simulate("one-way", book, 2.8, h_sr=4, h_rd=4, max_blocks=4000)["points"][0]
                  for book in (own_book(2000, 72), "dprime-1000"))
    assert own["split"] == "shaped:4" and own["warnings"] == [] and own["ser"] < usual["ser"]


@pytest.mark.parametrize("n", [64, 96, 301, 648])
def test_at_any_length_a_word_needs_little_more_than_its_bits(n):
    book = ldpcl.codebook.make(ldpcl.code.make(n, n // 2), 24)
    a, b = (book.shape(book.point(random_digits(book, 6, seed))) for seed in (1, 2))
    for q in (2, 4, 6, 8):
        split = ldpcl.split.make(book, f"shaped:{q}")
        words = split.resolve(a)
        assert (split.resolve(a + q * b) == words).all()
        assert (split.resolve(a + b) != words).any(axis=1).all()
    point, = ldpcl.simulate("one-way", book, 14, split="shaped:6", h_sr=4, h_rd=4,
                            max_blocks=50)["points"]
    assert point["fer"] == 0
    for modulus in (4, 6, 8, 16):
        assert 0 <= ldpcl.compression.make(book, modulus).words.rate - np.log2(modulus) < (
            0.15 if n % 2 or n > 100 else 0.5)


def test_a_plan_warns_where_the_split_limits_it():
    def warnings(gap_db, **chosen):
        return ldpcl.one_way_plan(preset("dprime-1000"), gap_db, 4, 4, 1, **chosen).warnings

    warning, = warnings(3.2, split="coset:4")
    assert "the split coset:4 limits this plan, and not the code" in warning
    assert warnings(3.2) == warnings(9, split="coset:4") == []
    assert not any("split" in one for one in warnings(-3) + warnings(3.2, relay_share=0.3))
