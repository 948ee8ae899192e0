# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw and WAV captures, and recordings at another rate than the modem's."""

import struct

import numpy as np
import pytest
import scipy.io.wavfile
import scipy.signal
from gnuradio.ldpcl._radio.recording import Recording
from gnuradio.ldpcl._radio.resampling import factors, resampled

from support import command, facts, random_bytes, refusal

DATA = random_bytes(30_000)
PARTS = np.array([-1, 0, 0.5, -0.25, 127 / 128, 1 / 128])
SAMPLES = list(PARTS.view(complex))


def read(path):
    return [one for samples, _ in Recording(str(path)).pieces() for one in samples]


def stored(parts, kind):
    kind = np.dtype(kind)
    if kind.kind == "f":
        return parts.astype(kind)
    return np.rint((parts + (kind.kind == "u")) * 2.0**(8 * kind.itemsize - 1)).astype(kind)


def chunk(name, body, size=None):
    size = len(body) if size is None else size
    return name + struct.pack("<I", size) + body + bytes(len(body) % 2)


def form(kind=1, bits=16, channels=2, rate=48000, more=b""):
    stride = channels * bits // 8
    return chunk(b"fmt ", struct.pack("<HHIIHH", kind, channels, rate, rate * stride, stride, bits)
                 + more)


def wav(folder, *chunks, kind=b"RIFF"):
    (folder / "c.wav").write_bytes(chunk(kind, b"WAVE" + b"".join(chunks)))
    return folder / "c.wav"


@pytest.mark.parametrize("suffix, kind", [("cf32", "<f4"), ("cs16", "<i2"), ("cs8", "i1"),
                                          ("CU8", "u1")])
def test_raw_samples(tmp_path, suffix, kind):
    (tmp_path / f"c.{suffix}").write_bytes(stored(PARTS, kind).tobytes() + b"\1")
    assert read(tmp_path / f"c.{suffix}") == SAMPLES


@pytest.mark.parametrize("kind", ["u1", "<i2", "<i4", "<f4", "<f8"])
def test_wav_as_scipy_writes_it(tmp_path, kind):
    scipy.io.wavfile.write(tmp_path / "c.wav", 2_400_000, stored(PARTS, kind).reshape(-1, 2))
    assert read(tmp_path / "c.wav") == SAMPLES
    assert Recording(str(tmp_path / "c.wav")).meta.about["core:sample_rate"] == 2.4e6


def test_wav_as_sdr_programs_write_it(tmp_path):
    data, note = stored(PARTS, "<i2").tobytes(), chunk(b"auxi", b"odd")
    packed = b"".join(int(part * 2**23).to_bytes(3, "little", signed=True) for part in PARTS)
    extensible = form(0xFFFE, 24, more=struct.pack("<HHIH14x", 22, 24, 3, 1))
    assert read(wav(tmp_path, extensible, chunk(b"data", packed))) == SAMPLES
    assert read(wav(tmp_path, form(), note, chunk(b"data", data), note)) == SAMPLES
    for size in (0, 2**32 - 1, 4000):  # the recorder was killed
        assert read(wav(tmp_path, form(), chunk(b"data", data, size))) == SAMPLES
    sizes = chunk(b"ds64", struct.pack("<QQQI", 0, len(data), 3, 0))
    assert read(wav(tmp_path, sizes, form(), chunk(b"data", data, 2**32 - 1), note,
                    kind=b"RF64")) == SAMPLES


@pytest.mark.parametrize("chunks, cause", [
    ([form(channels=1)], "two channels"), ([form(kind=7, bits=8)], "must be PCM"),
    ([form(rate=0)], "rate is 0"), ([chunk(b"data", bytes(8))], "does not say"),
    ([form()], "cut short"), ([form(), bytes(10_000)], "no samples")])
def test_bad_wav_files_are_refused(tmp_path, chunks, cause):
    with pytest.raises(ValueError, match=f"c.wav: .*{cause}"):
        read(wav(tmp_path, *chunks))


@pytest.mark.parametrize("rate", [1.8e6, 2.048e6, 2.4e6, 2_345_678, 20e6])
def test_a_resampled_tone_keeps_its_phase_across_pieces_and_gaps(rate):
    up, down = factors(rate, 2e6)
    assert rate * up / down == pytest.approx(2e6, rel=15e-6)

    def tone(seconds):
        return np.exp(2j * np.pi * 0.8e6 * seconds).astype(np.complex64)

    spans = [(0, 7, True), (7, 50_001, False), (50_001, 90_000, True), (123_457, 200_000, True)]
    pieces = [(tone(np.arange(first, end) / rate), (10**9, first / rate) if timed else None)
              for first, end, timed in spans]
    stretches = []
    for samples, time in resampled(pieces, rate, up, down):
        stretches += [(time[0] - 10**9 + time[1], [])] if time else []
        stretches[-1][1].extend(samples)
    assert [len(one) for _, one in stretches] == pytest.approx(
        [90_000 * up / down, 76_543 * up / down], abs=1)
    for start, samples in stretches:
        times = start + np.arange(len(samples)) * down / up / rate
        assert abs(samples - tone(times))[30:-30].max() < 2e-3


@pytest.fixture(scope="module")
def heard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("air")
    (folder / "in").write_bytes(DATA)
    command("radio", "emulate", "in", "out", "--record", "air", cwd=folder)
    return np.fromfile(folder / "air-destination.sigmf-data", np.complex64)


@pytest.mark.parametrize("name, up, options", [
    ("c.cf32", 10, "--rate 2e6"), ("c.cu8", 10, "--capture-rate 2e6"), ("c.wav", 10, ""),
    ("c.cs16", 12, "--capture-rate 2.4e6 --rate 2e6"), ("c.wav", 25, "--rate 2e6")])
def test_a_capture_replays(tmp_path, heard, name, up, options):
    resampled = scipy.signal.resample_poly(heard, up, 10, window=("kaiser", 9))
    parts = resampled.astype(np.complex64).view(np.float32)  # some SciPy versions widen it
    kind = {"c.cf32": "<f4", "c.cu8": "u1"}.get(name, "<i2")
    parts = stored(parts * 0.9 / abs(parts).max(), kind)
    if name == "c.wav":
        scipy.io.wavfile.write(tmp_path / name, up * 200_000, parts.reshape(-1, 2))
    else:
        parts.tofile(tmp_path / name)
    assert facts("radio", "destination", tmp_path / "out", "--replay", tmp_path / name,
                 *options.split())["ok"]
    assert (tmp_path / "out").read_bytes() == DATA


def test_what_is_unknown_of_a_capture_is_said(tmp_path):
    for name in ("c.bin", "c.cs8"):
        (tmp_path / name).write_bytes(bytes(100))
    words = "radio", "destination", "out"
    assert ".cs16" in refusal(*words, "--replay", "c.bin", cwd=tmp_path)
    assert "--replay" in refusal(*words, "--capture-rate", "1e6", cwd=tmp_path)
    assert "cannot be resampled" in refusal(*words, "--replay", "c.cs8", "--capture-rate", "48e3",
                                            "--rate", "2e6", cwd=tmp_path)
    assert "--capture-rate" in command(*words, "--replay", "c.cs8", status=1, cwd=tmp_path).stderr
