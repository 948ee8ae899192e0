# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the example notebook in a kernel, as Jupyter would."""

import json
import sys

import nbclient
import nbformat

from support import PATIENCE, ROOT


def test_the_notebook_goes_from_a_matrix_to_a_figure(tmp_path, monkeypatch):
    kernel = tmp_path / "kernels/python3"  # the one that is installed may lack GNU Radio
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3", "language": "python"}))
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "examples/own_code.ipynb", as_version=4)
    nbformat.validate(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell("""
assert {"Lattice code", "BICM, 8-PAM", "Normal approximation"} == set(
    left.get_legend_handles_labels()[1])
first, second = ([point["fer"] for point in one["points"]] for one in relayed.values())
assert first[0] > 0.3 and first[-1] < 0.05 and second[-2] < first[0] / 5"""))
    nbclient.NotebookClient(notebook, timeout=PATIENCE,
                            resources={"metadata": {"path": str(tmp_path)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert any("block/s" in output.get("text", "") for output in outputs)
    assert (tmp_path / "own_code.pdf").stat().st_size > 5000
