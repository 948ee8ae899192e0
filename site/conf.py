# SPDX-License-Identifier: GPL-3.0-or-later
"""Sphinx's settings for the manual in docs/. scripts/site runs it."""

import os
import re
from typing import Any

from gnuradio import ldpcl

project = "gr-ldpcl"
copyright = "The gr-ldpcl project, GPL-3.0-or-later"
release = ldpcl.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "breathe"]
html_theme = "furo"
html_title = f"{project} {release}"
smartquotes = False  # it would turn --flags into dashes
myst_heading_anchors = 4

breathe_projects = {project: os.environ["LDPCL_DOXYGEN_XML"]}
breathe_default_project = project
autoclass_content = "both"  # the bindings give their arguments in __init__
autodoc_default_options = {"members": True, "imported-members": True, "undoc-members": True}


def add_navigation(app: Any, page: str, source: list[str]) -> None:
    """The sidebar follows the first page's lists, which are plain Markdown for other readers."""
    if page == "index":
        for section in source[0].split("\n## ")[1:]:
            links = re.findall(r"^- \[(.*?)\]\((.*?)\.md\)", section, re.M)
            source[0] += "\n".join(["", "```{toctree}", ":hidden:",
                                    f":caption: {section.splitlines()[0]}",
                                    *(f"{title} <{name}>" for title, name in links), "```", ""])


def keep_as_typed(app: Any, kind: str, name: str, thing: Any, options: Any,
                  lines: list[str]) -> None:
    """Docstrings are plain text, as help() shows them, and no reStructuredText."""
    lines[:] = ["| " + re.sub(r"([*`|_\\])", r"\\\1", line) if line else "" for line in lines]


def setup(app: Any) -> None:
    app.connect("source-read", add_navigation)
    app.connect("autodoc-process-docstring", keep_as_typed)
