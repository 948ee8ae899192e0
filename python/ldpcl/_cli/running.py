# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph for a command, and accounts for what it delivered."""

import threading
import time
from typing import Any, Callable, Optional

from gnuradio.gr import gr_python

from .._files import FileEnd
from .command import progress_bar

RANGES_SHOWN = 20


def run(top: Any, bytes_done: Callable[[], int], status: Callable[[], str] = str,
        finished: Optional[Callable[[], bool]] = None) -> float:
    """Returns the seconds taken.

    `finished` is for a flowgraph that would never end, and there Ctrl-C only stops it.
    """
    started = time.monotonic()
    ended = threading.Event()

    def wait() -> None:
        gr_python.top_block_wait_unlocked(top._impl)  # top.wait() would swallow Ctrl-C
        ended.set()

    top.start()
    threading.Thread(target=wait, daemon=True).start()
    try:
        with progress_bar(unit="B", unit_scale=True) as bar:
            while not ended.wait(0.25):
                bar.set_postfix_str(status(), refresh=False)
                bar.update(bytes_done() - bar.n)
                if finished and finished():
                    top.stop()
    except KeyboardInterrupt:
        top.stop()
        ended.wait(5)
        if not finished:
            raise KeyboardInterrupt("interrupted: the output is incomplete") from None
    return time.monotonic() - started


def account(deframer: Any, output: FileEnd, length: int) -> dict[str, Any]:
    """Closes the output at its full length. A range ends one past its last byte."""
    ranges = list(deframer.lost_ranges())
    written = min(deframer.length(), output.count)  # less, if the flowgraph was stopped
    if written < length:
        ranges = [(first, min(end, written)) for first, end in ranges if first < written]
        ranges.append((written, length))
    output.close(length)
    return {"ok": deframer.ended() and not ranges, "bytes": length,
            "lost_bytes": sum(end - first for first, end in ranges),
            "lost_ranges": [list(one) for one in ranges]}


def outcome_of(facts: dict[str, Any]) -> str:
    if facts["ok"]:
        return f"all {facts['bytes']} bytes arrived intact"
    ranges = facts["lost_ranges"]
    if not ranges:
        return "the end of the stream was LOST"
    shown = ", ".join(f"{first}-{end - 1}" for first, end in ranges[:RANGES_SHOWN])
    if len(ranges) > RANGES_SHOWN:
        shown += f" and {len(ranges) - RANGES_SHOWN} more ranges (--json lists all)"
    return f"{facts['lost_bytes']} of {facts['bytes']} bytes LOST, left as zeros: {shown}"
