# SPDX-License-Identifier: GPL-3.0-or-later
"""Faults in the C++ sources that neither compiler nor linker reports."""

import collections
import re

from support import ROOT

PRIVATE = re.compile(r"^namespace \{\n.*?^\} // namespace\n", re.M | re.S)
TYPE = re.compile(r"^(?:class|struct) (?:LDPCL_API )?([\w:]+)(?: final)?(?: :|\s\{)", re.M)


# What each folder of lib may include, besides itself and base.
BELOW = {"base": "", "code": "", "lattice": "code", "frame": "code lattice",
         "scheme": "code lattice", "phy": "code", "mac": "",
         "node": "code lattice scheme phy mac", "sim": "code lattice scheme phy mac node",
         "air": "code phy sim", "server": "phy sim air", "device": "phy air server",
         "blocks": "code lattice frame scheme phy mac node sim air"}


def includes(path):
    """All of the project's headers that it reaches."""
    found, unread = set(), [path]
    while unread:
        for name in re.findall(r'^#include ["<](.+\.h)[">]', unread.pop().read_text(), re.M):
            for header in (ROOT / "lib" / name, ROOT / "include" / name):
                if header.exists() and header not in found:
                    found.add(header)
                    unread.append(header)
    return found


def reached_from(folder):
    return set().union(*map(includes, (ROOT / "lib" / folder).glob("*.[ch]*")))


def test_no_include_runs_against_the_layers():
    assert {path.name for path in (ROOT / "lib").iterdir() if path.is_dir()} == set(BELOW)
    for folder, below in BELOW.items():
        reached = {path.parent.name for path in reached_from(folder)}
        assert reached - {"ldpcl", "base", folder} <= set(below.split()), folder


def test_the_phy_knows_no_codebook_and_the_mac_no_samples():
    names = {folder: {path.name for path in reached_from(folder)} for folder in ("phy", "mac")}
    assert "split.h" in names["mac"] and "complex.h" in names["phy"]
    assert not names["phy"] & {"codebook.h", "split.h", "signal_set.h"}
    assert "complex.h" not in names["mac"]


def test_no_two_classes_share_a_name():
    """The linker would keep the inline members of one, and use them for both."""
    files = collections.defaultdict(list)
    for folder in ("include", "lib", "tests/cpp", "bench"):
        for path in (ROOT / folder).rglob("*"):
            if path.suffix in (".h", ".cc"):
                for name in TYPE.findall(PRIVATE.sub("", path.read_text())):
                    files[name].append(path.name)
    assert files["codebook"] == ["codebook.h"]
    assert {name: found for name, found in files.items() if len(found) > 1} == {}
