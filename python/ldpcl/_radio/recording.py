# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds a recording, in SigMF or not, and reads its samples piece by piece."""

import contextlib
import hashlib
import json
import math
import os
import posixpath
import stat
from typing import Any, Generator, Iterator, Optional

import numpy as np

from .._files import naming, read_text
from . import archive, capture, metadata
from .archive import PIECE, Member

DATA, META = ".sigmf-data", ".sigmf-meta"
ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
MAX_PACKED_META_MIB = 16  # parsed JSON takes up to 30 times its size

Piece = tuple[np.ndarray, Optional[tuple[int, float]]]  # samples, and the first one's time


def files_of(name: str) -> tuple[str, str]:
    """The data and the metadata, from either's name or their common stem."""
    stem, suffix = os.path.splitext(name)
    stem = stem if suffix in (DATA, META) else name
    return stem + DATA, stem + META


def recorded(*names: Optional[str]) -> list[str]:
    return [path for name in names if name for path in files_of(name)]


def archive_of(name: str) -> Optional[str]:
    if name.lower().endswith(ARCHIVES) and os.path.isfile(name):
        return name
    if os.path.exists(files_of(name)[1]):
        return None
    if name.lower().endswith(ARCHIVES):
        return name
    if name.endswith(".sigmf-collection"):
        raise ValueError(f"{name} is a collection: name one of its recordings")
    return next((name + end for end in ARCHIVES if os.path.isfile(name + end)), None)


@contextlib.contextmanager
def blaming(path: str) -> Iterator[None]:
    try:
        with naming(path):
            yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def chunks(stream: Any, size: float) -> Iterator[bytes]:
    """The next `size` bytes. Only a stream of infinite size may end sooner."""
    while size > 0:
        wanted = int(min(size, PIECE))
        data = stream.read(wanted)
        if len(data) < wanted and size < math.inf:
            raise ValueError("the data is cut short")
        if not data:
            return
        size -= len(data)
        yield data


def as_complex(data: bytes, part: np.dtype) -> np.ndarray:
    """Integers are scaled to ±1, and unsigned ones centred."""
    values = np.frombuffer(data, part, len(data) // (2 * part.itemsize) * 2)
    if part == capture.INT24:
        values = (values["high"] + values["low"] / 2.0**16) / 2.0**7
    elif part.kind != "f":
        values = values / 2.0**(8 * part.itemsize - 1) - (part.kind == "u")
    with np.errstate(all="ignore"):  # the modem copes with wild samples
        return values.astype(np.float32).view(np.complex64)


def unpacked(path: str) -> tuple[metadata.Metadata, Member]:
    members = {posixpath.normpath(name): one for name, one in archive.members(path).items()}
    names = [name for name in members  # macOS adds a ._ file for each
             if name.endswith(META) and not posixpath.basename(name).startswith("._")]
    if not names:
        raise ValueError(f"the archive holds no {META} file")
    if len(names) > 1:
        raise ValueError(f"the archive holds {len(names)} recordings: unpack it, and name one")
    meta = members[names[0]]
    if meta.size > MAX_PACKED_META_MIB << 20:
        raise ValueError(f"the metadata is larger than the limit of {MAX_PACKED_META_MIB} MiB "
                         "in an archive: unpack it first")
    with meta.open() as stream:
        text = b"".join(chunks(stream, meta.size))
    described = metadata.parse(text.decode(json.detect_encoding(text), "replace"))
    data = dataset_of(names[0], described)
    if data not in members:
        raise ValueError(f"the archive holds no regular file {data!r}")
    return described, members[data]


def dataset_of(meta: str, described: metadata.Metadata) -> str:
    if described.dataset:
        return os.path.join(os.path.dirname(meta), described.dataset)
    return meta.removesuffix(META) + DATA


def member_at(path: str) -> Member:
    status = os.stat(path)
    piped = stat.S_ISFIFO(status.st_mode) or stat.S_ISCHR(status.st_mode)
    return Member(math.inf if piped else status.st_size, lambda: open(path, "rb"))


class Recording:
    """Refuses what it can before the first sample is read. `files` are those it reads."""

    def __init__(self, name: str) -> None:
        if path := archive_of(name):
            self.files = [path]
            with blaming(path):
                self.meta, self.data = unpacked(path)
        elif os.path.exists(files_of(name)[1]):
            self.find_loose(files_of(name)[1])
        elif capture.is_capture(name):
            self.files, self.data = [name], member_at(name)
            with blaming(name):
                self.meta = capture.describe(name, self.data.size)
        elif os.path.isfile(name) and not name.endswith(DATA):
            raise ValueError(f"{name}: its name does not say what it holds: a capture ends in "
                             f"{', '.join(capture.RAW)} or {capture.WAV}, or has a {META} file")
        else:
            self.find_loose(files_of(name)[1])
        with blaming(self.files[-1]):
            self.check()

    def find_loose(self, meta: str) -> None:
        text = read_text(meta)
        with blaming(meta):
            self.meta = metadata.parse(text)
        path = dataset_of(meta, self.meta)
        self.files, self.data = [meta, path], member_at(path)

    def check(self) -> None:
        meta, data = self.meta, self.data
        headers = [one for one in meta.captures if one.header_bytes]
        if data.size == math.inf:
            if meta.sha512 or meta.trailing_bytes or len(headers) > 1:
                raise ValueError("a pipe cannot have core:sha512, core:trailing_bytes or "
                                 "several core:header_bytes")
            return
        # Other captures may lie past the end: a recorder that was killed leaves them so.
        needed = meta.trailing_bytes + sum(one.header_bytes for one in headers)
        needed += headers[-1].start * 2 * meta.part.itemsize if headers else 0
        if needed > data.size:
            raise ValueError(f"the data has {data.size} bytes, and core:header_bytes and "
                             f"core:trailing_bytes need {needed}")
        with data.open() as stream:
            digest = hashlib.sha512()
            for chunk in chunks(stream, data.size if meta.sha512 or data.unchecked else 0):
                digest.update(chunk)
        if meta.sha512 and digest.hexdigest() != meta.sha512.lower():
            raise ValueError("the data does not match core:sha512")

    def pieces(self) -> Generator[Piece, None, None]:
        """No piece is empty, or spans two captures."""
        captures, width = self.meta.captures, 2 * self.meta.part.itemsize
        left = self.data.size - self.meta.trailing_bytes
        ends = [*(one.start for one in captures[1:]), math.inf]
        with blaming(self.files[-1]), self.data.open() as stream:
            for (start, header_bytes, time), end in zip(captures, ends):
                left -= sum(map(len, chunks(stream, header_bytes)))
                for chunk in chunks(stream, min((end - start) * width, left)):
                    left -= len(chunk)
                    if len(chunk) >= width:
                        yield as_complex(chunk, self.meta.part), time
                        time = None
