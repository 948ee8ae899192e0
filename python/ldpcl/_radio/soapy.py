# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets up gr-soapy's blocks, for the commands and GRC alike. They too round in silence."""

from typing import Any

from .usrp import FREQ_TOLERANCE_HZ, HALF_BAND, pairs_in, prepare_for

# Crystals are further off than this anyway, and a receiver follows the sum.
SOAPY_TOLERANCE = 1e-5
# Of the sample rate: the band and a carrier offset then pass an analogue filter well.
FILTER_WIDTH = 4 * HALF_BAND


def soapy_args(args: str) -> str:
    """SoapySDR's device arguments, which must name a driver. With type=ldpcl, it loads the
    virtual USRPs into UHD."""
    if not pairs_in(args).get("driver"):  # or every driver would search, some on the network
        raise ValueError(f"a SoapySDR radio needs a driver, as in driver=plutosdr, not '{args}'")
    prepare_for(args)
    return args


def soapy_tune(block: Any, rate: float, freq: float, gain: float) -> None:
    """Sets a Soapy Source or Sink, with its automatic gain off.

    Raises ValueError unless the radio does as it was told.
    """
    rates = block.get_sample_rate_range(0)
    near = [clipped(rate, one) for one in rates]
    block.set_sample_rate(0, min(near, key=lambda one: abs(one - rate), default=rate))
    if not abs(block.get_sample_rate(0) - rate) <= SOAPY_TOLERANCE * rate:
        raise ValueError(f"the radio cannot run at {rate:.0f} samples a second; "
                         f"the nearest is {block.get_sample_rate(0):.3f}")
    wide = [one for one in block.get_bandwidth_range(0) if one.maximum() >= FILTER_WIDTH * rate]
    if wide and block.get_bandwidth(0) < FILTER_WIDTH * rate:
        block.set_bandwidth(0, min(clipped(FILTER_WIDTH * rate, one) for one in wide))

    bands = block.get_frequency_range(0)
    if bands and not any(clipped(freq, one) == freq for one in bands):
        limits = " and ".join(f"{one.minimum() / 1e6:g} to {one.maximum() / 1e6:g}"
                              for one in bands)
        raise ValueError(f"the radio cannot tune to {freq / 1e6:.9g} MHz: "
                         f"its range is {limits} MHz")
    block.set_frequency(0, freq)
    if abs(block.get_frequency(0) - freq) > max(SOAPY_TOLERANCE * freq, FREQ_TOLERANCE_HZ):
        raise ValueError(f"the radio tuned to {block.get_frequency(0) / 1e6:.9g} MHz, "
                         f"not {freq / 1e6:.9g}")

    span = block.get_gain_range(0)
    if clipped(gain, span) != gain:  # gr-soapy would only log it
        raise ValueError(f"the radio has no gain of {gain:g} dB: its range is "
                         f"{span.minimum():g} to {span.maximum():g} dB")
    if block.has_gain_mode(0):
        block.set_gain_mode(0, False)
    block.set_gain(0, gain)


def clipped(value: float, span: Any) -> float:
    return min(max(value, span.minimum()), span.maximum())
