# SPDX-License-Identifier: GPL-3.0-or-later
"""Each node's flowgraph. It is the same whichever radio stands at its ends."""

import os
from typing import Any, Optional

from gnuradio import gr

from .. import ldpcl_python as core
from .._files import FileEnd
from .ends import Radio
from .nodes import radio_destination, radio_source
from .sigmf import Recorder

FIGURES = (("source_snr_band_db", "source {:.1f} dB"), ("relay_snr_band_db", "relay {:.1f} dB"),
           ("cancellation_db", "echo down {:.1f} dB"), ("carrier_offset_hz", "{:+.0f} Hz"),
           ("clock_offset_ppm", "{:+.2f} ppm"), ("loop_delay", "loop delay {:.0f}"),
           ("alignment_deg", "alignment error {:.1f} degrees"))
NOTABLE_INTERFERENCE = 0.01  # of the time; a link that starts or fades is taken for less
COUNTS = (("direct_blocks", "without the relay"), ("summed_blocks", "as sums"))
FAULTS = (("failed_blocks", "failed"), ("overflows", "overflows"), ("underruns", "underruns"),
          ("late_packets", "late packets"), ("lost_packets", "lost packets"))
# Each of these, at any node, may be why the ones after it are found at others.
FIRST_CAUSES = ("slow", "late", "rate", "carrier", "clipping", "echo", "delay_spread",
                "distortion")


def threads_for(nodes: int) -> int:
    """For each of so many nodes that share this host's cores. A node's slots keep four busy."""
    return min(max(len(os.sched_getaffinity(0)) // nodes, 1), 4)


def faultless(status: dict[str, Any]) -> bool:
    """Whether a sender passed on all that it was given."""
    return not any(status[key] for key, _ in FAULTS)


def counted(status: dict[str, Any]) -> list[str]:
    return [f"{status[key]} {name}" for key, name in (*COUNTS, *FAULTS) if status[key]]


def summary(status: dict[str, Any]) -> str:
    if status["mismatch"]:
        return status["mismatch"]
    if not status["slots"]:
        return ", ".join(["no signal found"] * (status["cause"] not in ("slow", "late")) +
                         counted(status))
    parts = [text.format(status[key]) for key, text in FIGURES if status.get(key) is not None]
    if (status["interference"] or 0) >= NOTABLE_INTERFERENCE:
        parts.append(f"interference {status['interference']:.0%} of the time")
    parts += ["mirrored (I and Q swapped)"] if status["mirrored"] else []
    parts.append(f"{status['blocks']} blocks")
    return ", ".join(parts + counted(status))


def first_cause(statuses: dict[str, dict[str, Any]]) -> Optional[str]:
    """The node that has found what the others' losses follow from."""
    return next((name for cause in FIRST_CAUSES for name, one in statuses.items()
                 if one["cause"] == cause), None)


class Stations:
    """One flowgraph, holding the nodes of this host."""

    def __init__(self, plan: Any, threads: int = 1) -> None:
        self.plan, self.threads, self.top = plan, threads, gr.top_block()
        self.nodes: dict[str, Any] = {}
        self.ends: list[Any] = []
        self.start = 0.0  # on the source's clock

    def add_source(self, radio: Radio, reader: FileEnd, **framing: Any) -> None:
        node = self.nodes["source"] = radio_source(self.plan, **framing)
        self.ends += [reader, radio]  # a flowgraph does not keep its Python blocks alive
        self.top.connect(reader, node)
        radio.send_from(self.top, node)
        if (start := radio.start_time()) is not None:
            self.start = start
            node.set_start_time(start)
        if not reader.regular:
            radio.pace(node)

    def add_relay(self, radio: Radio, loop_delay: int, record: Optional[str]) -> None:
        node = self.nodes["relay"] = core.radio_relay(self.plan, loop_delay, self.threads)
        self.listen(radio, node, record)
        radio.send_from(self.top, node)

    def add_destination(self, radio: Radio, writer: Any, record: Optional[str]) -> Any:
        """Returns the deframer."""
        node = self.nodes["destination"] = radio_destination(self.plan, threads=self.threads)
        self.listen(radio, node, record)
        self.top.connect(node, writer)
        return node.deframer

    def listen(self, radio: Radio, node: Any, record: Optional[str]) -> None:
        self.top.connect(radio.source, node)
        self.ends.append(radio)
        if record:
            self.ends.append(Recorder(record, radio.rate, self.plan))
            self.top.connect(radio.source, self.ends[-1])

    def statuses(self) -> dict[str, dict[str, Any]]:
        """A node that blames noise for what another can explain takes the other's advice."""
        each = {name: node.status() for name, node in self.nodes.items()}
        if name := first_cause(each):
            for one in each.values():
                if one["cause"] in ("noise", "fading"):
                    one |= {"cause": each[name]["cause"], "short_link": "", "short_db": None,
                            "advice": f"follow the {name}'s advice"}
        return each

    def progress(self) -> str:
        each = self.statuses()
        if len(each) > 1:
            del each["source"]
        return self.advice() or " | ".join(map(summary, each.values()))

    def advice(self) -> str:
        """Of the node that has found a first cause, or else of the one furthest on, which knows
        the most."""
        each = {name: node.status() for name, node in self.nodes.items()}
        if name := first_cause(each):
            return f"at the {name}, " * (len(each) > 1) + each[name]["advice"]
        return next((one["advice"] for one in reversed(each.values()) if one["advice"]), "")

    def radios(self) -> list[Radio]:
        return [end for end in self.ends if isinstance(end, Radio)]

    def close(self) -> None:
        for end in self.ends:
            end.close()
