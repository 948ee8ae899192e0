# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl sim: error rates by Monte Carlo."""

import argparse
import contextlib
import os
from typing import Any, Iterator, Optional

from .. import ldpcl_python as core
from .._files import refuse_overwriting
from .._sim import results
from .._sim.tally import Tally
from .._sim.workers import Workers, window_size
from . import curve, harq, options, schemes
from .command import Report, add_command, progress_bar, warn, whole

SCHEMES = {schemes.Link: "simulate one link",
           schemes.OneWay: "simulate the one-way relay channel",
           schemes.TwoWay: "simulate the two-way relay channel"}


def register(commands: Any) -> None:
    group = add_command(commands, "sim", "measure error rates and throughput",
                        "ldpcl sim one-way --gap-db 1:0.25:2")
    for scheme, summary in SCHEMES.items():
        parser = add_command(group, scheme.name, summary, f"ldpcl sim {scheme.name} "
                             "--preset cube-1000 --gap-db 3:0.25:4 --plot ser.pdf", run)
        parser.set_defaults(scheme=scheme, use_mpi=True)
        power = parser.add_mutually_exclusive_group(required=True)
        power.add_argument("--gap-db", type=curve.sweep, metavar="G|FROM:STEP:TO",
                           help="total power above the bound")
        power.add_argument("--power-db", type=curve.sweep, metavar="P|FROM:STEP:TO",
                           help="or the total power, over the noise")
        curve.add_options(parser)
        curve.add_axes(parser)
        parser.add_argument("--threads", type=whole(1, 1024), metavar="T",
                            help="for each rank (default: all cores)")
        parser.add_argument("--algorithm", choices=["min_sum", "sum_product"],
                            default="min_sum", help="the decoder (default min_sum)")
        parser.add_argument("--max-iterations", type=whole(1), default=50, metavar="I",
                            help="of the decoder (default 50)")
        scheme.add_options(parser)
        scheme.add_simulated(parser)
    harq.register(group)


def measure(scheme: schemes.Link, gap_db: float, earlier: Any, workers: Workers,
            args: argparse.Namespace) -> dict[str, Any]:
    tally = Tally(dict(zip(scheme.directions, scheme.books)), scheme.together, scheme.duty)

    def enough() -> bool:
        return tally.blocks >= args.max_blocks or 0 < args.min_errors <= tally.block_errors()

    if earlier:
        tally.resume(earlier)
        if enough():
            return results.restored(earlier, tally.point(scheme.bound_db))
    # Counts add up only under one plan, whatever this release would choose.
    kept = {key: earlier[key] for key in schemes.CHOICES if key in (earlier or {})}
    plan = scheme.plan(gap_db, **kept)
    if workers.rank == 0:
        warn(f"at {gap_db:g} dB {warning}" for warning in scheme.warnings(plan))
    decoder = core._decoder_options(args.algorithm, args.max_iterations)
    windows = workers.windows(lambda: scheme.simulation(plan, args.seed, decoder),
                              window_size(tally.n, scheme.chain), tally.blocks, args.max_blocks)
    progress = getattr(args, "progress", None)  # simulate() may ask for it, or for none
    with contextlib.closing(windows), progress_bar(
            workers.rank == 0 and progress is not False, bool(progress),
            total=args.max_blocks, initial=tally.blocks, unit="block",
            desc=f"{scheme.name}, {gap_db:g} dB") as bar:
        for window in windows:
            tally.add(window)
            bar.set_postfix(errors=tally.block_errors(), refresh=False)
            bar.update(window["blocks"])
            if enough():
                break
    return {**(earlier or {}),  # for the columns that its owner added
            "set_gap_db": gap_db, **tally.point(scheme.bound_db), **scheme.choices(plan),
            **kept, "warnings": scheme.warnings(plan)}


def errors_of(point: dict[str, Any]) -> str:
    return ("{gap_db:6.2f}  {sum_power_db:8.2f}  {blocks:8}  {ser:.2e}  ({ser_low:.1e}, "
            "{ser_high:.1e})  {ber:.2e}  {fer:.2e}".format(**point)
            + (f"  outage {point['outage']:.2e}" if "outage" in point else ""))


def lines_of(facts: dict[str, Any]) -> list[str]:
    lines = [f"{facts['name']}, {facts['settings']['scheme']}: rate {facts['rate']:.3f}, "
             f"bound {facts['bound_db']:.2f} dB"
             + (f", latency {facts['latency']} slots" if "latency" in facts else ""),
             "gap dB  power dB    blocks  SER       (95% interval)      BER       FER"]
    for point in facts["points"]:
        lines.append(errors_of(point))
        for name, one in point.get("directions", {}).items():
            lines.append(f"{'':8}{name}: SER {one['ser']:.2e}, BER {one['ber']:.2e}, "
                         f"FER {one['fer']:.2e}")
        if "relay_share" in point:
            stages = ", ".join(f"{name} {count}"
                               for name, count in point["stage_errors"].items())
            lines.append(f"{'':8}{schemes.choices_in_words(point)}; first errors: {stages}")
        lines += [f"{errors_of(one)}  "
                  + (f"BICM, {one['codebook']}" if name == "bicm" else
                     results.BASELINES[name].lower())
                  for name, one in point.get("rivals", {}).items()]
        if "normal_approximation_db" in point:
            lines.append(f"{'':8}by the normal approximation, the best code reaches that FER of "
                         f"the lattice's at {point['normal_approximation_db']:.2f} dB")
    return lines


def run(args: argparse.Namespace) -> Report:
    refuse_overwriting([args.code, args.upper_code], [args.out, args.plot])
    curve.check_plot(args)
    scheme = args.scheme(args)
    gaps = args.gap_db or [power - scheme.bound_db for power in args.power_db]
    gaps = [round(gap, 9) for gap in gaps]
    settings = {"scheme": scheme.name, "codebooks": [one.checksum for one in scheme.books],
                **options.given(args, "seed", "algorithm", "max_iterations"),
                **scheme.settings}
    baselines = scheme.baselines() if getattr(args, "compare", False) else []
    facts = {"format": 1, **scheme.timing, "n": scheme.book.n,
             "name": os.path.basename(args.code or scheme.book.name),
             "bound_db": scheme.bound_db, "settings": settings}
    workers = Workers(args.threads, args.use_mpi)

    def measure_all(gap: float, earlier: Optional[curve.Point]) -> Iterator[curve.Point]:
        point = measure(scheme, gap, earlier, workers, args)
        if baselines or "rivals" in point:
            point |= scheme.limits(point)
        yield point
        for baseline in baselines:
            others = point.get("rivals", {})
            one = measure(baseline, gap, others.get(baseline.name), workers, args)
            point |= {"rivals": others | {baseline.name: one}}
            yield point

    return curve.trace(args, facts, dict(zip(scheme.directions, scheme.books)), gaps, measure_all,
                       lines_of, workers)
