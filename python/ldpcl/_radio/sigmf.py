# SPDX-License-Identifier: GPL-3.0-or-later
"""Records a radio's samples with their times as SigMF, and replays them."""

import json
import math
import os
from typing import Any, Optional, Sequence

import numpy as np
import pmt
from gnuradio import gr

from .. import ldpcl_python as core
from .._files import naming, read_text, replace_text

FORMAT = 1
TYPES = {"cf32_le": ("<f4", 1.0), "ci16_le": ("<i2", 1 / 32768)}


def files_of(name: str) -> tuple[str, str]:
    """The data and the metadata, from either's name or their common stem."""
    stem, suffix = os.path.splitext(name)
    stem = stem if suffix in (".sigmf-data", ".sigmf-meta") else name
    return f"{stem}.sigmf-data", f"{stem}.sigmf-meta"


class Recorder(gr.sync_block):
    """Each rx_time tag opens a capture, so lost samples keep their place."""

    def __init__(self, name: str, rate: float, plan: Any) -> None:
        gr.sync_block.__init__(self, "recorder", [np.complex64], None)
        self.data, self.meta = files_of(name)
        self.about = {
            "core:datatype": "cf32_le", "core:sample_rate": rate, "core:version": "1.0.0",
            "core:recorder": f"gr-ldpcl {core.__version__}",
            "core:extensions": [{"name": "ldpcl", "version": f"{FORMAT}.0.0", "optional": True}],
            "ldpcl:format": FORMAT, "ldpcl:preset": plan.book.name,
            "ldpcl:split": plan.split.name, "ldpcl:delay": plan.delay}
        self.captures: dict[int, dict[str, Any]] = {0: {}}
        self.error: Optional[OSError] = None
        self.file = open(self.data, "wb")
        self.describe()

    def describe(self) -> None:
        captures = [{"core:sample_start": at, **one} for at, one in self.captures.items()]
        replace_text(self.meta, json.dumps(
            {"global": self.about, "captures": captures, "annotations": []}, indent=1))

    def work(self, inputs: Sequence[np.ndarray], outputs: Sequence[np.ndarray]) -> int:
        tags = self.get_tags_in_window(0, 0, len(inputs[0]))
        for tag in tags:
            if key := {"rx_time": "ldpcl:rx_time", "rx_freq": "core:frequency"}.get(str(tag.key)):
                self.captures.setdefault(tag.offset, {})[key] = pmt.to_python(tag.value)
        try:  # after a failure it only discards, so that the node keeps running
            if not self.error:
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


def read_metadata(path: str) -> tuple[dict[str, Any], dict[int, Any]]:
    """The global object, and the time at each capture's start that has one."""
    text = read_text(path)
    try:
        meta = json.loads(text)
        about = meta["global"]
        kind, rate = about["core:datatype"], float(about["core:sample_rate"])
        if about.get("ldpcl:format", FORMAT) > FORMAT:
            raise ValueError(f"format {about['ldpcl:format']} needs a later gr-ldpcl")
        if kind not in TYPES or about.get("core:num_channels", 1) != 1:
            raise ValueError(f"only one channel of {' or '.join(TYPES)} can be read, not {kind}")
        if not 0 < rate < math.inf:
            raise ValueError(f"the sample rate is {rate}")
        times = {}
        for capture in meta.get("captures", []):
            if "ldpcl:rx_time" in capture:
                seconds, fraction = capture["ldpcl:rx_time"]
                times[int(capture["core:sample_start"])] = pmt.make_tuple(
                    pmt.from_uint64(seconds), pmt.from_double(fraction))
        return about, times
    except KeyError as error:
        raise ValueError(f"{path}: {error} is missing") from None
    except (TypeError, AttributeError, RecursionError, OverflowError):
        raise ValueError(f"{path}: this is not SigMF metadata") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


class Player(gr.sync_block):
    def __init__(self, name: str) -> None:
        gr.sync_block.__init__(self, "player", None, [np.complex64])
        self.data, meta = files_of(name)
        self.about, self.times = read_metadata(meta)
        self.part, self.scale = TYPES[self.about["core:datatype"]]
        self.size = 2 * np.dtype(self.part).itemsize
        self.error: Optional[OSError] = None
        self.file = open(self.data, "rb")
        self.set_min_output_buffer(0, 1 << 17)

    def work(self, inputs: Sequence[np.ndarray], outputs: Sequence[np.ndarray]) -> int:
        try:
            data = self.file.read(len(outputs[0]) * self.size)
        except OSError as error:
            self.error, data = error, b""
        count, first = len(data) // self.size, self.nitems_written(0)
        outputs[0][:count].view(np.float32)[:] = np.frombuffer(data, self.part,
                                                               2 * count) * self.scale
        for at, time in self.times.items():
            if first <= at < first + count:
                self.add_item_tag(0, at, pmt.intern("rx_time"), time)
        return count or -1

    def close(self) -> None:
        with naming(self.data), self.file:
            if self.error:
                raise self.error
