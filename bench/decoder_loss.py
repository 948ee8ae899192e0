# SPDX-License-Identifier: GPL-3.0-or-later
"""How much more Eb/N0 min-sum needs than sum-product for 1% of blocks to fail."""

import concurrent.futures
import pathlib
from typing import Any

import numpy as np
from gnuradio import ldpcl

CODES = pathlib.Path(__file__).parent / "codes"


def block_error_rate(code: Any, ebn0_db: float, algorithm: str, batches: int) -> float:
    random = np.random.default_rng(1)  # both decoders meet the same noise
    variance = code.n / (2 * code.k * 10**(ebn0_db / 10))
    failed = 0
    for _ in range(batches):
        words = code.encode(random.integers(0, 2, (1000, code.k), np.uint8))
        y = 1 - 2.0 * words + variance**0.5 * random.standard_normal(words.shape, np.float32)
        failed += (code.decode(2 * y / variance, algorithm)[0] != words).any(axis=1).sum()
    return failed / (1000 * batches)


def needed_db(code: Any, around: tuple[float, float], algorithm: str, batches: int) -> float:
    logs = [np.log10(block_error_rate(code, at, algorithm, batches)) for at in around]
    return around[0] + (around[1] - around[0]) * (-2 - logs[0]) / (logs[1] - logs[0])


if __name__ == "__main__":
    for n, around, batches in ((1000, (3.85, 4.05), 20), (5000, (3.42, 3.52), 8)):
        code = ldpcl.code.load(CODES / f"bench-{n}.alist")
        with concurrent.futures.ThreadPoolExecutor() as pool:
            ours, exact = pool.map(lambda algorithm: needed_db(code, around, algorithm, batches),
                                   ("min_sum", "sum_product"))
        print(f"n = {n}: min-sum {ours:.3f} dB, sum-product {exact:.3f} dB, "
              f"loss {ours - exact:.3f} dB")
