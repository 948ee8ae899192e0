# SPDX-License-Identifier: GPL-3.0-or-later
"""An earlier release, built whole, to measure beside."""

import os
import pathlib
import shutil
import subprocess

ROOT = pathlib.Path(__file__).parent.parent


def unpack(commit: str, folder: pathlib.Path, *paths: str) -> None:
    """Makes the folder, with those paths of the commit or else all."""
    files = subprocess.run(["git", "-C", ROOT, "archive", commit, *paths], check=True,
                           stdout=subprocess.PIPE).stdout
    folder.mkdir(parents=True)
    subprocess.run(["tar", "-xC", folder], input=files, check=True)


def environment_of(commit: str) -> dict[str, str]:
    """In which `ldpcl` and the import are that commit's. The first call builds it."""
    folder = ROOT / "build" / "peer"
    source, built = folder / "source", folder / "build"
    if not (folder / commit).exists():
        shutil.rmtree(folder, ignore_errors=True)
        unpack(commit, source)
        (folder / commit).touch()
    for words in (["-S", source, "-B", built, "-G", "Ninja", "-Wno-dev", "-DLDPCL_TESTS=OFF"],
                  ["--build", built]):
        subprocess.run(["cmake", *map(str, words)], check=True, stdout=subprocess.DEVNULL)
    return os.environ | {"PATH": f"{built / 'bin'}:{os.environ['PATH']}",
                         "PYTHONPATH": str(built / "python")}
