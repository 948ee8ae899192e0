# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph for a command, and accounts for what it delivered."""

import mmap
import threading
import time
from typing import Any, Callable, Optional, Sequence

from gnuradio.gr import gr_python

from .._files import FileEnd
from .command import progress_bar

RANGES_SHOWN = 20
HEADROOM = 64 << 20  # bytes; a block that runs out of memory dies, and leaves the others waiting


class StartFailed(Exception):
    """A flowgraph that has only some of its threads can be neither stopped nor destroyed."""


def run(top: Any, outputs: Sequence[FileEnd], status: Callable[[], str] = str,
        finished: Optional[Callable[[], bool]] = None, shown: bool = True,
        bytes_done: Optional[Callable[[], int]] = None) -> float:
    """Returns the seconds taken. An output that fails stops the flowgraph.

    `finished` is for a flowgraph that would never end, and there Ctrl-C only stops it.
    """
    started = time.monotonic()
    ended = threading.Event()

    def wait() -> None:
        gr_python.top_block_wait_unlocked(top._impl)  # top.wait() would swallow Ctrl-C
        ended.set()

    try:
        try:
            top.start()
            threading.Thread(target=wait, daemon=True).start()
            mmap.mmap(-1, HEADROOM).close()
        except (RuntimeError, MemoryError, OSError) as error:
            raise StartFailed("there is not enough memory, or there are too few threads, to start "
                              f"({error})") from None
        for output in outputs:
            output.begin()
        with progress_bar(shown, unit="B", unit_scale=True) as bar:
            while not ended.wait(0.25):
                bar.set_postfix_str(status(), refresh=False)
                done = bytes_done() if bytes_done else sum(output.count for output in outputs)
                bar.update(done - bar.n)
                if any(output.error for output in outputs) or (finished and finished()):
                    top.stop()
    except KeyboardInterrupt:
        top.stop()
        ended.wait(5)
        if not finished:
            raise KeyboardInterrupt("interrupted: the output is incomplete") from None
    return time.monotonic() - started


def run_on_radios(stations: Any, outputs: Sequence[FileEnd],
                  finished: Optional[Callable[[], bool]] = None,
                  bytes_done: Optional[Callable[[], int]] = None) -> float:
    """As run(), but a radio that goes away stops the flowgraph, and is the error."""
    def progress() -> str:
        for radio in stations.radios():
            radio.now()
        return stations.progress()

    try:
        return run(stations.top, outputs, progress, finished, bytes_done=bytes_done)
    except BaseException as error:
        for radio in stations.radios():
            radio.abandon()
        if isinstance(error, ValueError):
            stations.top.stop()
            gr_python.top_block_wait_unlocked(stations.top._impl)
        raise


def idle_time(reader: FileEnd, asked: Optional[float]) -> Optional[float]:
    """A regular file is never idle, so its samples cannot depend on the machine's load."""
    return 0 if reader.regular else asked


def account(deframer: Any, output: FileEnd, sent: Optional[int] = None) -> dict[str, Any]:
    """Closes the output at its full length. A range ends one past its last byte."""
    ranges, lost, skipped = deframer.lost_ranges(), deframer.lost_bytes(), deframer.skipped_bytes()
    length = deframer.length() if sent is None else sent - skipped
    written = min(deframer.length(), output.count)  # less, if the flowgraph was stopped
    if written < length:
        lost += length - written - sum(end - max(first, written)
                                       for first, end in ranges if end > written)
        ranges = [(first, min(end, written)) for first, end in ranges if first < written]
        ranges.append((written, length))
    output.close(length)
    return {"ok": deframer.ended() and not ranges, "bytes": length, "lost_bytes": lost,
            "lost_ranges": [list(one) for one in ranges], "skipped_bytes": skipped}


def outcome_of(facts: dict[str, Any]) -> str:
    if facts["ok"]:
        return f"all {facts['bytes']} bytes arrived intact"
    ranges = [f"{first}-{end - 1}" for first, end in facts["lost_ranges"] if first < end]
    breaks = [str(first) for first, end in facts["lost_ranges"] if first == end]
    parts = []
    if facts["skipped_bytes"]:
        parts.append(f"joined late: {facts['skipped_bytes']} bytes LOST, and left out")
    if ranges:
        parts.append(f"{facts['lost_bytes']} of {facts['bytes']} bytes LOST, left as zeros: "
                     f"{some_of(ranges)}")
    if breaks:
        parts.append(f"data is LOST, without zeros, before byte {some_of(breaks)}")
    return "; ".join(parts) or "the end of the stream was LOST"


def some_of(ranges: list[str]) -> str:
    more = len(ranges) - RANGES_SHOWN
    return ", ".join(ranges[:RANGES_SHOWN]) + (
        f" and {more} more ranges (--json lists all)" if more > 0 else "")
