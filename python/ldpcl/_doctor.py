# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl doctor: finds why the module does not import, or GRC does not show its blocks.

The command runs this file by its path. It uses only the standard library and imports the
module in other processes, so it works when that import fails. It looks for no radios.
"""

import argparse
import json
import os
import pathlib
import re
import shutil
import subprocess
import sys
from typing import Any, Iterator, NamedTuple, NoReturn, Optional, Sequence

PACKAGES = ("numpy", "yaml", "tqdm", "scipy", "matplotlib")
REBUILD = "rebuild gr-ldpcl in an empty build folder"
# A GRC with no global_blocks_path looks under GNU Radio's prefix, and beside /usr in /usr/local.
BLOCK_PATHS = """
from gnuradio import gr
local, shared = (gr.prefs().get_string("grc", f"{kind}_blocks_path", "")
                 for kind in ("local", "global"))
prefixes = [gr.prefix()] + ["/usr/local"] * (gr.prefix() == "/usr")
print(local, shared or ":".join(f"{one}/share/gnuradio/grc/blocks" for one in prefixes), sep=":")
"""


class Installation(NamedTuple):
    python: str  # that it was built for
    packages: str  # the folder that holds gnuradio/ldpcl
    blocks: str


class Check(NamedTuple):
    name: str
    status: str  # ok, warning or problem
    found: str
    fix: str = ""


def attempt(python: str, program: str, first_path: str = "") -> tuple[bool, str]:
    """Whether it ran, and its last line of output or of errors."""
    paths = [path for path in (first_path, os.environ.get("PYTHONPATH")) if path]
    try:
        done = subprocess.run([python, "-c", program], capture_output=True, text=True, cwd="/",
                              errors="replace", timeout=60,
                              env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)})
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return done.returncode == 0, lines[-1] if lines else f"exit status {done.returncode}"


def command_to_install(own: Installation, modules: Sequence[str]) -> str:
    if (pathlib.Path(own.python).parents[1] / "conda-meta").is_dir():
        return "conda install -c conda-forge " + " ".join(modules).replace("yaml", "pyyaml")
    return "sudo apt install " + " ".join(f"python3-{name}" for name in modules)


def check_pythons(own: Installation) -> Iterator[Check]:
    program = "from gnuradio import gr; print(gr.version())"
    works, answer = attempt(own.python, program)
    yield (Check("python", "ok", f"{own.python} has GNU Radio {answer}") if works else
           Check("python", "problem", f"{own.python} cannot import GNU Radio: {answer}",
                 f"install GNU Radio 3.10 for it, or {REBUILD}"))
    others = {sys.executable, shutil.which("python3") or own.python} - {own.python}
    for other in sorted(others):
        if not attempt(other, program)[0]:
            yield Check("other python", "warning",
                        f"{other} is the wrong Python: it lacks GNU Radio",
                        f"run flowgraphs and scripts with {own.python}")
    missing = attempt(own.python, "from importlib.util import find_spec; "
                      f"print('>', *(name for name in {PACKAGES} if not find_spec(name)))")[1]
    if missing.startswith("> "):
        names = missing.split()[1:]
        yield Check("packages", "problem", f"Python lacks {', '.join(names)}",
                    command_to_install(own, names))


def pybind_abi(folder: pathlib.Path, pattern: str) -> Optional[str]:
    """Extensions share types only if this name, which each holds as a string, is equal."""
    for path in folder.glob(pattern):
        if found := re.search(rb"__pybind11_internals_(\w+?)__\0", path.read_bytes()):
            return found[1].decode()
    return None


def check_pybind(own: Installation) -> Iterator[Check]:
    folder = attempt(own.python, "from gnuradio import gr; print(*gr.__path__[:1])")[1]
    theirs = pybind_abi(pathlib.Path(folder), "gr_python*.so") if os.path.isdir(folder) else None
    ours = pybind_abi(pathlib.Path(own.packages, "gnuradio/ldpcl"), "ldpcl_python*.so")
    if ours and theirs:
        yield (Check("pybind11", "ok", ours) if ours == theirs else
               Check("pybind11", "problem", f"a mismatch: {ours} here, {theirs} in GNU Radio",
                     f"{REBUILD}, with the pybind11 (gnuradio-config-info --pybind) and the "
                     "compiler that built GNU Radio"))


def cure_for(error: str) -> str:
    for sign, cure in (
            ("cannot open shared object", "the library path is wrong: run sudo ldconfig, or add "
                                          "that library's folder to LD_LIBRARY_PATH"),
            ("unknown base type", f"pybind11 differs from GNU Radio's: {REBUILD}"),
            ("undefined symbol", f"a library has changed since the build: {REBUILD}"),
            ("ldpcl_python", f"the bindings are missing, or for another Python: {REBUILD}")):
        if sign in error:
            return cure
    return "mend the problems above, or install gr-ldpcl again"


def check_import(own: Installation) -> Iterator[Check]:
    program = "from gnuradio import ldpcl; print(ldpcl.simd_target(), ldpcl.__path__[0])"
    works, answer = attempt(own.python, program, own.packages)
    if not works:
        yield Check("import", "problem", answer, cure_for(answer))
        return
    target, folder = answer.split(" ", 1)
    yield Check("import", "ok", folder)
    works, unaided = attempt(own.python, program)
    if unaided != answer:
        yield Check("python path", "problem",
                    f"Python finds another copy: {unaided.split(' ', 1)[-1]}" if works
                    else "Python does not find the module by itself",
                    f'export PYTHONPATH="{own.packages}:$PYTHONPATH"')
    yield Check("simd", "ok", target)


def check_blocks(own: Installation) -> Iterator[Check]:
    works, listed = attempt(own.python, BLOCK_PATHS)
    paths = f"{os.environ.get('GRC_BLOCKS_PATH', '')}:{listed if works else ''}".split(":")
    found = [path for path in paths if path and os.path.exists(
        os.path.join(os.path.expanduser(path), "ldpcl_preset.block.yml"))]
    yield (Check("blocks", "ok", os.path.normpath(found[0])) if found else
           Check("blocks", "problem", "GRC's block path does not hold the blocks",
                 f'export GRC_BLOCKS_PATH="{own.blocks}:$GRC_BLOCKS_PATH"'))


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"ldpcl: {message} (see {self.prog} --help)\n")


def main(words: Sequence[str], *where: str) -> int:
    parser = Parser(prog="ldpcl doctor", epilog="example: ldpcl doctor",
                    description="Check the installation. Exits 1 if it finds a problem.")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    args = parser.parse_args(words)
    checks = [check for examine in (check_pythons, check_pybind, check_import, check_blocks)
              for check in examine(Installation(*where))]
    facts: dict[str, Any] = {
        "ok": all(check.status != "problem" for check in checks),
        "simd": next((check.found for check in checks if check.name == "simd"), None),
        "checks": [check._asdict() for check in checks]}
    lines = [f"{check.status:<9}{check.name:<14}{check.found}"
             + (f"\n{'':<23}fix: {check.fix}" if check.fix else "") for check in checks]
    print(json.dumps(facts) if args.json else "\n".join(lines))
    return 0 if facts["ok"] else 1
