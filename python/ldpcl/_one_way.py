# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes of the one-way relay channel, as hierarchical blocks."""

from typing import Any, Optional

from gnuradio import gr

from . import ldpcl_python as core
from ._framing import add_deframer, add_framer, data_port
from ._node import BYTE, SAMPLE, Node


class source(Node):
    """Bytes or packets in; samples out, and the messages sent for an error meter."""

    def __init__(self, plan: Any, packets: bool = False, idle_time: Optional[float] = None,
                 stream_id: Optional[int] = None) -> None:
        super().__init__("source", data_port(packets), [SAMPLE, BYTE], plan, core.one_way_plan)
        self.framer = add_framer(self, plan.book, packets, idle_time=idle_time,
                                 flush_blocks=plan.chain or plan.delay, stream_id=stream_id)
        if plan.chain or plan.fading:  # an error meter leaves them here until they are decoded
            room = 2 * plan.latency * plan.book.n
            self.framer.set_min_output_buffer(0, max(room, self.framer.min_output_buffer(0)))
        self._send(self.framer, plan.book, lambda plan: plan.source_power)
        self.connect(self.framer, (self, 1))


class relay(Node):
    """Samples heard in; out, the word that resolves or describes the block D slots back."""

    def __init__(self, plan: Any) -> None:
        super().__init__("relay", [SAMPLE], [SAMPLE], plan, core.one_way_plan)
        if plan.fading:
            self._forward_or_keep_silent()
        elif plan.compression:
            self._compress()
        else:
            self._forward()

    def _compress(self) -> None:
        words = self._follow(core.compressor(self._plan.compression, self._plan.step), 0,
                             lambda plan: [plan.step, plan.at_relay.gain,
                                           plan.at_relay.noise_variance])
        words.set_tag_propagation_policy(gr.TPP_DONT)  # tags take the direct link
        self.connect(self, words)
        self._transmit(words, self._plan.compression.words, "relay", lambda plan: plan.relay_power)

    def _forward_or_keep_silent(self) -> None:
        plan = self._plan
        words = self._follow(core._fading_block.relay(plan), 0,
                             lambda plan: [plan.at_relay.gain, plan.at_relay.noise_variance,
                                           plan.step])
        amplifier = self._follow(core.gaussian_channel(plan.book, [1], 0), plan.delay,
                                 lambda plan: [plan.relay_power**0.5, 0])
        self.connect(self, words, amplifier,
                     core.scheduler(plan.book, "relay", plan.delay, plan.chain), self)


class destination(Node):
    """Samples in; bytes or packets out, and the decoded messages. `deframer` tells of losses."""

    def __init__(self, plan: Any, packets: bool = False) -> None:
        outputs = [*data_port(packets), BYTE]
        super().__init__("destination", [SAMPLE], outputs, plan, core.one_way_plan)
        indexer = core.indexer(plan.book)
        self.deframer = add_deframer(self, plan.book, packets)
        points = (self._decode_faded() if plan.fading else
                  self._decompress() if plan.compression else
                  self._decode_backward() if plan.chain else self._decode_forward())
        self.connect(points, indexer, self.deframer)
        self.connect(indexer, (self, len(outputs) - 1))

    def _decode_faded(self) -> Any:
        decoder = self._follow(core._fading_block.destination(self._plan), 0,
                               lambda plan: [plan.vestigial.gain, plan.resolution.gain])
        self.connect(self, decoder)
        return decoder

    def _decode_forward(self) -> Any:
        scheduler, words = self._listen(0, lambda plan: plan.resolution)
        return self._complete(scheduler, words, words, lambda plan: plan.resolution,
                              lambda plan: plan.vestigial)

    def _decompress(self) -> Any:
        scheduler, words = self._listen(0, lambda plan: plan.resolution)
        both = self._follow(core.decompressor(self._plan.compression), 0,
                            lambda plan: [plan.vestigial.gain, plan.vestigial.noise_variance])
        decoder = core.lattice_decoder(self._plan.book, noise="per_symbol", tags=False)
        self.connect(self._cancel(scheduler, words, lambda plan: plan.resolution), both, decoder)
        self.connect(words, (both, 1), (decoder, 1))
        return decoder

    def _decode_backward(self) -> Any:
        def gains(plan: Any) -> list[float]:
            return [plan.resolution.gain, plan.vestigial.gain]

        plan = self._plan
        decoder = core.backward_decoder(plan.book, *gains(plan), plan.delay, plan.chain)
        self.connect(self, self._follow(decoder, 0, gains))
        return decoder


class relay_channel(Node):
    """What source and relay send in; what relay and destination hear out.

    The gains, the fading and the relay's echo are the plan's.
    """

    def __init__(self, plan: Any, seed: int = 1) -> None:
        super().__init__("relay_channel", [SAMPLE] * 2, [SAMPLE] * 2, plan,
                         core.one_way_plan)
        self._receiver(plan.book, [0], seed, 0, lambda plan: [plan.h_sr],
                       lambda plan: plan.at_relay.noise_variance)
        self._last = self._receiver(plan.book, [0, 1], seed, 1,
                                    lambda plan: [plan.h_sd, plan.h_rd])

    def energies(self) -> list[float]:
        """The sum of each input's squared samples so far."""
        return list(self._last.energies())
