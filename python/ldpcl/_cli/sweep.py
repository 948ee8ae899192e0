# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio sweep: error rates over emulated radios, beside the simulator's."""

import argparse
import json
import math
import os
import zlib
from typing import Any, Iterator, Optional

from .. import ldpcl_python as core
from .._files import refuse_overwriting
from .._radio import levels, links, scenario
from .._radio.error_rates import Messages, count_errors
from .._sim import results
from .._sim.tally import rates
from .._sim.workers import Workers
from . import curve, radio_options, running, schemes, sim
from .command import Report, add_command, progress_bar, warn
from .curve import Point


def register(group: Any) -> None:
    parser = add_command(group, "sweep", "measure error rates over emulated radios",
                         "ldpcl radio sweep --link source-relay --snr-band-db 18:0.5:21 "
                         "--plot ser.pdf", run)
    parser.add_argument("--link", required=True, choices=levels.ONE_WAY, metavar="L",
                        help=f"the one whose level moves: {', '.join(levels.ONE_WAY)}")
    scales = parser.add_mutually_exclusive_group(required=True)
    scales.add_argument("--snr-band-db", type=curve.sweep, metavar="S|FROM:STEP:TO",
                        help="its SNR over the whole band")
    scales.add_argument("--snr-db", type=curve.sweep, metavar="S|FROM:STEP:TO",
                        help="the same as a scenario's snr_db, which is 3.7 dB higher")
    radio_options.add_air(parser)
    curve.add_options(parser)
    radio_options.add_loop_delay(parser)
    radio_options.add_threads(parser)
    radio_options.add_plan(parser)
    parser.set_defaults(algorithm="min_sum", max_iterations=50)  # as the radios decode


class SameLevels(schemes.Link):
    """The simulator on flat links of the given SNRs, where each sender has a power of 1."""

    def __init__(self, plan: Any, snrs_db: levels.Levels) -> None:
        self.book, self.books, self.fading = plan.book, [plan.book], None
        gains = {key: 10**(snrs_db.get(link, -math.inf) / 20)
                 for key, link in zip(("h_sr", "h_rd", "h_sd"), levels.ONE_WAY)}
        self.asked = gains | {"split": plan.split.name, "delay": plan.delay, "relay_share": 0.5}
        self.relays = levels.SECOND_HOP in snrs_db
        self.name = "simulator"
        if self.relays:
            self.bound_db = self.plan(0).bound_db
            self.gap_db = 10 * math.log10(2) - self.bound_db
        else:
            self.bound_db = core.link_bound_db(plan.book.rate)
            self.gap_db = snrs_db[levels.DIRECT] - self.bound_db

    def plan(self, gap_db: float, **chosen: Any) -> Any:
        return core.one_way_plan(self.book, gap_db, **self.asked) if self.relays else gap_db

    def simulation(self, plan: Any, seed: int, decoder: Any) -> Any:
        if self.relays:
            return core._simulation.one_way(plan, seed, decoder)
        return super().simulation(plan, seed, decoder)


class Sweep:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args, self.plan, self.relays = args, radio_options.plan_of(args), not args.no_relay
        self.setting, self.workers = radio_options.setting_of(args), Workers(None)
        self.snrs = [round(radio_options.checked_level(args.link, db, not args.snr_db), 9)
                     for db in args.snr_db or args.snr_band_db]
        if args.link not in self.flat_levels(self.snrs[0]):
            raise ValueError(f"the link {args.link} carries nothing without the relay and both "
                             "of its links")

    def at(self, snr_db: float) -> dict[str, Any]:
        return levels.with_levels(self.setting, {self.args.link: snr_db})

    def flat_levels(self, snr_db: float) -> levels.Levels:
        return levels.flat_levels(self.at(snr_db), self.plan, self.args.seed, self.relays)

    def warnings(self) -> list[str]:
        """If no point has a chance."""
        needed: Optional[levels.Levels] = None
        for snr in sorted(self.snrs):
            if not (needed := levels.levels_needed(self.at(snr), self.plan, self.args.seed,
                                                   self.relays)):
                break
        return [levels.warning_of(self.plan, needed, self.args.link)] if needed else []

    def settings(self) -> dict[str, Any]:
        args, plan = self.args, self.plan
        return {"scheme": results.RADIO, "codebooks": [plan.book.checksum], "seed": args.seed,
                "link": args.link, "split": plan.split.name, "delay": plan.delay,
                "waveform": plan.waveform, "sample_rate": plan.sample_rate, "relay": self.relays,
                "loop_delay": args.loop_delay,
                "air": zlib.crc32(json.dumps(self.at(0), sort_keys=True).encode())}

    def over_radios(self, snr_db: float, earlier: Optional[Point]) -> Point:
        """One stream, which cannot be taken up midway: a point that needs more starts again."""
        args, book = self.args, self.plan.book
        if earlier and (earlier["blocks"] >= args.max_blocks
                        or 0 < args.min_errors <= earlier["block_errors"]):
            return results.restored(earlier, rates(earlier, earlier["blocks"], book))
        air = scenario.air_of(self.at(snr_db), args.rate, args.seed)
        with progress_bar(total=args.max_blocks, unit="block",
                          desc=f"radios, {links.band_db(snr_db):.2f} dB") as bar:
            counts = count_errors(
                self.plan, air, Messages(book, args.seed, args.max_blocks, args.min_errors,
                                         bar.update),
                args.loop_delay, self.relays, lambda top: running.run(top, [], shown=False),
                radio_options.threads_of(args))
        return {**(earlier or {}), "snr_db": snr_db, "blocks": counts["blocks"],
                **rates(counts, counts["blocks"], book)}

    def measure(self, snr_db: float, earlier: Optional[Point]) -> Iterator[Point]:
        point = self.workers.by_leader(lambda: self.over_radios(snr_db, earlier))
        flat = self.flat_levels(snr_db)
        scheme = SameLevels(self.plan, flat)
        simulated = sim.measure(scheme, scheme.gap_db, point.get("simulator"), self.workers,
                                self.args)
        yield point | {"snr_band_db": links.band_db(snr_db), "flat_snrs_db": flat,
                       "simulator": simulated}


def lines_of(facts: dict[str, Any]) -> list[str]:
    def errors_of(one: Point) -> str:
        return "{blocks:8}  {ser:.2e}  {ber:.2e}  {fer:.2e}".format(**one)

    settings, columns = facts["settings"], f"{'blocks':>8}  {'SER':10}{'BER':10}{'lost':8}"
    return [f"{facts['name']}, split {settings['split']}, in {facts['scenario']}: "
            f"the link {settings['link']}, by its SNR over the whole band",
            f"{'':10}{'radios':42}simulator", f"SNR dB  {columns}    {columns}".rstrip(),
            *(f"{point['snr_band_db']:6.2f}  {errors_of(point)}    {errors_of(point['simulator'])}"
              for point in facts["points"])]


def run(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.code, args.upper_code, scenario.file_of(args.scenario)],
                       [args.out, args.plot])
    curve.check_plot(args)
    sweep = Sweep(args)
    book = sweep.plan.book
    facts = {"format": results.FORMAT, "rate": book.rate, "n": book.n,
             "name": os.path.basename(args.code or book.name),
             "scenario": os.path.basename(args.scenario), "bound_db": core.link_bound_db(book.rate),
             "settings": sweep.settings()}
    if sweep.workers.rank == 0:
        warn(sweep.warnings())
    return curve.trace(args, facts, {"forward": book}, sweep.snrs, sweep.measure, lines_of,
                       sweep.workers)
