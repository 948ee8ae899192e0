# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF as other tools write it."""

import gzip
import hashlib
import io
import json
import lzma
import os
import struct
import tarfile
import threading
import tracemalloc
import zipfile
import zlib

import numpy as np
import pmt
import pytest
from gnuradio import gr, ldpcl
from gnuradio.ldpcl._radio.recording import Recording
from gnuradio.ldpcl._radio.sigmf import Player, Recorder

from air_rig import tag
from support import ROOT, collect, command, facts, feed, refusal, run

STORED = ROOT / "tests/stored/recording-1"
RAMP = np.arange(40, dtype="<f4").view(np.complex64)
DATA = RAMP.tobytes()
ARCHIVES = [".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip"]


def core(fields):
    return {f"core:{key}": value for key, value in fields.items()}


def meta(captures=(), **fields):
    about = core({"datatype": "cf32_le", "sample_rate": 8, "version": "1.2.0"} | fields)
    return json.dumps({"global": about, "captures": list(map(core, captures))}).encode()


def loose(folder, data, *captures, **fields):
    (folder / "r.sigmf-meta").write_bytes(meta(captures, **fields))
    (folder / "r.sigmf-data").write_bytes(data)
    return folder / "r"


def packed(path, files):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        return path
    mode = "w:" + path.suffix[1:].replace("sigmf", "")
    with tarfile.open(path, mode, **{"preset": 0} if mode == "w:xz" else {}) as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return path


def played(path):
    """The samples, and the times by sample."""
    top, player = gr.top_block(), Player(str(path))
    sink = collect(top, player, "c")
    run(top)
    player.close()
    return list(sink.data()), {tag.offset: sum(pmt.to_python(tag.value)) for tag in sink.tags()}


@pytest.mark.parametrize("order", ["_le", "_be"])
@pytest.mark.parametrize("kind, letter, middle, full", [
    ("cf64", "d", 0, 1.0), ("cf32", "f", 0, 1.0), ("ci32", "i", 0, 2**31), ("ci16", "h", 0, 2**15),
    ("ci8", "b", 0, 128), ("cu32", "I", 2**31, 2**31), ("cu16", "H", 2**15, 2**15),
    ("cu8", "B", 128, 128)])
def test_every_complex_type(tmp_path, kind, letter, middle, full, order):
    values = [type(full)(middle + full * part) for part in (-1, 0, 0.5, -0.25, 127 / 128, 1 / 128)]
    data = struct.pack(f"{'<' if order == '_le' else '>'}6{letter}", *values)
    name = kind if kind.endswith("8") and order == "_le" else kind + order
    assert played(loose(tmp_path, data, datatype=name))[0] == [-1, 0.5 - 0.25j, (127 + 1j) / 128]


@pytest.mark.parametrize("offset, first", [(0, 0), (1000, 1000), (1000, 0)])
def test_headers_and_trailers_are_left_out(tmp_path, offset, first):
    data = b"abc" + DATA[:40] + b"defgh" + DATA[40:] + b"nine more"
    (tmp_path / "raw.dat").write_bytes(data)
    path = loose(tmp_path, b"", {"sample_start": first, "header_bytes": 3},
                 {"sample_start": first + 5, "header_bytes": 5}, {"sample_start": first + 9},
                 trailing_bytes=9, dataset="raw.dat", offset=offset, metadata_only=True,
                 sha512=hashlib.sha512(data).hexdigest().upper(),
                 extensions=[{"name": "antenna", "version": "1.0.0", "optional": True}])
    assert played(path) == (list(RAMP), {})


def test_a_step_in_the_global_index_is_lost_time(tmp_path):
    path = loose(tmp_path, DATA, {"sample_start": 0, "global_index": 2**60},
                 {"sample_start": 4, "global_index": 2**60 + 10}, {"sample_start": 12})
    assert played(path) == (list(RAMP), {0: 0, 4: 10 / 8, 12: 18 / 8})


def test_a_killed_recorders_files_play(tmp_path):
    path = loose(tmp_path, DATA[:-3], {"sample_start": 0}, {"sample_start": 500})
    assert played(path)[0] == list(RAMP[:-1])


def test_the_data_may_be_a_pipe(tmp_path):
    path = loose(tmp_path, b"", {"sample_start": 0, "header_bytes": 1}, dataset="pipe")
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[b"x" + DATA],
                     daemon=True).start()
    assert played(path)[0] == list(RAMP)


@pytest.mark.parametrize("captures, fields, cause", [
    ([], {"datatype": "ci16"}, "byte order"), ([], {"datatype": "rf32_le"}, "must be complex"),
    ([], {"num_channels": 2}, "num_channels is 2"), ([], {"metadata_only": True}, "metadata_only"),
    ([], {"sha512": "0" * 128}, "not match core:sha512"), ([], {"sha512": "0"}, "128 hex"),
    ([], {"dataset": "../x"}, "beside"), ([], {"dataset": "/x"}, "beside"),
    ([], {"trailing_bytes": 161}, "need 161"), ([], {"trailing_bytes": -1}, "trailing_bytes must"),
    ([], {"version": "2.0.0"}, "core:version"), ([], {"extensions": {"x": "v1"}}, "extension 'x'"),
    ([], {"extensions": [{"name": "x", "optional": False}]}, "extension 'x'"),
    ([{"sample_start": 20, "header_bytes": 1}], {}, "need 161"),
    ([{"header_bytes": 1}], {}, "sample_start' is missing"),
    ([{"sample_start": 0.5}], {}, "sample_start must"),
    ([{"sample_start": 5}, {"sample_start": 0}], {}, "order"),
    ([{"sample_start": 0}, {"sample_start": 5, "global_index": 4}], {}, "goes back")])
def test_what_cannot_be_honoured_is_refused(tmp_path, captures, fields, cause):
    with pytest.raises(ValueError, match=f"r.sigmf-.*{cause}"):
        Recording(str(loose(tmp_path, DATA, *captures, **fields)))


@pytest.mark.parametrize("suffix", ARCHIVES)
def test_archives_play_and_nothing_is_extracted(tmp_path, monkeypatch, suffix):
    (tmp_path / "in").mkdir()
    monkeypatch.chdir(tmp_path / "in")
    path = packed(tmp_path / "in" / f"a{suffix}", {
        "../x/raw": b"12" + DATA, "../x/._r.sigmf-meta": b"\0", "../x/r.sigmf-meta": meta(
            [{"sample_start": 0, "header_bytes": 2}], dataset="raw").decode().encode("utf-16")})
    assert played(path)[0] == played(tmp_path / "in/a")[0] == list(RAMP)
    assert sorted(tmp_path.rglob("*")) == [tmp_path / "in", path]


def test_xz_streams_may_follow_each_other(tmp_path):
    path = packed(tmp_path / "a.sigmf", {"r.sigmf-meta": meta(), "r.sigmf-data": DATA})
    tar = path.read_bytes()
    path.write_bytes(lzma.compress(tar[:1600]) + bytes(8) + lzma.compress(tar[1600:]))
    assert played(path)[0] == list(RAMP)


@pytest.mark.parametrize("suffix", ARCHIVES)
def test_bad_archives_are_refused(tmp_path, suffix):
    path, pair = tmp_path / f"a{suffix}", {"r.sigmf-meta": meta(), "r.sigmf-data": DATA}
    for files, cause in (({"x": b""}, "no .sigmf-meta"), ({"r.sigmf-meta": meta()}, "no regular"),
                         (pair | {"s.sigmf-meta": meta()}, "2 recordings"),
                         ({"r.sigmf-meta": bytes(17 << 20)}, "limit of 16 MiB"),
                         ({f"{i:0600}": b"" for i in range(2000)}, "limit of 1 MiB")):
        with pytest.raises(ValueError, match=f"a{suffix}: .*{cause}"):
            Recording(str(packed(path, files)))
    whole = packed(path, pair).read_bytes()
    path.write_bytes(whole[:min(len(whole) - 5, 1600)])
    with pytest.raises(ValueError, match="archive cannot be read"):
        Recording(str(path))


def test_an_archive_cannot_ask_for_memory_or_other_files(tmp_path):
    path, entry = tmp_path / "a.sigmf", tarfile.TarInfo("r.sigmf-data")
    entry.type, entry.size = tarfile.XHDTYPE, 2**32
    path.write_bytes(gzip.compress(entry.tobuf()))
    with pytest.raises(ValueError, match="limit of 1 MiB"):
        Recording(str(path))
    xz = bytearray(lzma.compress(bytes(1024)))
    xz[16] = 38  # a dictionary of 2 GiB
    xz[20:24] = struct.pack("<I", zlib.crc32(xz[12:20]))
    path.write_bytes(xz)
    with pytest.raises(ValueError, match="Memory usage limit"):
        Recording(str(path))
    entry.type, entry.size, entry.linkname = tarfile.SYMTYPE, 0, f"{STORED}.sigmf-data"
    with tarfile.open(packed(path, {"r.sigmf-meta": meta()}), "a") as archive:
        archive.addfile(entry)
    with pytest.raises(ValueError, match="no regular file"):
        Recording(str(path))


@pytest.mark.parametrize("suffix", ARCHIVES)
def test_memory_does_not_grow_with_the_recording(tmp_path, suffix):
    path = packed(tmp_path / f"a{suffix}", {"r.sigmf-data": bytes(48 << 20),
                                            "r.sigmf-meta": meta()})
    tracemalloc.start()
    try:
        assert sum(len(samples) for samples, _ in Recording(str(path)).pieces()) == 6 << 20
        assert tracemalloc.get_traced_memory()[1] < 12 << 20
    finally:
        tracemalloc.stop()


def test_a_foreign_archive_decodes_across_its_gap(tmp_path):
    sent = bytes(range(256)) * 100
    (tmp_path / "in").write_bytes(sent)
    command("radio", "emulate", tmp_path / "in", tmp_path / "live", "--record", tmp_path / "r")
    samples = np.fromfile(tmp_path / "r-destination.sigmf-data", np.complex64).astype(">c16")
    captures = [{"sample_start": 0, "header_bytes": 5, "global_index": 7},
                {"sample_start": 60_000, "header_bytes": 3, "global_index": 61_007}]
    path = packed(tmp_path / "a.sigmf.zip", {
        "a/a.sigmf-meta": meta(captures, datatype="cf64_be", sample_rate=2e6),
        "a/a.sigmf-data": b"12345%b123%b" % (samples[:60_000].tobytes(),
                                             samples[61_000:].tobytes())})
    report = facts("radio", "destination", tmp_path / "out", "--replay", path)
    assert report["nodes"]["destination"]["overflows"] == 1  # among the opening idle slots
    assert (tmp_path / "out").read_bytes() == sent


def test_no_file_of_a_recording_is_overwritten(tmp_path):
    archive = packed(tmp_path / "a.sigmf", {"r.sigmf-meta": meta(), "r.sigmf-data": DATA})
    data = tmp_path / "x.sigmf-data"
    data.write_bytes(DATA)
    path = loose(tmp_path, b"", dataset=data.name)
    for words in (["destination", archive, "--replay", tmp_path / "a"],
                  ["destination", data, "--replay", path],
                  ["relay", "--record", tmp_path / "x", "--replay", path]):
        assert "also an input" in refusal("radio", *words)
    assert played(archive)[0] == played(path)[0] == list(RAMP)


def test_other_tools_see_an_overflow_as_a_gap(tmp_path):
    """The second stamp is 7 samples late, and the third comes from a clock that was set back."""
    stamps = [tag(at, "rx_time", pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(part)))
              for at, seconds, part in ((0, 10**9, 0.5), (4, 10**9 + 1, 0.875), (9, 3, 0.0))]
    top, recorder = gr.top_block(), Recorder(str(tmp_path / "r"), 8, ldpcl.link_plan())
    top.connect(feed(RAMP, stamps), recorder)
    run(top)
    recorder.close()
    written = json.loads((tmp_path / "r.sigmf-meta").read_text())
    assert [one["core:global_index"] for one in written["captures"]] == [0, 11, 16]
    specification = (ROOT / "docs/ldpcl.sigmf-ext.md").read_text()
    own = [key for part in (written["global"], *written["captures"]) for key in part
           if key.startswith("ldpcl:")]
    assert len(own) == 5 and all(f"`{key}`" in specification for key in own)
