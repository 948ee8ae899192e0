# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs degree distributions for the channel that a lattice's lowest bit sees.

That is y = bit + noise modulo 2. Its LLRs are bounded and far from Gaussian, so the
variable nodes' EXIT curves use their true distribution; only the checks' messages are
taken as Gaussian. For one noise and one mean degree, an open tunnel is a linear
programme in the shares. The parity columns are a staircase, of weight two.
"""

from typing import Optional

import numpy as np
from scipy.optimize import linprog

NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(31)
WEIGHTS /= WEIGHTS.sum()
MEANS = np.geomspace(1e-4, 60, 400)  # of consistent Gaussian LLRs
STATES = np.linspace(0.01, 0.98, 50)  # information in the checks' messages
PROGRESS = 0.015  # least share of what is missing that an iteration must gain


def information(channel: np.ndarray, chances: np.ndarray, means: np.ndarray) -> np.ndarray:
    """In a channel LLR plus a Gaussian one, for each mean."""
    llr = means[:, None] + np.sqrt(2 * means)[:, None] * NODES + channel[:, None, None]
    return 1 - chances @ (np.logaddexp(0, -llr) @ WEIGHTS) / np.log(2)


GAUSSIAN = information(np.zeros(1), np.ones(1), MEANS)


def mean_for(known: np.ndarray) -> np.ndarray:
    return np.interp(known, GAUSSIAN, MEANS)


def modulo_channel(deviation: float) -> tuple[np.ndarray, np.ndarray]:
    """The LLRs of a zero bit, and their chances."""
    y = (np.arange(40) + 0.5) / 40
    zero, one = (np.exp(-(y[:, None] - bit - np.arange(-4, 5, 2))**2 / (2 * deviation**2)).sum(1)
                 for bit in (0, 1))
    return np.log(zero / one), zero / zero.sum()


def best_shares(rate: float, degrees: np.ndarray, deviation: float) -> Optional[np.ndarray]:
    """Shares of the information columns that open the tunnel widest, if any open it."""
    channel = modulo_channel(deviation)
    given = np.array([degree * information(*channel, (degree - 1) * mean_for(STATES))
                      for degree in (2, *degrees)])
    widest, best = 0.0, None
    for mean_degree in np.arange(3, min(degrees[-1], 9) + 0.01, 0.1):
        edges = rate * mean_degree + 2 * (1 - rate)
        wanted = STATES + PROGRESS * (1 - STATES)
        needed = 1 - np.interp(mean_for(1 - wanted) / (edges / (1 - rate) - 1), MEANS, GAUSSIAN)
        found = linprog([0] * len(degrees) + [-1],  # the last unknown is the width
                        np.column_stack([-rate * given[1:].T / edges, 1 - needed]),
                        (1 - rate) * given[0] / edges - needed,
                        [[*np.ones(len(degrees)), 0], [*degrees, 0]], [1, mean_degree])
        if found.success and found.x[-1] > widest:
            widest, best = found.x[-1], found.x[:-1]
    return best


def design(rate: float, greatest_degree: int) -> tuple[dict[int, float], float]:
    """Returns the shares, and the greatest noise deviation that a long code then bears."""
    degrees = np.arange(3, greatest_degree + 1)
    low, high, best = 0.08, 0.8, np.eye(len(degrees))[0]
    for _ in range(12):
        middle = (low + high) / 2
        shares = best_shares(rate, degrees, middle)
        if shares is None:
            high = middle
        else:
            low, best = middle, shares
    return {int(degree): round(float(share), 3)
            for degree, share in zip(degrees, best) if share > 0.005}, low
