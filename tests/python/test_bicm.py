# SPDX-License-Identifier: GPL-3.0-or-later
"""The BICM baseline, against a NumPy model and closed forms."""

import numpy as np
import pytest
from gnuradio import ldpcl
from gnuradio.ldpcl import ldpcl_python as core
from gnuradio.ldpcl._design import information
from gnuradio.ldpcl._sim import bicm
from scipy import special

from support import facts, random_bits


def gray_pam(bits):
    """The symbols in order, and their labels: each half is the other's, reflected."""
    labels = [[]]
    for _ in range(bits):
        labels = [[0, *one] for one in labels] + [[1, *one] for one in labels[::-1]]
    symbols = np.linspace(-1, 1, 2**bits)
    return symbols / symbols.std(), np.array(labels)


def send_and_demap(sent, snr_db):
    """Takes a row of bits for each symbol, and gives their LLRs."""
    symbols, labels = gray_pam(sent.shape[-1])
    symbols = symbols * 10**(snr_db / 20)
    y = symbols[(sent[:, None] == labels).all(axis=2).argmax(axis=1)]
    y += np.random.default_rng(1).normal(size=y.shape)
    zero, one = (special.logsumexp(-(y[:, None, None] - symbols[:, None])**2 / 2, axis=1,
                                   b=labels == value) for value in (0, 1))
    return zero - one


def test_each_bits_channel_holds_the_information_that_a_model_measures():
    sent = random_bits(100_000, 3)
    measured = 1 - np.logaddexp(0, (2.0 * sent - 1) * send_and_demap(sent, 12)).mean(0) / np.log(2)
    assert [information(*channel, np.zeros(1))[0] for channel in bicm.pam_channels(3, 12)
            ] == pytest.approx(measured, abs=0.006)


def test_it_loses_as_many_blocks_as_a_numpy_model():
    design, blocks, snr_db = bicm.designed(200, 400), 1000, 13.9
    assert (design.symbol_bits, design.code.n, design.code.k) == (3, 600, 400)
    words = design.code.encode(random_bits(blocks, 400))
    llrs = np.empty(words.shape)
    llrs[:, design.columns] = send_and_demap(words[:, design.columns].reshape(-1, 3),
                                             snr_db).reshape(blocks, -1)
    expected = (design.code.decode(llrs)[0] != words).any(axis=1).mean()
    plan = core._bicm_plan(design.code, 3, design.columns, snr_db, "")
    simulation = core._simulation.of_bicm(plan, 1, core._decoder_options())
    outcome = simulation.run(0, 4 * blocks)
    counts, wrong = outcome.directions[0], np.not_equal(*simulation.digits(0))
    assert 0.1 < expected < 0.6
    assert counts.block_errors / counts.blocks == pytest.approx(expected, abs=0.05)
    assert counts.bit_errors == wrong.sum()
    assert counts.symbol_errors == wrong.reshape(-1, 2).any(axis=1).sum()
    assert outcome.energy["source"] / 200 / counts.blocks == pytest.approx(10**1.39, rel=0.01)


def test_a_link_is_compared_with_a_good_bicm_and_the_limit(tmp_path):
    words = ("sim", "link", "--preset", "rate-2.0", "--gap-db", "1.4:1.2:2.6", "--max-blocks", 1000,
             "--out", tmp_path / "r.csv")
    facts(*words, "--gap-db", 3)  # a point without the baselines, in the same file
    report = facts(*words, "--compare", "--plot", tmp_path / "p.svg")
    weak, strong = report["points"]
    assert report["format"] == 4 and facts(*words, "--compare", "--max-blocks", 1) == report
    assert weak["fer"] < 0.2 < weak["rivals"]["bicm"]["fer"]
    assert strong["rivals"]["bicm"]["fer"] < 0.01
    assert strong["rivals"]["bicm"]["gap_db"] == pytest.approx(2.6, abs=0.02)
    assert weak["normal_approximation_db"] == ldpcl.normal_approximation_db(2, 1000, weak["fer"])
    assert all(text in (tmp_path / "p.svg").read_text()
               for text in ("BICM, 8-PAM", "Normal approximation", "Block error rate"))


def test_in_fading_both_stay_above_the_outage():
    point, = ldpcl.simulate("link", "rate-2.0", 10, compare=True, fading="rayleigh")["points"]
    assert point["outage"] == point["rivals"]["bicm"]["outage"] < point["fer"]
    assert point["fer"] < point["rivals"]["bicm"]["fer"] < 2 * point["outage"]
