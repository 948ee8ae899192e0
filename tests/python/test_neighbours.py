# SPDX-License-Identifier: GPL-3.0-or-later
"""Other transmitters in the emulated air."""

import numpy as np
import pytest

from air_rig import RATE, air_of, through

NOISE_DBFS, COUNT = -60, 200_000


def heard(tmp_path, neighbour, listener="destination", seed=1):
    """Over the noise's amplitude."""
    air = air_of(tmp_path, f"format: 4\nneighbours: [{{{neighbour}}}]", seed=seed)
    return through(air, np.zeros(COUNT), listener=listener)[0][:COUNT] / 10**(NOISE_DBFS / 20)


def db(samples):
    return 10 * np.log10(np.mean(abs(samples)**2))


def share_between(samples, low_hz, high_hz):
    powers, hz = abs(np.fft.fft(samples))**2, np.fft.fftfreq(len(samples), 1 / RATE)
    return powers[(hz > low_hz) & (hz < high_hz)].sum() / powers.sum()


@pytest.mark.parametrize("kind", ["noise", "chirp", "link"])
def test_a_neighbour_has_its_level_and_its_times(tmp_path, kind):
    samples = heard(tmp_path, f"kind: {kind}, inr_db: 50, on_ms: 2, every_ms: 10")
    folded = (abs(samples.reshape(-1, 20_000))**2).mean(axis=0)
    sends = folded > 100
    assert sends.sum() == pytest.approx(4000, abs=1)
    assert np.count_nonzero(sends != np.roll(sends, 1)) == 2
    assert 10 * np.log10(folded[sends].mean()) == pytest.approx(50, abs=0.2)
    assert folded[~sends].mean() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("neighbour, low_hz, high_hz, share", [
    ("kind: noise", 0, 500e3, 0.25), ("kind: link, hz: 100e3", -660e3, 860e3, 1),
    ("kind: chirp, hz: 300e3", 230e3, 370e3, 1), ("kind: chirp, hz: 300e3", 300e3, 1e6, 0.5),
    ("kind: chirp, bandwidth_hz: 500e3", 0, 125e3, 0.25)])
def test_a_neighbour_has_its_band(tmp_path, neighbour, low_hz, high_hz, share):
    samples = heard(tmp_path, f"{neighbour}, inr_db: 40, on_ms: 1, every_ms: 1")
    assert share_between(samples, low_hz, high_hz) == pytest.approx(share, abs=0.01)


def test_only_the_named_radios_hear_it(tmp_path):
    neighbour = "kind: noise, inr_db: 20, on_ms: 1, every_ms: 1, heard_by: [relay]"
    assert db(heard(tmp_path, neighbour)) == pytest.approx(0, abs=0.1)
    assert db(heard(tmp_path, neighbour, "relay")) == pytest.approx(20, abs=0.1)


def test_the_seed_says_when_it_begins(tmp_path):
    neighbour = "kind: chirp, inr_db: 40, on_ms: 0.1, every_ms: 50"
    starts = [np.argmax(abs(heard(tmp_path, neighbour, seed=seed)) > 50) for seed in (1, 1, 2)]
    assert starts[0] == starts[1] != starts[2]


@pytest.mark.parametrize("text, cause", [
    ("format: 3\nneighbours: []", "needs 'format: 4'"),
    ("format: 4\nneighbours: [{kind: noise, hz: 0}]", "line 2: a neighbour needs kind, inr_db"),
    *((f"format: 4\nneighbours: [{{inr_db: 0, every_ms: 2, {rest}}}]", cause) for rest, cause in [
        ("kind: noise, on_ms: 3", "on_ms, which every_ms bounds"),
        ("kind: noise, on_ms: 1, hz: 5", "has no hz"),
        ("kind: chirp, on_ms: 1, hz: 950e3", "hz at this sample rate"),
        ("kind: chirp, on_ms: 1, bandwidth_hz: 3e6", "bandwidth_hz"),
        ("kind: link, on_ms: 1, heard_by: [sink]", "heard_by must be one of")])])
def test_a_bad_neighbour_is_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        air_of(tmp_path, text)
