# SPDX-License-Identifier: GPL-3.0-or-later
"""What a node's flowgraph ends in: a USRP, a Soapy radio, the emulated air, or a recording."""

import contextlib
import dataclasses
import time
from typing import Any, Iterator, Optional

from gnuradio import blocks, gr

from .. import ldpcl_python as core
from .sigmf import Player
from .soapy import soapy_args, soapy_tune
from .usrp import (SHARED_PORT, drop_reports, prepare_for, tell_antennas, usrp_clock, usrp_drain,
                   usrp_tune)


@dataclasses.dataclass
class UsrpSettings:
    args: str
    freq: float
    rate: float
    lo_offset: Optional[float]
    tx_lo_offset: Optional[float]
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

    def now(self) -> float:
        """By its own clock, if it has one. Raises ValueError if it has gone."""
        return time.monotonic()

    def start_time(self) -> Optional[float]:
        """A time on its clock that a flowgraph started now can meet; None if it keeps none."""
        return None

    def send_from(self, top: Any, node: Any) -> None:
        tell_antennas(node, self.one_antenna)
        top.connect(node, self.sink)
        top.msg_connect(self.sink, "async_msgs", node, "async_msgs")

    def pace(self, node: Any) -> None:
        """Keeps a source's idle slots from filling the radio's buffer."""

    def drain(self, node: Any) -> None:
        """Waits until all that the node wrote has left."""

    def abandon(self) -> None:
        """In place of drain(), where the flowgraph has failed."""

    def close(self) -> None:
        """Raises what went wrong while running."""


@contextlib.contextmanager
def errors_of(driver: str) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, LookupError) as error:
        raise ValueError(f"{driver}: {error}") from None


class Usrp(Radio):
    """The clock is never set: all times count from the radio's own, whatever its epoch."""

    def __init__(self, settings: UsrpSettings, receives: bool, sends: bool) -> None:
        try:
            from gnuradio import uhd
        except ImportError:
            raise ValueError("this GNU Radio was built without gr-uhd") from None
        prepare_for(settings.args)
        stream = uhd.stream_args(cpu_format="fc32", channels=[0])
        with errors_of("UHD"):
            ends: list[tuple[Any, float, Optional[str], Optional[float]]] = []
            if receives:
                self.source = uhd.usrp_source(settings.args, stream)
                ends.append((self.source, settings.rx_gain, settings.rx_antenna, None))
            if sends:  # a length tag would turn tx_sob and tx_eob off
                self.sink = uhd.usrp_sink(settings.args, stream, "")
                ends.append((self.sink, settings.tx_gain, settings.tx_antenna,
                             settings.tx_lo_offset))
            board = ends[0][0]  # both ends share its clocks
            if settings.clock_source:
                board.set_clock_source(settings.clock_source, 0)
            if settings.time_source:
                board.set_time_source(settings.time_source, 0)
            for end, gain, antenna, offset in ends:
                if antenna:
                    end.set_antenna(antenna, 0)
                usrp_tune(end, settings.rate, settings.freq, gain,
                          settings.lo_offset if offset is None else offset)
            self.rate = board.get_samp_rate()
            self.one_antenna = receives and sends and self.source.get_antenna(0) == SHARED_PORT

    def now(self) -> float:
        with errors_of("UHD"):
            return (self.source or self.sink).get_time_now().get_real_secs()

    def start_time(self) -> float:
        return self.now() + 1

    def pace(self, node: Any) -> None:
        node.set_clock(usrp_clock(self.sink))

    def drain(self, node: Any) -> None:
        with errors_of("UHD"):
            usrp_drain(self.sink, node)

    def abandon(self) -> None:
        if self.sink:
            drop_reports(self.sink)


class Soapy(Radio):
    """It only sends, untimed, or only receives."""

    def __init__(self, settings: UsrpSettings, sends: bool) -> None:
        try:
            from gnuradio import soapy
        except ImportError:
            raise ValueError("this GNU Radio was built without gr-soapy") from None
        offset = settings.lo_offset
        if sends and settings.tx_lo_offset is not None:
            offset = settings.tx_lo_offset
        with errors_of("SoapySDR"):
            end = (soapy.sink if sends else soapy.source)(
                soapy_args(settings.args), "fc32", 1, "", "",
                [f"OFFSET={offset}" if offset else ""], [""])
            if settings.clock_source:
                end.set_clock_source(settings.clock_source)
            if settings.time_source:
                end.set_time_source(settings.time_source)
            if antenna := settings.tx_antenna if sends else settings.rx_antenna:
                end.set_antenna(0, antenna)
            soapy_tune(end, settings.rate, settings.freq,
                       settings.tx_gain if sends else settings.rx_gain)
        self.sink, self.source = (end, None) if sends else (None, end)
        self.rate = settings.rate

    def send_from(self, top: Any, node: Any) -> None:
        node.set_flush_samples()
        top.connect(node, self.sink)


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
