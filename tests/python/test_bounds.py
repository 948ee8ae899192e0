# SPDX-License-Identifier: GPL-3.0-or-later
"""Bounds, allocation and shaping gain, against searches and closed forms."""

import numpy as np
import pytest
from gnuradio import ldpcl
from hypothesis import given, strategies as st
from scipy import optimize, special, stats

from support import facts, preset


def least_on_grids(total_of, dimensions):
    """Searches ever finer grids of powers; total_of gives inf where the rate fails."""
    centre, span = np.full(dimensions, 2.0), 5.0
    for _ in range(30):
        axes = np.meshgrid(*(np.linspace(at - span, at + span, 161) for at in centre))
        totals = total_of(*(10**axis for axis in axes))
        centre, span = np.array([axis.flat[totals.argmin()] for axis in axes]), span * 0.7
    return 10 * np.log10(totals.min())


def test_the_papers_geometries():
    assert ldpcl.one_way_bound_db(2.85) == pytest.approx(16.16, abs=0.005)
    assert ldpcl.two_way_bound_db(2.85) == pytest.approx(14.09, abs=0.005)
    assert ldpcl.link_bound_db(1) == pytest.approx(10 * np.log10(3))


@given(st.integers(0, 9999))
def test_one_way_bound_matches_a_search(seed):
    random = np.random.default_rng(seed)
    rate, (sr, rd, sd) = random.uniform(0.5, 4), 10**random.uniform(-0.7, 1, 3)

    def total(source, relay):
        snr = np.minimum(sr**2 * source, sd**2 * source + rd**2 * relay)
        return np.where(np.log2(1 + snr) / 2 >= rate, source + relay, np.inf)

    assert ldpcl.one_way_bound_db(rate, sr, rd, sd) == pytest.approx(least_on_grids(total, 2),
                                                                     abs=0.005)


def drawn_channel(seed):
    """A rate, three gains, and in half of the draws an echo."""
    random = np.random.default_rng(seed)
    return (random.uniform(0.5, 4), *10**random.uniform(-0.7, 1.3, 3),
            random.uniform(-30, 0) if seed % 2 else None)


def least_power_db(reached, rate):
    """`reached` takes the total power and two parameters from 0 to 1, and gives a rate."""
    def best(total):
        centre, span = np.zeros(2), 25.0  # of the log-odds
        for _ in range(12):
            axes = np.meshgrid(*(np.linspace(at - span, at + span, 61) for at in centre))
            rates = reached(total, *map(special.expit, axes))
            centre, span = np.array([axis.flat[rates.argmax()] for axis in axes]), span * 0.5
        return rates.max()

    return optimize.brentq(lambda db: best(10**(db / 10)) - rate, -40, 70, xtol=1e-4)


def capacity(snr):
    return np.log2(1 + snr) / 2


def noise_at_relay(echo_db, power):
    return 1 if echo_db is None else 1 + 10**(echo_db / 10) * power


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("cut_set", [False, True])
def test_the_coherent_and_cut_set_bounds_match_a_search_over_the_correlation(seed, cut_set):
    rate, sr, rd, sd, echo_db = drawn_channel(seed)

    def reached(total, share, rho):
        source, relay = total * (1 - share), total * share
        first = sr**2 + sd**2 if cut_set else sr**2 / noise_at_relay(echo_db, relay)
        second = sd**2 * source + rd**2 * relay + 2 * rho * sd * rd * np.sqrt(source * relay)
        return np.minimum(capacity(first * source * (1 - rho**2)), capacity(second))

    bound = ldpcl.cut_set_bound_db if cut_set else ldpcl.coherent_bound_db
    assert bound(rate, sr, rd, sd, echo_db) == pytest.approx(least_power_db(reached, rate),
                                                             abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_the_compress_forward_bound_matches_a_search_over_the_quantisation_noise(seed):
    """In El Gamal, Mohseni and Zahedi's form, which has no constraint."""
    rate, sr, rd, sd, echo_db = drawn_channel(seed)

    def reached(total, share, coarseness):
        source, relay = total * (1 - share), total * share
        noise, rounding = noise_at_relay(echo_db, relay), coarseness / (1 - coarseness + 1e-15)
        return np.minimum(capacity(source * (sd**2 + sr**2 / (noise * (1 + rounding)))),
                          capacity(sd**2 * source + rd**2 * relay) - capacity(1 / rounding))

    assert ldpcl.compress_forward_bound_db(rate, sr, rd, sd, echo_db) == pytest.approx(
        least_power_db(reached, rate), abs=0.01)


@given(st.integers(0, 9999))
def test_the_bounds_keep_their_order(seed):
    channel = rate, _, _, sd, _ = drawn_channel(seed)
    cut_set, coherent, compress, decode = (bound(*channel) for bound in (
        ldpcl.cut_set_bound_db, ldpcl.coherent_bound_db, ldpcl.compress_forward_bound_db,
        ldpcl.one_way_bound_db))
    assert cut_set < coherent < decode + 1e-4
    assert cut_set < compress < ldpcl.link_bound_db(rate) - 20 * np.log10(sd) + 1e-4


@pytest.mark.parametrize("rate, n, error_rate", [(0.5, 128, 1e-4), (3, 1000, 0.01), (1, 50, 0.9)])
def test_the_normal_approximation_solves_its_equation(rate, n, error_rate):
    snr = 10**(ldpcl.normal_approximation_db(rate, n, error_rate) / 10)
    dispersion = snr * (snr + 2) / (2 * (snr + 1)**2) * np.log2(np.e)**2
    assert stats.norm.sf((n * (capacity(snr) - rate) + np.log2(n) / 2) / np.sqrt(n * dispersion)
                         ) == pytest.approx(error_rate, rel=1e-4)


@pytest.mark.parametrize("values, cause", [
    ((1, 0, 0.1), "n must"), ((1, 9, 0), "between 0 and 1"), ((1, 9, np.nan), "between 0 and 1"),
    ((0, 9, 0.1), "the rate"), ((0.001, 1000, 0.1), "does not hold")])
def test_the_normal_approximation_refuses(values, cause):
    with pytest.raises(ValueError, match=cause):
        ldpcl.normal_approximation_db(*values)


@given(st.integers(0, 9999))
def test_two_way_bound_matches_a_search(seed):
    random = np.random.default_rng(seed)
    rates, (sr, rd, sd, rs, dr, ds) = random.uniform(0.5, 4, 2), 10**random.uniform(-0.7, 1, 6)
    need = 4**rates

    def total(one, two):
        a, b = sr**2 * one, dr**2 * two
        relay = np.maximum((need[0] - 1 - sd**2 * one) / rd**2, (need[1] - 1 - ds**2 * two) / rs**2)
        decodes = (a / (a + b) + a >= need[0]) & (b / (a + b) + b >= need[1])
        return np.where(decodes, one + two + np.maximum(relay, 0), np.inf)

    bound = ldpcl.two_way_bound_db(rates[0], sr, rd, sd, rates[1], rs, dr, ds)
    assert bound == pytest.approx(least_on_grids(total, 2), abs=0.005)


def test_distances_and_exponents_give_gains():
    report = facts("sim", "one-way", "--gap-db", 9, "--max-blocks", 1, "--d-sr", 0.5,
                   "--d-rd", 0.5, "--alpha-rd", 2)
    assert report["bound_db"] == ldpcl.one_way_bound_db(report["rate"], 2, 4, 1)


def test_a_relay_midway_saves_five_decibels():
    def point(scheme, power_db, *words):
        return facts("sim", scheme, "--preset", "cube-1000", "--power-db", power_db,
                     "--min-errors", 0, *words)["points"][0]

    relayed = point("one-way", 15.2, "--h-sr", 4, "--h-rd", 4, "--h-sd", 1)
    assert relayed["split"] == "shaped:4"
    assert relayed["ser"] < 1e-4 < point("link", 20.2)["ser"]


def test_flags_override_the_plans_choices():
    plan = ldpcl.one_way_plan(preset("cube-1000"), 3, split="whole", relay_share=0.25)
    assert plan.split.name == "whole"
    assert plan.relay_power == pytest.approx(10**((plan.bound_db + 3) / 10) / 4)


def test_shaping_gain_and_loss_of_a_box_in_closed_form():
    book = ldpcl.codebook.make(ldpcl.code.make(100, 70), 4, labelling="generator", centred=False)
    energy = (0.7 * 4**2 + 0.3 * 8**2) / 12 + 1 / 6
    gain = 10 * np.log10(4**1.4 * 8**0.6 / (12 * energy))
    assert book.shaping_gain_db() == pytest.approx(gain, abs=0.02)
    assert book.shaping_gain_db() + book.shaping_loss_db() == pytest.approx(1.3691, abs=1e-3)
