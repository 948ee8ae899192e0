# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs of an adaptive link's nodes, whichever radios stand at their ends."""

from typing import Any, Optional

from gnuradio import blocks, gr

from .. import ldpcl_python as core
from .ends import Emulated, Radio
from .links import REPORTED_SNRS
from .station import Stations


def setting_of(link: dict[str, Any]) -> str:
    if not link["up"]:
        return "down"
    parts = [link["preset"], f"split {link['split']}" if link["split"] else "the relay silent"]
    parts += ["in sums"] if link["summing"] else []
    parts += [f"{name} {link[key]:g} dB down" for name, key in
              (("this end", "backoff_db"), ("the relay", "relay_backoff_db")) if link[key]]
    parts += [f"{name} {link[key]:.1f} dB" for key, name in REPORTED_SNRS.items()
              if link[key] is not None]
    parts.append(f"{link['resent_blocks']} blocks sent again")
    parts += [f"{link['coset_repeats']} completed by cosets"] if link["coset_repeats"] else []
    return ", ".join(parts)


class LinkStations(Stations):
    """Its plan is a link_plan."""

    def __init__(self, plan: Any, threads: int = 1) -> None:
        super().__init__(plan, threads)
        self.data: list[Any] = []
        self.epochs: dict[str, float] = {}  # of emulated radios' clocks

    def add_end(self, role: str, radio: Radio, data: Any, record: Optional[str] = None) -> Any:
        """`data` is a block that has the message port "pdus", or one that gives or takes bytes,
        or a pair: one that gives, and one that takes."""
        packets, both_ways = hasattr(data, "post_packet"), isinstance(data, tuple)
        node = self.nodes[role] = core.link_end(self.plan, role, packets, both_ways, self.threads)
        self.listen(radio, node, record)
        radio.send_from(self.top, node)
        ports = data if both_ways else (data,)
        self.data += ports  # a flowgraph does not keep its Python blocks alive
        if packets:
            self.top.msg_connect(data, "pdus", node, "pdus")
            self.top.msg_connect(node, "pdus", data, "pdus")
            return node
        if both_ways or role == "source":
            self.top.connect(ports[0], (node, 1))
        if both_ways or role == "destination":
            self.top.connect((node, 1), ports[-1])
        return node

    def add_emulated(self, air: Any, data: tuple[Any, Any], loop_delay: Optional[int] = 0,
                     records: tuple[Optional[str], ...] = (None, None)) -> None:
        """All three nodes, or with no loop delay only the ends."""
        rate = self.plan.sample_rate
        self.epochs = {name: air.time_now(name) for name in ("source", "destination")}
        self.add_end("source", Emulated(air, "source", rate, True), data[0])
        if loop_delay is not None:
            self.add_relay(Emulated(air, "relay", rate), loop_delay, records[0])
        self.add_end("destination", Emulated(air, "destination", rate, True), data[1], records[1])

    def keep_to_real_time(self) -> None:
        """Of the emulated air, for hosts whose timers follow the wall clock."""
        rate, size = self.plan.sample_rate, gr.sizeof_gr_complex
        throttle = blocks.throttle(size, rate)
        throttle.set_max_noutput_items(self.plan.slot_length)  # or the air would move in jerks
        self.top.connect(self.ends[0].source, throttle, blocks.null_sink(size))

    def set_queue(self, seconds: float) -> None:
        for name in self.links():
            self.nodes[name].set_queue(seconds)

    def links(self) -> dict[str, dict[str, Any]]:
        return {name: node.link() for name, node in self.nodes.items() if name != "relay"}

    def air_seconds(self) -> float:
        """From the first sample sent until the last byte was delivered, or else until now."""
        plan, links = self.plan, self.links()
        source = links["source"]
        if plan.mode == "turns":
            start = (source["first_time"] or self.epochs["source"]) - self.epochs["source"]
        else:  # the relay's first slot
            start = plan.delay * plan.slot_length / plan.sample_rate
        if not links["destination"]["complete"]:
            return source["seconds"] - start
        return max(link["last_time"] - self.epochs[name] for name, link in links.items()
                   if link["last_time"] is not None) - start

    def close(self) -> None:
        super().close()
        for data in self.data:
            if hasattr(data, "close"):
                data.close()

    def progress(self) -> str:
        if self.advice() or not self.links():
            return super().progress()
        return setting_of(next(iter(self.links().values())))
