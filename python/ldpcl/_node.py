# SPDX-License-Identifier: GPL-3.0-or-later
"""What the hierarchical blocks share."""

from typing import Any, Callable, Sequence

from gnuradio import gr

from . import _plan_change, ldpcl_python as core

BYTE, SAMPLE = gr.sizeof_char, gr.sizeof_float


def signature(sizes: Sequence[int]) -> Any:
    if not sizes:
        return gr.io_signature(0, 0, 0)
    return gr.io_signature.makev(len(sizes), len(sizes), list(sizes))


def chain_of(plan: Any) -> int:
    """0 for forward decoding, which is all that two-way has."""
    return getattr(plan, "chain", 0)


def wiring_of(plan: Any) -> str:
    books = plan.books if hasattr(plan, "books") else [plan.book]
    names = " and ".join(f"{book.name} ({book.checksum:08x})" for book in books)
    weights = f", weights {plan.weights}" if hasattr(plan, "weights") else ""
    order = f", backward decoding in chains of {plan.chain}" if chain_of(plan) else ""
    fading = f", {plan.fading} fading" if getattr(plan, "fading", "") else ""
    words = f"split {plan.split.name}" if plan.split else f"compressing {plan.compression}"
    return f"{names}, {words}, delay {plan.delay}{weights}{order}{fading}"


class Node(gr.hier_block2):
    """A chain of blocks whose gains and powers follow a plan."""

    def __init__(self, name: str, inputs: Sequence[int], outputs: Sequence[int],
                 plan: Any, kind: type) -> None:
        if not isinstance(plan, kind):
            raise TypeError(f"{name} needs a {kind.__name__}, not {type(plan).__name__}")
        gr.hier_block2.__init__(self, name, signature(inputs), signature(outputs))
        self._plan: Any = plan
        self._tuner = _plan_change.Tuner()

    def set_plan(self, plan: Any) -> None:
        """Takes new powers and gains while running; the rest must stay as it is.

        The nodes of a flowgraph change at one block, once all have been given a plan. With
        backward decoding, that block is the first of a chain.
        """
        if wiring_of(plan) != wiring_of(self._plan):
            raise ValueError(f"a node built for {wiring_of(self._plan)} cannot change to "
                             f"{wiring_of(plan)}: fix these in the plan")
        self._plan = plan
        self._tuner.change(plan)

    def _follow(self, block: Any, lag: int, values: Callable[[Any], Sequence[float]],
                silences: bool = True) -> Any:
        """The block's block t is on the air in slot t + lag. Returns the block.

        `silences` tells whether its stream has the silent slots that close chains.
        """
        period = 1
        if chain := chain_of(self._plan):  # no word reaches into the next chain
            lag, period = 0, chain + (self._plan.delay if silences else 0)
        self._tuner.add(block, lag, values, self._plan, period)
        return block

    def _transmit(self, points: Any, signal: Any, role: str,
                  power: Callable[[Any], float]) -> None:
        """Sends a block's points to output 0, at the role's time."""
        lag = self._plan.delay if role == "relay" else 0
        modulator = self._follow(core.modulator(signal), lag, lambda plan: [power(plan)],
                                 silences=role == "relay")
        scheduler = core.scheduler(signal, role, self._plan.delay, chain_of(self._plan))
        self.connect(points, modulator, scheduler, (self, 0))

    def _send(self, framer: Any, book: Any, power: Callable[[Any], float]) -> Any:
        """The framer's digits to output 0's samples. Returns the shaper."""
        shaper = core.shaper(book)
        self.connect(framer, core.lattice_encoder(book), shaper)
        self._transmit(shaper, book, "source", power)
        return shaper

    def _forward(self) -> None:
        split = self._plan.split
        words = core._limiter(split.book) if chain_of(self._plan) else core.decomposer(split)
        words.set_tag_propagation_policy(gr.TPP_DONT)  # tags take the direct link
        self.connect(self, self._decoder(lambda plan: plan.at_relay), words)
        self._transmit(words, split.resolution, "relay", lambda plan: plan.relay_power)

    def _decoder(self, reception: Callable[[Any], Any], lag: int = 0) -> Any:
        return self._follow(core.lattice_decoder(reception(self._plan).signal, tags=False), lag,
                            lambda plan: [reception(plan).gain, reception(plan).noise_variance])

    def _listen(self, port: int, relayed: Callable[[Any], Any]) -> tuple[Any, Any]:
        """Decodes the relay's words from an input. Returns the scheduler and the decoder."""
        scheduler = core.scheduler(relayed(self._plan).signal, "destination", self._plan.delay)
        # The tags of slot t belong to block t, though its resolution comes D slots later.
        scheduler.set_tag_propagation_policy(gr.TPP_ALL_TO_ALL)
        words = self._decoder(relayed, self._plan.delay)
        self.connect((self, port), scheduler, words)
        return scheduler, words

    def _cancel(self, scheduler: Any, heard: Any, relayed: Callable[[Any], Any]) -> Any:
        """Gives the slots that the relay's heard words stand for, less the words over them."""
        canceller = core.canceller(relayed(self._plan).signal, 1, self._plan.delay)
        self.connect((scheduler, 1), canceller)
        self.connect(heard, (canceller, 1))
        return self._follow(canceller, self._plan.delay, lambda plan: [relayed(plan).gain])

    def _complete(self, scheduler: Any, heard: Any, resolution: Any,
                  relayed: Callable[[Any], Any], direct: Callable[[Any], Any]) -> Any:
        """Cancels the relay's heard words, and adds the vestigial word to resolution."""
        if direct(self._plan).signal is None:
            return resolution
        canceller = self._cancel(scheduler, heard, relayed)
        canceller.set_tag_propagation_policy(gr.TPP_DONT)  # the resolution brings them
        vestigial = self._decoder(direct)
        combiner = core.combiner(self._plan.split)
        self.connect(canceller, vestigial, (combiner, 1))
        self.connect(resolution, (vestigial, 1))
        self.connect(resolution, (combiner, 0))
        return combiner

    def _receiver(self, signal: Any, ports: Sequence[int], seed: int, number: int,
                  gains: Callable[[Any], Sequence[float]],
                  noise: Callable[[Any], float] = lambda plan: 1) -> Any:
        """Adds the given inputs and noise into output `number`."""
        channel = core.gaussian_channel(signal, gains(self._plan), 1, seed, number,
                                        getattr(self._plan, "fading", ""))
        self._follow(channel, 0, lambda plan: [*gains(plan), noise(plan)])
        for place, port in enumerate(ports):
            self.connect((self, port), (channel, place))
        self.connect(channel, (self, number))
        return channel
