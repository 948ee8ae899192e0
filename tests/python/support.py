# SPDX-License-Identifier: GPL-3.0-or-later
"""Helpers that the tests share."""

import functools
import json
import pathlib
import shutil
import signal
import subprocess
import threading
import time

import numpy as np
import pytest
from gnuradio import blocks, gr, ldpcl

ROOT = pathlib.Path(__file__).resolve().parents[2]
# Seconds for any one step. It only ends a hang, so a slow and busy machine must not reach it.
PATIENCE = 900
PRESETS = ldpcl.codebook.presets()
preset = functools.cache(ldpcl.codebook.preset)

# A shell's background job ignores Ctrl-C, and so would the commands that are tested with it.
signal.signal(signal.SIGINT, signal.default_int_handler)


def dense(code):
    matrix = np.zeros((code.checks, code.n), np.int64)
    for row, columns in zip(matrix, code.rows):
        row[columns] = 1
    return matrix


def in_lattice(book, points):
    return all(not (points[:, row].sum(axis=1) % (2 << level)).any()
               for level, code in enumerate(book.codes) for row in code.rows)


def random_digits(book, count, seed=0):
    return np.random.default_rng(seed).integers(0, book.sizes, (count, book.n)).astype(np.uint8)


def random_bits(count, width, seed=0):
    return np.random.default_rng(seed).integers(0, 2, (count, width), np.uint8)


def random_bytes(count, seed=0):
    return np.random.default_rng(seed).bytes(count)


def command(*words, status=0, **settings):
    done = subprocess.run(["ldpcl", *map(str, words)], capture_output=True, text=True,
                          timeout=PATIENCE, **settings)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def facts(*words, status=0):
    return json.loads(command(*words, "--json", status=status).stdout)


def refusal(*words, **settings):
    error = command(*words, status=2, **settings).stderr
    assert error.count("\n") == 1, error
    return error


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def need_tunnels(alone=("unshare", "--map-root-user", "--net")):
    if not shutil.which("ping"):
        pytest.skip("there is no ping")
    done = subprocess.run([*alone, *"ip tuntap add mode tun".split()],
                          capture_output=True, text=True)
    if done.returncode:
        pytest.skip(f"no TUN interface can be made in a new network namespace: {done.stderr}")


KINDS = {"uint8": "b", "int32": "i", "float32": "f", "complex64": "c"}


def feed(array, tags=()):
    array = np.frombuffer(array, np.uint8) if isinstance(array, bytes) else array
    make = getattr(blocks, f"vector_source_{KINDS[array.dtype.name]}")
    return make(array.ravel().tolist(), False, 1, list(tags))


def collect(top, port, kind):
    sink = getattr(blocks, f"vector_sink_{kind}")()
    top.connect(port, sink)
    return sink


def finish(top):
    """Waits for the end, and fails where the flowgraph would hang."""
    watchdog = threading.Timer(PATIENCE, top.stop)
    watchdog.start()
    top.wait()
    in_time = not watchdog.finished.is_set()
    watchdog.cancel()
    assert in_time


def run(top, *limit):
    top.start(*limit)
    finish(top)


def through(block, inputs, kind):
    top = gr.top_block()
    for port, array in enumerate(inputs):
        top.connect(feed(array), (block, port))
    sink = collect(top, block, kind)
    run(top)
    return sink
