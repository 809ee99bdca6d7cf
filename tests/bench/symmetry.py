"""Benchmarks solves on symmetric bodies, beside another build and a T-matrix code.

Times are processor seconds on one thread, for the whole process. ZETAQUAD_TMATRIX may name a shared
library of the Fortran in pytmatrix, whose time is only that of its two calls.
"""

import argparse
import ctypes
import json
import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from digits import GOLD, Run, joined, run
from solves import Build, Failed, row

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "pipelines"))
from layered import Shell
from mie import Mie

LIGHT = "cross-sections g.json --pde maxwell --bc transmission -o rows.jsonl"
SLANTED = f"--plane-wave {0.75**0.5!r},0,0.5 --polarization 0,1,0"
INDEX = 1.5 + 0.02j


def spheroid(build: Build, radius: float, aspect: float, size: str) -> None:
    """A prolate one, with the volume of a sphere of this radius."""
    short = radius / aspect ** (1 / 3)
    build.call(f"discretize ellipsoid --set a={short!r} --set b={short!r} --set c={aspect * short!r} --size {size} -o g.json")


def extinction() -> float:
    return float(json.loads(Path("rows.jsonl").read_text().splitlines()[0])["extinction"])


def mishchenko(library: str, radius: float, aspect: float, kind: int, accuracy: float) -> tuple[float, float]:
    """Its time and its extinction in the slanted wave. The kind is -1 for a spheroid, and -2 for a cylinder."""
    code, degree = ctypes.CDLL(library), ctypes.c_int()
    amplitudes, phases = (ctypes.c_double * 8)(), (ctypes.c_double * 16)()

    def reals(*values: float) -> list[object]:
        return [ctypes.byref(ctypes.c_double(value)) for value in values]

    start = time.process_time()
    shape = reals(radius, 1, 2 * np.pi, INDEX.real, INDEX.imag, 1 / aspect)
    code.calctmat_(*shape, ctypes.byref(ctypes.c_int(kind)), *reals(accuracy), ctypes.byref(ctypes.c_int(2)), ctypes.byref(degree))
    code.calcampl_(ctypes.byref(degree), *reals(2 * np.pi, 60, 60, 0, 0, 0, 0), amplitudes, phases)
    return time.process_time() - start, 4 * np.pi * amplitudes[7]


def call_peer(library: str, radius: float, aspect: float, answer: Connection) -> None:
    """The library ends its process if it does not converge."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    answer.send(min(mishchenko(library, radius, aspect, -1, 1e-6) for _ in range(5)))


def peer_cells(radius: float, aspect: float, own: Run, value: float) -> list[str]:
    library = os.environ.get("ZETAQUAD_TMATRIX")
    if library is None:
        return []
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=call_peer, args=(library, radius, aspect, theirs))
    process.start()
    process.join()
    if not ours.poll():
        return ["no answer"]
    seconds, found = ours.recv()
    return [f"{seconds:.4f}", f"{own.seconds / seconds:.1f}x", f"{abs(found / value - 1):.0e}"]


def other_cells(other: Build | None, command: str, own: Run) -> list[str]:
    try:
        theirs = run(other, command) if other else None
    except Failed:
        theirs = None
    return [f"{theirs.seconds:.2f}", f"{theirs.seconds / own.seconds:.1f}x"] if theirs else ["", ""]


def spheroids(build: Build, other: Build | None) -> None:
    row("", "extinction", "seconds", "MB", "other", "over ours", "T-matrix", "ours over", "differ by")
    for radius, aspect, size in [(1, 2, "32x24"), (3, 2, "32x24"), (10, 2, "32x24"), (1, 20, "16x64")]:
        spheroid(build, radius, aspect, size)
        command = f"{LIGHT} --index {INDEX.real}+{INDEX.imag}i --wavenumber 1 {SLANTED} --digits 5"
        own, value = run(build, command), extinction()
        cells = [f"{value:.7g}", f"{own.seconds:.3f}", f"{own.megabytes:.0f}", *other_cells(other, command, own)]
        row(f"{aspect}:1 spheroid of volume radius {radius}", *cells, *peer_cells(radius, aspect, own, value))


def mean(build: Build, other: Build | None) -> None:
    row("", "extinction", "seconds", "MB", "other, one", "over ours")
    spheroid(build, 4, 4, "32x32")
    command = f"{LIGHT} --index 1.55+0.01i --wavenumber 1 --digits 6"
    own = run(build, f"{command} --average")
    cells = [f"{extinction():.8g}", f"{own.seconds:.2f}", f"{own.megabytes:.0f}"]
    row("4:1 spheroid, mean over all waves", *cells, *other_cells(other, f"{command} {SLANTED}", own))


def blob(build: Build, other: Build | None) -> None:
    """Its farthest point is 1.226 from the origin, so k R is 3."""
    row("", "seconds", "MB", "over one wave", "other", "over ours")
    build.call("discretize blob -o g.json")
    command = f"{LIGHT} --index 1.5 --wavenumber 2.45 --digits 3"
    one, own = run(build, f"{command} --plane-wave 1,2,2"), run(build, f"{command} --average")
    row("blob, one unpolarized wave", f"{one.seconds:.2f}", f"{one.megabytes:.0f}")
    cells = [f"{own.seconds:.2f}", f"{own.megabytes:.0f}", f"{own.seconds / one.seconds:.1f}x"]
    row("blob, mean over all waves", *cells, *other_cells(other, f"{command} --average", own))


def spectrum(build: Build, other: Build | None) -> None:
    """The metal's index changes along the spectrum about as gold's does."""
    row("", "seconds", "MB", "other, one", "over ours")
    joined(build, [f"sphere --size 24x12 --scale 20 --move 0,0,{z}" for z in (0, 41)])
    np.savetxt("metal.txt", np.linspace([500, 0.9, 1.9], [700, 0.13, 4.1], 100))
    own = run(build, f"{LIGHT} --spectrum metal.txt --plane-wave 1,0,0 --polarization 0,0,1 --digits 3")
    single = other_cells(other, f"cross-sections g.json {GOLD} --digits 3", own)
    row("100 wavelengths of a gold dimer", f"{own.seconds:.2f}", f"{own.megabytes:.0f}", *single)


def large_sphere(build: Build, _: Build | None) -> None:
    row("", "seconds", "MB", "error")
    build.call("discretize sphere --size 32x16 -o g.json")
    for k in 30, 100:
        own = run(build, f"{LIGHT} --index 1.33 --wavenumber {k} --plane-wave 0,0,1 --polarization 1,0,0 --digits 6")
        error = abs(extinction() / Mie(k, [Shell(1, index=1.33)]).sections()[0] - 1)
        row(f"sphere of index 1.33 at k a = {k}", f"{own.seconds:.1f}", f"{own.megabytes:.0f}", f"{error:.0e}")


def periods(build: Build, _: Build | None) -> None:
    """A squeeze of 1e-10 along x hides the symmetry, and changes no digit that is asked for."""
    row("", "seconds", "MB", "time ratio", "MB ratio")
    np.save("target.npy", [[5.0, 0, 0]])
    command = "solve-bvp g.json --pde laplace --bc dirichlet --side interior --data-formula 1/sqrt(x^2+y^2+(z-4)^2)"
    command += " --targets target.npy --digits 8 -o u.npy"
    build.call("discretize stellarator --size 80x64 --periods 5 -o g.json")
    one = run(build, command)
    row("one of five periods", f"{one.seconds:.2f}", f"{one.megabytes:.0f}")
    points = build.nodes("stellarator --size 400x64")[:, :3].reshape(64, 400, 3).transpose(1, 0, 2)
    for label, squeeze in ("all, with shared rows", 0), ("all, without symmetry", 1e-10):
        np.save("points.npy", points * [1 - squeeze, 1, 1])
        build.call("discretize --file points.npy -o g.json")
        own = run(build, command)
        ratios = f"{own.seconds / one.seconds:.1f}x", f"{own.megabytes / one.megabytes:.1f}x"
        row(label, f"{own.seconds:.2f}", f"{own.megabytes:.0f}", *ratios)


Table = Callable[[Build, Build | None], None]
TABLES: dict[str, Table] = {
    "spheroids": spheroids,
    "mean": mean,
    "blob": blob,
    "spectrum": spectrum,
    "sphere": large_sphere,
    "periods": periods,
}


def main(description: str | None, tables: dict[str, Table]) -> int:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("bin", type=Path, metavar="BIN", help="the folder of the tools")
    parser.add_argument("other", type=Path, nargs="?", metavar="OTHER_BIN", help="a build to compare with")
    parser.add_argument("--tables", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--repeats", type=int, default=1, metavar="N", help="keep the quickest of N runs")
    parser.add_argument("--timeout", type=float, default=600, metavar="SECONDS", help="for each run; default: 600")
    options = parser.parse_args()
    build = Build(options.bin.resolve(), options.repeats, options.timeout)
    other = Build(options.other.resolve(), 1, options.timeout) if options.other else None
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in options.tables:
            tables[name](build, other)
    return 0


if __name__ == "__main__":
    sys.exit(main(__doc__, TABLES))
