# SPDX-License-Identifier: GPL-3.0-or-later
"""Every SNR that people see is the signal's power over the noise of the whole sampled band."""

import json
import re

import numpy as np
import pytest
from gnuradio import ldpcl
from matplotlib.figure import Figure

from air_rig import air_of, through
from support import ROOT, command, facts, random_bytes

SNRS = {"source-relay": 27, "relay-destination": 33, "source-destination": 13}
AIR = "format: 5\nbase: ideal\nlinks:\n" + "".join(
    f"  {link}: {{snr_band_db: {snr}}}\n" for link, snr in SNRS.items())


@pytest.fixture
def emulation(tmp_path):
    (tmp_path / "air.yaml").write_text(AIR)
    (tmp_path / "in").write_bytes(random_bytes(200_000))
    return ["radio", "emulate", tmp_path / "in", tmp_path / "out", "--scenario",
            tmp_path / "air.yaml"]


def test_a_scenario_gives_it_in_the_samples(tmp_path):
    tone = np.r_[np.zeros(50_000), np.full(50_000, 0.15)]  # the modem's RMS
    heard = abs(through(air_of(tmp_path, AIR), tone)[0])**2
    noise = heard[1000:49_000].mean()
    assert 10 * np.log10(heard[51_000:99_000].mean() / noise - 1) == pytest.approx(13, abs=0.1)


@pytest.mark.parametrize("waveform", [1, 2])
def test_a_status_reads_it_and_the_released_key_keeps_its_scale(emulation, waveform):
    nodes = facts(*emulation, "--waveform", waveform)["nodes"]
    assert nodes["relay"]["source_snr_band_db"] == pytest.approx(27, abs=0.5)
    assert nodes["destination"]["relay_snr_band_db"] == pytest.approx(33, abs=0.7)
    assert nodes["relay"]["source_snr_db"] == pytest.approx(30.67, abs=0.5)


def test_the_report_prints_it_and_an_option_sets_it(emulation):
    printed = command(*emulation, "--band-level", "source-relay=22").stdout
    assert float(re.search(r"^relay +source (\S+) dB", printed, re.M)[1]) == pytest.approx(
        22, abs=0.5)


def test_the_adaptive_link_reports_it(emulation):
    link = facts(*emulation, "--adaptive")["links"]["source"]
    assert [link["direct_band_db"], link["second_hop_band_db"]] == pytest.approx([13, 33], abs=0.6)
    assert 0.8 < link["first_hop_db"] - link["first_hop_band_db"] < 1.6  # 80% of the band is used


def test_calibrate_prints_it(emulation):
    printed = command("radio", "calibrate", "--node", "destination", *emulation[-2:]).stdout
    assert [float(one) for one in re.findall(r"SNR (\S+) dB", printed)] == pytest.approx(
        [13, 33], abs=0.7)


def test_a_sweep_takes_prints_and_plots_it(tmp_path):
    sweep = ["radio", "sweep", "--scenario", "ideal", "--link", "source-relay", "--max-blocks", 30,
             "--out", tmp_path / "kept.csv"]
    assert "\n 15.00  " in command(*sweep, "--snr-band-db", 15).stdout
    assert "\n 16.33  " in command(*sweep, "--snr-db", 20).stdout
    axes = ldpcl.sim_results.load(tmp_path / "kept.csv").plot(Figure().subplots())
    assert list(axes.lines[0].get_xdata()) == pytest.approx([15, 16.33], abs=0.01)
    assert "whole band" in axes.get_xlabel()


def test_an_error_names_a_stored_point_by_it(tmp_path):
    stored = json.loads((ROOT / "tests/stored/results-5.json").read_text())
    stored["points"][0]["block_errors"] = 10**6
    (tmp_path / "kept.json").write_text(json.dumps(stored))
    with pytest.raises(ValueError, match="the point at 17.83 dB has impossible counts"):
        ldpcl.sim_results.load(tmp_path / "kept.json")
