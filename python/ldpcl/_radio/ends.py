# SPDX-License-Identifier: GPL-3.0-or-later
"""What a node's flowgraph ends in: a USRP, the emulated air, or a recording."""

import contextlib
import dataclasses
from typing import Any, Iterator, Optional

from gnuradio import blocks, gr

from .. import ldpcl_python as core
from .sigmf import Player
from .usrp import SHARED_PORT, prepare_for, tell_antennas, usrp_clock, usrp_drain, usrp_tune


@dataclasses.dataclass
class UsrpSettings:
    args: str
    freq: float
    rate: float
    lo_offset: Optional[float]
    tx_gain: float
    rx_gain: float
    tx_antenna: Optional[str]
    rx_antenna: Optional[str]
    clock_source: Optional[str]
    time_source: Optional[str]


class Radio:
    """A source and a sink, each None unless asked for."""

    source: Any = None
    sink: Any = None
    rate: float
    one_antenna = False

    def start_time(self) -> float:
        """A time on its clock that a flowgraph started now can meet."""
        raise NotImplementedError

    def send_from(self, top: Any, node: Any) -> None:
        tell_antennas(node, self.one_antenna)
        top.connect(node, self.sink)
        top.msg_connect(self.sink, "async_msgs", node, "async_msgs")

    def pace(self, node: Any) -> None:
        """Keeps a source's idle slots from filling the radio's buffer."""

    def drain(self, node: Any) -> None:
        """Waits until all that the node wrote has left."""

    def close(self) -> None:
        """Raises what went wrong while running."""


@contextlib.contextmanager
def uhd_errors() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, LookupError) as error:
        raise ValueError(f"UHD: {error}") from None


class Usrp(Radio):
    """The clock is never set: all times count from the radio's own, whatever its epoch."""

    def __init__(self, settings: UsrpSettings, receives: bool, sends: bool) -> None:
        try:
            from gnuradio import uhd
        except ImportError:
            raise ValueError("this GNU Radio was built without gr-uhd") from None
        prepare_for(settings.args)
        stream = uhd.stream_args(cpu_format="fc32", channels=[0])
        with uhd_errors():
            ends = []
            if receives:
                self.source = uhd.usrp_source(settings.args, stream)
                ends.append((self.source, settings.rx_gain, settings.rx_antenna))
            if sends:  # a length tag would turn tx_sob and tx_eob off
                self.sink = uhd.usrp_sink(settings.args, stream, "")
                ends.append((self.sink, settings.tx_gain, settings.tx_antenna))
            board = ends[0][0]  # both ends share its clocks
            if settings.clock_source:
                board.set_clock_source(settings.clock_source, 0)
            if settings.time_source:
                board.set_time_source(settings.time_source, 0)
            for end, gain, antenna in ends:
                if antenna:
                    end.set_antenna(antenna, 0)
                usrp_tune(end, settings.rate, settings.freq, gain, settings.lo_offset)
            self.rate = board.get_samp_rate()
            self.one_antenna = receives and sends and self.source.get_antenna(0) == SHARED_PORT

    def start_time(self) -> float:
        with uhd_errors():
            return self.sink.get_time_now().get_real_secs() + 1

    def pace(self, node: Any) -> None:
        node.set_clock(usrp_clock(self.sink))

    def drain(self, node: Any) -> None:
        with uhd_errors():
            usrp_drain(self.sink, node)


class Emulated(Radio):
    def __init__(self, air: Any, name: str, rate: float, duplex: bool = False) -> None:
        self.air, self.name, self.rate = air, name, rate
        if duplex or name != "source":
            self.source = core.emulated_source(air, name)
        if duplex or name != "destination":
            self.sink = core.emulated_sink(air, name)
        self.one_antenna = bool(self.source and self.sink) and core._has_one_antenna(air, name)

    def start_time(self) -> float:
        return self.air.time_now(self.name) + 0.01


class Replay(Radio):
    def __init__(self, name: str) -> None:
        self.source = Player(name)
        self.stated_rate: Optional[float] = self.source.about.get("core:sample_rate")

    def set_rates(self, captured: float, wanted: float) -> None:
        self.source.resample(captured, wanted)
        self.rate = wanted

    def send_from(self, top: Any, node: Any) -> None:
        top.connect(node, blocks.null_sink(gr.sizeof_gr_complex))

    def close(self) -> None:
        self.source.close()
