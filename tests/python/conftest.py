# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import subprocess

import pytest
from gnuradio.ldpcl._cli import main
from hypothesis import HealthCheck, settings

from lab import opened
from support import ROOT, random_bytes

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20,
                          database=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# Files that take long, mostly by starting many programs or running emulated radios.
SLOW = """advice bicm docs examples exchange fading files front_ends harq install lab_day life_cycle
    link lost_blocks notebook outputs pickling plan_change points radio rooms send shaped_split
    sweep tunnel usrp usrp_examples virtual_usrp""".split()


def pytest_itemcollected(item):
    if item.path.stem.removeprefix("test_") in SLOW:
        item.add_marker("slow")


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """A folder with every example as a program."""
    folder = tmp_path_factory.mktemp("examples")
    settings = os.environ | {"HOME": str(folder), "GRC_BLOCKS_PATH": str(ROOT / "grc")}
    subprocess.run(["grcc", "-o", folder, *ROOT.glob("examples/*.grc")], env=settings, check=True)
    return folder


@pytest.fixture
def lab(tmp_path):
    with opened(tmp_path) as made:
        yield made


@pytest.fixture
def radio(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        main(["radio", *map(str, words), "--json"])
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def emulate(radio, tmp_path):
    """Checks that whatever is not reported lost is right."""
    def run(*words, size=100_000, **scenario):
        expected = bytearray(random_bytes(size))
        (tmp_path / "in").write_bytes(expected)
        (tmp_path / "air").write_text(json.dumps({"format": 2, "base": "free-running"} | scenario))
        report = radio("emulate", "in", "out", "--scenario", "air", *words)
        for first, end in report["lost_ranges"]:
            expected[first:end] = b"" if "--adaptive" in words else bytes(end - first)
        assert (tmp_path / "out").read_bytes() == expected
        return report

    return run
