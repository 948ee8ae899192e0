# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes, codebooks, splits and plans come out of pickle and copy as they went in."""

import concurrent.futures
import copy
import multiprocessing
import pickle

import pytest
from gnuradio import ldpcl

from support import preset, random_bits

BOOK = preset("dprime-1000")
CODE = ldpcl.code.make(240, 120, circulant=12)
PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)
ways = pytest.mark.parametrize("again", [copy.copy, copy.deepcopy] + [
    lambda one, protocol=protocol: pickle.loads(pickle.dumps(one, protocol))
    for protocol in (0, 1, 2, PROTOCOLS[-1])], ids=["copy", "deepcopy", 0, 1, 2, "newest"])


def described(one):
    """All that its properties say."""
    if isinstance(one, (list, tuple)):
        return [described(part) for part in one]
    names = [name for name in dir(one) if isinstance(getattr(type(one), name, None), property)]
    return {name: described(getattr(one, name)) for name in names} if names else one


@ways
def test_a_code_keeps_its_shifts_and_its_remark(tmp_path, again):
    CODE.save(tmp_path / "a.qc")
    text = (tmp_path / "a.qc").read_text()
    (tmp_path / "a.qc").write_text(text + "1 " * 19 + "0\n")
    code = ldpcl.code.load(tmp_path / "a.qc")
    again(code).save(tmp_path / "b.qc")
    assert code.remark and described(again(code)) == described(code)
    assert (tmp_path / "b.qc").read_text() == text


@ways
@pytest.mark.parametrize("make", [
    lambda: BOOK, lambda: preset("cube-1000").resized([4]),
    lambda: ldpcl.codebook.make(CODE, [4, 2], "nested", "generator", False, 3),
    lambda: ldpcl.codebook.make(CODE, 4, "trellis", states=16, upper_code=CODE.nested(20))],
    ids=["preset", "resized", "nested", "trellis"])
def test_a_codebook_sends_the_same_samples(again, make):
    book = make()
    bits = random_bits(3, book.bits)
    assert described(again(book)) == described(book)
    assert (again(book).encode(bits) == book.encode(bits)).all()


@ways
@pytest.mark.parametrize("make", [
    lambda: ldpcl.split.make(BOOK, "coset:2"), lambda: ldpcl.split.make(BOOK, "subset:0.3"),
    lambda: ldpcl.one_way_plan(BOOK, 5.5, h_sd=0.7, delay=3, decoding="backward", chain=9),
    lambda: ldpcl.two_way_plan(BOOK, 9, 4, 4, 1, split="coset:2", weights=[1, 1]),
    lambda: ldpcl.radio_plan(BOOK, "whole", 31, 1e6, waveform=1),
    lambda: ldpcl.link_plan(delay=32, mode="sum")],
    ids=["cosets", "subset", "one-way", "two-way", "radio", "link"])
def test_splits_and_plans(again, make):
    one = make()
    assert type(again(one)) is type(one) and described(again(again(one))) == described(one)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_anything_else_is_refused(protocol):
    plan = ldpcl.one_way_plan(BOOK, 6)
    for one in (plan.at_relay, plan.split.resolution, ldpcl.framer(BOOK), ldpcl.air("ideal")):
        with pytest.raises(TypeError, match="cannot pickle"):
            pickle.dumps(one, protocol)


def test_a_new_process_takes_them():
    plan = ldpcl.radio_plan(ldpcl.codebook.make(CODE))
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(getattr, plan, "book").result().checksum == plan.book.checksum
