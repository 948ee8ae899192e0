# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl send, as a user runs it."""

import os
import subprocess

import pytest
from gnuradio import ldpcl

from support import PRESETS, command, facts, preset, random_bytes, refusal

FRAME = ldpcl.framer(preset("cube-1000")).capacity()


@pytest.fixture
def paths(tmp_path):
    (tmp_path / "in").write_bytes(random_bytes(60_000))
    return tmp_path / "in", tmp_path / "out"


@pytest.mark.parametrize("data", [b"", b"x", random_bytes(FRAME), random_bytes(FRAME + 1),
                                  bytes(200 * FRAME)], ids=len)
def test_edge_sizes_arrive_unchanged(paths, data):
    paths[0].write_bytes(data)
    report = facts("send", *paths, "--preset", "cube-1000")
    assert paths[1].read_bytes() == data
    assert report["ok"] and report["blocks"] == max(-(-len(data) // FRAME), 1)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_works_at_its_default_power(paths, name):
    assert "arrived intact" in command("send", *paths, "--preset", name).stdout
    assert paths[1].read_bytes() == paths[0].read_bytes()


@pytest.mark.parametrize("gap_db", [2.6, -5])
def test_losses_are_named_and_the_rest_stays_in_place(paths, gap_db):
    report = facts("send", *paths, "--preset", "cube-1000", "--gap-db", gap_db, status=1)
    expected = bytearray(paths[0].read_bytes())
    for first, end in report["lost_ranges"]:
        expected[first:end] = bytes(end - first)
    assert paths[1].read_bytes() == expected
    assert report["lost_bytes"] > 0 and (report["lost_bytes"] < len(expected)) == (gap_db > 0)


def test_a_lost_empty_file_is_a_loss(paths):
    paths[0].write_bytes(b"")
    assert "LOST" in command("send", *paths, "--gap-db", -5, status=1).stdout


def test_memory_is_flat_in_file_size(paths):
    def peak_megabytes(size):
        paths[0].write_bytes(random_bytes(size))
        done = subprocess.run(["time", "-f", "%M", "ldpcl", "send", *paths], check=True,
                              capture_output=True)
        assert paths[1].read_bytes() == paths[0].read_bytes()
        return int(done.stderr) / 1024

    assert peak_megabytes(40_000_000) < min(peak_megabytes(10_000_000) + 15, 300)


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_the_input_is_never_overwritten(paths, link):
    if link:
        link(*paths)
    assert "refusing" in refusal("send", paths[0], paths[1 if link else 0])
    assert paths[0].read_bytes() == random_bytes(60_000)


@pytest.mark.parametrize("words, cause", [
    (["--preset", "nope"], "no preset 'nope'"), (["--gap-db", "nan"], "--gap-db"),
    (["--split", "coset:9"], "does not divide"), (["--h-sr", "0"], "h_sr"),
    (["--preset", "cube-1000", "--split", "coset:5"], "does not divide"),
    (["--split", "coset:8"], "is not below L"),
    (["--shaping", "nested"], "needs --code"), (["--relay-share", "1"], "share")])
def test_bad_settings_leave_the_output_alone(paths, words, cause):
    assert cause in refusal("send", *paths, *words)
    assert not paths[1].exists()


def test_file_errors_name_the_file(paths):
    assert "/dev/full: No space" in refusal("send", paths[0], "/dev/full")
    assert f"{paths[1]}: No such file" in refusal("send", paths[1], paths[0])
    assert "Is a directory" in refusal("send", paths[0].parent, paths[1])
