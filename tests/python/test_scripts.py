# SPDX-License-Identifier: GPL-3.0-or-later
"""How the scripts get their packages, on systems that are made of a few mock commands."""

import shutil
import subprocess

import pytest

from support import PATIENCE, ROOT

TOOLS = "bash dirname sed sort grep env".split()
CONDA_WAY = "conda create -n ldpcl -c conda-forge gnuradio"


@pytest.fixture
def system(tmp_path):
    """Runs `need` with those commands and no others. Gives its status, its words and its calls."""
    def run(packages, commands, **variables):
        (folder := tmp_path / "bin").mkdir()
        (calls := tmp_path / "calls").touch()
        for name in TOOLS:
            (folder / name).symlink_to(shutil.which(name))
        for name, body in commands.items():
            (folder / name).write_text(f'#!/bin/sh\necho "{name} $*" >>"{calls}"\n{body}\n')
            (folder / name).chmod(0o755)
        done = subprocess.run(["bash", "-c", f"source scripts/setup.sh; {packages}"], cwd=ROOT,
                              env={"PATH": str(folder)} | variables, capture_output=True,
                              text=True, timeout=PATIENCE)
        return done.returncode, done.stderr, calls.read_text()

    return run


def with_apt(highway, installed="exit 1", user=0):
    return {"id": f"echo {user}", "apt-get": "", "dpkg-query": installed, "apt-cache": f"""
        [ "$2" = libhwy-dev ] && echo "  Candidate: {highway}" || echo "  Candidate: 1:99-1" """}


@pytest.mark.parametrize("highway, installed, cause", [
    ("0.16.0-1", "exit 1", "libhwy-dev 1.0 or later; it has 0.16.0-1\n"),
    ("0.16.0-1", "echo installed 0.16.0-1", "libhwy-dev 1.0 or later"),
    ("(none)", "exit 1", "    libhwy-dev\n")])
def test_what_apt_lacks_is_named_before_anything_is_installed(system, highway, installed, cause):
    status, said, calls = system("need_to_build", with_apt(highway, installed))
    assert status == 2 and cause in said and CONDA_WAY in said and "apt-get install" not in calls


def test_apt_installs_only_what_is_missing(system):
    status, _, calls = system("need cmake libhwy-dev", with_apt(
        "1.0.3-3", 'case "$*" in *cmake) echo installed 3.25.1-1;; *) exit 1;; esac'))
    assert status == 0 and calls.endswith("--no-install-recommends libhwy-dev\n")


def test_without_root_or_sudo(system):
    status, said, calls = system("need cmake", with_apt("1.0", user=1000))
    assert status == 2 and "cannot install: cmake" in said and CONDA_WAY in said
    assert "apt-get" not in calls


def test_without_apt_all_that_is_lacking_is_named(system):
    status, said, _ = system("need_to_build", {
        "c++": "", "cmake": "", "gnuradio-config-info": "",
        "pkg-config": '[ "$*" != "--atleast-version=1.0 libhwy" ]',
        "python3": '[ "$2" != "import tqdm" ]'})
    assert status == 2 and CONDA_WAY in said
    assert [line.split(" (")[0].strip() for line in said.splitlines() if "(Debian's" in line] == [
        "ninja", "libhwy 1.0 or later", "tqdm"]


def test_without_apt_a_complete_system_goes_on(system):
    assert system("need cmake libuhd-dev", {"cmake": ""})[:2] == (0, "")


@pytest.fixture
def conda(tmp_path):
    (records := tmp_path / "env/conda-meta").mkdir(parents=True)
    for name in ("cmake-4.1-h0_0", "pytest-xdist-3.8-h0_0"):
        (records / f"{name}.json").touch()
    return {"CONDA_PREFIX": str(records.parent), "CONDA_DEFAULT_ENV": "ldpcl"}


def test_a_conda_environment_gets_what_it_lacks_from_conda_forge_alone(system, conda):
    status, _, calls = system("need cmake libhwy-dev python3-pytest iproute2",
                              with_apt("1.0") | {"mamba": ""}, **conda)
    assert status == 0 and calls == (f"mamba install -q -y -p {conda['CONDA_PREFIX']} "
                                     "--override-channels -c conda-forge libhwy pytest\n")


def test_a_base_environment_without_gnu_radio_is_left_alone(system, conda):
    status, _, calls = system("need libhwy-dev", with_apt("1.0") | {"conda": ""},
                              **conda | {"CONDA_DEFAULT_ENV": "base"})
    assert status == 0 and "apt-get install" in calls and "conda" not in calls


@pytest.mark.parametrize("package, cause", [("libhwy-dev", "from conda-forge: libhwy"),
                                            ("dpkg-dev", "leave the conda environment")])
def test_what_conda_cannot_install_is_named(system, conda, package, cause):
    status, said, _ = system(f"need {package}", {}, **conda)
    assert status == 2 and cause in said and said.count("\n") == 1
