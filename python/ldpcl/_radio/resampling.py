# SPDX-License-Identifier: GPL-3.0-or-later
"""Brings a recording to the modem's rate, piece by piece, and keeps its gaps in place."""

from fractions import Fraction
from typing import Generator, Iterable, Optional

import numpy as np

from .recording import Piece

LEAST_RATIO = 0.5  # of the recording's rate to the modem's: the narrowest waveform takes 47%
MOST_RATIO = 256
MOST_PHASES = 1 << 15  # a ratio that needs more is off by 15 ppm at most, as a crystal may be
# Flat to 0.45 of the lower rate, which holds the band at any carrier offset; 70 dB down from 0.55.
REACH, KAISER_BETA = 22, 6.8  # the filter's, each way, in samples at the lower rate


def factors(given: float, wanted: float) -> tuple[int, int]:
    """Up, and down."""
    if not LEAST_RATIO <= given / wanted <= MOST_RATIO:
        raise ValueError(f"a recording at {given:g} samples a second cannot be resampled to "
                         f"--rate {wanted:g}: it must have {LEAST_RATIO:g} to {MOST_RATIO} times "
                         "that rate")
    ratio = Fraction(wanted / given).limit_denominator(MOST_PHASES)
    return ratio.numerator, ratio.denominator


class Stretch:
    """Resamples samples without a gap, the first of which has the number `start`.

    Output k lies at input k * down / up, in every stretch, so a gap does not shift the grid.
    """

    def __init__(self, taps: np.ndarray, up: int, down: int, start: int) -> None:
        self.taps, self.up, self.down = taps, up, down
        self.waiting = np.zeros(start % down, np.complex64)
        self.tail = np.zeros(0, np.complex64)
        self.end = start
        self.first = self.next = -(-start * up // down)
        self.unwanted = len(taps) // 2 // down + self.first - start // down * up

    def more(self, samples: np.ndarray, last: bool = False) -> np.ndarray:
        from scipy.signal import upfirdn  # SciPy takes long to load
        self.end += len(samples)
        given = np.concatenate([self.waiting, samples, np.zeros(self.down * last, np.complex64)])
        whole = len(given) // self.down * self.down
        self.waiting = given[whole:]
        if not whole:
            return given[:0]
        with np.errstate(all="ignore"):  # the modem copes with wild samples
            out = upfirdn(self.taps, given[:whole], self.up, self.down).astype(np.complex64)
            out[:len(self.tail)] += self.tail
        done = len(out) if last else whole // self.down * self.up
        skipped = min(self.unwanted, done)
        self.unwanted, self.tail = self.unwanted - skipped, out[done:]
        ready = out[skipped:done][:-(-self.end * self.up // self.down) - self.next]
        self.next += len(ready)
        return ready


def low_pass(up: int, down: int) -> np.ndarray:
    """Its delay is a whole number of outputs."""
    period = max(up, down)
    half = -(-REACH * period // down) * down
    places = np.arange(-half, half + 1)
    return (np.sinc(places / period) * np.kaiser(len(places), KAISER_BETA) * up / period).astype(
        np.float32)


def resampled(pieces: Iterable[Piece], rate: float, up: int, down: int) -> Generator[
        Piece, None, None]:
    """`rate` is that of the pieces."""
    taps, nothing = low_pass(up, down), np.zeros(0, np.complex64)
    stretch = Stretch(taps, up, down, 0)
    origin: Optional[tuple[int, float]] = None  # the time of sample 0
    stamp = None  # for the next output
    for samples, time in pieces:
        if time and not origin:
            origin = time[0], time[1] - stretch.end / rate
            stamp = time[0], time[1] + (stretch.next * down / up - stretch.end) / rate
        elif time and origin:
            start = round((time[0] - origin[0] + time[1] - origin[1]) * rate)
            if start != stretch.end:
                if len(rest := stretch.more(nothing, True)):
                    yield rest, stamp
                stretch = Stretch(taps, up, down, start)
                stamp = time[0], time[1] + (stretch.first * down - start * up) / up / rate
        if len(ready := stretch.more(samples)):
            yield ready, stamp
            stamp = None
    if len(rest := stretch.more(nothing, True)):
        yield rest, stamp
