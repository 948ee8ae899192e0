# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves, with the bound drawn in."""

import os
from typing import Any, Iterable, Optional, Sequence

import matplotlib
from matplotlib.figure import Figure

from .._files import naming
from .results import BASELINES, RADIO, axis_of

# Okabe and Ito's colours, which stay apart for colour-blind readers; markers do in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^Dv<>"
STYLE = {"font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 11,
         "pdf.fonttype": 42, "text.parse_math": True}
RATES = {"ser": "Symbol error rate", "ber": "Bit error rate", "fer": "Block error rate"}
POWER = "Total transmit power over noise (dB)"


def plain(name: str) -> str:
    """Keeps Matplotlib from reading a name as mathematics, or hiding it."""
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")


def check_path(path: str) -> None:
    if os.path.splitext(path)[1].lower() not in (".png", ".pdf", ".svg", ".eps"):
        raise ValueError(f"{path}: a plot's name must end in .png, .pdf, .svg or .eps")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise ValueError(f"{path}: there is no such folder")


class Plot:
    def __init__(self, x_label: str, y_label: str, title: str = "",
                 size: tuple[float, float] = (5.6, 4.0)) -> None:
        matplotlib.rcParams.update(STYLE)
        self.figure = Figure(figsize=size, layout="constrained")
        self.axes = self.figure.subplots()
        self.axes.set(xlabel=x_label, ylabel=y_label, yscale="log")
        self.axes.set_title(plain(title), fontsize=11)
        self.axes.grid(which="major", color="0.82", linewidth=0.6)
        self.axes.grid(which="minor", axis="y", color="0.94", linewidth=0.4)
        self.curves = 0

    def curve(self, label: str, x: Sequence[float], points: Sequence[dict[str, Any]],
              key: str = "ser", **style: Any) -> None:
        """A point without errors shows as a triangle at its upper confidence limit."""
        style = {"color": COLOURS[self.curves % len(COLOURS)], "markersize": 4,
                 "marker": MARKERS[self.curves % len(MARKERS)], "linewidth": 1.2} | style
        self.curves += 1
        seen = [(at, one) for at, one in zip(x, points) if one[key] > 0]
        self.axes.plot([at for at, _ in seen], [one[key] for _, one in seen],
                       label=plain(label), **style)
        for at, one in zip(x, points):
            if one[key] > 0:
                self.axes.vlines(at, max(one[f"{key}_low"], one[key] / 30),
                                 one[f"{key}_high"], color=style["color"], linewidth=0.7)
            else:
                self.axes.plot(at, one[f"{key}_high"], "v", color=style["color"],
                               markerfacecolor="none", markersize=5)

    def bound(self, at: float, label: str, line: str = "--") -> None:
        self.axes.axvline(at, color="black", linestyle=line, linewidth=1.1, label=label)

    def save(self, path: str, under: bool = False, **legend: Any) -> None:
        if self.axes.get_yscale() == "log":
            self.axes.set_ylim(top=min(self.axes.get_ylim()[1], 1.3))
        if under:
            legend = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14), "ncols": 2,
                      "frameon": False} | legend
        self.axes.legend(**{"fontsize": 9.5, "framealpha": 1, "edgecolor": "0.8"} | legend)
        with naming(path):
            self.figure.savefig(path, dpi=200)


def in_order(points: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(points, key=lambda point: point[axis_of(point)])


def labels_of(runs: Sequence[dict[str, Any]]) -> list[str]:
    """Each names its codebook and scheme, and the settings in which the runs differ."""
    settings = [run["settings"] for run in runs]
    keys = [key for key in {key: 0 for one in settings for key in one}
            if key not in ("scheme", "codebooks", "air")
            and len({str(one.get(key)) for one in settings}) > 1]
    return [", ".join([run["name"], str(run.get("scenario", one["scheme"])), *(
        f"{key} {one[key]:g}" if isinstance(one[key], float) else f"{key} {one[key]}"
        for key in keys if key in one)]) for run, one in zip(runs, settings)]


def draw_over_radios(runs: Sequence[dict[str, Any]], path: str,
                     curves: Sequence[tuple[dict[str, Any], str, str]], y_label: str,
                     title: str = "") -> None:
    """Each curve is a run, a rate and a label. The simulator's stands beside it, dashed."""
    links = " or ".join(dict.fromkeys(str(run["settings"].get("link")) for run in runs))
    plot = Plot(f"SNR of the link {plain(links)} (dB)", y_label, title, size=(6.4, 4.8))
    for run, key, label in curves:
        points, colour = in_order(run["points"]), COLOURS[plot.curves % len(COLOURS)]
        snrs = [point["snr_db"] for point in points]
        plot.curve(label, snrs, points, key)
        seen = [(snr, point["simulator"][key]) for snr, point in zip(snrs, points)
                if point["simulator"][key] > 0]
        plot.axes.plot([snr for snr, _ in seen], [rate for _, rate in seen], "--", color=colour,
                       linewidth=1)
    plot.axes.plot([], [], "--", color="0.4", linewidth=1, label="The simulator")
    plot.save(path, under=True)


def draw_together(runs: Sequence[dict[str, Any]], path: str, key: Optional[str] = None,
                  by_gap: bool = False, labels: Optional[Sequence[str]] = None) -> None:
    """With their baselines. Each curve has its bound, or in fading its outage, as a dotted line."""
    if over_radios := [run for run in runs if run["settings"]["scheme"] == RADIO]:
        if len(over_radios) < len(runs) or by_gap:
            raise ValueError("a sweep over radios goes by one link's SNR: it cannot be drawn "
                             "by gap, or with results of ldpcl sim")
        return draw_over_radios(runs, path, [(run, key or "ser", label) for run, label in zip(
            runs, labels or labels_of(runs))], RATES[key or "ser"])
    fades = any("fading" in run["settings"] for run in runs)
    rate = key or ("fer" if fades else "ser")
    plot = Plot("Total transmit power above the bound (dB)" if by_gap else POWER, RATES[rate],
                size=(6.4, 4.8))

    def add(label: str, points: list[dict[str, Any]], bound_db: float, zero_db: float) -> None:
        powers = [point["sum_power_db"] - zero_db for point in points]
        style: Any = {"color": COLOURS[plot.curves % len(COLOURS)], "linestyle": ":",
                      "linewidth": 1}
        last = max((place for place, point in enumerate(points) if point[rate] > 0), default=-1)
        plot.curve(label, powers, points[:last + 2], rate)  # one point without errors is enough
        if all("outage" in point for point in points):
            plot.axes.plot(powers, [point["outage"] for point in points], **style)
        else:
            plot.axes.axvline(bound_db - zero_db, **style)

    for run, label in zip(runs, labels or labels_of(runs)):
        points, zero_db = in_order(run["points"]), run["bound_db"] if by_gap else 0
        add(label, points, run["bound_db"], zero_db)
        for name, baseline in BASELINES.items():
            if own := [one["rivals"][name] for one in points if name in one.get("rivals", {})]:
                add(baseline, own, own[0]["bound_db"], zero_db)
        if faded := [point for point in points if "cut_set_outage" in point]:
            plot.axes.plot([run["bound_db"] + point["set_gap_db"] - zero_db for point in faded],
                           [point["cut_set_outage"] for point in faded], "k--", linewidth=1.1,
                           label="Cut-set bound")
        elif still := [point for point in points if "cut_set_db" in point]:
            plot.bound(still[0]["cut_set_db"] - zero_db, "Cut-set bound")
    plot.axes.plot([], [], ":", color="0.4", label="Each one's " + ("outage" if fades else "bound"))
    plot.save(path, under=True)


def draw(results: dict[str, Any], path: str) -> None:
    if results["settings"]["scheme"] == RADIO:
        names = {"ser": "SER", "ber": "BER", "fer": "Blocks lost"}
        return draw_over_radios(
            [results], path, [(results, *one) for one in names.items()], "Error rate",
            f"{results['name']}, {results['settings']['split']}, in {results['scenario']}")
    if "fading" in results["settings"] or any("rivals" in point for point in results["points"]):
        return draw_together([results], path)
    points = in_order(results["points"])
    powers = [point["sum_power_db"] for point in points]
    plot = Plot(POWER, "Error rate",
                f"{results['name']}, {results['settings']['scheme']}, "
                f"R = {results['rate']:.2f}")
    if "directions" in points[0]:
        for key in ("ser", "fer"):
            for name in points[0]["directions"]:
                plot.curve(f"{key.upper()}, {name.replace('_', ' ').replace('s', 'S')}",
                           powers, [point["directions"][name] for point in points], key)
    else:
        for key in ("ser", "ber", "fer"):
            plot.curve(key.upper(), powers, points, key)
    plot.bound(results["bound_db"], f"Bound, {results['bound_db']:.2f} dB")
    plot.save(path)
