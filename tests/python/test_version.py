# SPDX-License-Identifier: GPL-3.0-or-later
"""One version number: that of CMake's project, which the Debian package takes too."""

import re

import pytest
import yaml
from gnuradio import ldpcl

from support import ROOT, command

VERSION = re.search(r"project\(gr-ldpcl VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]


def test_the_command_and_the_module_give_it():
    assert command("--version").stdout == f"{VERSION}\n" and ldpcl.__version__ == VERSION


@pytest.mark.parametrize("name", ["CITATION.cff", "MANIFEST.yml", "packaging/conda/recipe.yaml"])
def test_the_metadata_follow_it(name):
    given = yaml.safe_load((ROOT / name).read_text())
    assert given.get("package", given)["version"] == VERSION
