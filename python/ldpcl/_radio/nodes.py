# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio's source and destination, as hierarchical blocks. The relay is one block."""

from typing import Any

from gnuradio import gr

from .. import ldpcl_python as core
from .._node import BYTE, signature


class radio_source(gr.hier_block2):
    """Bytes in, samples for a USRP sink out. Its async_msgs go to the port of that name."""

    def __init__(self, plan: Any) -> None:
        self._modem = core.radio_transmitter(plan)
        gr.hier_block2.__init__(self, "radio_source", signature([BYTE]),
                                signature([gr.sizeof_gr_complex]))
        self.connect(self, core.framer(plan.book), core.lattice_encoder(plan.book),
                     core.shaper(plan.book), self._modem, self)
        self.message_port_register_hier_in("async_msgs")
        self.msg_connect(self, "async_msgs", self._modem, "async_msgs")

    def set_start_time(self, seconds: float) -> None:
        """Sends timed bursts from this time on the radio's clock."""
        self._modem.set_start_time(seconds)

    def status(self) -> dict[str, Any]:
        return self._modem.status()


class radio_destination(gr.hier_block2):
    """A USRP source's samples in, bytes out. `deframer` tells of losses."""

    def __init__(self, plan: Any) -> None:
        self._modem = core.radio_receiver(plan)
        gr.hier_block2.__init__(self, "radio_destination", signature([gr.sizeof_gr_complex]),
                                signature([BYTE]))
        self.deframer = core.deframer(plan.book)
        self.connect(self, self._modem, core.indexer(plan.book), self.deframer, self)

    def status(self) -> dict[str, Any]:
        return self._modem.status()
