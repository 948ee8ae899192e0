# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts the errors of random messages between sealed nodes in the emulated air."""

from typing import Any, Callable

import numpy as np
from gnuradio import gr

from .. import ldpcl_python as core
from .._sim.tally import COUNTS
from . import ends

WINDOW = 256  # blocks that are drawn and counted together, after which a point may end
DONE = -1  # what a block's work() returns at its end


class Messages:
    """Each window's digits follow from the seed, so neither end needs a stream from the other."""

    def __init__(self, book: Any, seed: int, blocks: int, min_errors: int,
                 on_window: Callable[[int], Any]) -> None:
        self.book, self.seed, self.on_window = book, seed, on_window
        self.most, self.min_errors = blocks, min_errors
        self.counts = dict.fromkeys(("blocks", *COUNTS), 0)

    def window(self, first: int) -> Any:
        draws = np.random.default_rng([self.seed, first])
        digits = draws.integers(0, self.book.sizes, (WINDOW, self.book.n)).astype(np.uint8)
        return digits[:self.most - first].ravel()

    def enough(self) -> bool:
        return (self.counts["blocks"] >= self.most
                or 0 < self.min_errors <= self.counts["block_errors"])

    def count(self, received: Any) -> None:
        """Takes the next window's digits. Those that it lacks are of blocks never heard of."""
        sent = self.window(self.counts["blocks"])
        unheard = np.resize(self.book.index(np.zeros(self.book.n, np.int32)), len(sent))
        filled = np.concatenate([received, unheard[len(received):]])
        counted = core._count_errors(self.book, *(one.reshape(-1, self.book.n)
                                                  for one in (sent, filled)))
        self.counts = {key: total + getattr(counted, key) for key, total in self.counts.items()}
        self.on_window(counted.blocks)


class Sender(gr.sync_block):
    def __init__(self, messages: Messages) -> None:
        gr.sync_block.__init__(self, "messages", None, [np.uint8])
        self.messages, self.blocks, self.left = messages, 0, np.zeros(0, np.uint8)

    def work(self, inputs: Any, outputs: Any) -> int:
        if not len(self.left):
            if self.blocks >= self.messages.most or self.messages.enough():
                return DONE
            self.left = self.messages.window(self.blocks)
            self.blocks += WINDOW
        count = min(len(self.left), len(outputs[0]))
        outputs[0][:count], self.left = self.left[:count], self.left[count:]
        return count


class Counter(gr.sync_block):
    def __init__(self, messages: Messages) -> None:
        gr.sync_block.__init__(self, "counter", [np.uint8], None)
        self.messages, self.filled = messages, 0
        self.digits = np.zeros(WINDOW * messages.book.n, np.uint8)

    def work(self, inputs: Any, outputs: Any) -> int:
        count = min(len(inputs[0]), len(self.digits) - self.filled)
        self.digits[self.filled:self.filled + count] = inputs[0][:count]
        self.filled += count
        if self.filled == len(self.digits):
            self.flush()
        return count

    def flush(self) -> None:
        if not self.messages.enough():
            self.messages.count(self.digits[:self.filled])
        self.filled = 0


def count_errors(plan: Any, air: Any, messages: Messages, loop_delay: int, relays: bool,
                 run: Callable[[Any], Any], threads: int = 1) -> dict[str, int]:
    """A block that is lost counts by the receiver's best guess, as in the simulator."""
    top, book = gr.top_block(), plan.book
    sender, counter = Sender(messages), Counter(messages)
    radios = {role: ends.Emulated(air, role, plan.sample_rate)
              for role in ("source", "destination", *["relay"] * relays)}
    source = core.radio_transmitter(plan, idle_time=0)
    source.set_start_time(radios["source"].start_time())
    top.connect(sender, core.lattice_encoder(book), core.shaper(book), source)
    radios["source"].send_from(top, source)
    if relays:
        relay = core.radio_relay(plan, loop_delay, threads)
        top.connect(radios["relay"].source, relay)
        radios["relay"].send_from(top, relay)
    top.connect(radios["destination"].source, core.radio_receiver(plan, "guess", threads),
                core.indexer(book), counter)
    run(top)
    while not messages.enough():
        counter.flush()
    return messages.counts
