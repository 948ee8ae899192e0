# SPDX-License-Identifier: GPL-3.0-or-later
"""Single blocks in small flowgraphs."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, gr_unittest, ldpcl

from support import PATIENCE, collect, feed, preset, random_digits, run, through


class BlockTest(gr_unittest.TestCase):
    def setUp(self):
        self.book = preset("cube-1000")
        self.digits = random_digits(self.book, 20)
        self.points = self.book.shape(self.book.point(self.digits))
        self.x = self.book.modulate(self.points)
        self.noise = np.random.default_rng(1).standard_normal(self.x.shape, np.float32)

    def assert_holds(self, sink, expected):
        np.testing.assert_allclose(sink.data(), np.ravel(expected), atol=1e-5)

    def test_mapping_blocks_match_the_numpy_interface(self):
        unshaped = self.book.point(self.digits)
        self.assert_holds(through(ldpcl.lattice_encoder(self.book), [self.digits], "i"), unshaped)
        self.assert_holds(through(ldpcl.shaper(self.book), [unshaped], "i"), self.points)
        self.assert_holds(through(ldpcl.indexer(self.book), [self.points], "b"), self.digits)
        self.assert_holds(through(ldpcl.modulator(self.book, 9), [self.points], "f"), 3 * self.x)

    def test_the_combiner_undoes_the_decomposer(self):
        split = ldpcl.split.make(self.book, "subset")
        top, parts, whole = gr.top_block(), ldpcl.decomposer(split), ldpcl.combiner(split)
        top.connect(feed(self.points), parts, whole)
        top.connect((parts, 1), (whole, 1))
        resolution, joined = collect(top, parts, "i"), collect(top, whole, "i")
        run(top)
        self.assert_holds(resolution, split.resolve(self.points))
        self.assert_holds(joined, self.points)

    def test_the_scheduler_keeps_block_markov_time(self):
        silence = np.zeros((3, self.book.n))
        for role, expected in (("source", [self.x, silence]), ("relay", [silence, self.x]),
                               ("destination", [self.x[3:]])):
            sink = through(ldpcl.scheduler(self.book, role, 3), [self.x], "f")
            self.assert_holds(sink, np.vstack(expected))

    def test_the_canceller_subtracts_delayed_words(self):
        sink = through(ldpcl.canceller(self.book, 2, 1), [self.noise, self.points], "f")
        self.assert_holds(sink, self.noise - 2 * np.vstack([0 * self.x[:1], self.x[:-1]]))

    def test_the_decoder_tags_each_block(self):
        y = self.x + 0.07 * self.noise
        y[4] = self.noise[4]
        sink = through(ldpcl.lattice_decoder(self.book, 1, 0.005, max_iterations=9), [y], "i")
        tags = {(tag.offset, str(tag.key)): pmt.to_python(tag.value) for tag in sink.tags()}
        assert [tags[1000 * i, "converged"] for i in range(20)] == [i != 4 for i in range(20)]
        assert tags[4000, "iterations"] == 9 and tags[0, "iterations"] < 9

    def test_the_decoder_estimates_the_noise(self):
        decoder = ldpcl.lattice_decoder(self.book, 5, 1e6, "estimated")
        self.assert_holds(through(decoder, [5 * (self.x + 0.085 * self.noise)], "i"), self.points)

    def test_a_variance_for_each_symbol_rescues_blocks(self):
        deviation = np.where(np.arange(1000) % 25 == 0, 0.2, 0.075).astype(np.float32)
        y, variances = self.x + deviation * self.noise, np.tile(deviation**2, (20, 1))

        def wrong_bits(*inputs, **settings):
            sink = through(ldpcl.lattice_decoder(self.book, **settings), inputs, "i")
            return ((sink.data() - self.points.ravel()) % 2).sum()

        assert wrong_bits(y, variances, noise="per_symbol") == 0
        assert wrong_bits(y, np.roll(variances, 1), noise="per_symbol") > 20

    def test_a_lone_block_is_decoded_while_the_stream_stays_open(self):
        class Signal(gr.sync_block):
            def work(self, inputs, outputs):
                arrived.set()
                return len(inputs[0])

        class OneBlock(gr.sync_block):
            def work(block, inputs, outputs):
                count = min(1000 - block.nitems_written(0), len(outputs[0]))
                outputs[0][:count] = self.x[0, block.nitems_written(0):][:count]
                return count

        arrived, top = threading.Event(), gr.top_block()
        ends = OneBlock("one", None, [np.float32]), Signal("signal", [np.int32], None)
        top.connect(ends[0], ldpcl.lattice_decoder(self.book, 1, 0.005), ends[1])
        top.start()
        decoded = arrived.wait(PATIENCE)
        top.stop()
        top.wait()
        assert decoded

    def test_the_meter_counts_digits_bits_and_blocks(self):
        received = self.digits.copy()
        received[2, :3] ^= 3
        meter = ldpcl.error_meter(self.book)
        sink = through(meter, [self.digits, received], "f")
        self.assert_holds(sink, np.eye(20)[2] * 0.003)
        assert (meter.ser(), meter.ber(), meter.fer()) == (3 / 20000, 6 / 57000, 1 / 20)

    def test_whitening_gives_zeros_the_nominal_power(self):
        top, book = gr.top_block(), self.book
        modulator = ldpcl.modulator(book)
        top.connect(blocks.null_source(1), blocks.head(1, 100_000), ldpcl.framer(book),
                    ldpcl.lattice_encoder(book), ldpcl.shaper(book), modulator)
        sink = collect(top, modulator, "f")
        run(top)
        assert np.mean(np.square(sink.data())) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("name", ["paper-1000", "cube-1000", "trellis-1000", "dprime-1000"])
@pytest.mark.parametrize("variance", [1, 1e4])
def test_clean_samples_decode_whatever_noise_is_stated(name, variance):
    book = preset(name)
    points = book.shape(book.point(random_digits(book, 5)))
    y = book.modulate(points) + np.random.default_rng(1).normal(0, 0.02, points.shape)
    sink = through(ldpcl.lattice_decoder(book, 1, variance), [y.astype(np.float32)], "i")
    assert np.array_equal(sink.data(), points.ravel())


@pytest.mark.parametrize("name", ["cube-1000", "cube-5000"])
def test_a_meter_without_an_output_takes_a_lone_block(name):
    top, meter = gr.top_block(), ldpcl.error_meter(preset(name))
    for port in (0, 1):
        top.connect(feed(random_digits(preset(name), 1, port)), (meter, port))
    run(top)
    assert meter.counts().block_errors == 1
