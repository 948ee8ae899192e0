# SPDX-License-Identifier: GPL-3.0-or-later
"""A figure in the project's style, or a user's own axes, and the marks drawn on them."""

import os
from typing import Any, Sequence

import matplotlib
from matplotlib.cbook import normalize_kwargs
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._files import naming

# Okabe and Ito's colours, which stay apart for colour-blind readers; markers do in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^Dv<>"
STYLE = {"font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 11,
         "pdf.fonttype": 42, "text.parse_math": True}


def plain(name: str) -> str:
    """Keeps Matplotlib from reading a name as mathematics, or hiding it."""
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")


def check_path(path: str) -> None:
    if os.path.splitext(path)[1].lower() not in (".png", ".pdf", ".svg", ".eps"):
        raise ValueError(f"{path}: a plot's name must end in .png, .pdf, .svg or .eps")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise ValueError(f"{path}: there is no such folder")


class Canvas:
    """Axes, whose style is left as it is."""

    def __init__(self, axes: Any) -> None:
        self.axes = axes

    def next_style(self) -> dict[str, Any]:
        return {"marker": "o", "markersize": 4}

    def line(self, label: str, x: Sequence[float], y: Sequence[float], **style: Any) -> Any:
        """Returns its colour."""
        style = self.next_style() | normalize_kwargs(style, Line2D)
        return self.axes.plot(x, y, label=plain(label), **style)[0].get_color()

    def curve(self, label: str, x: Sequence[float], points: Sequence[dict[str, Any]],
              key: str = "ser", **style: Any) -> Any:
        """A point without errors shows as a triangle at its upper confidence limit."""
        seen = [(at, one[key]) for at, one in zip(x, points) if one[key] > 0]
        colour = self.line(label, [at for at, _ in seen], [rate for _, rate in seen], **style)
        for at, one in zip(x, points):
            if one[key] > 0:
                self.axes.vlines(at, max(one[f"{key}_low"], one[key] / 30),
                                 one[f"{key}_high"], color=colour, linewidth=0.7)
            else:
                self.axes.plot(at, one[f"{key}_high"], "v", color=colour,
                               markerfacecolor="none", markersize=5)
        return colour

    def bound(self, at: float, label: str, line: str = "--") -> None:
        """One of several with the same label stands in the legend."""
        listed = label in self.axes.get_legend_handles_labels()[1]
        self.axes.axvline(at, color="black", linestyle=line, linewidth=1.1,
                          label=None if listed else label)


class Plot(Canvas):
    def __init__(self, x_label: str, y_label: str, title: str = "",
                 size: tuple[float, float] = (5.6, 4.0)) -> None:
        matplotlib.rcParams.update(STYLE)
        self.figure = Figure(figsize=size, layout="constrained")
        super().__init__(self.figure.subplots())
        self.axes.set(xlabel=x_label, ylabel=y_label, yscale="log")
        self.axes.set_title(plain(title), fontsize=11)
        self.axes.grid(which="major", color="0.82", linewidth=0.6)
        self.axes.grid(which="minor", axis="y", color="0.94", linewidth=0.4)
        self.curves = 0

    def next_style(self) -> dict[str, Any]:
        style = {"color": COLOURS[self.curves % len(COLOURS)], "markersize": 4,
                 "marker": MARKERS[self.curves % len(MARKERS)], "linewidth": 1.2}
        self.curves += 1
        return style

    def save(self, path: str, under: bool = False, **legend: Any) -> None:
        if self.axes.get_yscale() == "log":
            self.axes.set_ylim(top=min(self.axes.get_ylim()[1], 1.3))
        if under:
            legend = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14), "ncols": 2,
                      "frameon": False} | legend
        self.axes.legend(**{"fontsize": 9.5, "framealpha": 1, "edgecolor": "0.8"} | legend)
        with naming(path):
            self.figure.savefig(path, dpi=200)
