# SPDX-License-Identifier: GPL-3.0-or-later
"""Each channel as the commands see it: its bound, its plan and its simulation."""

import argparse
import math
from typing import Any

from .. import ldpcl_python as core
from .._sim.results import RELAY_BASELINES
from . import options

CHOICES = ("split", "modulus", "step", "relay_share")  # that a plan makes, unless they are given


def choices_in_words(point: dict[str, Any]) -> str:
    words = "split {split}" if "split" in point else "modulus {modulus}, step {step:.3g}"
    return (words + ", {relay_share:.2%} of the power at the relay").format(**point)


class Link:
    """One link of gain 1."""

    name = "link"
    directions: tuple[str, ...] = ("forward",)
    chain = 0  # blocks that are decoded backward together
    together = 0  # blocks whose errors are counted as one chain's
    duty = 1.0  # the share of the slots in which a node sends

    def __init__(self, args: argparse.Namespace) -> None:
        self.book = options.codebook_of(args)
        self.books = [self.book]  # one for each direction
        self.bound_db = core.link_bound_db(self.book.rate)
        self.fading = getattr(args, "fading", None)
        if self.fading is not None:  # in one spelling
            self.fading = core._baseline_plan(self.book, 0, self.fading or " ").fading
        self.settings: dict[str, Any] = {"fading": self.fading} if self.fading else {}
        self.timing: dict[str, Any] = {"rate": self.book.rate}

    @staticmethod
    def add_options(parser: Any) -> None:
        options.add_codebook(parser)

    @staticmethod
    def add_simulated(parser: Any) -> None:
        """The options that only ldpcl sim has."""
        options.add_fading(parser)
        options.add_compare(parser, "LDPC-coded Gray PAM (BICM) at the same rate and length, and "
                                    "give the normal approximation")

    def plan(self, gap_db: float, **chosen: Any) -> Any:
        """`chosen` fixes what the plan would choose."""
        if self.fading:
            return core._baseline_plan(self.book, self.bound_db + gap_db, self.fading)
        return gap_db

    def choices(self, plan: Any) -> dict[str, Any]:
        """What the plan chose, and what follows from that."""
        return {"outage": plan.outage} if self.fading else {}

    def baselines(self) -> list["Link"]:
        return [GrayPam(self)]

    def limits(self, point: dict[str, Any]) -> dict[str, float]:
        """What no scheme can pass, beside a point that is compared."""
        if self.fading:  # the outage is that limit
            return {}
        lost = min(point["fer"] or point["fer_high"], 1 - 0.5 / point["blocks"])
        return {"normal_approximation_db": core.normal_approximation_db(self.book.rate,
                                                                        self.book.n, lost)}

    def warnings(self, plan: Any) -> list[str]:
        return []

    def spent(self, plan: Any, blocks: int) -> tuple[int, float]:
        """The slots that so many blocks are charged, and the bound at the rate that leaves."""
        if not self.chain:
            return blocks, self.bound_db
        slots = blocks + math.ceil(blocks / self.chain) * plan.delay
        return slots, core.one_way_bound_db(self.book.rate * blocks / slots, plan.h_sr,
                                            plan.h_rd, plan.h_sd)

    def simulation(self, plan: Any, seed: int, decoder: Any) -> Any:
        if isinstance(plan, core._baseline_plan):
            return core._simulation.of_baseline(plan, seed, decoder)
        return core._simulation.link(self.book, plan, seed, decoder)


class GrayPam(Link):
    """Its blocks have the size of the codebook's that it is compared with."""

    name = "bicm"

    def __init__(self, ours: Link) -> None:
        from .._sim import bicm  # SciPy takes a while to load
        self.ours, self.book, self.books = ours, ours.book, ours.books
        self.bound_db, self.fading = ours.bound_db, ours.fading
        self.design = bicm.designed(self.book.n, self.book.bits)

    def plan(self, gap_db: float, **chosen: Any) -> Any:
        return gap_db

    def choices(self, plan: Any) -> dict[str, Any]:
        bits = self.design.symbol_bits
        return self.ours.choices(self.ours.plan(plan)) | {
            "codebook": f"{2**bits}-PAM", "codebook_rate": self.book.rate,
            "code_rate": self.book.rate / bits, "bound_db": self.bound_db}

    def simulation(self, plan: Any, seed: int, decoder: Any) -> Any:
        return core._simulation.of_bicm(core._bicm_plan(
            self.design.code, self.design.symbol_bits, self.design.columns, self.bound_db + plan,
            self.fading or ""), seed, decoder)


class Baseline(Link):
    """Its gaps count from the bound of the scheme that it is compared with."""

    def __init__(self, name: str, ours: Any) -> None:
        self.name, self.ours, self.fading = name, ours, ours.fading
        any_plan = self.plan(0)
        self.book, self.books = any_plan.book, [any_plan.book]
        self.bound_db, self.duty = any_plan.bound_db, any_plan.duty

    def plan(self, gap_db: float, **chosen: Any) -> Any:
        return core._baseline_plan(self.name, self.ours, self.ours.bound_db + gap_db)

    def choices(self, plan: Any) -> dict[str, Any]:
        return super().choices(plan) | {
            "codebook": self.book.name, "codebook_rate": self.book.rate, "bound_db": self.bound_db,
            "relay_share": plan.relay_power / (plan.relay_power + plan.source_power)}


class OneWay(Link):
    name = "one-way"

    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__(args)
        plan = self.any_plan = self.describe(args, self.settings | options.given(
            args, "decoding", "chain", "echo_db", "relay", "modulus", "step"))
        self.together = plan.chain or (core._simulation.fading_burst if self.fading else 0)
        self.chain, self.duty = plan.chain, plan.rate / self.book.rate
        self.timing = {"rate": plan.rate, "latency": plan.latency}
        self.settings.pop("decoding", None)  # forward, asked for or not, is the same run
        if not plan.compression:  # and so is decoding
            self.settings.pop("relay", None)
        if plan.chain:
            self.settings |= {"decoding": plan.decoding, "chain": plan.chain}

    def describe(self, args: argparse.Namespace, order: dict[str, Any], *more: str) -> Any:
        """Returns a plan, for what does not depend on the power."""
        self.asked = options.gains_of(args) | order
        self.asked |= options.given(args, "split", "relay_share", "delay", *more)
        any_plan = self.plan(0)
        self.bound_db = any_plan.bound_db
        self.settings = self.asked | {name: getattr(any_plan, name)
                                      for name in ("h_sr", "h_rd", "h_sd", "delay", *more)}
        return any_plan

    @staticmethod
    def add_options(parser: Any) -> None:
        Link.add_options(parser)
        options.add_relaying(parser)
        options.add_decoding(parser)
        options.add_compressing(parser)

    @staticmethod
    def add_simulated(parser: Any) -> None:
        options.add_study(parser)

    def baselines(self) -> list[Link]:
        return [Baseline(name, self.any_plan) for name in RELAY_BASELINES]

    def limits(self, point: dict[str, Any]) -> dict[str, float]:
        plan = self.any_plan
        bound = {"cut_set_db": core.cut_set_bound_db(plan.rate, plan.h_sr, plan.h_rd, plan.h_sd)}
        if self.fading:
            bound["cut_set_outage"] = core._cut_set_outage(plan,
                                                           self.bound_db + point["set_gap_db"])
        return bound

    def source_power(self, plan: Any) -> float:
        return plan.source_power

    def plan(self, gap_db: float, **chosen: Any) -> Any:
        return core.one_way_plan(self.book, gap_db, **self.asked | chosen)

    def choices(self, plan: Any) -> dict[str, Any]:
        share = plan.relay_power / (plan.relay_power + self.source_power(plan))
        words = {"split": plan.split.name} if plan.split else {
            "modulus": plan.compression.modulus, "step": plan.step,
            "compress_forward_bound_db": core.compress_forward_bound_db(
                plan.rate, plan.h_sr, plan.h_rd, plan.h_sd, plan.echo_db)}
        return words | {"relay_share": share} | super().choices(plan)

    def warnings(self, plan: Any) -> list[str]:
        return list(plan.warnings)

    def simulation(self, plan: Any, seed: int, decoder: Any) -> Any:
        return core._simulation.one_way(plan, seed, decoder)


class TwoWay(OneWay):
    name = "two-way"
    directions = ("s1_to_s2", "s2_to_s1")

    def __init__(self, args: argparse.Namespace) -> None:
        if args.decoding == "backward" or args.chain is not None:
            raise ValueError("backward decoding and its chains are for one-way only")
        Link.__init__(self, args)
        self.books.append(self.book.resized(args.sizes_2) if args.sizes_2 else self.book)
        self.describe(args, {}, "h_rs", "h_dr", "h_ds", "weights")

    @staticmethod
    def add_options(parser: Any) -> None:
        Link.add_options(parser)
        options.add_relaying(parser)
        options.add_decoding(parser, shown=False)
        options.add_two_way(parser)

    @staticmethod
    def add_simulated(parser: Any) -> None:
        """It has none."""

    def plan(self, gap_db: float, **chosen: Any) -> Any:
        return core.two_way_plan(self.book, gap_db, book_2=self.books[1], **self.asked | chosen)

    def source_power(self, plan: Any) -> float:
        return sum(plan.source_powers)

    def simulation(self, plan: Any, seed: int, decoder: Any) -> Any:
        return core._simulation.two_way(plan, seed, decoder)
