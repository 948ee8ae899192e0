# SPDX-License-Identifier: GPL-3.0-or-later
"""Records a radio's samples with their times as SigMF, and replays them."""

import io
import json
import threading
from typing import Any, Optional, Sequence

import numpy as np
import pmt
from gnuradio import gr

from .. import ldpcl_python as core
from .._files import Output, naming, replace_text, require_writable
from .metadata import FORMAT
from .recording import Recording, files_of
from .resampling import factors, resampled

CAPTURE_KEYS = {"rx_time": "ldpcl:rx_time", "rx_freq": "core:frequency"}


def indexed(captures: dict[int, dict[str, Any]], rate: float) -> list[dict[str, Any]]:
    """Other tools see a gap only in core:global_index. A clock that was set back leaves none."""
    lost, last, listed = 0, None, []
    for at, one in captures.items():
        if time := one.get("ldpcl:rx_time"):
            if last:
                seconds = (time[0] - last[1][0]) + (time[1] - last[1][1])
                lost += max(round(seconds * rate) - (at - last[0]), 0)
            last = at, time
        listed.append({"core:sample_start": at, "core:global_index": at + lost, **one})
    return listed


class Recorder(gr.sync_block):
    """Each rx_time tag opens a capture, so lost samples keep their place."""

    def __init__(self, name: str, rate: float, plan: Any) -> None:
        gr.sync_block.__init__(self, "recorder", [np.complex64], None)
        self.data, self.meta = files_of(name)
        self.rate = rate
        self.about = {
            "core:datatype": "cf32_le", "core:sample_rate": rate, "core:version": "1.0.0",
            "core:recorder": f"gr-ldpcl {core.__version__}",
            "core:extensions": [{"name": "ldpcl", "version": f"{FORMAT}.0.0", "optional": True}],
            "ldpcl:format": FORMAT, "ldpcl:delay": plan.delay}
        if hasattr(plan, "book"):  # an adaptive link has none
            self.about |= {"ldpcl:preset": plan.book.name, "ldpcl:split": plan.split.name}
        self.captures: dict[int, dict[str, Any]] = {0: {}}
        self.error: Optional[OSError] = None
        self.output = Output(self.data)
        self.file = io.BufferedWriter(self.output)
        self.beginning = threading.Lock()
        require_writable(self.meta)

    def begin(self) -> None:
        """Replaces an older recording, the first time."""
        with self.beginning:
            if not self.output.begun:
                self.output.begin()
                self.describe()

    def describe(self) -> None:
        captures = indexed(self.captures, self.rate)
        replace_text(self.meta, json.dumps(
            {"global": self.about, "captures": captures, "annotations": []}, indent=1))

    def work(self, inputs: Sequence[np.ndarray], outputs: Sequence[np.ndarray]) -> int:
        tags = self.get_tags_in_window(0, 0, len(inputs[0]))
        try:  # after a failure it only discards, so that the node keeps running
            if not self.error:
                self.begin()
                for tag in tags:
                    if key := CAPTURE_KEYS.get(str(tag.key)):
                        self.captures.setdefault(tag.offset, {})[key] = pmt.to_python(tag.value)
                self.file.write(inputs[0].data)
                if tags:
                    self.describe()
        except OSError as error:
            self.error = error
        return len(inputs[0])

    def close(self) -> None:
        with naming(self.data), self.file:
            if self.error:
                raise self.error
            self.begin()


class Player(gr.sync_block):
    def __init__(self, name: str) -> None:
        gr.sync_block.__init__(self, "player", None, [np.complex64])
        recording = Recording(name)
        self.about, self.files = recording.meta.about, recording.files
        self.pieces = recording.pieces()
        self.rest: np.ndarray = np.empty(0, np.complex64)
        self.error: Optional[Exception] = None
        self.set_min_output_buffer(0, 1 << 17)

    def resample(self, given: float, wanted: float) -> None:
        up, down = factors(given, wanted)
        if up != down:
            self.pieces = resampled(self.pieces, given, up, down)

    def work(self, inputs: Sequence[np.ndarray], outputs: Sequence[np.ndarray]) -> int:
        if not len(self.rest):
            try:
                self.rest, time = next(self.pieces)
            except StopIteration:
                return -1
            except (OSError, ValueError) as error:
                self.error = error
                return -1
            if time:
                self.add_item_tag(0, self.nitems_written(0), pmt.intern("rx_time"), pmt.make_tuple(
                    pmt.from_uint64(time[0]), pmt.from_double(time[1])))
        count = min(len(self.rest), len(outputs[0]))
        outputs[0][:count], self.rest = self.rest[:count], self.rest[count:]
        return count

    def close(self) -> None:
        self.pieces.close()
        if self.error:
            raise self.error
