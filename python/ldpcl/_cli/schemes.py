# SPDX-License-Identifier: GPL-3.0-or-later
"""Each channel as the commands see it: its bound, its plan and its simulation."""

import argparse
from typing import Any

from .. import ldpcl_python as core
from . import options


class Link:
    """One link of gain 1."""

    name = "link"
    directions: tuple[str, ...] = ("forward",)

    def __init__(self, args: argparse.Namespace) -> None:
        self.book = options.codebook_of(args)
        self.books = [self.book]  # one for each direction
        self.bound_db = core.link_bound_db(self.book.rate)
        self.settings: dict[str, Any] = {}

    def plan(self, gap_db: float) -> Any:
        return gap_db

    def choices(self, plan: Any) -> dict[str, Any]:
        """What the plan chose."""
        return {}

    def warnings(self, plan: Any) -> list[str]:
        return []

    def simulation(self, plan: Any, seed: int, decoder: Any) -> Any:
        return core._simulation.link(self.book, plan, seed, decoder)


class OneWay(Link):
    name = "one-way"

    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__(args)
        self.asked = options.gains_of(args)
        self.asked |= options.given(args, "split", "relay_share", "delay")
        self.describe(("h_sr", "h_rd", "h_sd", "delay"))

    def describe(self, names: tuple[str, ...]) -> None:
        any_plan = self.plan(0)
        self.bound_db = any_plan.bound_db
        self.settings = self.asked | {name: getattr(any_plan, name) for name in names}

    def plan(self, gap_db: float) -> Any:
        return core.one_way_plan(self.book, gap_db, **self.asked)

    def choices(self, plan: Any) -> dict[str, Any]:
        share = plan.relay_power / (plan.relay_power + plan.source_power)
        return {"split": plan.split.name, "relay_share": share}

    def warnings(self, plan: Any) -> list[str]:
        return list(plan.warnings)

    def simulation(self, plan: Any, seed: int, decoder: Any) -> Any:
        return core._simulation.one_way(plan, seed, decoder)
