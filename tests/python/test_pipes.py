# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands on standard input and output, and on pipes that fall idle."""

import contextlib
import json
import os
import select
import signal
import subprocess

import pytest
from gnuradio import ldpcl
from gnuradio.ldpcl._cli import running
from gnuradio.ldpcl._files import FileEnd

import frame_model
from framing import deframed
from support import PATIENCE, ROOT, preset, random_bytes, refusal

DATA = random_bytes(5000)
movers = pytest.mark.parametrize("words", ["send --delay 7", "radio emulate"])


def piped(words, folder, status=0, **settings):
    done = subprocess.run(["ldpcl", *words.split()], cwd=folder, timeout=PATIENCE, input=DATA,
                          **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings)
    assert done.returncode == status, done.stderr
    return done


@contextlib.contextmanager
def live(words):
    with subprocess.Popen(["ldpcl", *words.split(), "-", "-"], bufsize=0, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            yield child
        finally:
            child.kill()


def echoes(child, data):
    child.stdin.write(data)
    got = b""
    while len(got) < len(data) and select.select([child.stdout], [], [], 60)[0]:
        got += (part := child.stdout.read(len(data)))
        assert part
    return got == data


@movers
def test_a_dash_is_standard_input_and_output(tmp_path, words):
    done = piped(f"{words} - - --json", tmp_path)
    assert done.stdout == DATA and json.loads(done.stderr)["ok"] and not os.listdir(tmp_path)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "out"])
def test_standard_output_is_known_under_any_name_and_may_append(tmp_path, name):
    (tmp_path / "out").write_bytes(b"before")
    with open(tmp_path / "out", "ab") as out:
        assert b"intact" in piped(f"send - {name}", tmp_path, stdout=out).stderr
    assert (tmp_path / "out").read_bytes() == b"before" + DATA


def test_the_other_commands_take_a_dash(tmp_path):
    (tmp_path / "b").write_bytes(b"short")
    assert piped("exchange - b - b-at-1", tmp_path).stdout == DATA
    assert (tmp_path / "b-at-1").read_bytes() == b"short"
    (tmp_path / "code").write_bytes(piped("code make --n 100 --k 50 --out -", tmp_path).stdout)
    assert ldpcl.code.load(tmp_path / "code").n == 100
    done = piped("radio destination - --replay recording-1", ROOT / "tests/stored")
    assert done.stdout.startswith(b"Line 0") and done.stdout.endswith(b"recording.\n")


@pytest.mark.parametrize("words", ["send missing -", "send - - --gap-db x"])
def test_errors_stay_off_the_data(tmp_path, words):
    done = piped(f"{words} --json", tmp_path, 2)
    assert done.stdout == b"" and json.loads(done.stderr)["error"]


@pytest.mark.parametrize("words, cause", [
    ("exchange - - a b", "two inputs"), ("exchange /bin/sh /bin/sh - /dev/stdout", "two outputs"),
    ("sim link --gap-db 3 --out -", "must be a file"), ("send - - --idle-time -1", "--idle-time")])
def test_misuse_is_named(tmp_path, words, cause):
    assert cause in refusal(*words.split(), cwd=tmp_path, input="")


def test_a_redirected_input_is_not_overwritten(tmp_path):
    (tmp_path / "in").write_bytes(DATA)
    with open(tmp_path / "in") as file:
        assert "refusing" in refusal("send", "-", tmp_path / "in", stdin=file)


@movers
def test_bytes_come_out_while_the_pipe_is_idle(words):
    with live(words) as child:
        assert all(echoes(child, DATA[:size]) for size in (1, 353, 354, 5000))
        assert child.communicate(timeout=PATIENCE)[0] == b"" and child.returncode == 0


@movers
def test_ctrl_c_ends_an_idle_pipe(words):
    with live(words) as child:
        assert echoes(child, b"x")
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == 130


def test_the_report_names_a_late_join(tmp_path):
    book = preset("cube-1000")
    _, deframer = deframed(book, [frame_model.frame_2(book, 1, 10**9, b"", True)])
    facts = running.account(deframer, FileEnd(str(tmp_path / "out"), "wb"))
    assert not facts["ok"] and "joined late: 1000000000 bytes" in running.outcome_of(facts)
