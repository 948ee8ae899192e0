# SPDX-License-Identifier: GPL-3.0-or-later
"""echo_model on captures whose echo, offset and noise the test knows."""

import numpy as np
import pytest
from gnuradio import ldpcl

COUNT = 20_000


def gaussian(seed, power):
    return np.random.default_rng(seed).standard_normal(2 * COUNT).view(complex) * (power / 2)**0.5


def db(samples):
    return 10 * np.log10(np.mean(abs(samples)**2))


def capture(seed, delay=37, fifth=0.0):
    """Sent and heard: an echo 48 dB over the noise, with an offset 13 dB under it."""
    sent = np.convolve(gaussian(seed, 1), np.sinc(np.arange(-20, 21) / 2) * np.hanning(41), "same")
    sent /= np.sqrt(np.mean(abs(sent)**2))
    bent = sent + 0.03 * sent.conj() - 0.02 * sent * abs(sent)**2 + fifth * sent * abs(sent)**4
    echo = np.roll(np.convolve(bent, [1, 0.2j, 0, -0.1])[:COUNT], delay)
    echo /= np.sqrt(np.mean(abs(echo)**2))
    return sent, echo + 10**(-13 / 20) * np.exp(1j) + gaussian(seed + 100, 10**-4.8)


def left_db(model, sent, heard):
    return db(model.cancel(sent, heard)[2100:-2100])


@pytest.mark.parametrize("delay", [0, 37, -300, 2000])
@pytest.mark.parametrize("scales", [(1, 1), (3e4, 1e-5)])
def test_it_cancels_other_samples_down_to_the_noise(delay, scales):
    def scaled(seed):
        return [part * scale for part, scale in zip(capture(seed, delay), scales)]

    model = ldpcl.echo_model.fit(*scaled(1))
    assert model.delay == delay
    assert model.gain_db == pytest.approx(20 * np.log10(scales[1] / scales[0]), abs=0.1)
    assert model.cancellation_db == pytest.approx(48, abs=0.3)
    sent, heard = scaled(1)
    fresh = ldpcl.echo_model.fit(sent[:12_000], heard[:12_000])
    left = fresh.cancel(sent, heard)[12_000:-2100]
    assert db(left / scales[1]) == pytest.approx(-48, abs=0.4)


def test_each_order_takes_out_its_own_terms():
    sent, heard = capture(2, fifth=-0.004)
    left = {order: left_db(ldpcl.echo_model.fit(sent, heard, order), sent, heard)
            for order in (1, 3, 5)}
    assert left[1] > left[3] + 3 > left[5] + 6 and left[5] == pytest.approx(-48, abs=0.5)


def test_it_learns_from_the_gaps_in_another_signal():
    sent, heard = capture(3)
    other = gaussian(7, 0.1) * (np.arange(COUNT) % 2000 > 400)
    model = ldpcl.echo_model.fit(sent, heard + other)
    assert left_db(model, sent, heard) < -46.5
    assert model.cancellation_db == pytest.approx(48, abs=1)


@pytest.mark.parametrize("change, cause", [
    (lambda x, y: (x, y[1:]), "of one length"), (lambda x, y: (0 * x, y), "silent"),
    (lambda x, y: (x[:0], y[:0]), "silent"), (lambda x, y: (x[:300], y[:300]), "needs 576 samples"),
    (lambda x, y: (x, np.where(np.arange(COUNT) == 5, np.nan, y)), "sample 5 of heard"),
    (lambda x, y: (x, y, 2), "order must be"), (lambda x, y: (x.real, y), "complex samples"),
    (lambda x, y: (x.reshape(2, -1), y), "one dimension")])
def test_bad_captures_are_refused(change, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        ldpcl.echo_model.fit(*change(*capture(1)))


@pytest.mark.parametrize("delay", [0, 11, -40])
def test_the_edges_of_a_short_slice_do_not_swamp_the_rest(delay):
    sent, heard = capture(4, delay)
    model = ldpcl.echo_model.fit(sent[:15_000], heard[:15_000])
    head, tail = model.edges
    assert (head, tail) == (max(delay + 15, 0), max(8 - delay, 0))
    left = model.cancel(sent[16_000:17_000], heard[16_000:17_000])
    assert db(left) == pytest.approx(-48, abs=1) and left[head:1000 - tail].all()


def test_an_edge_is_kept_where_the_radio_was_silent_before():
    sent = gaussian(5, 1)
    heard = np.concatenate([np.zeros(500), sent[:-500]]) + gaussian(6, 1e-3)
    left = ldpcl.echo_model.fit(sent, heard).cancel(sent, heard)
    assert db(left[:490] - heard[:490]) < -45
