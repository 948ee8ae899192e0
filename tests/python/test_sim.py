# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl sim: stopping, intervals, workers and results files."""

import csv
import json
import os
import signal
import subprocess
import time

import numpy as np
import pytest
from gnuradio.ldpcl import ldpcl_python as core
from scipy import stats

from support import PATIENCE, command, facts, refusal

SWEEP = ("sim", "one-way", "--preset", "cube-1000", "--gap-db", "3:0.2:3.4", "--min-errors", 60,
         "--max-blocks", 5000)


@pytest.fixture(scope="module")
def reference():
    return facts(*SWEEP, "--threads", 1)


def test_points_stop_on_errors_or_blocks(reference):
    first, _, last = reference["points"]
    assert first["block_errors"] >= 60 and first["blocks"] < 5000
    assert last["block_errors"] < 60 and last["blocks"] == 5000
    for point in reference["points"]:
        assert point["ser_low"] < point["ser"] < point["ser_high"] and point["ber"] < point["fer"]
        assert sum(point["stage_errors"].values()) >= point["block_errors"]
        assert point["sum_power_db"] - reference["bound_db"] == pytest.approx(point["gap_db"])


def test_only_the_seed_changes_the_counts(reference):
    assert facts(*SWEEP, "--threads", 5) == reference
    assert facts(*SWEEP, "--seed", 2)["points"] != reference["points"]


def test_ranks_give_the_same_counts(reference, tmp_path):
    # Open MPI 5 takes the loopback interface only if there is no other, as in a new namespace.
    alone = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else []),
             "sh", "-c", 'PATH=$PATH:/usr/sbin ip link set lo up && exec "$@"', "sh"]
    if subprocess.run([*alone, "true"]).returncode:
        pytest.skip("no network namespace with a loopback interface can be made")
    local = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
             "OMPI_MCA_plm_rsh_agent": "false"}  # Open MPI 4 wants one, even if unused
    done = subprocess.run([*alone, "mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "3",
                           "ldpcl", *map(str, SWEEP), "--json", "--out", tmp_path / "r"],
                          env=os.environ | local, capture_output=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == json.loads((tmp_path / "r").read_text()) == reference


def test_block_error_intervals_are_clopper_and_pearsons():
    for errors in (0, 7, 500):
        exact = stats.binomtest(errors, 500).proportion_ci()
        assert core._error_interval(errors, errors, 500, 1) == pytest.approx(tuple(exact))


def test_intervals_cover_errors_that_come_in_bursts():
    random, covered = np.random.default_rng(1), 0
    for _ in range(500):
        counts = random.poisson(40, 2000) * (random.random(2000) < 0.01)
        low, high = core._error_interval(counts.sum(), (counts**2).sum(), 2000, 1000)
        covered += low <= 4e-4 <= high
    assert 465 <= covered < 500


@pytest.mark.parametrize("name", ["out.json", "out.csv"])
def test_a_run_goes_on_from_its_file(reference, tmp_path, name):
    out = ("--out", tmp_path / name)
    command(*SWEEP, "--max-blocks", 300, *out)
    resumed = facts(*SWEEP, *out)
    for got, expected in zip(resumed["points"], reference["points"]):
        assert all(got[key] == expected[key] for key in ("blocks", "ser", "ber", "stage_errors"))
    assert facts(*SWEEP, "--max-blocks", 1, *out) == resumed
    assert "its seed is 1, not 2" in refusal(*SWEEP, *out, "--seed", 2)


@pytest.mark.parametrize("stop, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_interruption_keeps_finished_points(tmp_path, stop, status):
    out = tmp_path / "out.json"
    child = subprocess.Popen(["ldpcl", "sim", "link", "--gap-db", "0:20:20", "--max-blocks",
                              "9000000000", "--out", out])
    while child.poll() is None and not (out.exists() and json.loads(out.read_text())["points"]):
        time.sleep(0.05)
    os.kill(child.pid, stop)
    assert child.wait(PATIENCE) == status
    assert [point["set_gap_db"] for point in json.loads(out.read_text())["points"]] == [0]


def test_two_way_results_go_to_csv_and_a_plot(tmp_path):
    words = ("sim", "two-way", "--gap-db", "-1:5:9", "--max-blocks", 50,
             "--out", tmp_path / "r.csv")
    report = facts(*words, "--plot", tmp_path / "p.svg")
    rows = list(csv.DictReader((tmp_path / "r.csv").open()))
    assert [float(row["ser"]) for row in rows] == [point["ser"] for point in report["points"]]
    assert f"Bound, {report['bound_db']:.2f} dB" in (tmp_path / "p.svg").read_text()
    assert facts(*words) == report


@pytest.mark.parametrize("sweep", ["1:0:2", "2:1:1", "1:2", "x", "0:1e-9:1", "inf"])
def test_bad_sweeps_are_refused(sweep):
    assert "--gap-db" in refusal("sim", "link", "--gap-db", sweep)


def test_a_foreign_file_is_not_overwritten(tmp_path):
    (tmp_path / "notes").write_text("my notes\n")
    assert "notes" in refusal(*SWEEP, "--out", tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "my notes\n"
