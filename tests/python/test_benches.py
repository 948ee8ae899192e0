# SPDX-License-Identifier: GPL-3.0-or-later
"""The benchmarks are too long to run here, and mypy does not see into the module for them."""

import ast
import importlib
import inspect

import pytest

from support import ROOT


def function_in(module, call):
    """What a call such as f() or some_module.f() names, or None. It must exist."""
    if isinstance(call.func, ast.Name):
        return vars(module).get(call.func.id)
    owner = vars(module).get(getattr(getattr(call.func, "value", None), "id", None))
    return getattr(owner, call.func.attr) if inspect.ismodule(owner) else None


@pytest.mark.parametrize("path", sorted(ROOT.glob("bench/*.py")), ids=lambda path: path.stem)
def test_what_it_calls_is_there_and_takes_those_arguments(path, monkeypatch):
    monkeypatch.syspath_prepend(path.parent)
    module, tree = importlib.import_module(path.stem), ast.parse(path.read_text())
    rebound = {node.arg if isinstance(node, ast.arg) else node.id for node in ast.walk(tree)
               if isinstance(node, ast.arg) or isinstance(getattr(node, "ctx", None), ast.Store)
               and isinstance(node, ast.Name)}
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if ast.unparse(call.func).split(".")[0] in rebound:
            continue
        called = function_in(module, call)
        is_ours = getattr(called, "__module__", None) and "ldpcl._" in called.__module__
        if is_ours and "*" not in ast.unparse(call):
            inspect.signature(called).bind(*call.args, **{one.arg: one for one in call.keywords})
