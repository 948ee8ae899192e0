# SPDX-License-Identifier: GPL-3.0-or-later
"""A served air, and programs that drive its virtual USRPs through the real gr-uhd.

Each program gets a network namespace of its own, with nothing but loopback.
"""

import contextlib
import functools
import json
import os
import pathlib
import queue
import signal
import subprocess
import sys
import tempfile
import textwrap
import threading

import pytest
from gnuradio import gr, ldpcl

from support import PATIENCE, random_bytes, until

ALONE = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
BASES = {"b210": "free-running", "x310": "rfnoc"}
TX_GAINS = {"source": 30, "relay": 20, "destination": 30}

PRELUDE = """
import json, time
import numpy as np, pmt
from gnuradio import blocks, gr, ldpcl, uhd

PLAN = ldpcl.radio_plan(ldpcl.codebook.preset("dprime-1000"))

def usrp(end, radio="source", more=""):
    args = ldpcl.usrp_args(PLAN, f"type=ldpcl,radio={radio},{more}")
    return getattr(uhd, f"usrp_{end}")(args, uhd.stream_args("fc32", channels=[0]))

def refusal(call, *arguments):
    try:
        call(*arguments)
    except (ValueError, RuntimeError, TimeoutError) as error:
        return str(error)
"""

both_devices = pytest.mark.parametrize("device", BASES)
with_soapy = pytest.mark.skipif(
    not any(path for folder in ("lib*", "lib/*") for path in pathlib.Path(gr.prefix()).glob(
        f"{folder}/SoapySDR/modules*/libuhdSupport.so")), reason="SoapyUHD is not installed")


@functools.cache
def obstacle():
    if not os.path.exists(ldpcl.ldpcl_python._uhd_module_path()):
        return "the UHD module was not built"
    done = subprocess.run([*ALONE, "true"], capture_output=True, text=True)
    return f"no network namespace can be made: {done.stderr}" if done.returncode else ""


def address(radio):
    return f"type=ldpcl,radio={radio}"


class Lab:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        # A socket's path must be short.
        self.env = os.environ | {
            "XDG_RUNTIME_DIR": stack.enter_context(tempfile.TemporaryDirectory()),
            "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin", "HOME": str(folder),
            "UHD_LOG_CONSOLE_LEVEL": "warning", "GR_CONF_LOG_LOG_FILE": "stderr"}
        self.env.pop("LDPCL_AIR", None)

    def start(self, *words):
        process = self.stack.enter_context(subprocess.Popen(
            [*ALONE, *map(str, words)], cwd=self.folder, env=self.env, text=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.stack.callback(process.kill)
        return process

    def serve(self, device="b210", *options, **scenario):
        setting = {"format": 3, "base": BASES[device]} | scenario
        (self.folder / "air.yaml").write_text(json.dumps(setting))
        self.server = self.start("ldpcl", "radio", "air", "--scenario", "air.yaml", *options)
        news = self.news = queue.Queue()
        reader = threading.Thread(target=lambda lines: [*map(news.put, lines), news.put(None)],
                                  args=[self.server.stderr], daemon=True)
        reader.start()
        self.stack.callback(reader.join)  # after the kill, and before its pipe is closed
        self.stack.callback(self.server.kill)
        return self.expect("the air is served")

    def expect(self, *words):
        """The server's next line that has all these."""
        while line := self.news.get(timeout=PATIENCE):
            if all(word in line for word in words):
                return line
        pytest.fail(f"the server ended before it said {words}")

    def joined(self, process, state="has joined"):
        self.expect(f"(process {process.pid}) {state}")
        return process

    def command(self, radio, line):
        """An `ldpcl radio` command at the lab guide's gains. Later options win."""
        name, *words = line.split()
        return self.start("ldpcl", "radio", name, "--args", address(radio), "--freq", "915e6",
                          "--rx-gain", 30, "--tx-gain", TX_GAINS[radio], "--json", *words)

    def node(self, radio, line):
        """The same, once it listens or sends."""
        return self.joined(self.command(radio, line), "streams")

    def ask(self, program):
        """Runs Python that may call usrp(), and gives what it leaves in `answer`."""
        text = f"{PRELUDE}\n{textwrap.dedent(program)}\nprint(json.dumps(answer))"
        return report(self.start(sys.executable, "-c", text))

    def fill(self, name, size, seed=0):
        (self.folder / name).write_bytes(random_bytes(size, seed))

    def read(self, name):
        return (self.folder / name).read_bytes()

    def await_size(self, name, size):
        path = self.folder / name
        until(lambda: path.exists() and path.stat().st_size >= size)

    def cross(self, size, options="", ends="", status=0):
        """Sends the file "in" to "out", and gives each node's report."""
        self.fill("in", size)
        destination = self.node("destination", f"destination out {options} {ends}")
        relay = self.node("relay", f"relay {options}")
        source = self.node("source", f"source in {options} {ends}")
        reports = {"source": report(source, status), "destination": report(destination, status)}
        if "--adaptive" in options:
            relay.send_signal(signal.SIGINT)
        return reports | {"relay": report(relay, status)}


@contextlib.contextmanager
def opened(folder):
    if obstacle():
        pytest.skip(obstacle())
    with contextlib.ExitStack() as stack:
        yield Lab(folder, stack)


def output(process, status=0):
    """What it printed, and what it warned of. A status of None allows any."""
    said, warned = process.communicate(timeout=PATIENCE)
    assert status in (None, process.returncode), said + warned
    return said, warned


def report(process, status=0):
    return json.loads(output(process, status)[0])
