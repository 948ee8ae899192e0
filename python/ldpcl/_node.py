# SPDX-License-Identifier: GPL-3.0-or-later
"""What the hierarchical blocks share."""

from typing import Any, Callable, Sequence

from gnuradio import gr

from . import ldpcl_python as core

BYTE, SAMPLE = gr.sizeof_char, gr.sizeof_float


def signature(sizes: Sequence[int]) -> Any:
    return gr.io_signature.makev(len(sizes), len(sizes), list(sizes))


def wiring_of(plan: Any) -> str:
    books = getattr(plan, "books", [plan.split.book])
    names = " and ".join(f"{book.name} ({book.checksum:08x})" for book in books)
    weights = f", weights {plan.weights}" if hasattr(plan, "weights") else ""
    return f"{names}, split {plan.split.name}, delay {plan.delay}{weights}"


class Node(gr.hier_block2):
    """A chain of blocks whose gains and powers follow a plan."""

    def __init__(self, name: str, inputs: Sequence[int], outputs: Sequence[int],
                 plan: Any, kind: type) -> None:
        if not isinstance(plan, kind):
            raise TypeError(f"{name} needs a {kind.__name__}, not {type(plan).__name__}")
        gr.hier_block2.__init__(self, name, signature(inputs), signature(outputs))
        self._plan: Any = plan
        self._followers: list[Callable[[Any], None]] = []

    def set_plan(self, plan: Any) -> None:
        """Takes new powers and gains while running; the rest must stay as it is."""
        if wiring_of(plan) != wiring_of(self._plan):
            raise ValueError(f"a node built for {wiring_of(self._plan)} cannot change to "
                             f"{wiring_of(plan)}: fix these in the plan")
        self._plan = plan
        for follow in self._followers:
            follow(plan)

    def _follow(self, follower: Callable[[Any], None]) -> None:
        self._followers.append(follower)
        follower(self._plan)

    def _transmit(self, points: Any, signal: Any, role: str,
                  power: Callable[[Any], float]) -> None:
        """Sends a block's points to output 0, at the role's time."""
        modulator = core.modulator(signal)
        self._follow(lambda plan: modulator.set_power(power(plan)))
        self.connect(points, modulator, core.scheduler(signal, role, self._plan.delay),
                     (self, 0))

    def _send(self, framer: Any, book: Any, power: Callable[[Any], float]) -> Any:
        """Input 0's bytes to output 0's samples. Returns the shaper."""
        shaper = core.shaper(book)
        self.connect((self, 0), framer, core.lattice_encoder(book), shaper)
        self._transmit(shaper, book, "source", power)
        return shaper

    def _forward(self) -> None:
        decomposer = core.decomposer(self._plan.split)
        self.connect(self, self._decoder(lambda plan: plan.at_relay), decomposer)
        self._transmit(decomposer, self._plan.split.resolution, "relay",
                       lambda plan: plan.relay_power)

    def _decoder(self, reception: Callable[[Any], Any]) -> Any:
        decoder = core.lattice_decoder(reception(self._plan).signal, tags=False)

        def follow(plan: Any) -> None:
            decoder.set_gain(reception(plan).gain)
            decoder.set_noise_variance(reception(plan).noise_variance)

        self._follow(follow)
        return decoder

    def _complete(self, scheduler: Any, heard: Any, resolution: Any,
                  relayed: Callable[[Any], Any], direct: Callable[[Any], Any]) -> Any:
        """Cancels the relay's heard words, and adds the vestigial word to resolution."""
        if direct(self._plan).signal is None:
            return resolution
        canceller = core.canceller(relayed(self._plan).signal, 1, self._plan.delay)
        self._follow(lambda plan: canceller.set_gain(relayed(plan).gain))
        vestigial = self._decoder(direct)
        combiner = core.combiner(self._plan.split)
        self.connect((scheduler, 1), canceller, vestigial, (combiner, 1))
        self.connect(heard, (canceller, 1))
        self.connect(resolution, (vestigial, 1))
        self.connect(resolution, (combiner, 0))
        return combiner

    def _receiver(self, signal: Any, ports: Sequence[int], seed: int, number: int,
                  gains: Callable[[Any], Sequence[float]]) -> Any:
        """Adds the given inputs and noise into output `number`."""
        channel = core.gaussian_channel(signal, gains(self._plan), 1, seed, number)
        self._follow(lambda plan: channel.set_gains(gains(plan)))
        for place, port in enumerate(ports):
            self.connect((self, port), (channel, place))
        self.connect(channel, (self, number))
        return channel
