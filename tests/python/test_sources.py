# SPDX-License-Identifier: GPL-3.0-or-later
"""Faults in the C++ sources that neither compiler nor linker reports."""

import collections
import re

from support import ROOT

PRIVATE = re.compile(r"^namespace \{\n.*?^\} // namespace\n", re.M | re.S)
TYPE = re.compile(r"^(?:class|struct) (?:LDPCL_API )?([\w:]+)(?: final)?(?: :|\s\{)", re.M)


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
