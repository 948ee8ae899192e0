# SPDX-License-Identifier: GPL-3.0-or-later
"""What users have stored must keep opening. Add to these files and numbers; never edit one."""

import hashlib
import json
import shutil

import numpy as np
import pytest
from gnuradio import gr, ldpcl

import frame_model
from framing import deframed, framed, unpacked
from support import PRESETS, ROOT, collect, facts, feed, preset, run, through

STORED = ROOT / "tests/stored"
SIGNALS = json.loads((STORED / "signals.json").read_text())
SPLIT_SIGNALS = json.loads((STORED / "signals-2.json").read_text())  # all presets and suited splits
TEXT = b"".join(b"Line %d of a stored recording.\n" % i for i in range(25))


def fingerprint(name):
    """Of the points and resolution words of a text in format 1, and the scale they go out at."""
    book = preset(name)
    digits = frame_model.format_1(book, TEXT)
    points = book.shape(book.point(digits))
    parts = [points, *(ldpcl.split.make(book, split).resolve(points)
                       for split in ("subset", "coset:2", "coset:4")), book.modulate(points)]
    return [book.checksum, hashlib.sha256(b"".join(map(bytes, parts))).hexdigest()[:16]]


def split_fingerprint(name, splits):
    book = preset(name)
    points = book.shape(book.point(frame_model.format_1(book, TEXT)))
    parts = [book.modulate(points)]
    for split in (ldpcl.split.make(book, one) for one in splits):
        parts.append(split.resolution.modulate(split.resolve(points)))
    return hashlib.sha256(b"".join(map(bytes, parts))).hexdigest()[:16]


@pytest.mark.parametrize("name", SIGNALS)
def test_a_preset_keeps_its_signal(name):
    assert fingerprint(name) == SIGNALS[name]


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_keeps_the_signals_of_its_splits(name):
    checksum, splits, digest = SPLIT_SIGNALS[name]
    assert (preset(name).checksum, split_fingerprint(name, splits)) == (checksum, digest)


def test_presets_keep_their_numbers_on_the_air():
    assert PRESETS == list(SPLIT_SIGNALS) and PRESETS[:len(SIGNALS)] == list(SIGNALS)


@pytest.mark.parametrize("waveform", [1, 2])
def test_a_waveform_keeps_its_samples(waveform):
    """The last opening slot, those of the text, and the first closing one."""
    book = preset("dprime-1000")
    plan = ldpcl.radio_plan(book, delay=4, waveform=waveform)
    points = book.shape(book.point(frame_model.format_1(book, TEXT)))
    sent = np.array(through(ldpcl.radio_transmitter(plan), [points], "c").data(), np.complex64)
    stored = np.fromfile(STORED / f"slots-{waveform}.ci16", "<i2")
    parts = sent[400 + 27 * plan.slot_length:].view(np.float32)[:len(stored)]
    assert abs(32768 * parts - stored).max() < 0.6


@pytest.mark.parametrize("waveform", [1, 2])
def test_a_recording_of_format_1_decodes(tmp_path, waveform):
    report = facts("radio", "destination", tmp_path / "out", "--replay",
                   STORED / f"recording-{waveform}")
    assert report["nodes"]["destination"]["waveform"] == waveform
    assert (tmp_path / "out").read_bytes() == TEXT
    assert report["nodes"]["destination"]["direct_blocks"] == 0


def test_frames_of_format_2_read_and_are_written_alike():
    book = preset("dprime-1000")
    stored = np.fromfile(STORED / "frames-2.digits", np.uint8).reshape(-1, book.n)
    assert deframed(book, stored)[0] == TEXT
    assert np.array_equal(framed(book, TEXT), stored)


def test_packets_of_format_2_read():
    stored = np.fromfile(STORED / "packets-2.digits", np.uint8)
    assert unpacked(preset("dprime-1000"), stored)[0] == [*TEXT.splitlines(), TEXT]


@pytest.mark.parametrize("name", ["results-1.json", "results-1.csv"])
def test_results_of_format_1_resume(tmp_path, name):
    shutil.copy(STORED / name, tmp_path)
    point, = facts("sim", "two-way", "--gap-db", 1.25, "--max-blocks", 1, "--out",
                   tmp_path / name)["points"]
    assert point == json.loads((STORED / "results-1.json").read_text())["points"][0]
    assert point["blocks"] == 200


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("version, level", [(3, "--snr-db=21.5"), (5, "--snr-band-db=17.83")])
def test_sweeps_over_radios_resume(tmp_path, version, level, suffix):
    name = f"results-{version}.{suffix}"
    shutil.copy(STORED / name, tmp_path)
    point, = facts("radio", "sweep", "--scenario", "ideal", "--link", "source-relay", level,
                   "--max-blocks", 1, "--out", tmp_path / name)["points"]
    stored, = json.loads((STORED / f"results-{version}.json").read_text())["points"]
    assert point.pop("flat_snrs_db") == pytest.approx(stored.pop("flat_snrs_db"))
    assert point.pop("snr_band_db") == pytest.approx(17.83, abs=0.002)
    stored.pop("snr_band_db", None)
    assert point == stored and point["blocks"] == point["simulator"]["blocks"] == 200


@pytest.mark.parametrize("name, words", [
    ("results-4.json", "one-way --relay compress --gap-db -1"),
    ("results-4.csv", "link --compare --gap-db 1.25")])
def test_results_of_format_4_resume(tmp_path, name, words):
    shutil.copy(STORED / name, tmp_path)
    point, = facts("sim", *words.split(), "--max-blocks", 1, "--out", tmp_path / name)["points"]
    stored, = ldpcl.sim_results.load(STORED / name)["points"]
    assert point["blocks"] == 200 and point.keys() == stored.keys()
    assert all(point[key] == stored[key] for key in stored if not key.endswith("_db"))


@pytest.mark.parametrize("modulus", [6, 16])
def test_a_compressors_words_of_format_1_read_and_are_written_alike(modulus):
    book = preset("dprime-1000")
    agreed = ldpcl.compression.make(book, modulus)
    samples = book.modulate(book.shape(book.point(frame_model.format_1(book, TEXT))))
    stored = np.fromfile(STORED / f"compressed-1-modulo-{modulus}.i8", np.int8).astype(np.int32)
    assert through(ldpcl.compressor(agreed, 0.1, 1, 1e-4), [samples], "i").data() == stored.tolist()
    top, both = gr.top_block(), ldpcl.decompressor(agreed, 1, 4e-3)
    noise = np.random.default_rng(1).normal(0, 4e-3**0.5, samples.shape).astype(np.float32)
    top.connect(feed(samples + noise), both)
    top.connect(feed(stored), (both, 1))
    sinks = [collect(top, (both, port), "f") for port in (0, 1)]
    run(top)
    assert np.mean((sinks[0].data() - samples.ravel())**2) < 1e-3


@pytest.mark.parametrize("n, checksums", [(301, [2599037424, 556136283]),
                                          (648, [1899664334, 3733048226])])
def test_a_transport_codebook_that_is_made_to_measure_stays_the_same(n, checksums):
    book = ldpcl.codebook.make(ldpcl.code.make(n, n // 2))
    assert [ldpcl.compression.make(book, q).words.checksum for q in (4, 6)] == checksums


def test_an_mcs_table_of_format_1_reads():
    rates = ldpcl.mcs_table(STORED / "mcs-table-1.yaml").rates
    assert [book.bits for book, _ in rates] == [500, 1850, preset("rate-2.0").bits]
    assert [db for _, db in rates] == [pytest.approx(1.55, abs=0.3), 15, 13.1]
