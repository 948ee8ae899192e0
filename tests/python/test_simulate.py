# SPDX-License-Identifier: GPL-3.0-or-later
"""ldpcl.simulate(), and its results as tables and curves."""

import concurrent.futures
import functools
import multiprocessing
import signal
import subprocess
import sys
import threading

import matplotlib
import numpy as np
import pytest
from gnuradio import ldpcl
from matplotlib.figure import Figure

from support import PATIENCE, ROOT, facts, preset


@pytest.mark.parametrize("scheme, options, words", [
    ("link", {"preset": "cube-1000", "gap_db": np.array([2.5, 3])},
     "--preset cube-1000 --gap-db 2.5:0.5:3"),
    ("link", {"preset": preset("rate-3.0"), "power_db": 13, "sizes": 4, "compare": False},
     "--preset rate-3.0 --power-db 13 --sizes 4"),
    ("one-way", {"gap_db": "-1.2:0.2:-1", "relay": "compress", "delay": np.int64(3)},
     "--gap-db -1.2:0.2:-1 --relay compress --delay 3"),
    ("one-way", {"preset": "rate-1.5", "gap_db": range(9, 10), "h_sr": 4, "d_rd": 0.25,
                 "fading": "rayleigh", "compare": True, "echo_db": -20, "split": None},
     "--preset rate-1.5 --gap-db 9 --h-sr 4 --d-rd 0.25 --fading rayleigh --compare --echo-db -20"),
    ("two-way", {"book": preset("dprime-1000"), "gap_db": iter([1.2]), "weights": (1, 1)},
     "--gap-db 1.2 --weights 1,1")])
def test_it_gives_what_the_command_prints(scheme, options, words):
    found = ldpcl.simulate(scheme, max_blocks=3e2, seed=2**63 + 1, **options)
    assert found == facts("sim", scheme, "--max-blocks", 300, "--seed", 2**63 + 1, *words.split())
    assert found["points"][0]["block_errors"] > 0


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_other_processes_give_the_same_counts(tmp_path, method):
    code = ldpcl.code.make(300, 240)
    code.save(tmp_path / "own.alist")
    measure = functools.partial(ldpcl.simulate, "one-way", ldpcl.codebook.make(code), seed=4,
                                max_blocks=500)
    here = measure([2, 3])
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        there = list(pool.map(measure, [2, 3]))
    command = facts("sim", "one-way", "--code", tmp_path / "own.alist", "--gap-db", "2:1:3",
                    "--seed", 4, "--max-blocks", 500)
    assert [one["points"][0] for one in there] == here["points"] == command["points"]
    assert there[0].table()[0]["block_errors"] > 0


def test_other_threads_run_while_a_window_does():
    simulation = ldpcl.ldpcl_python._simulation.link(preset("dprime-1000"), 0, 1,
                                                     ldpcl.ldpcl_python._decoder_options())
    interval, worker = sys.getswitchinterval(), threading.Thread(target=simulation.run,
                                                                 args=(0, 10_000))
    sys.setswitchinterval(1000)  # so only a release lets this thread go on
    try:
        worker.start()
        assert worker.is_alive()
    finally:
        sys.setswitchinterval(interval)
        worker.join()


def test_ctrl_c_stops_it_with_the_finished_points():
    script = """
from gnuradio import ldpcl
try:
    ldpcl.simulate("link", gap_db=[0, 20], max_blocks=9e9, progress=True)
except KeyboardInterrupt as stop:
    print([point["set_gap_db"] for point in stop.results["points"]])
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, bufsize=0) as child:
        try:
            shown = b""
            while shown.count(b" 20 dB") < 2:  # the start of the bar, whose end may be cut off
                assert (more := child.stderr.read(100))
                shown += more
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=PATIENCE)[0] == b"[0.0]\n"
        finally:
            child.kill()


@pytest.mark.parametrize("arguments, options, kind, cause", [
    (["harq"], {}, ValueError, "one of link"), (["link"], {}, ValueError, "--gap-db"),
    (["link", None, 1], {"h_sr": 2}, TypeError, "no option h_sr"),
    (["link", None, 1], {"help": True}, TypeError, "no option help"),
    (["link", None, []], {}, ValueError, "1 to 1000"),
    (["link", None, np.nan], {}, ValueError, "finite"),
    (["link", None, [[1, 2]]], {}, TypeError, "must be a number"),
    (["link", None, 1], {"power_db": 3}, ValueError, "not allowed with"),
    (["link", None, 1], {"max_blocks": 2.5}, ValueError, "--max-blocks"),
    (["link", "none", 1], {}, ValueError, "no preset"),
    (["link", "rate-1.0", 1], {"book": preset("rate-2.0")}, ValueError, "one of preset"),
    (["link", ldpcl.code.make(20, 10), 1], {}, TypeError, "codebook.make")])
def test_bad_arguments_raise(arguments, options, kind, cause):
    with pytest.raises(kind, match=cause):
        ldpcl.simulate(*arguments, **options)


def test_a_table_has_a_flat_row_for_each_point():
    one, two = (ldpcl.simulate(scheme, "rate-2.0", [0, 1], max_blocks=50)
                for scheme in ("link", "two-way"))
    for found, bits in ((one, 2), (two, 4)):
        for row, point in zip(found.table(), found["points"], strict=True):
            assert row["ebn0_db"] == pytest.approx(point["sum_power_db"] - 10 * np.log10(2 * bits))
            assert row["ser"] == point["ser"] and dict not in map(type, row.values())
    assert two.table()[1]["directions.s2_to_s1.fer"] > 0


def test_it_draws_on_a_users_axes_and_leaves_their_style(tmp_path):
    before = dict(matplotlib.rcParams)
    found = ldpcl.simulate("link", "rate-2.0", [1, 0.5], max_blocks=200, plot=tmp_path / "own.png")
    axes = Figure().subplots()
    axes.set_ylabel("mine")
    assert found.plot(axes, "ber", "ebn0", "ours", c="red") is axes
    line, bound = axes.lines
    assert (line.get_label(), line.get_color(), axes.get_ylabel()) == ("ours", "red", "mine")
    assert line.get_xydata().tolist() == [[row["ebn0_db"], row["ber"]]
                                          for row in found.table()[::-1]]
    assert bound.get_xdata()[0] == pytest.approx(10 * np.log10(15 / 4))
    assert axes.get_yscale() == "log" and dict(matplotlib.rcParams) == before
    with pytest.raises(ValueError, match="by must be"):
        found.plot(axes, by="snr")


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/stored/results-*")), ids=lambda p: p.name)
def test_stored_results_load_and_draw(path):
    found = ldpcl.sim_results.load(path)
    assert len(found.table()) == len(found["points"])
    assert found.plot(Figure().subplots()).lines[0].get_label().startswith(found["name"])
