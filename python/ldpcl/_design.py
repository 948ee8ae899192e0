# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs degree distributions for channels whose LLRs are far from Gaussian.

A lattice's lowest bit sees one: y = bit + noise modulo 2. So does each bit of a PAM symbol.
The variable nodes' EXIT curves use the LLRs' true distribution; only the checks' messages
are taken as Gaussian. For one noise and one mean degree, an open tunnel is a linear
programme in the shares. The parity columns are a staircase, of weight two.
"""

from typing import Callable, Optional, Sequence

import numpy as np
from scipy.optimize import linprog

NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(31)
WEIGHTS /= WEIGHTS.sum()
MEANS = np.geomspace(1e-4, 60, 400)  # of consistent Gaussian LLRs
STATES = np.linspace(0.01, 0.98, 50)  # information in the checks' messages
PROGRESS = 0.015  # least share of what is missing that an iteration must gain
Channel = tuple[np.ndarray, np.ndarray]  # the LLRs of a zero bit, and their chances


def information(channel: np.ndarray, chances: np.ndarray, means: np.ndarray) -> np.ndarray:
    """In a channel LLR plus a Gaussian one, for each mean."""
    llr = means[:, None] + np.sqrt(2 * means)[:, None] * NODES + channel[:, None, None]
    return 1 - chances @ (np.logaddexp(0, -llr) @ WEIGHTS) / np.log(2)


GAUSSIAN = information(np.zeros(1), np.ones(1), MEANS)


def mean_for(known: np.ndarray) -> np.ndarray:
    return np.interp(known, GAUSSIAN, MEANS)


def modulo_channel(deviation: float) -> Channel:
    y = (np.arange(40) + 0.5) / 40
    zero, one = (np.exp(-(y[:, None] - bit - np.arange(-4, 5, 2))**2 / (2 * deviation**2)).sum(1)
                 for bit in (0, 1))
    return np.log(zero / one), zero / zero.sum()


def best_shares(rate: float, greatest_degree: int,
                channels: Sequence[Channel]) -> Optional[np.ndarray]:
    """The shares of the columns that open the tunnel widest, if any open it.

    They have a row for each weight from 2 on. Each channel has a column, and equally many bits.
    """
    weights = np.arange(2, greatest_degree + 1)
    given = np.array([weight * information(*channel, (weight - 1) * mean_for(STATES))
                      for weight in weights for channel in channels])
    weight_of, channel_of = np.repeat(weights, len(channels)), np.arange(len(given)) % len(channels)
    sums = np.array([weight_of == 2, weight_of, *(channel_of == at for at in range(len(channels)))])
    widest, best = 0.0, None
    for mean_degree in np.arange(3, min(greatest_degree, 9) + 0.01, 0.1):
        edges = rate * mean_degree + 2 * (1 - rate)
        wanted = STATES + PROGRESS * (1 - STATES)
        needed = 1 - np.interp(mean_for(1 - wanted) / (edges / (1 - rate) - 1), MEANS, GAUSSIAN)
        found = linprog([0] * len(given) + [-1],  # the last unknown is the width
                        np.column_stack([-given.T / edges, 1 - needed]), -needed,
                        np.column_stack([sums, np.zeros(len(sums))]),
                        [1 - rate, edges, *[1 / len(channels)] * len(channels)])
        if found.success and found.x[-1] > widest:
            widest, best = found.x[-1], found.x[:-1].reshape(len(weights), -1)
    return best


def at_threshold(rate: float, greatest_degree: int,
                 channels_at: Callable[[float], Sequence[Channel]], easy: float,
                 hard: float) -> tuple[np.ndarray, float]:
    """The shares for the hardest channels that a long code bears, and their parameter."""
    count = len(channels_at(easy))
    best = np.outer([1 - rate, rate], np.ones(count) / count)
    for _ in range(12):
        middle = (easy + hard) / 2
        shares = best_shares(rate, greatest_degree, channels_at(middle))
        if shares is None:
            hard = middle
        else:
            easy, best = middle, shares
    return best, easy


def degrees_of(shares: np.ndarray) -> dict[int, float]:
    """Of the information columns, as code.make takes them."""
    parts = shares[1:].sum(axis=1) / shares[1:].sum()
    return {degree: round(float(part), 3) for degree, part in enumerate(parts, 3) if part > 0.005}


def design(rate: float, greatest_degree: int) -> tuple[dict[int, float], float]:
    """For a lattice. Returns the degrees, and the greatest noise deviation that they bear."""
    shares, deviation = at_threshold(rate, greatest_degree, lambda at: [modulo_channel(at)],
                                     0.08, 0.8)
    return degrees_of(shares), deviation
