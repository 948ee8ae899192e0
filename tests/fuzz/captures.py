# SPDX-License-Identifier: GPL-3.0-or-later
"""Fuzzes the readers of raw and WAV captures, and the resampler behind them."""

import struct

from gnuradio.ldpcl._radio.capture import RAW
from gnuradio.ldpcl._radio.recording import Recording, blaming
from gnuradio.ldpcl._radio.resampling import factors, resampled

from mutation import fuzz, mutated

SIZES = [0, 1, 3, 16, 2**31 - 1, 2**32 - 1]


def as_wav(rng, data):
    def chunk(name, body):
        return name + struct.pack("<I", rng.choice([len(body)] * 40 + SIZES)) + body

    kind, bits = rng.choice([(1, 8), (1, 16), (1, 24), (1, 32), (3, 32), (3, 64)])
    form = struct.pack("<HHIIHHHHIH14x", rng.choice([kind, 0xFFFE]), 2, 2_400_000, 0, bits // 4,
                       bits, 22, bits, 3, kind)
    sizes = struct.pack("<QQQI", 0, rng.choice([len(data), rng.getrandbits(64)]), 0, 0)
    chunks = [chunk(b"ds64", sizes) * rng.randrange(2), chunk(b"fmt ", form),
              chunk(b"auxi", bytes(6)), chunk(b"data", data), chunk(b"LIST", bytes(4))]
    return chunk(rng.choice([b"RIFF", b"RF64"]), b"WAVE" + b"".join(chunks))


def attempt(rng, folder):
    data = rng.randbytes(rng.randrange(200))
    path = folder / f"c{rng.choice([*RAW, *['.wav'] * 12])}"
    path.write_bytes(mutated(rng, as_wav(rng, data)) if path.suffix == ".wav" else data)
    recording = Recording(str(path))
    pieces, rate = recording.pieces(), recording.meta.about.get("core:sample_rate", 2.048e6)
    if rng.randrange(4) == 0:
        with blaming(str(path)):
            pieces = resampled(pieces, rate, *factors(rate, 2e6))
    count = 0
    for samples, _ in pieces:
        assert len(samples) and samples.dtype == "complex64"
        count += len(samples)
    assert count <= path.stat().st_size


if __name__ == "__main__":
    fuzz(attempt)
