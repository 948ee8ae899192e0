# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as users save them: read alike, or refused by cause and line."""

import contextlib
import pathlib
import re
import resource
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import gr, ldpcl
from gnuradio.ldpcl._files import read_text
from gnuradio.ldpcl._radio import metadata, scenario
from gnuradio.ldpcl._sim import results
from hypothesis import given, settings, strategies as st

from support import PATIENCE, ROOT, command, dense, facts, random_bytes, refusal

STORED = ROOT / "tests/stored"
SEEDS = ROOT / "tests/fuzz/seeds"
ALIST = (SEEDS / "columns-first").read_text()
HAMMING = [[0, 2, 4, 6], [1, 2, 5, 6], [3, 4, 5, 6]]
GNU_RADIOS = sorted(pathlib.Path(gr.prefix(), "share/gnuradio/fec/ldpc").glob("*"))
READERS = {SEEDS / "columns-first": lambda path: ldpcl.code.load(path).rows,
           SEEDS / "circulants": lambda path: ldpcl.code.load(path).rows,
           SEEDS / "plain": lambda path: ldpcl.code.load(path).rows,
           scenario.FOLDER / "shared-clock.yaml": scenario.load,
           STORED / "results-1.json": results.load, STORED / "results-1.csv": results.load}
SAVINGS = {"bom": lambda text: text.encode("utf-8-sig"),
           "utf16": lambda text: text.encode("utf-16"),
           "utf16be": lambda text: text.encode("utf-16-be"),
           "crlf": lambda text: text.replace("\n", "\r\n").encode(),
           "tabs": lambda text: text.replace("  ", "\t").replace(": ", ":\t").encode(),
           "comments": lambda text: f"# für uns\n{text}# end".encode("latin-1"),
           "blanks": lambda text: ("\n" + text.replace("\n", "\n \n")).encode()}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("original", READERS, ids=lambda path: path.name)
def test_every_way_of_saving_reads_the_same(tmp_path, original, saving):
    (tmp_path / "any.TXT").write_bytes(SAVINGS[saving](original.read_text()))
    assert READERS[original](str(tmp_path / "any.TXT")) == READERS[original](str(original))


def test_rows_first_and_plain_matrices(tmp_path):
    lines, path = ALIST.splitlines(), tmp_path / "code"
    for text in (ALIST, ALIST.replace(" ", "\t"), (SEEDS / "plain").read_text(),
                 "\n".join(["3 7", "4 3", lines[3], lines[2], *lines[11:], *lines[4:11]])):
        path.write_text(text)
        assert ldpcl.code.load(path).rows == HAMMING
    np.savetxt(path, dense(ldpcl.code.load(path)))
    assert ldpcl.code.load(path).rows == HAMMING


@pytest.mark.parametrize("text, cause", [
    (ALIST[:-8], "line 13: the file ends here"), (ALIST[:-3], "line 14: row 3 has 3 entries"),
    (ALIST.replace("1 3 5 7", "1 3 4 7"), "line 12: row 1 contradicts"),
    (ALIST.replace("3 0 0", "4 0 0"), "line 8: there is no row 4"),
    (ALIST.replace("4 4 4", "4 4 3"), "line 4: the row weights add up"),
    (ALIST + "1 2", "line 15: more lines"), ("4 2 5\n0 1 2 -2\n", "line 2: shift -2"),
    ("1 0 1 1\n1 1 0", "line 2: 3 entries"), ("16 8 64\n2 4\n", "non-binary"),
    ("7 x", "line 1: 'x' is not an integer"), ("", "no matrix"),
    ("# gr-ldpcl code format 2\n" + ALIST, "later release")])
def test_broken_codes_are_refused_by_line(tmp_path, text, cause):
    (tmp_path / "code").write_text(text)
    with pytest.raises(ValueError, match=cause):
        ldpcl.code.load(tmp_path / "code")


@pytest.mark.parametrize("header", ["1048577 9", "2000000000 1000000000", "9 99999999999",
                                    "100000 50000 100000", "1048576 524288 1"])
def test_a_huge_header_is_refused_under_a_memory_cap(tmp_path, header):
    (tmp_path / "code").write_text(header + "\n")
    assert "limit" in refusal("code", "info", tmp_path / "code", preexec_fn=lambda: (
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))))


def test_the_longest_code_loads_and_encodes(tmp_path):
    ldpcl.code.make(2**20, 2**20 - 2**17, circulant=2**13).save(tmp_path / "long.qc")
    code = ldpcl.code.load(tmp_path / "long.qc")
    word = code.encode(np.random.default_rng(1).integers(0, 2, code.k))
    assert code.decode(4 - 8.0 * word)[1] and word[code.k:].any()


def rank_of(path):
    numbers = path.read_text().split("\n")
    n, m = map(int, numbers[0].split())
    basis = {}
    for line in numbers[4 + n:4 + n + m]:
        row = sum(1 << int(column) for column in line.split() if int(column) > 0)
        while row and row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        basis[row.bit_length()] = row
    return n, len(basis.keys() - {0})


@pytest.mark.parametrize("path", GNU_RADIOS, ids=lambda path: path.name)
def test_gnu_radios_own_codes_carry_a_file(tmp_path, path):
    n, rank = rank_of(path)
    code = ldpcl.code.load(path)
    assert (code.n, code.k) == (n, n - rank)
    (tmp_path / "in").write_bytes(random_bytes(3000))
    command("send", tmp_path / "in", tmp_path / "out", "--code", path)
    assert (tmp_path / "out").read_bytes() == random_bytes(3000)


def test_very_short_blocks_share_a_frame(tmp_path):
    paths = [tmp_path / name for name in "abcd"]
    paths[0].write_bytes(random_bytes(500))
    paths[1].write_bytes(b"x")
    command("exchange", *paths, "--code", SEEDS / "plain", "--sizes-2", "2,1", "--gap-db", 25)
    assert [path.read_bytes() for path in paths[2:]] == [random_bytes(500), b"x"]


@pytest.mark.parametrize("original", [*list(READERS)[3:], STORED / "recording-1.sigmf-meta"],
                         ids=lambda path: path.name)
@settings(max_examples=300)
@given(data=st.data())
def test_damage_gives_a_result_or_a_refusal(tmp_path, original, data):
    text = original.read_text()
    first = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.sampled_from(["", "-", "1e999", "null", "[]", "{}", '"', ",", ":", "\n",
                                       "*a", "&a", "9" * 400, "NaN", "."]))
    (tmp_path / "f").write_text(text[:first] + patch + text[first + data.draw(st.integers(0, 9)):])
    with contextlib.suppress(ValueError):
        assert READERS.get(original, lambda path: metadata.parse(read_text(path)))(
            str(tmp_path / "f"))


def test_a_spreadsheets_csv_resumes_and_a_damaged_one_is_refused_by_line(tmp_path):
    header, row = (STORED / "results-1.csv").read_text().splitlines()
    path = tmp_path / "r.csv"
    run = ["sim", "two-way", "--gap-db", "1:0.25:1.25", "--max-blocks", 9, "--out", path]
    path.write_text(f"{header.upper()},note,\n{row.replace(',200,', ',200.0,')},kept,\n")
    assert [point["blocks"] for point in facts(*run)["points"]] == [9, 200]
    assert "kept" in path.read_text()
    for damaged, cause in ((row[:90], "line 2: .* columns"), ("", "line 3: the file ends"),
                           (row.replace(",200,", ",n/a,"), "line 2: blocks must be a count")):
        path.write_text(f"{header}\n{damaged}\n")
        assert re.search(cause, refusal(*run))


def test_names_stay_plain_text(tmp_path):
    name = '=1+$\\frac{a,"b}$.alist'
    ldpcl.code.make(100, 70).save(tmp_path / name)
    run = ["sim", "link", "--code", tmp_path / name, "--gap-db", 3, "--max-blocks", 10]
    assert facts(*run, "--out", tmp_path / "r.csv", "--plot", tmp_path / "r.svg")["name"] == name
    assert "\"'=1+$" in (tmp_path / "r.csv").read_text()
    assert results.load(str(tmp_path / "r.csv"))["name"] == name
    assert "frac" in (tmp_path / "r.svg").read_text()


@pytest.mark.parametrize("words", ["send /bin/sh /dev/full", "radio emulate /bin/sh /dev/full",
                                   "exchange /bin/sh /bin/sh /dev/null /dev/full",
                                   "code make --n 100 --k 50 --out /dev/full",
                                   "sim link --gap-db 3 --out /dev/full"])
def test_a_full_disk_is_named(words):
    assert "No space left" in refusal(*words.split())


@pytest.mark.parametrize("words", ["send", "radio emulate"])
def test_ctrl_c_ends_a_transfer(words):
    running = subprocess.Popen(["ldpcl", *words.split(), "/dev/zero", "/dev/stdout"],
                               stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    running.stdout.read(1000)
    running.send_signal(2)
    warned = running.communicate(timeout=PATIENCE)[1]
    assert warned == b"ldpcl: interrupted: the output is incomplete\n"
    assert running.returncode == 130


@pytest.mark.parametrize("method, finishes", [("tqdm.tqdm.__init__", False),
                                              ("gr.top_block.start", True)])
def test_ctrl_c_ends_a_transfer_that_is_starting(method, finishes):
    program = f"""if True:
        import sys, tqdm
        from gnuradio import gr
        from gnuradio.ldpcl._cli import main
        def interrupted(*words, real={method}, **named):
            if {finishes}:
                real(*words, **named)
            raise KeyboardInterrupt
        {method} = interrupted
        sys.exit(main(["send", "/dev/zero", "/dev/null"]))"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=PATIENCE)
    assert done.stderr == b"ldpcl: interrupted: the output is incomplete\n"
    assert done.returncode == 130
