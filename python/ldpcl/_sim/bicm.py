# SPDX-License-Identifier: GPL-3.0-or-later
"""The conventional rival of a lattice code: LDPC-coded Gray PAM, at its rate and length."""

import dataclasses
import functools
import math
from typing import Any

import numpy as np

from .. import ldpcl_python as core
from .._design import Channel, at_threshold, degrees_of

GREATEST_DEGREE = 12  # as in the dprime presets
LEAST_REDUNDANCY = 0.1  # bits a symbol
WIDEST_GAP_DB = 8  # that a design is sought in


@dataclasses.dataclass(frozen=True)
class Bicm:
    code: Any
    symbol_bits: int
    columns: list[int]  # the code's, for each bit of each symbol in turn


def pam_channels(bits: int, snr_db: float) -> list[Channel]:
    """One for each bit of a symbol, the sign's first."""
    places = np.arange(2**bits)
    symbols = (2 * places - places[-1]) * math.sqrt(3 * 10**(snr_db / 10) / (4**bits - 1))
    y = np.arange(symbols[0] - 5, symbols[-1] + 5, 0.05)  # in the noise's deviations
    likelihoods = np.exp(-(y[:, None] - symbols)**2 / 2)
    channels = []
    for bit in reversed(range(bits)):
        zero, one = (likelihoods @ ((places ^ places >> 1) >> bit & 1 == value) + 1e-100
                     for value in (0, 1))
        chances = np.concatenate([zero, one])
        llrs = np.log(chances / np.concatenate([one, zero])).clip(-10, 20)  # the rest is as sure
        bins = np.unique(np.round(2 * llrs), return_inverse=True)[1]  # of half a nat
        totals = np.bincount(bins, chances)
        channels.append((np.bincount(bins, chances * llrs) / totals, totals / totals.sum()))
    return channels


def interleaved(code: Any, shares: np.ndarray) -> list[int]:
    """Gives each bit of a symbol its shares of the weights, and is random otherwise."""
    bits, random = shares.shape[1], np.random.RandomState(1)  # its draws never change
    weights = np.bincount(np.concatenate(code.rows), minlength=code.n)
    by_weight = np.lexsort((random.permutation(code.n), weights))
    bit_of = np.searchsorted(np.cumsum(shares)[:-1] * code.n, np.arange(code.n) + 0.5) % bits
    by_bit = by_weight[np.argsort(bit_of, kind="stable")].reshape(bits, -1)
    return np.transpose([random.permutation(columns) for columns in by_bit]).ravel().tolist()


@functools.lru_cache(maxsize=8)
def designed(n: int, payload_bits: int) -> Bicm:
    """The constellation, the degrees and the interleaver are optimised together."""
    rate = payload_bits / n
    bound_db, fewest = core.link_bound_db(rate), math.ceil(rate + LEAST_REDUNDANCY)
    if fewest * n > core._max_length:
        raise ValueError(f"BICM would need a code of length {fewest * n}, and the limit is "
                         f"{core._max_length}: compare at a shorter length")

    def design(bits: int) -> tuple[np.ndarray, float]:
        greatest = max(min(GREATEST_DEGREE, bits * n - payload_bits), 3)
        return at_threshold(rate / bits, greatest, functools.partial(pam_channels, bits),
                            bound_db + WIDEST_GAP_DB, bound_db)

    shares, _ = min((design(bits) for bits in (fewest, fewest + 1) if bits * n <= core._max_length),
                    key=lambda found: found[1])
    shares = shares.clip(0).round(6)
    code = core.code.make(shares.shape[1] * n, payload_bits, degrees=degrees_of(shares))
    return Bicm(code, shares.shape[1], interleaved(code, shares))
