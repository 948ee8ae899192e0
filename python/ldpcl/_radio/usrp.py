# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets up gr-uhd's blocks and sees their samples out, for the commands and GRC alike.

UHD clips and rounds in silence, so whatever is set here is read back.
"""

import contextlib
import ctypes
import functools
import math
import os
import sys
import time
from typing import Any, Callable, Optional

import pmt

from .. import ldpcl_python as core

FRAME_BYTES, SAMPLE_BYTES = 8176, 4  # a B2xx's USB frames, of sc16 samples
LEAST_FRAMES = 32  # the default over UDP, so that a networked radio never gets fewer
MOST_BYTES = 6 << 20  # each way; Linux allows all USB transfers 16 MiB together

# Of the sample rate: waveform 2 reaches no further from its carrier. The link's reach 0.4, which
# the skirt of an analogue filter still passes.
HALF_BAND = 0.38
# In sample rates, best first. What the decimator leaves of a tone at an odd multiple of half
# the rate folds to the edge of the spectrum, as far from the waveform as can be, and the image
# lies a whole rate away or more. Both ends of a radio choose alike, so a relay's own leakage
# falls on its DC, and is filtered out with it.
OFFSETS = (1.5, -1.5, 0.5, -0.5)
FREQ_TOLERANCE_HZ, GAIN_TOLERANCE_DB = 10, 1

CIC_STAGES = 4
ROUND_RATE = 100  # Hz: a rate that is advised is a multiple
SHARED_PORT = "TX/RX"  # its switch follows the burst

POLL_SECONDS = 0.01
LOCK_SECONDS = 2.0  # for a reference
STANDSTILL_SECONDS = 30.0  # for a clock: a virtual one waits while other nodes start
REPORT_SECONDS = 0.2  # for the last packet's report to come back
UNTIMED_SAMPLES = 1 << 19  # twice what an N210 holds


def virtual_module() -> str:
    """The file that gives UHD the type ldpcl."""
    path = os.fsdecode(core._uhd_module_path())
    if not os.path.exists(path):
        raise ValueError("this gr-ldpcl has no virtual USRPs: install UHD's headers "
                         "(libuhd-dev), and build it again")
    return path


def pairs_in(args: str) -> dict[str, str]:
    pairs = (part.partition("=") for part in args.split(","))
    return {key.strip(): value.strip() for key, _, value in pairs}


def prepare_for(args: str) -> None:
    """UHD finds the virtual USRPs by itself only where they are installed beside it."""
    if pairs_in(args).get("type") == "ldpcl":
        ctypes.CDLL(virtual_module())


def usrp_args(plan: Any, args: str = "") -> str:
    """UHD's device arguments, with USB frames for twice the plan's delay.

    Counts that `args` gives are kept, and a radio that it shows not to be on USB gets none.
    With type=ldpcl, it loads the virtual USRPs into UHD.
    """
    prepare_for(args)
    given = pairs_in(args)
    if (given.get("type", "b200") not in ("b200", "ldpcl")
            or given.keys() & {"addr", "mgmt_addr", "resource"}):
        return args
    parts = [args] if args else []
    for side in ("recv", "send"):
        if f"num_{side}_frames" not in given:
            size = frame_bytes(given, f"{side}_frame_size")
            frames = math.ceil(2 * plan.delay * plan.slot_length * SAMPLE_BYTES / size)
            parts.append(f"num_{side}_frames={max(min(frames, MOST_BYTES // size), LEAST_FRAMES)}")
    return ",".join(parts)


def frame_bytes(given: dict[str, str], key: str) -> int:
    try:
        if (size := int(float(given.get(key, FRAME_BYTES)))) > 0:
            return size
    except (ValueError, OverflowError):
        pass
    raise ValueError(f"{key} must be a number of bytes, not '{given[key]}'")


def usrp_tune(usrp: Any, rate: float, freq: float, gain: float,
              lo_offset: Optional[float] = None) -> float:
    """Sets a USRP Source or Sink whose clock has been chosen, and returns the LO offset.

    Raises ValueError unless the reference is locked and the radio does as it was told.
    By default the LO stands as far outside the band as the radio's filters allow.
    """
    await_reference(usrp)
    usrp.set_samp_rate(rate)
    if not abs(usrp.get_samp_rate() - rate) <= 1e-6 * rate:
        raise ValueError(f"the radio cannot run at {rate:.0f} samples a second; "
                         f"the nearest is {usrp.get_samp_rate():.3f}")
    warn_of_droop(usrp.get_clock_rate(0), rate)
    offset = set_carrier(usrp, rate, freq, lo_offset)
    set_gain(usrp, gain)  # last, as its range may depend on the carrier
    return offset


@functools.cache  # a radio's two ends need only one warning
def warn_of_droop(clock: float, rate: float) -> None:
    """Half-band filters take a factor of 4 from the clock at most, and a CIC filter the rest."""
    divisor = round(clock / rate)
    if divisor <= 2 or divisor % 4 == 0:
        return
    cic = divisor if divisor % 2 else divisor // 2
    angle = math.pi * HALF_BAND / divisor
    droop_db = -20 * CIC_STAGES * math.log10(math.sin(angle * cic) / (cic * math.sin(angle)))
    good = [one for one in range(4, 4 * divisor, 4) if clock % (ROUND_RATE * one) == 0]
    nearest = [one for one in good if one < divisor][-1:]
    nearest += [one for one in good if one > divisor][:1]
    choice = " or ".join(f"{clock / one:.0f}" for one in nearest or [divisor - divisor % 4 + 4])
    print(f"ldpcl: warning: at {rate:.0f} samples a second this radio's filters take "
          f"{droop_db:.1f} dB from the edges of the band; {choice} would keep it flat",
          file=sys.stderr)


def await_reference(usrp: Any) -> None:
    source = usrp.get_clock_source(0)
    sensor = "mimo_locked" if source == "mimo" else "ref_locked"
    if source == "internal" or sensor not in usrp.get_mboard_sensor_names(0):
        return
    deadline = time.monotonic() + LOCK_SECONDS
    while not usrp.get_mboard_sensor(sensor, 0).to_bool():
        if time.monotonic() > deadline:
            raise ValueError(f"the radio does not lock to its {source} reference: "
                             "check that it is connected, and its level")
        time.sleep(POLL_SECONDS)


def set_carrier(usrp: Any, rate: float, freq: float, lo_offset: Optional[float]) -> float:
    from gnuradio import uhd
    span = usrp.get_freq_range(0)
    limits = f"its range is {span.start() / 1e6:g} to {span.stop() / 1e6:g} MHz"
    if not span.start() <= freq <= span.stop():
        raise ValueError(f"the radio cannot tune to {freq / 1e6:.9g} MHz: {limits}")
    # The band must pass the analogue filter, and the converters at the master clock's rate.
    room = max(min(usrp.get_bandwidth(0), usrp.get_clock_rate(0)) / 2 - HALF_BAND * rate, 0)
    if lo_offset is None:
        offsets = [one * rate for one in OFFSETS if abs(one) * rate <= room] + [0.0]
    elif abs(lo_offset) <= room:
        offsets = [lo_offset]
    else:
        raise ValueError(f"an LO offset of {lo_offset / 1e6:g} MHz takes the signal out of the "
                         f"radio's filters, which allow {room / 1e6:g} MHz either way")
    for offset in offsets:
        lo = usrp.set_center_freq(uhd.tune_request(freq, offset), 0).actual_rf_freq
        # At the end of its range the LO stops short, and the DSP makes up for it unseen.
        placed = offset == offsets[-1] or abs(lo - freq - offset) < (0.5 - HALF_BAND) * rate
        if placed and abs(usrp.get_center_freq(0) - freq) <= FREQ_TOLERANCE_HZ:
            return offset
    raise ValueError(f"the radio tuned to {usrp.get_center_freq(0) / 1e6:.9g} MHz, "
                     f"not {freq / 1e6:.9g}: {limits}")


def set_gain(usrp: Any, gain: float) -> None:
    span = usrp.get_gain_range(0)
    side = "transmit" if usrp.to_basic_block().input_signature().max_streams() else "receive"
    limits = f"its range is {span.start():g} to {span.stop():g} dB"
    if not span.start() <= gain <= span.stop():  # before UHD can clip it to full power
        raise ValueError(f"the radio has no {side} gain of {gain:g} dB: {limits}")
    usrp.set_gain(gain, 0)
    if abs(usrp.get_gain(0) - gain) > max(span.step(), GAIN_TOLERANCE_DB):
        raise ValueError(f"the radio set a {side} gain of {usrp.get_gain(0):g} dB, "
                         f"not {gain:g}: {limits}")


def usrp_antennas(source: Any, node: Any) -> None:
    """Tells a node that both sends and receives whether its USRP Source is on TX/RX.

    Raises ValueError if it is, and the node must be full duplex.
    """
    tell_antennas(node, source.get_antenna(0) == SHARED_PORT)


def tell_antennas(node: Any, one: bool) -> None:
    if hasattr(node, "set_one_antenna"):
        node.set_one_antenna(one)
    elif one:
        raise ValueError("a relay hears while it sends, and so cannot have one antenna: "
                         f"receive on RX2, not on {SHARED_PORT}")


def usrp_clock(sink: Any) -> Callable[[], float]:
    """A USRP's time, for set_clock(). It asks the radio only ten times a second."""
    asked, offset = -math.inf, 0.0

    def now() -> float:
        nonlocal asked, offset
        if time.monotonic() - asked > 0.1:
            # A radio that has gone is for others to report: here it would end a block's thread.
            with contextlib.suppress(RuntimeError):
                offset = sink.get_time_now().get_real_secs() - time.monotonic()
            asked = time.monotonic()
        return time.monotonic() + offset

    return now


def usrp_drain(sink: Any, node: Any) -> None:
    """Waits, after the flowgraph, until a USRP Sink has sent and reported on all that a
    radio source, transmitter or relay wrote. The sink's own stop() does not.

    The sink's reports then go nowhere until the next start, so that the node may be destroyed.
    Raises TimeoutError if the radio's clock stands still.
    """
    try:
        await_end(sink, node)
    finally:
        drop_reports(sink)


def drop_reports(sink: Any) -> None:
    """Its thread posts them even after the flowgraph has stopped, and aborts the program if
    their block has gone."""
    port = pmt.intern("async_msgs")
    while pmt.is_pair(targets := sink.message_subscribers(port)):
        sink.message_port_unsub(port, pmt.car(targets))


def await_end(sink: Any, node: Any) -> None:
    reached, moved = sink.get_time_now().get_real_secs(), time.monotonic()
    if (end := node.end_time()) is None:
        end = reached + UNTIMED_SAMPLES / sink.get_samp_rate()
    while reached < end:
        time.sleep(POLL_SECONDS)
        if (now := sink.get_time_now().get_real_secs()) > reached:
            reached, moved = now, time.monotonic()
        elif time.monotonic() - moved > STANDSTILL_SECONDS:
            raise TimeoutError("the radio's clock stands still: the last "
                               f"{1000 * (end - reached):.0f} ms may not have been sent")
    time.sleep(REPORT_SECONDS)
