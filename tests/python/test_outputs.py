# SPDX-License-Identifier: GPL-3.0-or-later
"""A refusal harms no output, and a failing output, stream or start gives one clear error."""

import subprocess

import pytest

from support import PATIENCE, command, random_bytes, refusal

OLD = b"precious" * 1000


def shell(line, folder):
    (folder / "in").write_bytes(b"hello")
    done = subprocess.run(["bash", "-c", line], cwd=folder, capture_output=True, text=True,
                          timeout=PATIENCE, stdin=subprocess.DEVNULL)
    assert "Traceback" not in done.stderr and done.stderr.count("\n") <= 1, done.stderr
    return done


@pytest.mark.parametrize("words", [
    "radio emulate in out --adaptive --loop-delay 99999", "radio emulate in new --record no/x",
    "radio emulate in out --adaptive --record no/x", "radio emulate in no/x --record air",
    "radio exchange in in out no/x", "radio exchange in in out new --loop-delay 99999",
    "exchange in in out no/x", "radio destination out --replay in.cs8 --rate 2e6 --record no/x",
    "code make --n 200 --k 100 --out out --upper-checks 10 --upper-out no/x",
    "code make --n 200 --k 100 --out out --upper-checks 10 --upper-out new.qc"])
def test_a_refused_command_leaves_the_folder_as_it_was(tmp_path, words):
    names = {"in", "in.cs8", "out", "air-relay.sigmf-data", "air-relay.sigmf-meta"}
    for name in names:
        (tmp_path / name).write_bytes(OLD)
    refusal(*words.split(), cwd=tmp_path)
    left = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert left == dict.fromkeys(names, OLD)


@pytest.mark.parametrize("data", [b"", random_bytes(100)], ids=["empty", "short"])
@pytest.mark.parametrize("words", ["send", "radio emulate", "radio emulate --adaptive"])
def test_a_longer_old_output_is_replaced_whole(tmp_path, words, data):
    (tmp_path / "in").write_bytes(data)
    (tmp_path / "out").write_bytes(OLD)
    for name in ("out", "new"):
        command(*words.split(), "in", name, cwd=tmp_path)
        assert (tmp_path / name).read_bytes() == data


@pytest.mark.parametrize("words", ["send", "radio emulate", "radio emulate --adaptive"])
def test_an_endless_transfer_ends_with_its_output(tmp_path, words):
    done = shell(f"ldpcl {words} /dev/zero /dev/full", tmp_path)
    assert done.returncode == 2 and "/dev/full: No space" in done.stderr
    assert shell(f"set -o pipefail; ldpcl {words} /dev/zero - | head -c 1",
                 tmp_path).returncode == 141


@pytest.mark.parametrize("words, status, cause", [
    ("in out >&-", 0, ""), ("in out <&- >&- 2>&-", 0, ""), ("in - >&-", 2, "output is closed"),
    ("- out <&-", 2, "input is closed"), ("in out --json >/dev/full", 2, "output: No space"),
    ("none out --json >/dev/full", 2, "none: No such file")])
def test_standard_streams_that_are_closed_or_full(tmp_path, words, status, cause):
    done = shell(f"ldpcl send {words}", tmp_path)
    assert done.returncode == status and cause in done.stderr
    assert status or (tmp_path / "out").read_bytes() == b"hello"


@pytest.mark.parametrize("words", ["send", "radio emulate"])
def test_too_little_room_for_threads_is_one_error(tmp_path, words):
    (tmp_path / "out").write_bytes(OLD)
    done = shell(f"ulimit -s 1000000 -v 4000000; ldpcl {words} in out", tmp_path)
    assert done.returncode == 2 and "not enough memory" in done.stderr
    assert (tmp_path / "out").read_bytes() == OLD
