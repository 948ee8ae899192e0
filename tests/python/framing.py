# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes and packets to frames and back, for the tests."""


import numpy as np
import pmt
from gnuradio import blocks, gr, ldpcl

from support import collect, feed, run, through


def rows(book, sink):
    return np.array(sink.data(), np.uint8).reshape(-1, book.n)


def framed(book, data, **settings):
    return rows(book, through(ldpcl.framer(book, **settings), [data], "b"))


def deframed(book, frames):
    deframer = ldpcl.deframer(book)
    return bytes(through(deframer, [np.array(frames, np.uint8)], "b").data()), deframer


def pdu(data):
    return pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(data), list(data)))


def post(block, packets, done=False):
    for packet in packets:
        block._post(pmt.intern("pdus"), pdu(packet) if isinstance(packet, bytes) else packet)
    if done:
        block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))


def mailbox(top, block):
    store = blocks.message_debug()
    top.msg_connect(block, "pdus", store, "store")
    return store


def contents(store):
    return [bytes(pmt.u8vector_elements(pmt.cdr(store.get_message(i))))
            for i in range(store.num_messages())]


def packed(book, packets, **settings):
    top, framer = gr.top_block(), ldpcl.packet_framer(book, **settings)
    sink = collect(top, framer, "b")
    post(framer, packets, done=True)
    run(top)
    return rows(book, sink), framer


def unpacked(book, frames):
    top, deframer = gr.top_block(), ldpcl.packet_deframer(book)
    top.connect(feed(np.array(frames, np.uint8)), deframer)
    store = mailbox(top, deframer)
    run(top)
    return contents(store), deframer


def mishandled(rng, count, drop=0.1):
    """The numbers of `count` frames: some dropped, some repeated, some up to 3 places late."""
    kept = [i for i in range(count) for _ in range(rng.choice(3, p=[drop, 0.85 - drop, 0.15]))]
    return [i for _, i in sorted((i + 3.5 * (rng.random() < 0.1), i) for i in kept)]
