# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as error-rate curves, with their bounds and baselines."""

import dataclasses
from typing import Any, Iterable, Optional, Sequence

import numpy as np

from .. import ldpcl_python as core
from .axes import POWERS, RATES, zero_db
from .plot import Canvas, Plot, plain
from .points import Points
from .results import BASELINES, RADIO, axis_of

Run = dict[str, Any]


@dataclasses.dataclass
class View:
    """What is left empty follows from the results, and from the columns that `others` have."""

    errors: Optional[str] = None
    by: Optional[str] = None
    others: Sequence[Points] = ()

    def settled(self, runs: Sequence[Run]) -> tuple[str, str]:
        """The axis and the rate. Raises if they do not suit all curves."""
        def first(*names: str) -> str:
            return next((name for name in names if all(one.has(name) for one in self.others)),
                        names[0])

        by_blocks = any("fading" in run["settings"] or has_bicm(run) for run in runs)
        by = self.by or first(*POWERS)
        key = self.errors or first("fer" if by_blocks else "ser", "fer", "ber", "ser")
        if by not in POWERS or key not in RATES:
            raise ValueError(f"by must be one of {', '.join(POWERS)}, and errors one of "
                             f"{', '.join(RATES)}, not {by!r} and {key!r}")
        if radios := [run for run in runs if run["settings"]["scheme"] == RADIO]:
            if len(radios) < len(runs) or by != "power":
                raise ValueError("a sweep over radios goes by one link's SNR: it cannot be drawn "
                                 "by gap or by Eb/N0, or with results of ldpcl sim")
        for run in runs:
            zero_db(run, by)
        for other in self.others:
            other.pairs(by, key)
        return by, key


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


def has_bicm(run: Run) -> bool:
    return any("bicm" in point.get("rivals", {}) for point in run.get("points", ()))


def add_sweep(canvas: Canvas, run: Run, label: str, key: str, **style: Any) -> None:
    """One over radios. The simulator's curve stands beside it, dashed."""
    points = in_order(run["points"])
    snrs = [point["snr_band_db"] for point in points]
    colour = canvas.curve(label, snrs, points, key, **style)
    seen = [(snr, point["simulator"][key]) for snr, point in zip(snrs, points)
            if point["simulator"][key] > 0]
    canvas.axes.plot([snr for snr, _ in seen], [rate for _, rate in seen], "--", color=colour,
                     linewidth=1)


def add_limits(canvas: Canvas, run: Run, zero: float, key: str) -> None:
    """Those that hold for any scheme."""
    points = in_order(run["points"])
    if faded := [point for point in points if "cut_set_outage" in point]:
        canvas.axes.plot([run["bound_db"] + point["set_gap_db"] - zero for point in faded],
                         [point["cut_set_outage"] for point in faded], "k--", linewidth=1.1,
                         label="Cut-set bound")
    elif still := [point for point in points if "cut_set_db" in point]:
        canvas.bound(still[0]["cut_set_db"] - zero, "Cut-set bound")
    if key == "fer" and any("normal_approximation_db" in point for point in points):
        rates = np.geomspace(min(0.1, *(one["fer"] or one["fer_high"] for one in points)), 0.9)
        canvas.axes.plot([core.normal_approximation_db(run["rate"], run["n"], rate) - zero
                          for rate in rates], rates, "k--", linewidth=1.1,
                         label="Normal approximation")


def add_run(canvas: Canvas, run: Run, label: str, by: str, key: str, **style: Any) -> None:
    """With its baselines. Each curve has its bound, or in fading its outage, as a dotted line."""
    zero = zero_db(run, by)

    def add(label: str, points: list[dict[str, Any]], bound_db: float, **style: Any) -> None:
        powers = [point["sum_power_db"] - zero for point in points]
        last = max((place for place, point in enumerate(points) if point[key] > 0), default=-1)
        shown = points[:last + 2]  # one point without errors is enough
        dotted: Any = {"color": canvas.curve(label, powers, shown, key, **style), "linestyle": ":",
                       "linewidth": 1}
        if all("outage" in point for point in points):
            canvas.axes.plot(powers, [point["outage"] for point in points], **dotted)
        else:
            canvas.axes.axvline(bound_db - zero, **dotted)

    points = in_order(run["points"])
    add(label, points, points[0].get("compress_forward_bound_db", run["bound_db"]), **style)
    if "modulus" in points[0] and "outage" not in points[0]:
        canvas.bound(run["bound_db"] - zero, "Decode-and-forward bound", "-.")
    for name, baseline in BASELINES.items():
        if own := [one["rivals"][name] for one in points if name in one.get("rivals", {})]:
            add(f"{baseline}, {own[0].get('codebook')}" if name == "bicm" else baseline, own,
                own[0]["bound_db"])
    add_limits(canvas, run, zero, key)


def snr_label(runs: Sequence[Run]) -> str:
    links = " or ".join(dict.fromkeys(str(run["settings"].get("link")) for run in runs))
    return f"SNR of the link {plain(links)}, over the whole band (dB)"


def finish(plot: Plot, runs: Sequence[Run], path: str) -> None:
    """Says in the legend what the thin lines are."""
    if any(run["settings"]["scheme"] == RADIO for run in runs):
        plot.axes.plot([], [], "--", color="0.4", linewidth=1, label="The simulator")
    elif runs:
        fades = any("fading" in run["settings"] for run in runs)
        plot.axes.plot([], [], ":", color="0.4",
                       label="Each one's " + ("outage" if fades else "bound"))
    plot.save(path, under=True)


def draw_together(runs: Sequence[Run], path: str, view: View,
                  labels: Optional[Sequence[str]] = None) -> None:
    by, key = view.settled(runs)
    over_radios = any(run["settings"]["scheme"] == RADIO for run in runs)
    plot = Plot(snr_label(runs) if over_radios else POWERS[by], RATES[key], size=(6.4, 4.8))
    for run, label in zip(runs, labels or labels_of(runs)):
        if over_radios:
            add_sweep(plot, run, label, key)
        else:
            add_run(plot, run, label, by, key)
    for other in view.others:
        pairs = other.pairs(by, key)
        plot.line(other.label, [x for x, _ in pairs], [y for _, y in pairs])
    finish(plot, runs, path)


def draw(results: Run, path: str, view: View) -> None:
    """All three rates, where nothing else needs the room."""
    if (view.errors or view.others or "fading" in results["settings"]
            or any("rivals" in point for point in results["points"])):
        return draw_together([results], path, view)
    if results["settings"]["scheme"] == RADIO:
        plot = Plot(snr_label([results]), "Error rate", f"{results['name']}, "
                    f"{results['settings']['split']}, in {results['scenario']}", (6.4, 4.8))
        for key, label in {"ser": "SER", "ber": "BER", "fer": "Blocks lost"}.items():
            add_sweep(plot, results, label, key)
        return finish(plot, [results], path)
    points, by = in_order(results["points"]), view.by or "power"
    zero = zero_db(results, by)
    powers = [point["sum_power_db"] - zero for point in points]
    plot = Plot(POWERS[by], "Error rate",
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
    name = "Decode-and-forward bound" if "modulus" in points[0] else "Bound"
    plot.bound(results["bound_db"] - zero, f"{name}, {results['bound_db'] - zero:.2f} dB")
    if (own := points[0].get("compress_forward_bound_db")) is not None:
        plot.bound(own - zero, f"Compress-and-forward bound, {own - zero:.2f} dB", ":")
    plot.save(path)
