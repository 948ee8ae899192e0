# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles the example flowgraphs, and runs those that need no radio."""

import os
import pathlib
import subprocess
import sys

import pytest

from support import ROOT, random_bytes

LIVE = """
import time
from PyQt5 import Qt
from one_way_live import one_way_live
app, top = Qt.QApplication([]), one_way_live()

def errors_in(blocks):
    top.error_meter.reset()
    while top.error_meter.counts().blocks < blocks:
        app.processEvents()
        time.sleep(0.01)
    return top.error_meter.fer()

top.start()
top.set_gap_db(12)
strong = min(errors_in(200) for _ in range(5))
top.set_gap_db(0)
weak = max(errors_in(200) for _ in range(5))
top.stop()
top.wait()
assert strong == 0 and weak > 0.5, (strong, weak)
"""


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    settings = os.environ | {"HOME": str(folder), "GRC_BLOCKS_PATH": str(ROOT / "grc")}
    subprocess.run(["grcc", "-o", folder, *ROOT.glob("examples/*.grc")], env=settings, check=True)
    return folder


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.grc")), ids=lambda p: p.stem)
def test_compiles(compiled, example):
    assert "ldpcl." in (compiled / f"{example.stem}.py").read_text()


@pytest.mark.parametrize("name", sorted(
    path.stem for path in ROOT.glob("examples/*.grc")
    if "in_file" in path.read_text() and "uhd_" not in path.read_text()))
def test_carries_a_file(compiled, tmp_path, name):
    program = [sys.executable, compiled / f"{name}.py"]
    subprocess.run(program, cwd=tmp_path, check=True, timeout=120)
    default = pathlib.Path("/usr/share/common-licenses/GPL-3")
    assert (tmp_path / "received.txt").read_bytes() == default.read_bytes()

    (tmp_path / "in").write_bytes(random_bytes(3000))
    subprocess.run([*program, "--in-file", "in", "--out-file", "out"], cwd=tmp_path, check=True,
                   timeout=120)
    assert (tmp_path / "out").read_bytes() == random_bytes(3000)


def test_the_live_example_follows_its_slider(compiled):
    subprocess.run(["xvfb-run", "-a", sys.executable, "-c", LIVE], cwd=compiled, check=True,
                   timeout=120, env=os.environ | {"HOME": str(compiled)})


def test_the_usrp_examples_carry_a_file_between_stand_ins(compiled):
    (compiled / "in").write_bytes(random_bytes(50_000))
    subprocess.run([sys.executable, ROOT / "tests/python/fake_uhd.py", "examples", "in", "out"],
                   cwd=compiled, check=True, timeout=120, env=os.environ | {
                       "PYTHONPATH": f"{compiled}:{os.environ.get('PYTHONPATH', '')}"})
    assert (compiled / "out").read_bytes() == random_bytes(50_000)
