# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading and writing users' files, so that every failure names the file."""

import contextlib
import io
import os
import select
import stat
import sys
import tempfile
import threading
import weakref
from typing import Iterator, Optional, Sequence

import numpy as np
from gnuradio import gr

from . import ldpcl_python as core

STANDARD = "-"  # standard input or output
STDIN, STDOUT = 0, 1
POLL_MS = 50  # the longest that a pipe keeps a flowgraph from stopping


@contextlib.contextmanager
def naming(path: str) -> Iterator[None]:
    """Reads and writes raise errors without a file name; this adds it."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from error


def same_file(one: str, other: str) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return os.path.samefile(one, other) and os.path.isfile(one)
    return os.path.realpath(one) == os.path.realpath(other)


def is_standard_output(path: str) -> bool:
    """Under any name, such as that of the file it is redirected to."""
    if path in (STANDARD, "/dev/stdout"):
        return True
    try:
        about = os.stat(path)
        return (os.path.samestat(about, os.fstat(STDOUT))
                and not os.path.samestat(about, os.stat(os.devnull)))
    except (OSError, ValueError):
        return False


def refuse_overwriting(inputs: Sequence[Optional[str]],
                       outputs: Sequence[Optional[str]]) -> None:
    read = ["/dev/stdin" if path == STANDARD else path for path in inputs if path]
    given = ["/dev/stdout" if path == STANDARD else path for path in outputs if path]
    if "/dev/stdin" in read and sys.__stdin__ is None:
        raise ValueError("standard input is closed")
    if any(map(is_standard_output, given)) and sys.__stdout__ is None:
        raise ValueError("standard output is closed")
    if read.count("/dev/stdin") > 1:
        raise ValueError("standard input is named as two inputs")
    if sum(map(is_standard_output, given)) > 1:
        raise ValueError("standard output is named as two outputs")
    for place, path in enumerate(given):
        if any(same_file(path, other) for other in read):
            raise ValueError(f"{path} is also an input; refusing to overwrite it")
        if any(same_file(path, other) for other in given[:place]):
            raise ValueError(f"{path} is named as two outputs")


def read_text(path: str) -> str:
    """Any common encoding and line ending gives the same text."""
    return core._read_text(os.fsencode(path)).decode(errors="replace")


def replace_text(path: str, text: str) -> None:
    """A kill or a full disk leaves the old contents in place."""
    target = os.path.realpath(path)
    special = os.path.exists(target) and not os.path.isfile(target)
    draft = target if special else f"{target}.part"
    while not special and os.path.lexists(draft):  # it may be an input
        draft += ".part"
    with naming(path):
        try:
            with open(draft, "w", encoding="utf-8", errors="replace", newline="") as file:
                file.write(text)
            if not special:
                os.replace(draft, target)
        finally:
            if not special and os.path.exists(draft):
                os.remove(draft)


class Output(io.FileIO):
    """Until `begin`, an old file keeps its contents, and a new one goes with this object.

    So a command may open its outputs, and still be refused without harm.
    """

    def __init__(self, path: str) -> None:
        self.beginning, self.begun = threading.Lock(), is_standard_output(path)
        self.removal = None
        if self.begun:  # opening it anew would lose its place in a file that it appends to
            super().__init__(STDOUT, "wb", closefd=False)
            return
        new = not os.path.exists(path)
        super().__init__(path, "wb", opener=lambda name, flags: os.open(
            name, flags & ~os.O_TRUNC, 0o666))
        if new:
            self.removal = weakref.finalize(self, remove_if_empty, os.path.realpath(path))

    def begin(self) -> None:
        with self.beginning:
            if not self.begun and stat.S_ISREG(os.fstat(self.fileno()).st_mode):
                self.truncate(0)
            if self.removal:
                self.removal.detach()
            self.begun = True


def remove_if_empty(path: str) -> None:
    with contextlib.suppress(OSError):
        if not os.path.getsize(path):
            os.remove(path)


def require_writable(path: str) -> None:
    """Leaves the file as it is. A named pipe is not tried: its reader would see an end."""
    if not (os.path.exists(path) and stat.S_ISFIFO(os.stat(path).st_mode)):
        with naming(path):
            Output(path).close()


def open_data(path: str, mode: str) -> tuple[io.FileIO, str]:
    """Returns the file, and its name for messages."""
    writes = mode == "wb"
    name = f"standard {'output' if writes else 'input'}" if path == STANDARD else path
    with naming(name):
        if writes:
            return Output(path), name
        return io.FileIO(STDIN, closefd=False) if path == STANDARD else io.FileIO(path), name


class FileEnd(gr.sync_block):
    """GNU Radio's file blocks refuse an empty file, hide a full disk and hang on a pipe."""

    def __init__(self, path: str, mode: str) -> None:
        self.file, self.path = open_data(path, mode)
        self.count = 0
        self.error: Optional[OSError] = None
        self.regular = stat.S_ISREG(os.fstat(self.file.fileno()).st_mode)
        self.readiness = select.poll()
        self.readiness.register(self.file, select.POLLOUT if mode == "wb" else select.POLLIN)
        ports = ([np.uint8], None) if mode == "wb" else (None, [np.uint8])
        gr.sync_block.__init__(self, f"file_{mode}", *ports)
        self.set_blkd_input_timer_value(1 if mode == "rb" else 250)  # after an empty read

    def spool(self) -> None:
        """Reads a pipe to its end, into a temporary file that stands in for it."""
        with naming(self.path), tempfile.TemporaryFile() as copy:
            with self.file:
                while self.readiness.poll() and (data := self.file.read(1 << 16)) != b"":
                    copy.write(data or b"")
            copy.seek(0)
            self.file, self.regular = io.FileIO(os.dup(copy.fileno())), True

    def size(self) -> int:
        """What is left to read of a regular file."""
        return os.fstat(self.file.fileno()).st_size - self.file.tell()

    def begin(self) -> None:
        """Empties an output, the first time."""
        if isinstance(self.file, Output):
            self.file.begin()

    def work(self, inputs: Sequence[np.ndarray], outputs: Sequence[np.ndarray]) -> int:
        try:
            self.begin()
            if not (self.regular or self.readiness.poll(POLL_MS)):
                return 0
            moved = self.write(inputs[0].data) if inputs else self.read(outputs[0])
        except OSError as error:
            self.error, moved = error, -1
        self.count += max(moved, 0)
        return moved

    def read(self, room: np.ndarray) -> int:
        moved = self.file.readinto(room.data)
        return 0 if moved is None else moved or -1

    def write(self, data: memoryview) -> int:
        if self.regular:
            return self.file.write(data)
        done = 0  # a pipe that is ready takes PIPE_BUF bytes without waiting
        while done < len(data) and self.readiness.poll(0):
            done += self.file.write(data[done:done + select.PIPE_BUF]) or 0
        return done

    def close(self, length: int = 0) -> None:
        """Raises what went wrong while running. Pads with zeros up to the length."""
        with naming(self.path), self.file:
            if self.error:
                raise self.error
            self.begin()
            while self.count < length:
                self.readiness.poll()
                self.count += self.write(memoryview(bytes(min(length - self.count, 1 << 20))))
