# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the share of blocks lost on one link: each rate-* preset, and the floors."""

from curves import measure


def show(preset: str, gap: float, blocks: int) -> None:
    point = measure("link", preset, gap, blocks)
    print(f"| `{preset}` | {gap} dB | {point['block_errors']} of {point['blocks']:,} | "
          f"{point['fer_low']:.1e} to {point['fer_high']:.1e} |", flush=True)


if __name__ == "__main__":
    for rate in sorted([0.75, 4.25, *(halves / 2 for halves in range(1, 11))]):
        show(f"rate-{rate}", 2.0 if rate >= 2 else 2.5 if rate >= 1 else 3.2, 20_000)
    for rate, gap in ((1.25, 3.3), (2.25, 2.8), (3.25, 2.8)):
        show(f"rate-{rate}", gap, 20_000)
    show("dprime-1000", 1.8, 50_000)
    show("dprime-5000", 1.8, 50_000)
    show("steady-5000", 1.8, 400_000)
    show("steady-20000", 1.4, 10_000)
