# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio's source and destination, as hierarchical blocks. The relay is one block."""

import secrets
from typing import Any, Callable, Optional

from gnuradio import gr

from .. import ldpcl_python as core
from .._framing import add_deframer, add_framer, data_port
from .._node import signature

PACKET_IDLE_TIME = 0.001  # slots go regardless, so a packet need not wait for company
MONITOR_PORTS = ("symbols", "channel", "status")


class radio_source(gr.hier_block2):
    """Bytes or packets in, samples for a USRP sink out. Its async_msgs go to the port of
    that name.

    The stream's identity is random unless given. A radio's slots pass regardless, so after
    an idle input it sends idle slots whenever it has no data. The emulated air waits for its
    source: there, `continuous=False` saves that work.
    """

    def __init__(self, plan: Any, packets: bool = False, idle_time: Optional[float] = None,
                 stream_id: Optional[int] = None, continuous: bool = True) -> None:
        if packets and idle_time is None:
            idle_time = PACKET_IDLE_TIME
        waits = {} if idle_time is None else {"idle_time": idle_time}
        self._modem = core.radio_transmitter(plan, continuous=continuous, **waits)
        gr.hier_block2.__init__(self, "radio_source", signature(data_port(packets)),
                                signature([gr.sizeof_gr_complex]))
        self.framer = add_framer(
            self, plan.book, packets, idle_time=idle_time, flush_blocks=0,
            stream_id=secrets.randbits(32) if stream_id is None else stream_id)
        self.connect(self.framer, core.lattice_encoder(plan.book), core.shaper(plan.book),
                     self._modem, self)
        self.message_port_register_hier_in("async_msgs")
        self.msg_connect(self, "async_msgs", self._modem, "async_msgs")

    def set_start_time(self, seconds: float) -> None:
        """Sends one timed burst from this time on the radio's clock."""
        self._modem.set_start_time(seconds)

    def set_clock(self, now: Callable[[], float], lead: float = 0.008) -> None:
        """Paces that burst by the radio's time, so that data does not wait in its buffer."""
        self._modem.set_clock(now, lead)

    def set_flush_samples(self, samples: Optional[int] = None) -> None:
        """Marks the end for longer, to push the data through a radio without a clock."""
        self._modem.set_flush_samples(*(() if samples is None else (samples,)))

    def end_time(self) -> Optional[float]:
        """When all that it has written will have left, on that clock; None if untimed."""
        return self._modem.end_time()

    def status(self) -> dict[str, Any]:
        return self._modem.status()


class radio_destination(gr.hier_block2):
    """A USRP source's samples in, bytes or packets out. `deframer` tells of losses."""

    def __init__(self, plan: Any, packets: bool = False, threads: int = 1) -> None:
        self._modem = core.radio_receiver(plan, threads=threads)
        gr.hier_block2.__init__(self, "radio_destination", signature([gr.sizeof_gr_complex]),
                                signature(data_port(packets)))
        self.deframer = add_deframer(self, plan.book, packets)
        self.connect(self, self._modem, core.indexer(plan.book), self.deframer)
        for port in MONITOR_PORTS:
            self.message_port_register_hier_out(port)
            self.msg_connect(self._modem, port, self, port)

    def status(self) -> dict[str, Any]:
        return self._modem.status()
