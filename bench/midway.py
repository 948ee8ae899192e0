# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the gap at SER 1e-4 where the relay does real work, and draws it against position."""

import subprocess
import tempfile

from gnuradio import ldpcl
from gnuradio.ldpcl._sim.plot import COLOURS, Plot

from curves import FIGURES, TARGET, crossing, sweep

BACKWARD = "--decoding=backward", "--chain=256"
POSITIONS = 0.25, 0.375, 0.5, 0.625, 0.75, 0.9


def gap(preset: str, to_relay: float, from_relay: float, *options: str) -> float:
    gains = f"--h-sr={to_relay:.4g}", f"--h-rd={from_relay:.4g}", "--h-sd=1"
    points = sweep("one-way", preset, 0.8, 0.2, *gains, *options, symbols=2 * 10**7, end=TARGET)
    last = points[-1]
    print(f"{preset} {' '.join(gains + options)}: {crossing(points):.2f} dB, "
          f"{last['split']}; SER {last['ser_low']:.1e} to {last['ser_high']:.1e} at "
          f"{last['gap_db']:.2f} dB", flush=True)
    return crossing(points)


def own_code() -> None:
    """The tutorial's."""
    with tempfile.TemporaryDirectory() as folder:
        lower, upper = f"{folder}/lower.qc", f"{folder}/upper.alist"
        subprocess.run(["ldpcl", "code", "make", "--n=2000", "--k=1000", "--circulant=50",
                        "--design=12", "--upper-checks=64", "--out", lower, "--upper-out", upper],
                       check=True, capture_output=True)
        points = ldpcl.simulate("one-way", gap_db="2:0.2:3.4", code=lower, upper_code=upper,
                                shaping="trellis", h_sr=4, h_rd=4, max_blocks=50_000)["points"]
    print(f"n = 2000 midway: {crossing(points):.2f} dB, {points[-1]['split']};",
          *(f"SER {one['ser']:.1e} at {one['gap_db']:.2f}" for one in points), flush=True)


def main() -> None:
    plot = Plot("The relay's place, from source (0) to destination (1)", "Gap at SER 1e-4 (dB)",
                "n = 1000, 3 bits a dimension; a gain is 1 / distance²")
    plot.axes.set_yscale("linear")
    for colour, marker, (label, options) in zip(COLOURS, "os", (("Forward", ()),
                                                                ("Backward", BACKWARD))):
        gaps = [gap("rate-3.0", at**-2, (1 - at)**-2, *options) for at in POSITIONS]
        plot.axes.plot(POSITIONS, gaps, color=colour, marker=marker, label=label)
    plot.axes.set(xlim=(0, 1), ylim=(0, 5))
    plot.save(str(FIGURES / "position.png"))
    for gains in ((2, 2), (2, 16), (16, 2), (16, 16)):
        gap("rate-3.0", *gains, *BACKWARD)
    for gains in ((4, 4), (2, 2)):
        gap("steady-5000", *gains, *BACKWARD)
    gap("steady-5000", 4, 4)
    gap("dprime-1000", 4, 4)
    gap("dprime-1000", 4, 4, *BACKWARD)
    own_code()


if __name__ == "__main__":
    main()
