"""Benchmarks bodies above a substrate, each beside the same body alone.

Times are processor seconds on one thread.
"""

import sys

from digits import run
from solves import Build, row
from symmetry import LIGHT, Table, main

GLASS = "--substrate transmission --substrate-index 1.5"
GOLD = "--index 0.43+2.455i --wavenumber 0.011424"


def over_glass(build: Build, name: str, shape: str, flags: str) -> None:
    build.call(f"discretize {shape} -o g.json")
    command = f"{LIGHT} {flags} --plane-wave 0,0,-1 --polarization 1,0,0"
    alone, over = run(build, command), run(build, f"{command} {GLASS}")
    row(name, f"{over.seconds:.2f}", f"{over.megabytes:.0f}", f"{alone.seconds:.3f}", f"{over.seconds / alone.seconds:.0f}x")


def revolved(build: Build, _: Build | None) -> None:
    row("", "seconds", "MB", "alone", "over that")
    over_glass(build, "gold sphere, gap 0.05 radii", "sphere --scale 40 --move 0,0,42", f"{GOLD} --digits 3")
    over_glass(build, "glass cylinder, gap 0.1 radii", "cylinder --move 0,0,1.1", "--index 1.5 --wavenumber 2.5 --digits 3")


def others(build: Build, _: Build | None) -> None:
    row("", "seconds", "MB", "alone", "over that")
    over_glass(build, "glass cube, gap 0.1 sides", "box --move 0,0,0.6", "--index 1.5 --wavenumber 3 --digits 3")
    rod = "capsule --set radius=10 --set length=70 --rotate 0,1,0,1.5707963267948966 --move 0,0,11"
    over_glass(build, "lying gold rod, gap 0.1 radii", rod, f"{GOLD} --digits 3")


TABLES: dict[str, Table] = {"revolved": revolved, "others": others}

if __name__ == "__main__":
    sys.exit(main(__doc__, TABLES))
