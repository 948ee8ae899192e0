# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots of the adaptive link."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from .._files import naming
from .._sim.plot import COLOURS, MARKERS, STYLE, Plot
from .links import REPORTED_SNRS

WAYS = {"direct": "Direct link", "half_duplex": "Half-duplex relay",
        "full_duplex": "Full-duplex relay"}


def draw_history(history: list[dict[str, Any]], sample_rate: float, path: str) -> None:
    """One end's rate and levels in the direction that it sends, and its goodput."""
    matplotlib.rcParams.update(STYLE)
    figure = Figure(figsize=(6, 6.4), layout="constrained")
    rate, levels, goodput = figure.subplots(3, sharex=True)
    times = np.array([one["seconds"] for one in history])
    rate.step(times, [one["rate"] if one["up"] else 0 for one in history], where="post",
              color=COLOURS[0])
    rate.set(ylabel="Rate (bits a dimension)", ylim=(0, 5.3), yticks=range(6))
    for colour, (key, label) in zip(COLOURS, REPORTED_SNRS.items()):
        levels.plot(times, np.array([one[key] for one in history], float), color=colour,
                    label=label.capitalize())
    levels.set(ylabel="SNR over the whole band (dB)")
    levels.legend(fontsize=9.5, ncols=3, frameon=False, borderaxespad=0, loc="lower center",
                  bbox_to_anchor=(0.5, 1))
    # Bytes are delivered in order, so a block that is sent again holds up those behind it.
    moved = np.array([one["acknowledged_bytes"] + one["delivered_bytes"] for one in history], float)
    span = max(min(4, len(times) - 1), 1)
    goodput.plot(times[span:], 8 * (moved[span:] - moved[:-span]) / (times[span:] - times[:-span])
                 / sample_rate, color=COLOURS[0])
    goodput.set(xlabel="Time (s)", ylabel="Goodput (bits a sample)",
                ylim=(0, 1.05 * goodput.get_ylim()[1]))
    for axes in (rate, levels, goodput):
        axes.grid(color="0.85", linewidth=0.6)
    with naming(path):
        figure.savefig(path, dpi=200)


def draw_comparison(points: list[dict[str, Any]], path: str) -> None:
    plot = Plot("SNR from source to relay, over the whole band (dB)", "Goodput (bits a sample)")
    plot.axes.set(yscale="linear")
    snrs = [point["snr_db"]["source-relay"] for point in points]
    plot.axes.plot(snrs, [point["bound"] for point in points], "k--", marker="_", label="Bound")
    for colour, marker, (key, label) in zip(COLOURS, MARKERS, reversed(WAYS.items())):
        plot.axes.plot(snrs, [point[key] for point in points], color=colour, marker=marker,
                       markersize=4, label=label)
    plot.axes.set_ylim(bottom=0)
    plot.save(path)
