"""Benchmarks whole solves: time, peak memory, iterations and true error, beside another build's.

Times are processor seconds on one thread, unless a row says otherwise. Errors are the largest over
the largest true value. ZETAQUAD_BOUNDARIES names a folder with simsopt's W7-X boundary; without it,
the built-in stellarator stands in.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import special

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "pipelines"))
import closed_forms as exact
from closed_forms import Array

Z = np.array([0.0, 0, 1])
COLUMNS = 100


@dataclass
class Solve:
    """The arguments of discretize and solve-bvp. Without a truth, a report's own error is shown."""

    shape: str
    problem: str
    truth: Array | None = None
    threads: int = 1


@dataclass
class Cost:
    seconds: float
    wall_seconds: float
    megabytes: float
    iterations: int
    error: float | None
    checking: float | None
    warning: str


class Failed(Exception):
    """A tool exited with an error, or ran out of time."""


@dataclass
class Build:
    tools: Path
    repeats: int
    timeout: float

    def call(self, command: str) -> "subprocess.CompletedProcess[str]":
        tool, *arguments = shlex.split(command)
        try:
            done = subprocess.run([self.tools / tool, *arguments], capture_output=True, text=True, timeout=self.timeout)
        except subprocess.TimeoutExpired:
            raise Failed(f"{tool} gave no answer in {self.timeout:g} s") from None
        if done.returncode != 0:
            raise Failed(done.stderr.strip())
        return done

    def nodes(self, shape: str) -> Array:
        """Rows of a point and its normal."""
        rows = self.call(f"discretize -q {shape} --format csv").stdout.splitlines()[1:]
        return np.loadtxt(rows, delimiter=",")[:, :6]

    def once(self, solve: Solve) -> Cost:
        before, start = os.times(), time.perf_counter()
        done = self.call(f"solve-bvp g.json {solve.problem} --threads {solve.threads} --stats --report r.json -o u.npy")
        wall_seconds, after = time.perf_counter() - start, os.times()
        *warnings, stats = done.stderr.splitlines()
        report = json.loads(Path("r.json").read_text())
        error = report.get("error")
        if solve.truth is not None:
            found = np.load("u.npy").reshape(solve.truth.shape)
            error = float((np.abs(found - solve.truth).max(axis=0) / np.abs(solve.truth).max(axis=0)).max())
        return Cost(
            seconds=after.children_user + after.children_system - before.children_user - before.children_system,
            wall_seconds=wall_seconds,
            megabytes=json.loads(stats)["peak_megabytes"],
            iterations=int(np.max(report["iterations"])),
            error=error,
            checking=report["check_seconds"] / report["seconds"] if "check_seconds" in report else None,
            warning=" ".join(warnings),
        )

    def measure(self, label: str, solve: Solve) -> Cost:
        """Prints and returns the quickest of the runs."""
        self.call(f"discretize -q {solve.shape} -o g.json")
        cost = min((self.once(solve) for _ in range(self.repeats)), key=lambda run: run.wall_seconds)
        error = "-" if cost.error is None else f"{cost.error:.1e}"
        checking = "-" if cost.checking is None else f"{cost.checking:.0%}"
        row(label, f"{cost.seconds:.2f}", f"{cost.megabytes:.0f}", str(cost.iterations), error, checking)
        if cost.warning:
            print(f"    {cost.warning}")
        return cost


def row(label: str, *cells: str) -> None:
    print(f"{label:<44}" + "".join(f"{cell:>11}" for cell in cells), flush=True)


def ratios(label: str, upper: Cost, lower: Cost) -> None:
    row(f"  {label}", f"{upper.seconds / lower.seconds:.2f}x", f"{upper.megabytes / lower.megabytes:.2f}x")


def directions(count: int) -> Array:
    vectors = np.random.default_rng(1).normal(size=(count, 3))
    return np.asarray(vectors / exact.lengths(vectors)[:, None])


def hard(shape: str, k: float, truth: Array | None = None) -> Solve:
    np.save("forward.npy", [Z])
    problem = f"--pde helmholtz --wavenumber {k} --bc neumann --plane-wave 0,0,1 --far-field forward.npy"
    return Solve(shape, problem, truth)


def hard_sphere(size: str, k: float) -> Solve:
    return hard(f"sphere --size {size}", k, exact.scattered(exact.UNIT_SPHERE, k, Z, hard=True).far(Z[None]))


def stokes(build: Build) -> Solve:
    found = sorted(Path(os.environ.get("ZETAQUAD_BOUNDARIES", ".")).glob("input.W7-X_without*"))
    shape = f"{shlex.quote(str(found[0])) if found else 'stellarator'} --size 320x32"
    # The mean of a cross-section's nodes lies inside, in the sections that are not bean-shaped.
    np.save("inside.npy", build.nodes(shape)[:, :3].reshape(32, 320, 3).mean(axis=0)[32::64])
    np.save("forces.npy", [[0.6, 0.3, 5.5, 1, 0.5, -0.7], [9, 4, -6, -0.4, 1, 0.6]])
    return Solve(shape, "--pde stokes --bc dirichlet --side interior --sources forces.npy --targets inside.npy")


def needle() -> Solve:
    np.save("forward.npy", [Z])
    problem = "--pde laplace --bc dirichlet --data 1 --far-field forward.npy"
    truth = np.array([np.sqrt(399) / np.arccosh(20)])
    return Solve("ellipsoid --size 48x24 --set a=20 --set b=1 --set c=1", problem, truth)


def laplace_columns(build: Build) -> None:
    shape, targets = "torus --size 72x28", 2.5 * directions(10)
    angles = 2 * np.pi * np.arange(COLUMNS) / COLUMNS
    centres = np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1) + 0.05 * directions(COLUMNS)
    fields = [exact.point_sources(0, centre[None], np.ones(1)) for centre in centres]
    points = build.nodes(shape)[:, :3]
    np.save("targets.npy", targets)
    costs = []
    for count in 1, COLUMNS:
        np.save("data.npy", np.stack([field.values(points).real for field in fields[:count]], axis=1))
        truth = np.stack([field.values(targets) for field in fields[:count]], axis=1)
        problem = "--pde laplace --bc dirichlet --data data.npy --targets targets.npy --digits 6"
        costs.append(build.measure(f"torus 72x28, Laplace, {count} column(s)", Solve(shape, problem, truth)))
    ratios(f"{COLUMNS} over 1", costs[1], costs[0])


def helmholtz_columns(build: Build) -> None:
    waves, far = directions(COLUMNS), directions(10)
    np.save("far.npy", far)
    np.savetxt("waves.txt", waves)
    costs = []
    for count, given in (1, ",".join(map(str, waves[0]))), (COLUMNS, "waves.txt"):
        fields = [exact.scattered(exact.UNIT_SPHERE, 5, wave, hard=False) for wave in waves[:count]]
        problem = f"--pde helmholtz --wavenumber 5 --bc dirichlet --plane-wave={given} --far-field far.npy"
        solve = Solve("sphere --size 64x32", problem, np.stack([field.far(far) for field in fields], axis=1))
        costs.append(build.measure(f"soft sphere 64x32, k = 5, {count} wave(s)", solve))
    ratios(f"{COLUMNS} over 1", costs[1], costs[0])


def blob_columns(build: Build) -> None:
    """No node of a blob shares its row with another, as those of the shapes above do."""
    waves = directions(COLUMNS)
    np.save("far.npy", directions(10))
    costs = []
    for count in 1, COLUMNS:
        np.savetxt("waves.txt", waves[:count])
        problem = "--pde helmholtz --wavenumber 3 --bc dirichlet --plane-wave waves.txt --far-field far.npy --digits 6"
        costs.append(build.measure(f"soft blob 64x32, k = 3, {count} wave(s)", Solve("blob --size 64x32", problem)))
    ratios(f"{COLUMNS} over 1", costs[1], costs[0])


def scatterers(build: Build) -> None:
    """Each region's solution is the field of the source beyond it, and is wanted at the other source."""
    points = np.array([[0.1, 0.05, -0.03], [2, 1, 1.5]])
    for name, problem, strength, count in [
        ("penetrable", "--pde helmholtz --bc transmission --index 1.5", [1], 2),
        ("conducting", "--pde maxwell --bc conductor", [1, 2, 3], 1),
        ("dielectric", "--pde maxwell --bc transmission --index 1.5", [1, 2, 3], 2),
    ]:
        np.save("sources.npy", [[*point, *strength] for point in points[:count]])
        np.save("targets.npy", points[-count:])
        for size, digits in ("24x16", 2), ("32x24", 4), ("32x24", 6):
            flags = f"-q {problem} --wavenumber 3 --sources sources.npy --targets targets.npy --digits {digits}"
            build.measure(f"{name} {size}, {digits} digits", Solve(f"ellipsoid --size {size}", flags))


def extinction(build: Build) -> None:
    build.call("discretize ellipsoid --size 24x16 -o g.json")
    problem = "g.json --pde maxwell --bc transmission --index 1.5 --plane-wave 0,0,1 --threads 1"
    spectrum = [f"{k:.2f}" for k in np.linspace(2.8, 3, 11)]
    for label, digits, runs in [
        ("extinction of light", 3, ["3"]),
        ("11 wavenumbers in one run", 6, [",".join(spectrum)]),
        ("the same, each alone", 6, spectrum),
    ]:
        start = time.perf_counter()
        for ks in runs:
            build.call(f"cross-sections {problem} --digits {digits} --wavenumber {ks}")
        row(f"{label}, {digits} digits", f"{time.perf_counter() - start:.2f}")


def lattice(build: Build, count: int, size: str) -> str:
    """The arguments of discretize for unit spheres that lie a radius apart."""
    side = round(count ** (1 / 3) + 0.49)
    names = [f"b{k:04}.json" for k in range(count)]
    for k, name in enumerate(names):
        move = ",".join(str(3 * (k // side**axis % side)) for axis in range(3))
        build.call(f"discretize -q sphere --size {size} --move {move} -o {name}")
    return f"--join {' '.join(names)}"


LIGHT = "--pde maxwell --bc transmission --plane-wave 0,0,1 --polarization 1,0,0 --far-field forward.npy"


def particles(build: Build) -> None:
    np.save("forward.npy", [Z])
    solve = Solve(lattice(build, 100, "16x8"), f"{LIGHT} --index 1.5 --wavenumber 1 --digits 4")
    build.measure("100 dielectric spheres, 4 digits", solve)


def timed(build: Build, label: str, command: str) -> float:
    """Prints and returns the least seconds of a tool other than solve-bvp."""
    runs = []
    for _ in range(build.repeats):
        start = time.perf_counter()
        stats = json.loads(build.call(f"{command} --threads 1 --stats -o u.npy").stderr.splitlines()[-1])
        runs.append((time.perf_counter() - start, stats["peak_megabytes"]))
    row(label, f"{min(runs)[0]:.2f}", f"{min(runs)[1]:.0f}")
    return float(min(runs)[0])


def drag(build: Build) -> None:
    """The errors are in Oberbeck's drag along the ellipsoid's first axis."""
    command = "response-matrix g.json --kind resistance"
    squares = 1, 0.75**2, 0.5**2
    truth = 8 * np.pi / (special.elliprf(*squares) + special.elliprd(*squares[::-1]) / 3)
    for size, digits in ("16x8", 2), ("24x16", 4), ("32x20", 7):
        build.call(f"discretize -q ellipsoid --size {size} -o g.json")
        one = timed(build, f"an ellipsoid's drag, {size}, {digits} digits", f"{command} --digits {digits} --apply 1,0,0,0,0,0")
        row("  its error", "", "", "", f"{abs(np.load('u.npy').ravel()[0] / truth - 1):.1e}")
        row("  its matrix over that", f"{timed(build, '  its matrix', f'{command} --digits {digits}') / one:.2f}x")


def suspension(build: Build) -> None:
    seconds = []
    for count in 100, 1000:
        build.call(f"discretize -q {lattice(build, count, '16x8')} -o g.json")
        np.savetxt("loads.txt", np.tile([0, 0, -1, 0, 0, 0], (count, 1)))
        command = "response-matrix g.json --kind mobility --apply loads.txt --digits 4"
        seconds.append(timed(build, f"a mobility product for {count} spheres", command))
    row("  1000 over 100", f"{seconds[1] / seconds[0]:.1f}x")


def casing_gradient(build: Build) -> None:
    for wout in Path(os.environ.get("ZETAQUAD_BOUNDARIES", ".")).glob("wout_li383_low_res*.nc"):
        command = f"virtual-casing {shlex.quote(str(wout))} --size 48x48 --digits 7"
        field = timed(build, "virtual casing of li383, 7 digits", command)
        row("  over the field", f"{timed(build, '  its gradient', f'{command} --gradient') / field:.2f}x")


def growth(build: Build) -> None:
    np.save("forward.npy", [Z])
    for size in "128x64", "256x128":
        problem = f"{LIGHT} --index 1.5 --wavenumber 1 --order 5 --tolerance 1e-6"
        cost = build.measure(f"dielectric torus {size}", Solve(f"torus --size {size}", problem))
        row("  an iteration", f"{json.loads(Path('r.json').read_text())['solve_seconds'] / cost.iterations:.2f}")


def droplet(build: Build) -> None:
    """It takes long, and runs only when it is named."""
    np.save("forward.npy", [Z])
    solve = Solve("blob --size 176x88", f"{LIGHT} --index 1.33 --wavenumber 28.3 --digits 6")
    build.measure("dielectric blob, 10 wavelengths, 6 digits", solve)


def soft_circle() -> Solve:
    wavenumber, angles = 1000, np.linspace(0, np.pi, 7)
    np.save("targets.npy", 2 * np.column_stack([np.cos(angles), np.sin(angles)]))
    n = np.arange(-1200, 1201)
    terms = -(1j ** (n % 4)) * special.jv(n, wavenumber) * special.hankel1(n, 2 * wavenumber) / special.hankel1(n, wavenumber)
    problem = f"--pde helmholtz --bc dirichlet --wavenumber {wavenumber} --plane-wave 1,0 --targets targets.npy"
    return Solve("circle --size 10000", problem, np.exp(1j * np.outer(angles, n)) @ terms)


def starfish(build: Build) -> None:
    """They lie 4 apart on a square lattice, each turned its own way."""
    np.save("forward.npy", [[1.0, 0]])
    problem = "--pde helmholtz --bc dirichlet --plane-wave 1,0 --far-field forward.npy --digits 6"
    for count, wavenumber in (100, 1), (1000, 0.25):
        side = round(count**0.5 + 0.49)
        names = [f"b{k:04}.json" for k in range(count)]
        for k, name in enumerate(names):
            build.call(f"discretize -q starfish --size 128 --rotate {7 * k} --move {k % side * 4},{k // side * 4} -o {name}")
        solve = Solve(f"--join {' '.join(names)}", f"{problem} --wavenumber {wavenumber}")
        build.measure(f"{count} soft starfish, k = {wavenumber}, 6 digits", solve)


def long_curve(build: Build) -> None:
    seconds = []
    for nodes in 100000, 1000000:
        build.call(f"discretize -q starfish --size {nodes} -o g.json")
        command = "layer-potential g.json --kernel helmholtz-dlp --wavenumber 25 --density 1"
        seconds.append(timed(build, f"a double layer on {nodes} nodes of a curve", command))
    row("  1000000 over 100000", f"{seconds[1] / seconds[0]:.1f}x")


def threads(build: Build) -> None:
    solve = hard("blob --size 80x40", 5)
    one = build.measure("hard blob 80x40, k = 5, 1 thread", solve)
    solve.threads = 2
    two = build.measure("hard blob 80x40, k = 5, 2 threads", solve)
    row("  wall time of 1 thread over 2", f"{one.wall_seconds / two.wall_seconds:.2f}x")


def periods(build: Build) -> None:
    """The solution is the field of two charges on the z axis, which repeats with any period."""
    field, target = exact.point_sources(0, np.array([4 * Z, -6 * Z]), np.array([1, -0.5])), np.array([[5.0, 0, 0]])
    np.save("target.npy", target)
    problem = "--pde laplace --bc dirichlet --side interior --data data.npy --targets target.npy --digits 8"
    costs = []
    for shape in "stellarator --size 400x64", "stellarator --size 80x64 --periods 5":
        np.save("data.npy", field.values(build.nodes(shape)[:, :3]).real)
        costs.append(build.measure(shape, Solve(shape, problem, field.values(target))))
    ratios("the whole torus over one period", costs[0], costs[1])


COMPARED: dict[str, tuple[str, Callable[[Build], Solve]]] = {
    "sphere10": ("hard sphere 64x32, k = 10", lambda _: hard_sphere("64x32", 10)),
    "sphere30": ("hard sphere 128x64, k = 30", lambda _: hard_sphere("128x64", 30)),
    "blob": ("hard blob 80x40, k = 5", lambda _: hard("blob --size 80x40", 5)),
    "stokes": ("Stokes inside a stellarator, 320x32", stokes),
    "needle": ("capacitance of a 20:1 needle, 48x24", lambda _: needle()),
    "circle": ("soft circle of 10000 nodes, k = 1000", lambda _: soft_circle()),
}
ALONE: dict[str, Callable[[Build], None]] = {
    "laplace-columns": laplace_columns,
    "helmholtz-columns": helmholtz_columns,
    "blob-columns": blob_columns,
    "scatterers": scatterers,
    "extinction": extinction,
    "particles": particles,
    "drag": drag,
    "suspension": suspension,
    "casing-gradient": casing_gradient,
    "growth": growth,
    "droplet": droplet,
    "starfish": starfish,
    "long-curve": long_curve,
    "threads": threads,
    "periods": periods,
}


def compare(name: str, build: Build, other: Build | None) -> None:
    label, prepare = COMPARED[name]
    solve = prepare(build)
    cost = build.measure(label, solve)
    if other is None:
        return
    result = np.load("u.npy")
    ratios("the other build over this one", other.measure("  the other build", solve), cost)
    if cost.error is None:
        row("  difference of their results", "", "", "", f"{np.abs(np.load('u.npy') / result - 1).max():.1e}")


def main() -> int:
    names = [*COMPARED, *ALONE]
    usual = [name for name in names if name != "droplet"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bin", type=Path, metavar="BIN", help="the folder of the tools")
    parser.add_argument("other", type=Path, nargs="?", metavar="OTHER_BIN", help=f"runs {', '.join(COMPARED)} too")
    parser.add_argument("--rows", nargs="+", choices=names, default=usual, metavar="NAME", help=", ".join(names))
    parser.add_argument("--repeats", type=int, default=1, metavar="N", help="keep the quickest of N runs")
    parser.add_argument("--timeout", type=float, default=600, metavar="SECONDS", help="for each run; default: 600")
    options = parser.parse_args()
    build = Build(options.bin.resolve(), options.repeats, options.timeout)
    other = Build(options.other.resolve(), options.repeats, options.timeout) if options.other else None
    if "ZETAQUAD_BOUNDARIES" in os.environ:
        os.environ["ZETAQUAD_BOUNDARIES"] = os.path.abspath(os.environ["ZETAQUAD_BOUNDARIES"])
    status = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        row("", "seconds", "MB", "iterations", "error", "checking")
        for name in options.rows:
            try:
                if name in ALONE:
                    ALONE[name](build)
                else:
                    compare(name, build, other)
            except Failed as failure:
                print(f"{name} failed: {failure}", flush=True)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
