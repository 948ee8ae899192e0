# SPDX-License-Identifier: GPL-3.0-or-later
"""A small flowgraph round every block and whole node, and the means to pause one."""

import functools

import numpy as np
import pmt
from gnuradio import blocks, gr, ldpcl

from support import preset, random_bytes, random_digits

BOOK = preset("cube-1000")
SPLIT = ldpcl.split.make(BOOK, "coset:2")
COMPRESSION = ldpcl.compression.make(BOOK, 8)
DIGITS = random_digits(BOOK, 60)
POINTS = BOOK.shape(BOOK.point(DIGITS))
SAMPLES = BOOK.modulate(POINTS)
WORDS = SPLIT.resolve(POINTS)
BYTES = np.frombuffer(random_bytes(60_000), np.uint8)


class Tap(gr.sync_block):
    """Gives an array's items up to a limit, which is raised while the flowgraph is paused."""

    def __init__(self, array, limit=None):
        gr.sync_block.__init__(self, "tap", None, [array.dtype.type])
        self.items, self.at = array.ravel(), 0
        self.limit = array.size if limit is None else limit

    def work(self, inputs, outputs):
        if self.at == len(self.items):
            return -1
        part = self.items[self.at:self.limit][:len(outputs[0])]
        outputs[0][:len(part)] = part
        self.at += len(part)
        return len(part)


PDUS = pmt.intern("pdus")


class Packer(gr.sync_block):
    def __init__(self):
        gr.sync_block.__init__(self, "packer", [np.uint8], None)
        self.message_port_register_out(PDUS)

    def work(self, inputs, outputs):
        packet = inputs[0][:777].tolist()
        self.message_port_pub(PDUS, pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(packet), packet)))
        return len(packet)


class Unpacker(gr.sync_block):
    def __init__(self):
        gr.sync_block.__init__(self, "unpacker", None, [np.uint8])
        self.message_port_register_in(PDUS)
        self.set_msg_handler(PDUS, self.take)
        self.held = []

    def take(self, pdu):
        self.held += pmt.u8vector_elements(pmt.cdr(pdu))

    def work(self, inputs, outputs):
        count = min(len(self.held), len(outputs[0]))
        outputs[0][:count], self.held = self.held[:count], self.held[count:]
        return count


def packets(top, make, tap):
    top.ends = packer, unpacker = Packer(), Unpacker()  # the flowgraph would not keep them
    framer, deframer = make.packet_framer(BOOK), make.packet_deframer(BOOK)
    top.connect(tap, packer)
    top.connect(framer, deframer)
    for stream in (tap, unpacker):  # a pause keeps only streams that reach one of our blocks
        top.connect(stream, ldpcl.framer(BOOK), blocks.null_sink(1))
    top.msg_connect(packer, "pdus", framer, "pdus")
    top.msg_connect(deframer, "pdus", unpacker, "pdus")
    return unpacker


def single(name, arguments, inputs, kind):
    def wire(top, make, *taps):
        block = getattr(make, name)(*arguments)
        for port, tap in enumerate(taps):
            top.connect(tap, (block, port))
        return block

    return wire, inputs, kind


def decompressor(top, make, samples, points):
    block = make.decompressor(COMPRESSION, 1, 1e-3)
    top.connect(samples, block)
    top.connect(points, (block, 1), blocks.null_sink(gr.sizeof_float))
    return block


def frames(top, make, tap):
    end = make.deframer(BOOK)
    top.connect(tap, make.framer(BOOK), end)
    return end


def one_way(top, make, tap, split="coset:2", **order):
    plan = ldpcl.one_way_plan(preset("dprime-1000"), 8, split=split, delay=3, **order)
    channel, end = make.relay_channel(plan), make.destination(plan)
    top.connect(tap, make.source(plan), channel, make.relay(plan), (channel, 1))
    top.connect((channel, 1), end)
    return end


def two_way(top, make, *taps):
    plan = ldpcl.two_way_plan(preset("dprime-1000"), 9, 4, 4, 1, split="coset:2", delay=2)
    channel = make.two_way_channel(plan)
    ends = [make.terminal(plan, number, 400) for number in (1, 2)]
    top.connect((channel, 1), make.two_way_relay(plan), (channel, 1))
    for side, (tap, end) in enumerate(zip(taps, ends)):
        top.connect(tap, end, (channel, 2 * side), (end, 1))
    top.connect((ends[0], 1), blocks.null_sink(1))
    return ends[1], 1


def radios(top, make, air, sender, listener):
    """Joins the two through the air, and adds the relay."""
    top.connect(sender, make.emulated_sink(air, "source"))
    top.connect(make.emulated_source(air, "relay"), make.radio_relay(RADIO),
                make.emulated_sink(air, "relay"))
    top.connect(make.emulated_source(air, "destination"), listener)
    return listener


RADIO = ldpcl.radio_plan(preset("dprime-1000"))
RADIO_POINTS = RADIO.book.shape(RADIO.book.point(random_digits(RADIO.book, 60)))


def radio_nodes(top, make, tap):
    air, sender = ldpcl.air("ideal"), make.radio_source(RADIO)
    sender.set_start_time(air.time_now("source") + 0.01)
    top.connect(tap, sender)
    return radios(top, make, air, sender, make.radio_destination(RADIO))


def radio_modems(top, make, tap):
    sender = make.radio_transmitter(RADIO)
    top.connect(tap, sender)
    return radios(top, make, ldpcl.air("ideal"), sender, make.radio_receiver(RADIO))


def radio_blocks(top, make, tap):
    """The paper's relay from single blocks."""
    air, book, split = ldpcl.air("ideal"), RADIO.book, RADIO.split
    source, relay, end = (ldpcl.radio_port(RADIO, role)
                          for role in ("source", "relay", "destination"))

    def listen(port):
        slots = make.radio_synchroniser(port)
        top.connect(make.emulated_source(air, port.role), slots)
        return slots

    def decode(slots, port, sender, signal, late=False):
        samples = make.radio_demodulator(port, sender)
        points = make.lattice_decoder(signal, noise="per_symbol")
        top.connect(slots, samples)
        for output, place in enumerate((0, 1 + signal.is_vestigial)):
            skip = [make.scheduler(signal, "destination", port.lag)] if late else []
            top.connect((samples, output), *skip, (points, place))
        return points

    def send(points, signal, *more):
        top.connect(points, make.modulator(signal), make.scheduler(signal, "relay", relay.lag),
                    *more)

    top.connect(tap, make.modulator(book), make.radio_modulator(source),
                make.emulated_sink(air, "source"))
    words = make.decomposer(split)
    top.connect(decode(listen(relay), relay, "source", book), words)
    send(words, split.resolution, make.radio_modulator(relay), make.emulated_sink(air, "relay"))

    slots, rest, both = listen(end), make.radio_canceller(end, "relay"), make.combiner(split)
    top.connect(slots, rest)
    heard = decode(slots, end, "relay", split.resolution, late=True)
    send(heard, split.resolution, (rest, 1))
    vestigial = decode(rest, end, "source", split.vestigial)
    top.connect(heard, (vestigial, 1))
    top.connect(heard, both)
    top.connect(vestigial, (both, 1))
    return both


def link_nodes(top, make, air, plan, packets=False, relay=True):
    """An adaptive link's nodes in the air, by name."""
    nodes = {name: make.link_end(plan, name, packets) for name in ("source", "destination")}
    if relay:
        nodes["relay"] = make.radio_relay(plan)
    for name, node in nodes.items():
        top.connect(make.emulated_source(air, name), node, make.emulated_sink(air, name))
    return nodes


def link(top, make, tap):
    nodes = link_nodes(top, make, ldpcl.air("ideal"), ldpcl.link_plan())
    top.connect(tap, (nodes["source"], 1))
    return nodes["destination"], 1


RIGS = {
    "encoder": single("lattice_encoder", [BOOK], [DIGITS], "i"),
    "shaper": single("shaper", [BOOK], [BOOK.point(DIGITS)], "i"),
    "indexer": single("indexer", [BOOK], [POINTS], "b"),
    "modulator": single("modulator", [BOOK, 4], [POINTS], "f"),
    "decoder": single("lattice_decoder", [BOOK, 1, 1e-3], [SAMPLES], "i"),
    "vestigial": single("lattice_decoder", [SPLIT.vestigial, 1, 1e-3], [SAMPLES, WORDS], "i"),
    "decomposer": single("decomposer", [SPLIT], [POINTS], "i"),
    "combiner": single("combiner", [SPLIT], [WORDS, POINTS], "i"),
    "extractor": single("extractor", [ldpcl.two_way_plan(BOOK, 6), 1], [WORDS, POINTS], "i"),
    "canceller": single("canceller", [BOOK, 2, 3], [SAMPLES, POINTS], "f"),
    "compressor": single("compressor", [COMPRESSION, 0.1, 1, 1e-3], [SAMPLES], "i"),
    "decompressor": (decompressor, [SAMPLES, POINTS], "f"),
    "channel": single("gaussian_channel", [BOOK, [1, 2], 0], [SAMPLES, SAMPLES[::-1]], "f"),
    "meter": single("error_meter", [BOOK], [DIGITS, np.sort(DIGITS, axis=0)], "f"),
    **{f"{role} scheduler": single("scheduler", [BOOK, role, 3], [SAMPLES], "f")
       for role in ("source", "relay", "destination")},
    # A block that joins at slot 21 finds the start of a chain there.
    "source of chains": single("scheduler", [BOOK, "source", 3, 7], [SAMPLES], "f"),
    "relay of chains": single("scheduler", [BOOK, "relay", 3, 4], [SAMPLES], "f"),
    "backward decoder": single("backward_decoder", [BOOK, 1, 0.01, 3, 4, 1e-3], [SAMPLES], "i"),
    "backward": (functools.partial(one_way, split=None, decoding="backward", chain=11),
                 [BYTES], "b"),
    "fading": (functools.partial(one_way, fading="rice:1000"), [BYTES], "b"),
    "fading chains": (functools.partial(one_way, split=None, decoding="backward", chain=11,
                                        fading="rice:1000"), [BYTES], "b"),
    "frames": (frames, [BYTES], "b"),
    "packets": (packets, [BYTES], "b"),
    "one-way": (one_way, [BYTES], "b"),
    "compressing": (functools.partial(one_way, split=None, relay="compress"), [BYTES], "b"),
    "compressing in fading": (functools.partial(one_way, split=None, relay="compress",
                                                fading="rice:1000"), [BYTES], "b"),
    "two-way": (two_way, [BYTES, BYTES[::-1]], "b"),
    "radio nodes": (radio_nodes, [BYTES], "b"),
    "link": (link, [BYTES], "b"),
    "radio modems": (radio_modems, [RADIO_POINTS], "i"),
    "radio blocks": (radio_blocks, [RADIO_POINTS], "i"),
}
