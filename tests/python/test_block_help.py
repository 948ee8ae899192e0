# SPDX-License-Identifier: GPL-3.0-or-later
"""What GRC shows as each block's documentation."""

import re

import pytest
import yaml

from support import ROOT


@pytest.mark.parametrize("path", sorted(ROOT.glob("grc/*.yml")), ids=lambda path: path.name)
def test_it_gives_the_ports_the_units_and_the_place(path):
    block = yaml.safe_load(path.read_text())
    text = block["documentation"]
    explained = {name.removesuffix(" (in)").removesuffix(" (out)")
                 for names in re.findall(r"^- (.*?):", text, re.M) for name in names.split(", ")}
    assert {port.get("label", port.get("id"))
            for port in block.get("inputs", []) + block.get("outputs", [])} <= explained
    assert "\nUnits: " in text
    for example in re.findall(r"\w+\.grc", text.split("\nPlace: ")[1]):
        assert f"id: {block['id']}\n" in (ROOT / "examples" / example).read_text()
