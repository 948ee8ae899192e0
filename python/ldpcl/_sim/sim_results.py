# SPDX-License-Identifier: GPL-3.0-or-later
"""Results in Python: the JSON object, with a table and a curve."""

import os
from typing import Any, Optional

from . import axes, results


def leaves(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Named as the columns of a CSV file are."""
    return {name: leaf for key, value in tree.items() for name, leaf in (
        leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    ).items()}


class sim_results(dict):
    """What `ldpcl sim --json` prints; see Results in docs/formats.md."""

    @classmethod
    def load(cls, path: Any) -> "sim_results":
        """From the --out of `ldpcl sim` or `ldpcl radio sweep`."""
        return cls(results.stored(os.fsdecode(path)))

    def table(self) -> list[dict[str, Any]]:
        """A flat row for each point, with its ebn0_db, as pandas.DataFrame takes them."""
        rows = [leaves(point) for point in self["points"]]
        for row in rows:
            if "sum_power_db" in row and axes.has_ebn0(self):
                row["ebn0_db"] = row["sum_power_db"] - axes.zero_db(self, "ebn0")
        return rows

    def plot(self, ax: Any = None, errors: Optional[str] = None, by: str = "power",
             label: Optional[str] = None, **style: Any) -> Any:
        """Draws the curve, its baselines and its bounds on Matplotlib axes, and returns those.

        ax: by default pyplot's current axes.
        errors: "ser", "ber" or "fer"; by default the first, or the last with fading or BICM.
        by: "power", "gap" or "ebn0".
        style: for the curve's line, such as color="k".
        """
        from . import charts  # Matplotlib takes a while to load
        by, key = charts.View(errors, by).settled([self])
        if ax is None:
            from matplotlib import pyplot
            ax = pyplot.gca()
        label = charts.labels_of([self])[0] if label is None else label
        if self["settings"]["scheme"] == results.RADIO:
            charts.add_sweep(charts.Canvas(ax), self, label, key, **style)
            x_label = charts.snr_label([self])
        else:
            charts.add_run(charts.Canvas(ax), self, label, by, key, **style)
            x_label = axes.POWERS[by]
        ax.set_yscale("log")
        if not ax.get_xlabel():
            ax.set_xlabel(x_label)
        if not ax.get_ylabel():
            ax.set_ylabel(axes.RATES[key])
        return ax
