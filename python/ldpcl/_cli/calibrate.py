# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl radio calibrate: measures a radio's links and its own loop, and advises."""

import argparse
import contextlib
import math
import statistics
from typing import Any, Callable, Iterator

import pmt
from gnuradio import blocks, gr

from .. import ldpcl_python as core
from .._files import FileEnd
from .._radio import ends, scenario
from .._radio.links import band_db
from .._radio.station import Stations
from .._radio.usrp import tell_antennas
from . import radio_options, running
from .command import Report, add_command, add_seed, table

SENT_DBFS = 20 * math.log10(0.15)
DATA_LOSS_DB = {1: 0.0, 2: 2.2}  # by waveform: a reported SNR over that of a data subcarrier
MARGIN_DB = 4  # for multipath and the radios' flaws
ECHO_SNR_DB = 38  # the canceller takes such an echo down to the noise
NOISE_DBFS = -60  # 14 dB over a 12-bit converter's own, with 45 dB of room above
# At the destination, for coset:4: the direct link's SNR on a data subcarrier, what the relay's
# flaws take from it, and how far the relay's word must stand above it.
DIRECT_DB, CANCELLING_DB, RELAY_ABOVE_DB = 14, 1, 22
GAPS_DB = {"dprime-1000": 2.6, "dprime-5000": 2.0, "dprime-20000": 1.6}  # for few lost blocks


def register(group: Any) -> None:
    parser = add_command(
        group, "calibrate", "measure SNR, isolation and latency while the source sends",
        "ldpcl radio calibrate --freq 915e6 --rx-gain 30 --tx-gain 10", run)
    parser.add_argument("--node", choices=["relay", "destination"], default="relay",
                        help="where this radio stands; only a relay transmits (default relay)")
    parser.add_argument("--scenario", metavar="NAME|FILE", help="try it in the emulated air")
    add_seed(parser)
    radio_options.add_usrp(parser, True, True)
    radio_options.add_plan(parser)


def loop_of(probe: Any) -> dict[str, Any]:
    probes, echo = probe.results(), probe.echo()
    if echo is None:
        return dict.fromkeys(("isolation_db", "cancellation_db", "loop_delay", "latency_ms"))
    missed = max((one.lead for one in probes if not one.heard), default=0)
    safe = min((one.lead for one in probes if one.heard and one.lead > missed), default=None)
    return {"isolation_db": -echo.gain_db, "cancellation_db": echo.cancellation_db,
            "loop_delay": echo.delay, "latency_ms": safe and 1000 * safe}


def most_gain_change_db(facts: dict[str, Any]) -> int:
    """Up to the echo that a canceller usually bears, unless this one leaves more than noise."""
    change = band_db(ECHO_SNR_DB) - (SENT_DBFS - facts["isolation_db"] - facts["noise_dbfs"])
    if facts["relaying_snr_db"] is not None:
        excess = 10**((facts["source_snr_db"] - facts["relaying_snr_db"]) / 10) - 1
        if excess > 1:  # in units of the noise
            change = min(change, -10 * math.log10(excess))
    return round(change)


def needed_db(name: str) -> float:
    """On a data subcarrier."""
    return core.link_bound_db(core.codebook.preset(name).rate) + GAPS_DB[name] + MARGIN_DB


def advise_relay(facts: dict[str, Any], plan: Any) -> dict[str, Any]:
    advice: dict[str, Any] = {"loop_delay": facts["loop_delay"]}
    if facts["source_snr_db"] is not None:
        snr = facts["source_snr_db"] - DATA_LOSS_DB[facts["waveform"]]
        # The shortest code that the link bears; a longer one needs less, but not much.
        advice["preset"] = next((name for name in GAPS_DB if needed_db(name) <= snr), "dprime-1000")
        advice["source_tx_gain_change_db"] = max(math.ceil(needed_db(advice["preset"]) - snr), 0)
        plan = core.radio_plan(core.codebook.preset(advice["preset"]), sample_rate=plan.sample_rate,
                               waveform=facts["waveform"])
    if facts["isolation_db"] is not None and facts["noise_dbfs"] is not None:
        advice["most_tx_gain_change_db"] = most_gain_change_db(facts)
    if facts["latency_ms"] is not None:
        slots = facts["latency_ms"] / 1000 * plan.sample_rate / plan.slot_length
        advice["delay"] = max(math.ceil(1.5 * slots) + 2, 20)
    return advice


def advise_destination(facts: dict[str, Any], plan: Any) -> dict[str, Any]:
    if (snr := facts["source_snr_db"]) is None:
        return {}
    change = DIRECT_DB + DATA_LOSS_DB[facts["waveform"]] - snr
    if facts["relay_snr_db"] is None:
        return {"source_tx_gain_change_db": round(change)}
    change -= CANCELLING_DB
    return {"source_tx_gain_change_db": round(change),
            "relay_tx_gain_change_db": round(change + RELAY_ABOVE_DB + snr - facts["relay_snr_db"])}


@contextlib.contextmanager
def local_radio(args: argparse.Namespace, plan: Any) -> Iterator[ends.Radio]:
    """In a scenario, the nodes before this one run meanwhile."""
    if not args.scenario:
        yield radio_options.usrp_of(args, True, args.node == "relay", plan)
        return
    air, others = scenario.air(args.scenario, args.rate, args.seed), Stations(plan)
    others.add_source(ends.Emulated(air, "source", args.rate), FileEnd("/dev/zero", "rb"),
                      idle_time=0, stream_id=0)
    if args.node == "destination":
        others.add_relay(ends.Emulated(air, "relay", args.rate), 0, None)
    radio = ends.Emulated(air, args.node, args.rate)
    try:
        others.top.start()
        yield radio
    finally:
        others.top.stop()
        others.top.wait()


def listen(stations: Stations, radio: ends.Radio, samples: float,
           begun: Callable[[], bool] = lambda: True) -> bool:
    """Runs for so many samples once `begun`, and frees the radio. False after Ctrl-C."""
    counter, enough, done = blocks.null_sink(gr.sizeof_gr_complex), math.inf, False
    stations.top.connect(radio.source, counter)

    def finished() -> bool:
        nonlocal enough, done
        if begun():
            enough = min(enough, counter.nitems_read(0) + samples)
        done = counter.nitems_read(0) >= enough
        return done

    running.run_on_radios(stations, [], finished)
    stations.top.disconnect_all()
    return done


def try_relaying(radio: ends.Radio, plan: Any, loop_delay: int) -> dict[str, Any]:
    """Nothing, unless the relay forwarded words in time and heard their echo."""
    stations = Stations(plan)
    stations.add_relay(radio, max(loop_delay, 0), None)
    listen(stations, radio, (2 * plan.delay + 200) * plan.slot_length)
    radio.drain(stations.nodes["relay"])
    status = stations.statuses()["relay"]
    if (status["cancellation_db"] is None or not status["blocks"]
            or status["late_packets"] > status["slots"] / 10):
        return {}
    return {"cancellation_db": status["cancellation_db"],
            "relaying_snr_db": status["source_snr_db"],
            "failed_share": status["failed_blocks"] / (status["blocks"] + status["failed_blocks"])}


def links_of(stations: Stations) -> dict[str, Any]:
    status = stations.statuses()["destination"]
    return {key: status[key] for key in ("mismatch", "waveform", "source_snr_db", "relay_snr_db",
                                         "noise_dbfs", "carrier_offset_hz")}


def usual_links(stations: Stations, radio: ends.Radio) -> dict[str, Any]:
    """A status follows the last few slots, so its levels waver. These are the medians."""
    store = blocks.message_debug()
    stations.top.msg_connect(stations.nodes["destination"], "status", store, "store")
    listen(stations, radio, radio.rate + 200 * stations.plan.slot_length)
    statuses = [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]
    facts = links_of(stations)
    for key in ("source_snr_db", "relay_snr_db", "noise_dbfs"):
        if facts[key] is not None:
            facts[key] = statistics.median(
                [facts[key], *(one[key] for one in statuses if one[key] is not None)])
    return facts


def measure(radio: ends.Radio, plan: Any, at_relay: bool) -> dict[str, Any]:
    stations = Stations(plan)
    deframer = stations.add_destination(radio, blocks.null_sink(gr.sizeof_char), None)
    deframer.set_log_level("off")  # the stream is joined late, and nobody wants it
    if not at_relay:
        return usual_links(stations, radio)
    probe = core._radio_probe(radio.rate)
    radio.sink.set_log_level("off")  # probes are meant to come late
    tell_antennas(probe, radio.one_antenna)
    stations.top.connect(radio.source, probe, radio.sink)
    # The probes end first, and then the source is heard undisturbed.
    done = listen(stations, radio, 100 * plan.slot_length, probe.finished)
    facts = links_of(stations) | loop_of(probe) | {"relaying_snr_db": None, "failed_share": None}
    if facts["waveform"] == 2:  # it leaves the probe no silence in which to see what remains
        facts["cancellation_db"] = None
    if done and facts["source_snr_db"] is not None and facts["loop_delay"] is not None:
        facts |= try_relaying(radio, plan, facts["loop_delay"])
    return facts


def over_band(facts: dict[str, Any]) -> dict[str, Any]:
    return {key.replace("_db", "_band_db"): None if db is None else band_db(db)
            for key, db in facts.items() if key.endswith("_snr_db")}


LINES = {"source_snr_band_db": ("source", "SNR {:.1f} dB over the whole band"),
         "relay_snr_band_db": ("relay", "SNR {:.1f} dB over the whole band"),
         "noise_dbfs": ("noise", "{:.1f} dBFS"), "carrier_offset_hz": ("carrier", "{:+.0f} Hz"),
         "isolation_db": ("isolation", "{:.1f} dB from sent to received samples, at these gains"),
         "cancellation_db": ("echo", "can be taken down {:.1f} dB, noise included"),
         "relaying_snr_band_db": ("relaying", "source SNR {:.1f} dB"),
         "failed_share": ("relaying", "{:.0%} of the blocks failed"),
         "latency_ms": ("latency", "{:.1f} ms at most")}
ADVICE = {"preset": "use --preset {}", "delay": "use --delay {}",
          "loop_delay": "give the relay --loop-delay {}",
          "rx_gain_change_db": "change this --rx-gain by {:+d} dB",
          "most_tx_gain_change_db": "change this --tx-gain by {:+d} dB at most",
          "source_tx_gain_change_db": "change the source's --tx-gain by {:+d} dB",
          "relay_tx_gain_change_db": "change the relay's --tx-gain by {:+d} dB"}


def run(args: argparse.Namespace) -> Report:
    plan = radio_options.plan_of(args)
    with local_radio(args, plan) as radio:
        facts = measure(radio, plan, args.node == "relay")
    facts |= over_band(facts)
    advice = (advise_relay if args.node == "relay" else advise_destination)(facts, plan)
    if facts["noise_dbfs"] is not None and facts["relay_snr_db"] is None:  # it adds noise
        advice["rx_gain_change_db"] = round(NOISE_DBFS - facts["noise_dbfs"])
    rows = [(name, text.format(facts[key])) for key, (name, text) in LINES.items()
            if facts.get(key) is not None]
    if facts["source_snr_db"] is None:
        rows.append(("source", facts["mismatch"] or "not heard: is it sending, on this carrier?"))
    if args.node == "relay" and facts["latency_ms"] is None:
        rows.append(("loop", "the probes were not all heard: raise --tx-gain in small steps"))
    elif args.node == "relay" and facts["cancellation_db"] is None:
        rows.append(("echo", "not measured, as relaying failed: follow the advice, and repeat"))
    rows += [("advice", text.format(advice[key])) for key, text in ADVICE.items()
             if advice.get(key) is not None]
    return Report(facts | {"advice": advice}, table(rows),
                  0 if facts["source_snr_db"] is not None else 1)
