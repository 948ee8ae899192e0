# SPDX-License-Identifier: GPL-3.0-or-later
"""An installation in a private prefix, and ldpcl doctor on broken ones."""

import json
import os
import pathlib
import re
import shutil
import subprocess
import sys

import pytest

from support import PATIENCE, ROOT

BUILD = pathlib.Path(shutil.which("ldpcl")).parents[1]
BARE = {"PATH": f"{os.path.dirname(sys.executable)}:/usr/bin:/bin"}


def shell(script, folder, status=0):
    done = subprocess.run(["bash", "-ec", script], cwd=folder, env=BARE | {"HOME": str(folder)},
                          capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def exports(tmp_path):
    """Installs, and returns the lines that the install asks the user to run."""
    manifest = BUILD / "install_manifest.txt"  # a real installation's must survive
    kept = manifest.read_bytes() if manifest.exists() else None
    printed = shell(f"cmake --install '{BUILD}' --prefix \"$PWD/my prefix\"", tmp_path)
    yield "".join(re.findall(r"export .*\n", printed))
    manifest.write_bytes(kept) if kept else manifest.unlink()


def test_it_works_from_the_prefix_and_uninstalls(exports, tmp_path):
    output = shell(exports + f"""
        ldpcl send /bin/sh copy && cmp /bin/sh copy
        ldpcl doctor
        grcc -o . my*/share/gnuradio/examples/ldpcl/emulated_radios.grc
        {sys.executable} emulated_radios.py && test -s received.txt
        ldd my*/lib/python*/*/gnuradio/ldpcl/*.so
        cmake -S '{ROOT}/examples/cpp' -B cpp -Wno-dev && cmake --build cpp && cpp/round_trip
        cmake -P '{BUILD}/uninstall.cmake'""", tmp_path)
    assert "0 of 100 blocks" in output and str(BUILD) not in output
    left = [path for path in (tmp_path / "my prefix").rglob("*")]
    assert not any(path.is_file() or "ldpcl" in path.name or "gnuradio" in path.name
                   for path in left)


def problems(script, folder):
    report = json.loads(shell(f"{script}\nmy*/bin/ldpcl doctor --json", folder, 1))
    return " ".join(f"{check['name']}: {check['found']} {check['fix']}"
                    for check in report["checks"] if check["status"] != "ok")


def test_the_doctor_names_the_variables_to_set(exports, tmp_path):
    found = problems("", tmp_path)
    assert "export PYTHONPATH" in found and "export GRC_BLOCKS_PATH" in found


def test_the_doctor_works_when_the_import_fails(exports, tmp_path):
    binding, = tmp_path.glob("my*/lib/python*/*/gnuradio/ldpcl/*.so")
    original = binding.read_bytes()
    binding.write_bytes(re.sub(rb"(__pybind11_internals_v)\d", rb"\g<1>0", original))
    assert "pybind11: a mismatch" in problems(exports, tmp_path)
    assert "ldpcl doctor" in shell(exports + "ldpcl presets", tmp_path, 2)

    binding.write_bytes(original)
    shell("find my* -name 'libgnuradio*' -delete", tmp_path)
    assert "LD_LIBRARY_PATH" in problems(exports, tmp_path)

    binding.rename(binding.with_name("ldpcl_python.cpython-27.so"))
    (tmp_path / "python3").write_text(f'#!/bin/sh\nexec {sys.executable} -I -S "$@"\n')
    os.chmod(tmp_path / "python3", 0o755)
    found = problems(exports + "PATH=$PWD:$PATH", tmp_path)
    assert "for another Python" in found and "is the wrong Python" in found
