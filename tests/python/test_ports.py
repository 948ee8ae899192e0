# SPDX-License-Identifier: GPL-3.0-or-later
"""Any signal through the single radio blocks: its places, its variance, and relays for it."""

import numpy as np
import pytest
from gnuradio import blocks, gr, ldpcl

from port_rig import ABSENT, BOOK, PLAN, Heard, Radios, db, links, noise
from support import collect, feed, preset, random_bytes

LAG = PLAN.delay * PLAN.slot_blocks


def overflow(radio, ms=4, at=0.2):
    return [{"at": at, "radio": radio, "kind": "overflow", "ms": ms}]


def is_honest(heard, sent):
    found, errors, variances = heard.against(sent)
    assert found[sent.any(axis=1)].all()
    assert db(errors[found].mean() / variances[found].mean()) == pytest.approx(0, abs=1)
    return -db(errors[found].mean())


@pytest.mark.parametrize("snr_db", [5, 15, 25])
def test_the_variance_is_the_error(tmp_path, snr_db):
    radios, sent = Radios(tmp_path, links=links(ABSENT, snr_db, ABSENT)), noise(300)
    radios.source(sent)
    heard = radios.hear("destination", "source")
    radios.run()
    assert is_honest(heard, sent) == pytest.approx(snr_db - 1, abs=1.5)
    assert len(next(heard.rows())) == len(sent) == radios.synchroniser.status()["blocks"]


@pytest.mark.parametrize("snr_db", [5, 15, 25])
@pytest.mark.parametrize("weak, strong", [("source", "relay"), ("relay", "source")])
def test_a_second_sender_is_noise_until_it_is_cancelled(tmp_path, snr_db, weak, strong):
    level = {weak: snr_db, strong: snr_db + 10}
    radios = Radios(tmp_path, links=links(26, level["source"], level["relay"]))
    sent = {"source": noise(300), "relay": noise(300, 1)}
    sent["relay"][:LAG] = 0
    radios.source(sent["source"])
    at_relay = radios.talking_relay(sent["relay"])
    port, slots = radios.listen("destination")
    rest = ldpcl.radio_canceller(port, strong)
    radios.top.connect(slots, rest)
    radios.top.connect(feed(sent[strong]), (rest, 1))
    mixed, bared, gone = (Heard(radios.top, block, port, who)
                          for block, who in ((slots, strong), (rest, weak), (rest, strong)))
    radios.run()
    assert is_honest(at_relay, sent["source"]) > 23  # under an echo 10 dB stronger
    assert is_honest(mixed, sent[strong]) < 11.5
    assert is_honest(bared, sent[weak]) > snr_db - 3.5
    assert not gone.against(sent[strong])[0].any()


def test_the_first_slots_of_an_idle_relay_cost_the_source_nothing(tmp_path):
    """The canceller has learnt nothing yet, and has only their pilots to learn from."""
    def first_blocks(seed):
        radios, sent = Radios(tmp_path, seed=seed, links=links(26, 12, 34)), noise(LAG)
        radios.source(sent)
        radios.talking_relay(np.zeros_like(sent))
        port, slots = radios.listen("destination")
        rest = ldpcl.radio_canceller(port, "relay")
        radios.top.connect(slots, rest)
        radios.top.connect(feed(np.zeros_like(sent)), (rest, 1))
        bared = Heard(radios.top, rest, port, "source")
        radios.run()
        return bared.against(sent)[1:]

    errors, variances = np.mean([first_blocks(seed) for seed in range(1, 9)], axis=0)
    first, later = slice(2 * PLAN.slot_blocks, 5 * PLAN.slot_blocks), slice(LAG // 2, None)
    assert db(errors[first].mean() / errors[later].mean()) < 0.3
    assert db(errors[first].mean() / variances[first].mean()) < 0.5


@pytest.mark.parametrize("base, ms", [("free-running", 4), ("free-running", 300), ("rfnoc", 1)])
def test_an_overflow_shifts_nothing(tmp_path, base, ms):
    radios = Radios(tmp_path, base=base, links=links(ABSENT, 20, ABSENT),
                    faults=overflow("destination", ms))
    sent = noise(1200)
    radios.source(sent)
    heard = radios.hear("destination", "source")
    radios.run()
    found, errors, _ = heard.against(sent)
    lost_ms = (~found).sum() / PLAN.slot_blocks * PLAN.slot_length / PLAN.sample_rate * 1e3
    assert ms <= lost_ms < max(ms, 50 * (base == "rfnoc")) + 25
    assert found[-100:].all() and errors[found].max() < 0.05


@pytest.mark.parametrize("ms", [4, 300])
def test_a_relays_overflow_shifts_nothing(tmp_path, ms):
    radios = Radios(tmp_path, links=links(25, ABSENT, 25), faults=overflow("relay", ms))
    sent = noise(1800)
    radios.source(sent)
    radios.amplifying_relay()
    heard = radios.hear("destination", "relay")
    radios.run()
    found, errors, _ = heard.against(np.vstack([np.zeros((LAG, BOOK.n)), sent]))
    assert not found[:LAG].any() and not found[LAG:].all() and found[-300:].all()
    assert np.quantile(errors[found], 0.98) < 0.02


def test_a_receiver_that_hears_late_keeps_the_places(tmp_path):
    fade = {"levels": [{"at": 0.3, "db": -100}, {"at": 0.301, "db": 0}]}
    radios, sent = Radios(tmp_path, links=links(ABSENT, 20, ABSENT, **fade)), noise(900)
    radios.source(sent)
    heard = radios.hear("destination", "source")
    radios.run()
    found, errors, _ = heard.against(sent)
    assert not found[:400].any() and found[-200:].all() and errors[found].max() < 0.1


@pytest.mark.parametrize("name, waveform", [("cube-1000", 1), ("cube-5000", 2)])
def test_silent_blocks_are_empty_in_any_layout(tmp_path, name, waveform):
    plan = ldpcl.radio_plan(preset(name), waveform=waveform)
    radios, sent = Radios(tmp_path, plan, links=links(25, ABSENT, 25)), noise(40, n=plan.book.n)
    sent[[0, 7, 8, 9, 10, 11, 20]] = 0
    radios.source(sent)
    radios.amplifying_relay()
    heard = radios.hear("destination", "relay")
    radios.run()
    expected = np.vstack([np.zeros((plan.delay * plan.slot_blocks, plan.book.n)), sent])
    found, errors, _ = heard.against(expected)
    assert np.array_equal(found, expected.any(axis=1)) and errors.max() < 0.03


@pytest.mark.parametrize("base", ["ideal", "free-running"])
@pytest.mark.parametrize("first_db, second_db", [(8, 8), (12, 20), (20, 12), (20, 20)])
def test_amplify_and_forward_meets_its_closed_form(tmp_path, base, first_db, second_db):
    radios = Radios(tmp_path, base=base, links=links(first_db, ABSENT, second_db, taps_db=[0]))
    first, second, sent = 10**(first_db / 10), 10**(second_db / 10), noise(300)
    gain = (1 + 1 / first)**-0.5
    radios.source(sent)
    radios.amplifying_relay(blocks.multiply_const_ff(gain))
    heard = radios.hear("destination", "relay")
    radios.run()
    error = np.mean((next(heard.rows())[LAG:] / gain - sent)**2)
    assert -db(error) == pytest.approx(db(first * second / (first + second + 1)), abs=1)


class Batches(gr.basic_block):
    """Passes its input on only in whole batches."""

    def __init__(self, size):
        gr.basic_block.__init__(self, "batches", [np.float32], [np.float32])
        self.size, self.held = size, np.zeros(0, np.float32)
        self.taken = self.given = 0

    def ready(self):
        return self.taken // self.size * self.size - self.given

    def forecast(self, room, inputs):
        return [0 if self.ready() else 1]

    def general_work(self, inputs, outputs):
        self.held = np.concatenate([self.held, inputs[0]])
        self.taken += len(inputs[0])
        self.consume(0, len(inputs[0]))
        count = min(self.ready(), len(outputs[0]))
        outputs[0][:count], self.held = self.held[:count], self.held[count:]
        self.given += count
        return count


@pytest.mark.parametrize("batch, lag", [(1, LAG), (6, LAG), (1, LAG + 13)])
def test_the_air_waits_for_python_whatever_its_rhythm(tmp_path, batch, lag):
    radios, sent = Radios(tmp_path, links=links(25, ABSENT, 25)), noise(120)
    radios.source(sent)
    own = Batches(batch * BOOK.n)
    radios.amplifying_relay(own, lag=lag)
    heard = radios.hear("destination", "relay")
    radios.run()
    found, errors, _ = heard.against(np.vstack([np.zeros((lag, BOOK.n)), sent]))
    assert found[lag:].all() and errors.max() < 0.03


def test_the_air_gives_the_same_samples_each_time(tmp_path):
    def once():
        radios = Radios(tmp_path, links=links(25, 10, 25))
        radios.source(noise(150))
        radios.amplifying_relay()
        heard = radios.hear("destination", "relay")
        radios.run()
        return next(heard.rows())

    assert np.array_equal(once(), once())


def sealed_relay(radios):
    radios.top.connect(ldpcl.emulated_source(radios.air, "relay"),
                       radios.send(ldpcl.radio_relay(PLAN), "relay"))


def relay_of_single_blocks(radios):
    port, slots = radios.listen("relay")
    heard, words = Heard(radios.top, slots, port, "source"), PLAN.split.resolution
    decoder = ldpcl.lattice_decoder(BOOK, noise="per_symbol")
    radios.top.connect((heard.block, 1), (decoder, 1))
    radios.top.connect(heard.block, decoder, ldpcl.decomposer(PLAN.split), ldpcl.modulator(words),
                       ldpcl.scheduler(words, "relay", port.lag),
                       radios.send(ldpcl.radio_modulator(port), "relay"))


def between_sealed_ends(radios, add_relay, data):
    """What arrives, and the destination's status."""
    source, end = ldpcl.radio_source(PLAN), ldpcl.radio_destination(PLAN)
    source.set_start_time(radios.air.time_now("source") + 0.01)
    radios.top.connect(feed(data), radios.send(source, "source"))
    add_relay(radios)
    radios.top.connect(ldpcl.emulated_source(radios.air, "destination"), end)
    copy = collect(radios.top, end, "b")
    radios.run()
    return bytes(copy.data()), end.status()


def test_a_relay_of_single_blocks_serves_the_sealed_ends(tmp_path):
    data = random_bytes(100_000)
    copy, status = between_sealed_ends(Radios(tmp_path), relay_of_single_blocks, data)
    assert copy == data and status["direct_blocks"] == 0


@pytest.mark.parametrize("add_relay", [sealed_relay, relay_of_single_blocks])
def test_on_a_flat_echo_the_relay_does_not_send_its_receivers_image(tmp_path, add_relay):
    """That image is 32 dB down, and would raise the destination's noise by 2 dB."""
    radios = Radios(tmp_path, radios={"relay": {"iq_gain_db": 0.3, "iq_phase_deg": 2}},
                    links={"relay-relay": {"taps_db": [0]}})
    status = between_sealed_ends(radios, add_relay, random_bytes(1_000_000))[1]
    assert status["noise_dbfs"] == pytest.approx(-60, abs=0.6)


def test_the_sealed_relay_and_destination_serve_a_source_of_single_blocks(tmp_path):
    radios, bits = Radios(tmp_path), np.random.default_rng(0).integers(0, 2, (100, BOOK.bits))
    samples = BOOK.encode(bits)
    radios.source(samples)
    sealed_relay(radios)
    end = ldpcl.radio_receiver(PLAN)
    radios.top.connect(ldpcl.emulated_source(radios.air, "destination"), end)
    points = collect(radios.top, end, "i")
    radios.run()
    assert np.array_equal(BOOK.modulate(np.reshape(points.data(), samples.shape)), samples)


def test_a_source_that_starts_again_follows_on():
    top, first, second = gr.top_block(), noise(30), noise(30, 1)
    air = []
    for sent in (first, second):
        once = gr.top_block()
        modem = ldpcl.radio_modulator(ldpcl.radio_port(PLAN, "source"))
        once.connect(feed(sent), modem)
        sink = collect(once, modem, "c")
        once.run()
        air += [sink.data(), np.zeros(100_000)]
    port = ldpcl.radio_port(PLAN, "destination")
    slots, samples = ldpcl.radio_synchroniser(port), np.concatenate(air)
    samples += 1e-3 * noise(2, 2, len(samples)).T @ [1, 1j]
    top.connect(feed(samples.astype(np.complex64)), slots)
    heard = Heard(top, slots, port, "source")
    top.run()
    found, errors, _ = heard.against(np.vstack([first, second]))
    assert found.all() and errors.max() < 1e-3
