"""Benchmarks what digits cost: beside another build, beside the cheapest fixed rule, and in memory.

Times are processor seconds on one thread, for the whole process.
"""

import argparse
import json
import os
import resource
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.special import roots_legendre
from solves import Build, Failed, row

Array = NDArray[np.float64]

GOLD = "--pde maxwell --bc transmission --index 0.106+3.44i --wavenumber 0.011 --plane-wave 1,0,0 --polarization 0,0,1"
METAL = "--pde maxwell --bc transmission --index 0.05+2.1i --wavenumber 7.853982 --plane-wave 0,0,1 --polarization 1,0,0"


@dataclass
class Run:
    seconds: float
    megabytes: float


def run(build: Build, command: str) -> Run:
    """The quickest of the build's repeats."""
    runs = []
    for _ in range(build.repeats):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        stats = json.loads(build.call(f"{command} -q --threads 1 --stats").stderr.splitlines()[-1])
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        runs.append(Run(seconds, stats["peak_megabytes"]))
    return min(runs, key=lambda each: each.seconds)


def from_radii(build: Build, size: tuple[int, int], point: Callable[[Array], Array]) -> None:
    """Writes g.json, whose nodes are a function of the directions of a sphere's grid."""
    u, z = np.meshgrid(2 * np.pi * np.arange(size[0]) / size[0], -roots_legendre(size[1])[0])
    ring = np.sqrt(1 - z**2)
    np.save("points.npy", point(np.stack([ring * np.cos(u), ring * np.sin(u), z], axis=-1)).transpose(1, 0, 2))
    build.call("discretize -q --file points.npy --topology sphere -o g.json")


def cylinder(radius: float, height: float, fillet: float) -> Callable[[Array], Array]:
    """With rounded rims. Equal angles from the pole are equal lengths along its outline."""
    flat, arc, side = radius - fillet, np.pi / 2 * fillet, height / 2 - fillet

    def point(ways: Array) -> Array:
        along = np.arccos(np.abs(ways[..., 2])) / (np.pi / 2) * (flat + arc + side)
        angle = np.clip(along - flat, 0, arc) / fillet
        ring = np.minimum(along, flat) + fillet * np.sin(angle)
        z = side + fillet * np.cos(angle) - np.maximum(along - flat - arc, 0)
        around = np.arctan2(ways[..., 1], ways[..., 0])
        return np.stack([ring * np.cos(around), ring * np.sin(around), np.sign(ways[..., 2]) * z], axis=-1)

    return point


def joined(build: Build, shapes: list[str]) -> None:
    names = [f"b{k:04}.json" for k in range(len(shapes))]
    for name, shape in zip(names, shapes):
        build.call(f"discretize -q {shape} -o {name}")
    build.call(f"discretize -q --join {' '.join(names)} -o g.json")


def circles(build: Build, count: int) -> None:
    side = round(count**0.5 + 0.49)
    joined(build, [f"circle --size 64 --move {3 * (k % side)},{3 * (k // side)}" for k in range(count)])


def hard_solves(build: Build) -> Iterator[tuple[str, str]]:
    """Writes each one's geometry, and then gives its label and its command."""
    gold = f"cross-sections g.json {GOLD} --digits 2"
    from_radii(build, (16, 48), cylinder(10, 70, 10))
    yield "gold rod", gold
    from_radii(build, (24, 48), cylinder(50, 20, 4))
    yield "gold disk", gold
    from_radii(build, (48, 24), lambda ways: np.asarray(25 * ways / (ways**8).sum(axis=-1, keepdims=True) ** (1 / 8)))
    yield "gold cube, rounded", gold
    joined(build, [f"sphere --size 24x12 --scale 20 --move 0,0,{z}" for z in (0, 41)])
    yield "gold dimer", gold
    build.call("discretize sphere --size 24x12 -o g.json")
    yield "metal sphere", f"cross-sections g.json {METAL} --digits 3"
    build.call("discretize polygon --set sides=1000 --size 8000 -o g.json")
    yield "1000-gon", "response-matrix g.json --kind polarizability --digits 3"
    circles(build, 300)
    yield "capacitances of 300 circles", "response-matrix g.json --kind capacitance --digits 3 -o u.npy"


def side_by_side(build: Build, other: Build | None) -> None:
    row("", "seconds", "MB", "other", "MB", "ratio")
    for label, command in hard_solves(build):
        own = run(build, command)
        cells = [f"{own.seconds:.2f}", f"{own.megabytes:.0f}"]
        try:
            if other is not None:
                theirs = run(other, command)
                cells += [f"{theirs.seconds:.2f}", f"{theirs.megabytes:.0f}", f"{theirs.seconds / own.seconds:.1f}x"]
        except Failed as failure:
            cells.append(f"  {failure}")
        row(label, *cells)


def cheapest_fixed(build: Build, shape: str, sizes: list[str], command: str, error: float) -> tuple[float, str]:
    """The least time of a fixed rule with at most this error. Each order takes the first size that has it."""
    found = [(float("inf"), "none")]
    for order in (5, 7, 9, 11) if "x" in sizes[0] else (8, 16, 32):
        rule = f"--order {order} --tolerance {error / 3:.1e}"
        for size in sizes:
            build.call(f"discretize -q {shape} --size {size} -o g.json")
            try:
                seconds = run(build, f"{command} {rule}").seconds
            except Failed:
                continue
            if json.loads(Path("r.json").read_text())["error"] <= error:
                found.append((seconds, f"{size}, {order}"))
            if found[-1][1] == f"{size}, {order}" or seconds > min(found)[0]:
                break
    return min(found)


def beside_fixed(build: Build, _: Build | None) -> None:
    """The solution is the field of a source inside, and is wanted at four targets a radius away."""
    row("", "seconds", "error", "fixed", "size, order", "ratio")
    flat = [f"{round(1.5 * n / 4) * 4}x{n}" for n in (8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56)]
    for label, shape, sizes, problem, source in [
        ("soft starfish, k = 30", "starfish", [str(n) for n in range(160, 1400, 40)], "helmholtz --wavenumber 30 --bc dirichlet", [0.1, 0.2, 1]),
        ("Laplace, ellipsoid", "ellipsoid", flat, "laplace --bc dirichlet", [0.2, 0.1, 0.1, 1]),
        ("hard blob, k = 5", "blob", flat, "helmholtz --wavenumber 5 --bc neumann --formulation spectral", [0.2, 0.1, 0.1, 1]),
        ("soft torus, k = 3", "torus", [f"{2 * n}x{n}" for n in range(12, 80, 4)], "helmholtz --wavenumber 3 --bc dirichlet", [1, 0.1, 0.1, 1]),
        ("conducting ellipsoid, k = 3", "ellipsoid", flat, "maxwell --wavenumber 3 --bc conductor", [0.2, 0.1, 0.1, 1, 2, 3]),
    ]:
        np.save("source.npy", [source])
        np.save("targets.npy", np.array([[2.5, 0, 1], [0, -2.5, 0], [-2, 2, 0.5], [1.5, 2, -1]])[:, : 3 if "x" in sizes[0] else 2])
        command = f"solve-bvp g.json --pde {problem} --sources source.npy --targets targets.npy --report r.json -o u.npy"
        for digits in 3, 6:
            build.call(f"discretize -q {shape} --size {sizes[len(sizes) // 2 + 2]} -o g.json")
            seconds = run(build, f"{command} --digits {digits}").seconds
            error = json.loads(Path("r.json").read_text())["error"]
            fixed, which = cheapest_fixed(build, shape, sizes, command, error)
            row(f"{label}, {digits} digits", f"{seconds:.3f}", f"{error:.1e}", f"{fixed:.3f}", which, f"{seconds / fixed:.1f}x")


def memory(build: Build, _: Build | None) -> None:
    row("", "seconds", "MB")
    build.call("discretize circle --size 64 -o g.json")
    for count in 1000, 3000, 10000:
        np.savetxt("waves.txt", 2 * np.pi * np.arange(count) / count)
        found = run(build, "cross-sections g.json --pde helmholtz --bc dirichlet --wavenumber 5 --plane-wave waves.txt")
        row(f"a soft circle in {count} waves", f"{found.seconds:.2f}", f"{found.megabytes:.0f}")
    for count in 100, 300, 1000:
        circles(build, count)
        found = run(build, "response-matrix g.json --kind polarizability --contrast 3")
        row(f"the polarizability of {count} circles", f"{found.seconds:.2f}", f"{found.megabytes:.0f}")


TABLES: dict[str, Callable[[Build, Build | None], None]] = {"hard": side_by_side, "fixed": beside_fixed, "memory": memory}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bin", type=Path, metavar="BIN", help="the folder of the tools")
    parser.add_argument("other", type=Path, nargs="?", metavar="OTHER_BIN", help="runs the table 'hard' too")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--repeats", type=int, default=1, metavar="N", help="keep the quickest of N runs")
    parser.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="for each run; default: 120")
    options = parser.parse_args()
    build = Build(options.bin.resolve(), options.repeats, options.timeout)
    other = Build(options.other.resolve(), options.repeats, options.timeout) if options.other else None
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in options.tables:
            TABLES[name](build, other)
    return 0


if __name__ == "__main__":
    sys.exit(main())
