# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio receiver that keeps the places of lost blocks, and the error meter after it."""

import math

import numpy as np
import pytest
from gnuradio import blocks, gr, ldpcl

from port_rig import ABSENT, BOOK, PLAN, Radios, links
from support import collect, feed, preset, random_digits, run

GOOD = links(26, 12, 34)


def fade(start, end):
    return {"levels": [{"at": start, "db": 0}, {"at": start + 1e-4, "db": -120},
                       {"at": end, "db": -120}, {"at": end + 1e-4, "db": 0}]}


def overflow(radio, ms):
    return [{"at": 0.2, "radio": radio, "kind": "overflow", "ms": ms}]


class Outcome:
    def __init__(self, folder, lost, count=1000, plan=PLAN, **scenario):
        radios, book = Radios(folder, plan, **scenario), plan.book
        self.sent = random_digits(book, count)
        top, data = radios.top, feed(self.sent)
        source, end = ldpcl.radio_transmitter(plan, 0), ldpcl.radio_receiver(plan, lost)
        source.set_start_time(radios.air.time_now("source") + 0.01)
        top.connect(data, ldpcl.lattice_encoder(book), ldpcl.shaper(book),
                    radios.send(source, "source"))
        top.connect(ldpcl.emulated_source(radios.air, "relay"),
                    radios.send(ldpcl.radio_relay(plan), "relay"))
        indexer, self.meter = ldpcl.indexer(book), ldpcl.error_meter(book)
        top.connect(ldpcl.emulated_source(radios.air, "destination"), end, indexer, (self.meter, 1))
        top.connect(data, self.meter)
        points = collect(top, end, "i")
        radios.run()
        self.points = np.reshape(points.data(), (-1, book.n))
        self.marks = {tag.offset / book.n: str(tag.value) for tag in points.tags()
                      if str(tag.key) == "lost"}
        digits = book.index(self.points)[:count]
        self.wrong = np.flatnonzero((digits != self.sent[:len(digits)]).any(axis=1)).tolist()
        self.status = end.status()


@pytest.mark.parametrize("scenario, kind", [
    ({"links": links(20.8, 12, 34)}, "undecoded"),
    ({"links": links(20.8, ABSENT, 34)}, "unheard"),
    ({"links": GOOD, "faults": overflow("destination", 60)}, "unheard"),
    ({"links": GOOD, "faults": overflow("destination", 270)}, "unheard"),
    ({"links": GOOD, "faults": overflow("relay", 4)}, "undecoded"),
    ({"links": links(26, ABSENT, 34), "faults": overflow("relay", 60)}, "unheard"),
    ({"links": links(26, 12, 34, **fade(0, 0.25))}, "unheard")])
@pytest.mark.parametrize("waveform", [1, 2])
def test_lost_blocks_are_marked_in_their_places(tmp_path, scenario, kind, waveform):
    split = "whole" if scenario["links"]["source-destination"]["snr_db"] < 0 else ""
    if waveform == 1 and scenario["links"]["source-relay"]["snr_db"] < 25:
        scenario = {"links": scenario["links"] | {"source-relay": {"snr_db": 20.8}}}
    plan = ldpcl.radio_plan(BOOK, split, waveform=waveform)
    got = Outcome(tmp_path, "keep", plan=plan, **scenario)
    assert len(got.points) == 1000 and kind in got.marks.values()
    marked = [int(place) for place in got.marks]
    assert set(marked) <= set(got.wrong) and 0 < len(marked) < 900
    assert len(got.wrong) - len(marked) < 10  # upper bits can be wrong though the codes converge
    assert not got.points[marked].any() and got.meter.fer() == len(got.wrong) / 1000


def test_places_are_kept_over_a_fade_that_outlasts_the_meters_buffer(tmp_path):
    got = Outcome(tmp_path, "keep", 4000, links=links(26, 12, 34, **fade(0.2, 1.7)))
    assert got.meter.counts().blocks == 4000 and got.wrong == list(got.marks)
    assert len(got.wrong) > 3000 and got.wrong[-1] < 3700


@pytest.mark.parametrize("name, split, levels", [
    ("dprime-1000", "coset:4", (26, 5.5, 34)), ("dprime-1000", "coset:4", (26, 12, 26.5)),
    ("dprime-1000", "whole", (26, ABSENT, 19.3)), ("paper-1000", "subset", (26, 18.5, 44))])
def test_a_guess_is_mostly_right(tmp_path, name, split, levels):
    plan = ldpcl.radio_plan(preset(name), split)
    kept, guessed = (Outcome(tmp_path, lost, 200, plan, base="ideal", links=links(
        *(level - 1 for level in levels))) for lost in ("keep", "guess"))
    assert kept.marks == guessed.marks and len(kept.marks) > 20
    assert guessed.meter.ser() < 0.6 * kept.meter.ser()


def test_a_meter_that_has_compared_nothing_says_so(tmp_path, capfd):
    got = Outcome(tmp_path, "drop", 3000, links=links(8, 5, 34))
    assert got.status["failed_blocks"] == 3000 and not got.points.size
    assert all(map(math.isnan, (got.meter.ser(), got.meter.ber(), got.meter.fer())))
    assert "".join(capfd.readouterr()).count("compared nothing") == 1


def test_a_meter_has_no_rate_after_a_reset(capfd):
    top, meter, digits = gr.top_block(), ldpcl.error_meter(BOOK), feed(random_digits(BOOK, 3))
    top.connect(digits, meter, blocks.null_sink(4))
    top.connect(digits, (meter, 1))
    run(top)
    assert meter.ser() == 0 and not "".join(capfd.readouterr())
    meter.reset()
    assert math.isnan(meter.ser())


def test_an_unknown_way_is_refused():
    with pytest.raises(ValueError, match="lost must be one of drop, keep, guess"):
        ldpcl.radio_receiver(PLAN, "ignore")
