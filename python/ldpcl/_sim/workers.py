# SPDX-License-Identifier: GPL-3.0-or-later
"""Shares windows of blocks among threads and MPI ranks, and returns them in order.

Where windows begin depends on the lengths of block and chain alone, and they are counted
in order, so a run stops at the same block for any number of workers.
"""

import collections
import concurrent.futures
import os
import threading
from typing import Any, Callable, Generator, Optional, TypeVar

from .tally import plain

T = TypeVar("T")
LAUNCHERS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK")


def window_size(n: int, chain: int = 0) -> int:
    """Enough blocks to keep the SIMD lanes full, in bounded memory."""
    if chain:  # each chain fills one lane
        return chain * max(min(2**23 // (n * chain), 64), 1)
    return max(min(max(2**20 // n, 256), 2**23 // n), 4)


class Workers:
    def __init__(self, threads: Optional[int], use_mpi: bool = True) -> None:
        self.world: Any = None
        self.rank, self.size = 0, 1
        cores = len(os.sched_getaffinity(0))
        if use_mpi and any(name in os.environ for name in LAUNCHERS):
            try:
                from mpi4py import MPI
            except ImportError:
                raise ValueError("running under MPI needs mpi4py "
                                 "(apt install python3-mpi4py)") from None
            self.world = MPI.COMM_WORLD
            self.rank, self.size = self.world.rank, self.world.size
            neighbours = self.world.Split_type(MPI.COMM_TYPE_SHARED).size
            cores = max(min(cores, (os.cpu_count() or 1) // neighbours), 1)
        self.threads = threads or cores

    def gather(self, mine: T) -> list[T]:
        return self.world.allgather(mine) if self.world else [mine]

    def by_leader(self, action: Callable[[], T]) -> T:
        """Only rank 0 touches files. All ranks get its result, or its error."""
        result: Any = None
        try:
            result = action() if self.rank == 0 else None
        except (OSError, ValueError) as error:
            result = error
        result = self.gather(result)[0]
        if isinstance(result, Exception):
            raise result
        return result

    def windows(self, make: Callable[[], Any], size: int, first: int,
                end: int) -> Generator[dict[str, Any], None, None]:
        own = threading.local()

        def run(index: int) -> Optional[dict[str, Any]]:
            start, stop = max(index * size, first), min((index + 1) * size, end)
            if start >= stop:
                return None
            if not hasattr(own, "simulation"):
                own.simulation = make()
            return plain(own.simulation.run(start, stop - start))

        pool = concurrent.futures.ThreadPoolExecutor(self.threads)
        pending: Any = collections.deque()
        index = first // size + self.rank
        try:
            while True:
                while len(pending) < 2 * self.threads:
                    pending.append(pool.submit(run, index))
                    index += self.size
                for window in self.gather(pending.popleft().result()):
                    if window is None:
                        return
                    yield window
        finally:
            pool.shutdown(cancel_futures=True)
