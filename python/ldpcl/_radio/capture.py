# SPDX-License-Identifier: GPL-3.0-or-later
"""Captures that are not SigMF: raw samples, and WAV with I and Q as its two channels.

Python's wave module reads neither floats nor RF64, and SciPy's reader takes the whole file into
memory and refuses one whose recorder was killed. SDR programs write all of these.
"""

import math
import os
import struct
from typing import BinaryIO, Optional

import numpy as np

from .metadata import Capture, Metadata, part_of

RAW = {".cf32": "cf32_le", ".cs16": "ci16_le", ".cs8": "ci8", ".cu8": "cu8"}
WAV = ".wav"
PCM, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
INT24 = np.dtype([("low", "<u2"), ("high", "i1")])
WAV_PARTS: dict[tuple[int, int], np.dtype] = {
    (PCM, 8): np.dtype("u1"), (PCM, 16): np.dtype("<i2"), (PCM, 24): INT24,
    (PCM, 32): np.dtype("<i4"), (FLOAT, 32): np.dtype("<f4"), (FLOAT, 64): np.dtype("<f8")}
UNKNOWN_SIZES = (0, 2**31 - 1, 2**32 - 1)  # that a recorder writes until it knows better
MOST_CHUNKS = 1000  # before the samples; a file of zeros would be walked for hours


def suffix_of(name: str) -> str:
    return os.path.splitext(name)[1].lower()


def is_capture(name: str) -> bool:
    return suffix_of(name) in (*RAW, WAV)


def described(part: np.dtype, rate: Optional[float], before: int = 0, after: int = 0) -> Metadata:
    about = {} if rate is None else {"core:sample_rate": rate}
    return Metadata(about, part, [Capture(0, before, None)], after, None, None)


def fields(layout: str, data: bytes) -> tuple:
    if len(data) < struct.calcsize(layout):
        raise ValueError("the WAV header is cut short")
    return struct.unpack_from(layout, data)


def wav_format(chunk: bytes) -> tuple[np.dtype, float]:
    kind, channels, rate, _, stride, bits = fields("<HHIIHH", chunk)
    if kind == EXTENSIBLE:
        kind, = fields("<24xH", chunk)
    if channels != 2:
        raise ValueError(f"a capture has two channels, I and Q, and this WAV file has {channels}")
    if (kind, bits) not in WAV_PARTS or stride != bits // 4:
        raise ValueError("the samples must be PCM of 8, 16, 24 or 32 bits, or floats, not of "
                         f"format {kind} with {bits} bits in frames of {stride} bytes")
    if not rate:
        raise ValueError("the sample rate is 0")
    return WAV_PARTS[kind, bits], float(rate)


def describe_wav(file: BinaryIO, size: int) -> Metadata:
    kind, _, form = fields("<4sI4s", file.read(12))
    if kind not in (b"RIFF", b"RF64", b"BW64") or form != b"WAVE":
        raise ValueError("this is not a WAV file")
    samples, long_size = None, None
    for _ in range(MOST_CHUNKS):
        name, length = fields("<4sI", file.read(8))
        start = file.tell()
        if name == b"fmt ":
            samples = wav_format(file.read(min(length, 40)))
        elif name == b"ds64":
            long_size, = fields("<8xQ", file.read(min(length, 16)))
        elif name == b"data":
            if not samples:
                raise ValueError("the WAV file does not say what its samples are")
            rest = size - start
            if length in UNKNOWN_SIZES or rest >= 2**32:  # beyond that the field wraps round
                length = long_size or rest
            return described(*samples, start, max(rest - length, 0))
        file.seek(start + length + length % 2)
    raise ValueError("the WAV file has no samples")


def describe(path: str, size: float) -> Metadata:
    if suffix_of(path) in RAW:
        return described(part_of(RAW[suffix_of(path)]), None)
    if size == math.inf:
        raise ValueError("a WAV capture must be a regular file; a pipe may carry raw samples")
    with open(path, "rb") as file:
        return describe_wav(file, int(size))
