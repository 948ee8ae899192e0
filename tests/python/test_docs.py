# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the README's and the tutorial's commands, and holds the references to the product."""

import argparse
import re
import shlex
import subprocess
import sys

import pytest
import yaml
from gnuradio import ldpcl
from gnuradio.ldpcl._cli import join_negative_values, make_parser

from support import PATIENCE, PRESETS, ROOT, command, need_tunnels

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / name).read_text()


def listings(name):
    return re.findall(r"^```(\w+)\n(.*?)^```", page(name), re.M | re.S)


def test_the_readmes_commands():
    (_, script), = listings("README.md")
    demo, test = script.splitlines()
    assert test.startswith("scripts/test ")  # which is what runs this
    done = subprocess.run(["bash", "-c", demo], cwd=ROOT, check=True, capture_output=True)
    assert b"the copy equals the original" in done.stdout


def test_the_tutorials_commands(tmp_path):
    runners = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}
    printed = b"".join(
        subprocess.run([*runners[kind], text], cwd=tmp_path, check=True, timeout=PATIENCE,
                       stdout=subprocess.PIPE).stdout
        for kind, text in listings("docs/tutorial.md")
        if kind != "text" and "ping" not in text.split())
    assert b"some was lost" in printed and (tmp_path / "midway.pdf").stat().st_size > 1000
    assert (tmp_path / "copy.txt").read_bytes() == (tmp_path / "letter.txt").read_bytes()


def test_the_tutorials_ping(tmp_path):
    need_tunnels()
    done = subprocess.run(["bash", "-ec", listings("docs/tutorial.md")[-1][1]], cwd=tmp_path,
                          capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0 and "64 bytes from 10.44.0.2" in done.stdout, done.stderr


def test_the_sample_scenario_loads(tmp_path):
    (tmp_path / "air.yaml").write_text(dict(listings("docs/air.md"))["yaml"])
    assert ldpcl.air(tmp_path / "air.yaml").time_now("relay") >= 0


def parsers_under(parser):
    groups = [one for one in parser._actions if isinstance(one, argparse._SubParsersAction)]
    return [leaf for group in groups for child in group.choices.values()
            for leaf in parsers_under(child)] or [parser]


@pytest.mark.parametrize("parser", parsers_under(make_parser()), ids=lambda one: one.prog)
def test_each_command_has_an_example_and_documented_options(parser):
    shown = command(*parser.prog.split()[1:], "--help").stdout
    assert f"example: {parser.prog}" in shown and "--json" in shown
    documented = re.findall(r"--[\w-]+", page("docs/commands.md"))
    assert {one.option_strings[-1] for one in parser._actions
            if one.option_strings} <= set(documented)


def test_every_block_preset_and_public_name_is_in_the_reference():
    labels = [yaml.safe_load(path.read_text())["label"] for path in ROOT.glob("grc/*.yml")]
    names = {name for name in dir(ldpcl) if name[0] != "_"} - {"ldpcl_python"}
    assert [one for one in [*labels, *PRESETS, *names] if one not in page("docs/blocks.md")] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text()):
        found = path.parent / target if target else path
        assert found.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", found.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def commands_in(path):
    """Those of its listings, and those in its text that have an option with a number. The page
    of results has none but whole ones."""
    text, code = path.read_text(), "".join(one for _, one in listings(path)).replace("\\\n", "")
    listed = re.findall(r"^(?:\w+[$#] +)?(ldpcl (?!doctor)[^|&\n]+)", code, re.M)
    options = "" if path.name == "results.md" else r" --[\w-]+ \d[^`]*"
    return listed + re.findall(rf"`(ldpcl [^`]+{options}|bench/run [a-z][^`]*)`", text)


@pytest.mark.parametrize("line", [line for path in PAGES for line in commands_in(path)])
def test_the_commands_are_whole(line):
    program, *words = shlex.split(line)
    if program == "ldpcl":
        assert callable(make_parser().parse_args(join_negative_values(words)).run)
    else:
        source = (ROOT / "bench" / f"{words[0]}.py").read_text()
        assert "__main__" in source and all(f"def {part}(" in source for part in words[1:])


def test_the_first_page_and_the_readme_lead_to_every_page():
    names = {path.name for path in ROOT.glob("docs/*.md")} - {"index.md"}
    assert set(re.findall(r"^- \[.*?\]\((.*?)\)", page("docs/index.md"), re.M)) == names
    assert {name for name in names if f"(docs/{name})" not in page("README.md")} == {
        "python.md", "cpp.md", "ldpcl.sigmf-ext.md"}
