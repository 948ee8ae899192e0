# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the figures of docs/speed.md. All runs are interleaved, and each figure is the
best of five, since other work on the machine can only slow a run down."""

import collections
import json
import pathlib
import re
import subprocess
import sys
import tempfile
import time
from typing import Any

from gnuradio import ldpcl

LOAD = """
import resource, sys, time
from gnuradio import ldpcl
start = time.perf_counter()
ldpcl.codebook.make(ldpcl.code.load(sys.argv[1]))
print(f"{time.perf_counter() - start:.2f} s, "
      f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB for the process")
"""


def best_runs() -> dict[str, dict[str, Any]]:
    with tempfile.NamedTemporaryFile() as out:
        subprocess.run(["ldpcl-bench", "--benchmark_repetitions=5", "--benchmark_min_time=0.2",
                        "--benchmark_enable_random_interleaving=true",
                        f"--benchmark_out={out.name}"], check=True, capture_output=True)
        runs = collections.defaultdict(list)
        for run in json.load(out)["benchmarks"]:
            if run["run_type"] == "iteration":
                runs[re.sub(r"/\w+_time", "", run["name"])].append(run)
    return {name: max(each, key=lambda run: run["items_per_second"]) for name, each in runs.items()}


def print_rates() -> None:
    runs = best_runs()
    rate = {name: run["items_per_second"] / 1e6 for name, run in runs.items()}
    for n in (1000, 5000):
        ours, itpp, fec = (rate[f"binary_{name}/{n}"] for name in ("ldpcl", "itpp", "gr_fec"))
        print(f"binary, n = {n}: {ours:.0f} Mbit/s; IT++ {itpp:.2f} ({ours / itpp:.0f}x), "
              f"gr-fec {fec:.2f} ({ours / fec:.0f}x)")
    print(f"binary, as papers quote it: {rate['binary_as_quoted']:.0f} Mbit/s of information, with "
          f"{runs['binary_as_quoted']['edges']:.0f} edges")
    for book in ("cube", "dprime"):
        print(f"{book}-1000, in million symbols a second, and as a share of the binary rate:")
        for label, name in (("encode", "encode/{}"), ("decode to digits", "decode_to_digits/{}"),
                            ("decode to payload bits", "decode/{}")):
            ours = rate[name.format(book)]
            print(f"  {label}: {ours:.0f} ({ours / rate['binary_ldpcl/1000']:.2f})")
        for label, name in (("encode", "encode/{}"), ("decode", "decode/{}/1"),
                            ("decode, no tags", "decode/{}/0")):
            fresh, again = (rate[f"flowgraph_{name.format(book)}/{restart}"] for restart in (0, 1))
            print(f"  flowgraph, {label}: {fresh:.0f}, and {again:.0f} after a restart")
        for label, name in (("decoder alone", "decode_threads/{}/{}"),
                            ("flowgraph", "flowgraph_threads/{}/{}/1"),
                            ("flowgraph, no tags", "flowgraph_threads/{}/{}/0")):
            print(f"  two threads, {label}: "
                  f"{rate[name.format(book, 2)] / rate[name.format(book, 1)]:.2f}x")
        lone = runs[f"lone_block/{book}"]
        print(f"  a lone block: median {lone['median'] * 1e6:.1f} us, 99th percentile "
              f"{lone['p99'] * 1e6:.1f} us; IT++ takes {1000 / rate['binary_itpp/1000']:.0f} us")
    for kind, short, long in (("random", "5000/1", "64800/1"),
                              ("quasi-cyclic", "5000/125", "64800/360")):
        times = [1000 / rate[f"binary_iterations/{size}"] for size in (short, long)]
        print(f"a symbol's iteration, {kind}: {times[0]:.2f} ns at n = 5000, "
              f"{times[1]:.2f} ns at 64800")


def print_simulator() -> None:
    blocks, rates = 400_000, []
    for threads in (1, 2):
        start = time.perf_counter()
        subprocess.run(f"ldpcl sim one-way --preset cube-1000 --gap-db 4 --min-errors 0 "
                       f"--max-blocks {blocks} --threads {threads}".split(), check=True,
                       capture_output=True)
        rates.append(blocks / (time.perf_counter() - start))
    print(f"ldpcl sim one-way, cube-1000 at 4 dB: {rates[0]:.0f} blocks a second on one core, "
          f"{rates[1] / rates[0]:.2f}x on two")


def print_loading() -> None:
    seconds = {}
    for name in ldpcl.codebook.presets():
        start = time.perf_counter()
        ldpcl.codebook.preset(name)
        seconds[name] = time.perf_counter() - start
    slowest = max(seconds, key=seconds.__getitem__)
    print(f"the slowest preset to load: {slowest}, {seconds[slowest]:.3f} s")
    with tempfile.TemporaryDirectory() as folder:
        ldpcl.code.make(64800, 57600).save(path := f"{folder}/long.alist")
        print("loading n = 64800, k = 57600 from an alist: ", end="", flush=True)
        subprocess.run([sys.executable, "-c", LOAD, path], check=True)


if __name__ == "__main__":
    about = pathlib.Path("/proc/cpuinfo").read_text().splitlines()
    print(next((line for line in about if "model name" in line), ""), ldpcl.simd_target())
    print_rates()
    print_simulator()
    print_loading()
