# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays one node a recording. nodes.py runs it in a process of its own, with either build."""

import hashlib
import json
import os
import pathlib
import time
from typing import Any, Optional

from gnuradio import blocks, gr, ldpcl

RUNS = 2


def flowgraph(name: str, adaptive: bool, path: str, threads: int,
              kept: Optional[str] = None) -> tuple[Any, Any, Any]:
    """Returns it, its node, and the sink of that node's product: samples, or else bytes."""
    more: dict[str, Any] = {"threads": threads} if threads > 1 else {}  # a release may have none
    plan = ldpcl.link_plan() if adaptive else ldpcl.radio_plan(ldpcl.codebook.preset("dprime-1000"))
    top, size, port = gr.top_block(), 1, 0
    if name == "relay":
        node, size = ldpcl.radio_relay(plan, **more), gr.sizeof_gr_complex
    elif adaptive:
        node, port = ldpcl.link_end(plan, name, **more), 1
        top.connect(node, blocks.null_sink(gr.sizeof_gr_complex))
    else:
        node = ldpcl.radio_destination(plan, **more)
    sink = blocks.file_sink(size, kept) if kept else blocks.null_sink(size)
    top.connect(blocks.file_source(gr.sizeof_gr_complex, path), node)
    top.connect((node, port), sink)
    return top, node, sink


def timing(name: str, adaptive: bool, path: str, cores: int) -> None:
    """Prints the seconds that the first node took to make, those of the best run, and a status."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])
    starts, runs = [], []
    for _ in range(RUNS):
        before = time.monotonic()
        top, node, _ = flowgraph(name, adaptive, path, cores)
        starts.append(time.monotonic() - before)
        top.run()
        runs.append(time.monotonic() - before - starts[-1])
    print(json.dumps({"start": starts[0], "seconds": min(runs), "status": node.status(),
                      "samples": os.path.getsize(path) // gr.sizeof_gr_complex}))


def digests(name: str, adaptive: bool, path: str, counts: list[int]) -> None:
    """Prints that of the node's product, for each count of threads."""
    kept, found = pathlib.Path(f"{path}.out"), []
    for threads in counts:
        top, _, sink = flowgraph(name, adaptive, path, threads, str(kept))
        top.run()
        sink.close()
        found.append(hashlib.sha256(kept.read_bytes()).hexdigest())
    print(json.dumps(found))
