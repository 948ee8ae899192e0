# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl sim harq, against a model on thresholds alone."""

import numpy as np
import pytest

from support import facts, refusal

BYTES, HEADER, PLANE, PIECE_HEADER = 500, 8, 125, 7  # of rate-4.0
HALF_LOST_DB = 24.9  # the middle of its waterfall


def point(*options):
    return facts("sim", "harq", "--preset", "rate-4.0", *options)["points"][0]


@pytest.mark.parametrize("snr_db", [26, 32])
def test_throughput_in_rayleigh_fading(snr_db):
    def passing(planes, spare_db=0):
        needed = (1 + 10**((HALF_LOST_DB + spare_db) / 10)) / 4**planes - 1
        return np.exp(-needed / 10**(snr_db / 10))

    got = point("--snr-db", snr_db, "--blocks", 3000)
    # A receiver asks by the SNR for few losses, and for a little more.
    mended = np.diff([passing(0), *(passing(planes, 1.1) for planes in (1, 2, 3))])
    left = BYTES - HEADER - (PLANE * np.arange(1, 4) + PIECE_HEADER)
    plain = passing(0) * (BYTES - HEADER) * 8 / 1000
    assert got["plain"]["throughput"] == pytest.approx(plain, rel=0.04)
    # The model lets planes that need planes go on for ever, and so promises more.
    assert 0.7 < (got["cosets"]["throughput"] - plain) / (mended @ left * 8 / 1000) < 1.05
    assert got["plain"]["coset_repeats"] == 0 < got["cosets"]["coset_repeats"]
    assert got["plain"]["wrong_bytes"] == got["cosets"]["wrong_bytes"] == 0


def test_a_steady_link_under_its_threshold_carries_nothing_as_cosets_need_a_block_too():
    got = point("--snr-db", 22, "--fading", "rice:1000", "--blocks", 100)
    assert got["plain"]["throughput"] == got["cosets"]["throughput"] == 0


def test_each_curve_takes_its_best_rate_on_any_number_of_threads(tmp_path):
    words = ["sim", "harq", "--snr-db", "10:15:25", "--blocks", 150]
    points = facts(*words, "--plot", tmp_path / "harq.png")["points"]
    assert points == facts(*words, "--threads", 1)["points"]
    low, high = points
    assert low["cosets"]["rate"] < high["plain"]["rate"] <= high["cosets"]["rate"]
    assert (tmp_path / "harq.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("options, cause", [
    ("--snr-db 300", "the SNR in dB"), ("--snr-db 9 --fading slow", "slow"),
    ("--snr-db 9 --blocks 0", "must be from 1"), ("--snr-db 9 --plot a.txt", "must end in")])
def test_bad_options_get_one_line(options, cause):
    assert cause in refusal("sim", "harq", "--preset", "rate-1.0", *options.split())
