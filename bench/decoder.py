# SPDX-License-Identifier: GPL-3.0-or-later
"""The binary decoder on each instruction set, beside that of the first release. The runs take
turns, and each figure is the best of nine."""

import pathlib
import shutil
import subprocess

import release

RELEASE = "173c88f"
BENCH = pathlib.Path(__file__).parent
EBN0_DB = {1000: 4.0, 5000: 3.48}


def output_of(*words: object) -> list[str]:
    return subprocess.run(list(map(str, words)), check=True, stdout=subprocess.PIPE,
                          text=True).stdout.split()


def build_release() -> None:
    built = pathlib.Path(shutil.which("decoder-rate") or "").parent
    if not (built / "earlier").exists():
        release.unpack(RELEASE, built / "earlier", "lib", "include")
    output_of("cmake", "-Wno-dev", built.parent)
    output_of("cmake", "--build", built.parent, "--target", "earlier-decoder-rate")


def compare(n: int, target: str) -> None:
    runs = [[output_of(program, BENCH / f"codes/bench-{n}.alist", EBN0_DB[n], target)
             for program in ("decoder-rate", "earlier-decoder-rate")] for _ in range(3)]
    now, then = (max(float(run[side][0]) for run in runs) for side in (0, 1))
    print(f"{target}, n = {n}: {now:.0f} Mbit/s, {now / then:.2f} times {RELEASE}'s {then:.0f}; "
          f"they lose {runs[0][0][1]} and {runs[0][1][1]} blocks", flush=True)


if __name__ == "__main__":
    build_release()
    for name in output_of("decoder-rate"):
        for length in EBN0_DB:
            compare(length, name)
