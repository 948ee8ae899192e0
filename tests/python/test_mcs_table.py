# SPDX-License-Identifier: GPL-3.0-or-later
"""The adaptive link on a table of rates from a file."""

import pickle

import numpy as np
import pytest
from gnuradio import gr, ldpcl

from support import collect, command, feed, preset, random_bits, random_bytes, refusal, run

TWO_CODES = """format: 1
rates:
  - {code: lower.qc, upper_code: upper.alist, shaping: trellis, sizes: [8]}
  - {code: slow.qc, sizes: [2]}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("table")
    command(*"code make --n 1200 --k 600 --circulant 30 --out lower.qc --upper-checks 48 "
            "--upper-out upper.alist".split(), cwd=path)
    command(*"code make --n 1200 --k 900 --circulant 30 --out slow.qc".split(), cwd=path)
    (path / "two.yaml").write_text(TWO_CODES)
    return path


@pytest.fixture(scope="module")
def table(folder):
    return ldpcl.mcs_table(folder / "two.yaml")


@pytest.mark.parametrize("snr_db, place", [(28, 1), (16, 0)])
def test_a_file_crosses_on_the_users_codes(emulate, folder, table, snr_db, place):
    report = emulate("--adaptive", "--mcs-table", folder / "two.yaml", size=300_000,
                     links={"source-relay": {"snr_db": snr_db},
                            "source-destination": {"snr_db": 8}})
    assert report["ok"] and not report["mismatch"]
    assert report["links"]["source"]["rate"] == table.rates[place][0].rate


def test_files_are_exchanged_in_sums_of_them(radio, tmp_path, folder):
    for name in "ab":
        (tmp_path / name).write_bytes(random_bytes(200_000, ord(name)))
    report = radio("exchange", "a", "b", "a2", "b1", "--mode", "sum", "--mcs-table",
                   folder / "two.yaml")
    assert report["ok"] and report["nodes"]["relay"]["summed_blocks"] > 100
    assert (tmp_path / "a2").read_bytes() == (tmp_path / "a").read_bytes()


def test_each_rates_need_is_measured(table):
    for book, snr_db in table.rates:
        bits = random_bits(1500, book.bits)
        shares = []
        for variance in 10**(-(snr_db + np.array([-0.5, 0.5])) / 10):
            y = np.random.default_rng(1).normal(book.encode(bits), variance**0.5)
            shares.append((book.decode(y, variance)[0] != bits).any(axis=1).mean())
        assert shares[0] > 0.03 > shares[1]


def test_a_plan_with_a_table_can_be_pickled(table):
    plan = pickle.loads(pickle.dumps(ldpcl.link_plan(rates=table)))
    assert [(book.checksum, db) for book, db in plan.rates.rates] == [
        (book.checksum, db) for book, db in table.rates]


def of_presets(*rates):
    return ldpcl.link_rates([(preset(f"rate-{rate}"), ldpcl.link_bound_db(rate) + 2)
                             for rate in rates])


@pytest.mark.parametrize("ours, theirs", [((0.5, 2.0), (0.5, 3.0)), ((), (0.5, 2.0)),
                                          ((0.5, 2.0), ())])
def test_ends_whose_tables_differ_both_say_so(capfd, ours, theirs):
    top, air = gr.top_block(), ldpcl.air("free-running")
    plans = [ldpcl.link_plan(timeout=0.5, rates=of_presets(*one) if one else None)
             for one in (ours, theirs)]
    nodes = {"source": ldpcl.link_end(plans[0], "source"), "relay": ldpcl.radio_relay(plans[0]),
             "destination": ldpcl.link_end(plans[1], "destination")}
    for name, node in nodes.items():
        top.connect(ldpcl.emulated_source(air, name), node, ldpcl.emulated_sink(air, name))
    top.connect(feed(random_bytes(20_000)), (nodes["source"], 1))
    copy = collect(top, (nodes["destination"], 1), "b")
    run(top)
    assert not copy.data() and nodes["source"].link()["failure"]
    log = "".join(capfd.readouterr())
    for name in ("source", "destination"):
        assert "MCS table differs" in nodes[name].status()["mismatch"]
        assert log.count(f"link_{name} :warning: the sender's MCS table differs") == 1


@pytest.mark.parametrize("text, cause", [
    ("", "the table is empty"), ("format: 2", "format must be a whole number from 1 to 1"),
    ("rates: []", "line 1: an MCS table needs rates"),
    ("rates:\n- {preset: rate-0.5}\n- {snr_db: 3}", "line 3: a rate needs either"),
    ("rates: [{preset: rate-9}]", "rate-9"), ("rates: [{code: none.qc}]", "none.qc"),
    ("rates: [{preset: rate-0.5, shaping: trellis}]", "a preset is fixed"),
    ("rates: [{preset: rate-0.5, snr: 3}]", "must be one of"),
    ("rates: [{preset: rate-0.5, snr_db: 3}, {preset: cube-5000, snr_db: 20}]",
     "blocks of both 1000 and 5000"),
    ("rates: [{preset: rate-0.5, snr_db: 3}, {preset: rate-0.5, snr_db: 4}]", "twice"),
    ("rates: [{code: tiny.alist, snr_db: 20}]", "too short for the adaptive link")])
def test_a_bad_table_is_refused(tmp_path, text, cause):
    ldpcl.code.make(100, 70).save(tmp_path / "tiny.alist")
    (tmp_path / "table").write_text(text)
    with pytest.raises(ValueError, match=f"table: .*{cause}"):
        ldpcl.mcs_table(tmp_path / "table")


def test_the_table_and_its_codes_are_not_overwritten(folder):
    for name in ("two.yaml", "slow.qc"):
        assert "also an input" in refusal("radio", "emulate", "lower.qc", name, "--adaptive",
                                          "--mcs-table", "two.yaml", cwd=folder)
    assert "give --adaptive too" in refusal("radio", "emulate", "lower.qc", "out", "--mcs-table",
                                            "two.yaml", cwd=folder)
