# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams of bytes through repeats, losses, restarts and late joins."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ldpcl

import frame_model
from framing import deframed, framed, mishandled, rows
from rigs import Tap
from support import collect, feed, preset, random_bytes, run, until

BOOK = preset("cube-1000")
FULL = ldpcl.framer(BOOK).capacity()
A, B = random_bytes(12 * FULL + 100, 1), random_bytes(9 * FULL, 2)
WRITERS = {"derived": lambda data: framed(BOOK, data),
           "format 1": lambda data: frame_model.format_1(BOOK, data)}
either_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def test_the_framer_writes_what_the_format_says():
    model = [frame_model.frame_2(BOOK, 77, at, A[at:at + FULL], at + FULL >= len(A), at // FULL)
             for at in range(0, len(A), FULL)]
    assert np.array_equal(framed(BOOK, A, stream_id=77), model)


@either_format
@pytest.mark.parametrize("order", [[0, 0, *range(1, 13)], [*range(8), *range(13)],
                                   [*range(13), *range(5, 13)], [*range(13), 0, 12, 0, 1]])
def test_repeats_change_nothing(write, order):
    got, deframer = deframed(BOOK, write(A)[order])
    assert got == A and deframer.ended() and not deframer.lost_ranges()


@either_format
@pytest.mark.parametrize("files", [(A, B), (A, A), (A, B, A), (A, A[:3 * FULL] + B),
                                   (A[:400], A[:400]), (b"on", b"off")], ids=range(6))
def test_restarts_append(write, files):
    got, deframer = deframed(BOOK, np.vstack([write(data) for data in files]))
    assert got == b"".join(files) and not deframer.lost_ranges()


@either_format
@pytest.mark.parametrize("second", [B, A[:3 * FULL] + B], ids=["other", "same opening"])
def test_a_stream_cut_short_is_marked_and_its_late_frames_are_no_restart(write, second):
    old, new = write(A), write(second)
    got, deframer = deframed(BOOK, np.vstack([old[:8], new[:6], old[[4, 7]], new[6:]]))
    cut = len(got) - len(second)
    assert cut >= 8 * FULL and got == A[:cut] + second and deframer.lost_ranges() == [(cut, cut)]


def test_a_stray_frame_of_an_unknown_stream_does_not_end_the_current_one():
    frames = framed(BOOK, A)
    got, _ = deframed(BOOK, np.vstack([frames[:3], framed(BOOK, B)[:1], frames[3:]]))
    assert got == A[:3 * FULL] + B[:FULL] + A[3 * FULL:]


def test_lost_short_frames_become_as_many_zeros():
    frames = [frame_model.frame_2(BOOK, 1, *one)
              for one in ((3, b"de\0"), (9, b""), (11, b"l\x80"), (20, b"", True))]
    got, deframer = deframed(BOOK, frames)
    assert got == b"\0\0\0de" + bytes(6) + b"l\x80" + bytes(7) and deframer.ended()
    assert deframer.lost_ranges() == [(0, 3), (6, 11), (13, 20)] and deframer.lost_bytes() == 15


def test_a_late_join_is_reported_and_not_filled():
    for frame, skipped in ((frame_model.frame_2(BOOK, 1, 2**40, b"late", True), 2**40),
                           (frame_model.frame_1(BOOK, 3_000_000, b"late", True), 3_000_000 * 344)):
        got, deframer = deframed(BOOK, [frame])
        assert (got, deframer.skipped_bytes(), deframer.lost_ranges()) == (
            b"late", skipped, [(0, 0)])


@pytest.mark.parametrize("seed", range(40))
def test_no_byte_is_ever_misplaced(seed):
    """Streams of bytes that are never 0, so that the output shows what is lost."""
    rng = np.random.default_rng(seed)
    files = [rng.integers(1, 256, rng.integers(20 * FULL, 50 * FULL), np.uint8) for _ in range(4)]
    sent = []
    for which, data in enumerate(files):
        frames = framed(BOOK, data, stream_id=which if seed % 2 else None)
        sent += [(which, at * FULL, frame)
                 for at, frame in enumerate(frames[:rng.choice([15, len(frames)])])]
    heard = [sent[i] for i in mishandled(rng, len(sent))]
    expected, current = [], -1
    for which, at, _ in heard:
        if which > current:
            current = which
            expected.append(b"")
        if which == current and at >= len(expected[-1]):
            expected[-1] = expected[-1].ljust(at, b"\0") + bytes(files[which][at:at + FULL])
    got, deframer = deframed(BOOK, [frame for _, _, frame in heard])
    assert got == b"".join(expected)
    assert deframer.lost_bytes() == got.count(0) > 0
    assert all(not any(got[first:end]) for first, end in deframer.lost_ranges())


def test_a_file_gives_the_same_frames_without_the_timer():
    data = random_bytes(300_000)
    assert np.array_equal(framed(BOOK, data, flush_blocks=20), framed(BOOK, data, idle_time=0))


def test_an_idle_input_gives_a_short_frame_and_its_fillers():
    top, tap = gr.top_block(), Tap(np.frombuffer(A, np.uint8), 10)
    top.connect(tap, framer := ldpcl.framer(BOOK, idle_time=0.01, flush_blocks=3, stream_id=4))
    sink = collect(top, framer, "b")
    top.start()
    until(lambda: len(sink.data()) >= 4 * BOOK.n)
    top.stop()
    top.wait()
    assert np.array_equal(rows(BOOK, sink), [frame_model.frame_2(BOOK, 4, 0, A[:10])] + [
        frame_model.frame_2(BOOK, 4, 10, b"", serial=serial) for serial in (1, 2, 3)])


def test_each_run_is_a_stream_of_its_own():
    top, source = gr.top_block(), feed(b"short")
    top.connect(source, framer := ldpcl.framer(BOOK))
    sink = collect(top, framer, "b")
    for _ in range(3):
        source.rewind()
        run(top)
    assert deframed(BOOK, rows(BOOK, sink))[0] == b"short" * 3


def test_a_deframer_takes_the_same_frames_again_in_a_second_run():
    top, source = gr.top_block(), feed(framed(BOOK, b"short", stream_id=1))
    top.connect(source, deframer := ldpcl.deframer(BOOK))
    sink = collect(top, deframer, "b")
    for _ in range(2):
        source.rewind()
        run(top)
    assert bytes(sink.data()) == b"short" * 2 and deframer.good_frames() == 2


@pytest.mark.parametrize("lost", [0, 2])
def test_a_tag_stays_on_its_byte(lost):
    places = [0, 1, FULL - 1, FULL, 5 * FULL + 17, len(A) - 1]
    tags = [gr.tag_utils.python_to_tag((at, pmt.intern("at"), pmt.from_long(at), pmt.PMT_F))
            for at in places]
    top, deframer = gr.top_block(), ldpcl.deframer(BOOK)
    top.connect(feed(A, tags), ldpcl.framer(BOOK), blocks.skiphead(1, lost * BOOK.n), deframer)
    sink = collect(top, deframer, "b")
    run(top)
    assert [(tag.offset, pmt.to_long(tag.value)) for tag in sink.tags()] == [
        (at, at) for at in places if at >= lost * FULL]


@pytest.mark.parametrize("settings, cause", [
    ({"idle_time": -1}, "idle time"), ({"idle_time": float("nan")}, "idle time"),
    ({"flush_blocks": -1}, "flush blocks"), ({"stream_id": 2**32}, "stream id")])
@pytest.mark.parametrize("block", [ldpcl.framer, ldpcl.packet_framer])
def test_bad_settings_are_named(block, settings, cause):
    with pytest.raises(ValueError, match=cause):
        block(BOOK, **settings)
