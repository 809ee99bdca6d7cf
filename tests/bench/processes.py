"""Usage: processes.py BIN [SECTION...]. Benchmarks whole processes: start-up, throughput and peak memory."""

import json
import math
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

FOUR = "--kernel helmholtz-slp,helmholtz-dlp,helmholtz-slpn,helmholtz-dlpn --wavenumber 25+i"
CASING_REFERENCE = Path(__file__).resolve().parents[1] / "data/virtual-casing.jsonl"


@dataclass
class Cost:
    seconds: float
    megabytes: float


def run(command: str, repeats: int = 1) -> Cost:
    """The least wall time of some runs, and the peak memory of the last."""
    least = float("inf")
    for _ in range(repeats):
        for stale in Path().glob("*.npz"):
            stale.unlink()
        start = time.perf_counter()
        done = subprocess.run(
            [*command.split(), "--stats", "-q"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            check=True,
        )
        least = min(least, time.perf_counter() - start)
    return Cost(least, json.loads(done.stderr)["peak_megabytes"])


def report(what: str, value: float, unit: str) -> None:
    print(f"  {what:<62} {value:9.3g} {unit}", flush=True)


def start_up() -> None:
    for command in ("epstein -s 1", "stencil-weights --order 9"):
        report(command, 1e3 * run(f"{command} --form 1.25,0.375,0.875", 30).seconds, "ms")


def tori() -> None:
    run("discretize wobbly-torus --size 160x80 -o small.json")
    run("discretize wobbly-torus --size 906x453 -o large.json")


def matrices() -> None:
    tori()
    command = f"correct-matrix small.json {FOUR} --order 7 -o {{kernel}}.npz"
    single = run(f"{command} --threads 1", 7).seconds
    report("four kernels, order 7, JSON in and npz out", 1e6 * single / 12800, "us a node")
    report(
        "  speed of two threads over one",
        single / run(f"{command} --threads 2", 7).seconds,
        "times",
    )
    for kernel in FOUR.split()[1].split(","):
        Path(f"{kernel}.null").symlink_to(os.devnull)
    for rule in ("--order 7", "--order 9 --scheme compact"):
        cost = run(f"correct-matrix large.json {FOUR} {rule} --format npz -o {{kernel}}.null")
        report(f"  peak memory at 906x453, {rule}", cost.megabytes, "MB")


def filters() -> None:
    run("discretize wobbly-torus --size 500x200 --format jsonl -o tenth.jsonl")
    run("discretize wobbly-torus --size 1000x1000 --format jsonl -o million.jsonl")
    for command in ("epstein -s 1", "wigner -s 3 --degree 4", "stencil-weights --order 3"):
        tenth, million = run(f"{command} tenth.jsonl"), run(f"{command} million.jsonl")
        report(f"{command}, a million records, all threads", million.seconds, "s")
        report("  time over that of a tenth as many", million.seconds / tenth.seconds, "times")
        report("  peak memory", million.megabytes, "MB")


def solves() -> None:
    tori()
    Path("sources.txt").write_text("0.3 -0.9 0 1\n0.5 0.85 0 -0.7\n-0.99 -0.1 0 0.4\n")
    problem = "--pde helmholtz --wavenumber 25+i --bc dirichlet --sources sources.txt --order 9 --report report.json"
    for threads in (1, 2):
        cost = run(f"solve-bvp small.json {problem} --tolerance 1e-12 --threads {threads}")
        report(
            f"Dirichlet problem, 160x80, compact order 9, {threads} thread(s)", cost.seconds, "s"
        )
    report("  error", json.loads(Path("report.json").read_text())["error"], "")
    cost = run(
        "layer-potential large.json --kernel helmholtz-dlpn --wavenumber 25+i --density 1 --order 9 --tolerance 1e-12"
    )
    report("peak memory of a fast sum at 906x453, tolerance 1e-12", cost.megabytes, "MB")


def wave(geometry: str) -> str:
    """Writes a density that is not constant, and returns its file."""
    rows = subprocess.run(
        ["discretize", "-q", geometry, "--format", "csv"], capture_output=True, text=True, check=True
    ).stdout.splitlines()[1:]
    Path("wave.txt").write_text("".join(f"{math.cos(float(row.split(',')[2]))}\n" for row in rows))
    return "wave.txt"


def digits() -> None:
    run("discretize stellarator --size 160x32 -o ridges.json")
    command = f"layer-potential ridges.json --kernel laplace-dlp --density {wave('ridges.json')} --digits 9"
    single = run(f"{command} --threads 1", 7).seconds
    report("stellarator 160x32, double layer to 9 digits", 1e6 * single / 5120, "us a node")
    report("  speed of two threads over one", single / run(f"{command} --threads 2", 7).seconds, "times")
    costs = []
    for size in ("320x64", "1000x205"):
        run(f"discretize stellarator --size {size} -o ridges.json")
        wave("ridges.json")
        costs.append(run(f"{command} --threads 1"))
    report("  time at 205000 nodes over 20480", costs[1].seconds / costs[0].seconds, "times")
    report("  memory at 205000 nodes over 20480", costs[1].megabytes / costs[0].megabytes, "times")

    run("discretize torus --size 256x96 -o smooth.json")
    for tool in (f"layer-potential --density {wave('smooth.json')}", "correct-matrix --format npz"):
        command = f"{tool} smooth.json --kernel laplace-dlp --threads 1"
        ratio = run(f"{command} --digits 8", 7).seconds / run(f"{command} --order 9 --scheme compact", 7).seconds
        report(f"smooth torus, {tool.split()[0]}, 8 digits over order 9", ratio, "times")


def w7x() -> None:
    """The error is against the same rule at its tightest, on the density that is timed."""
    for boundary in Path(os.environ.get("ZETAQUAD_BOUNDARIES", ".")).glob("input.W7-X_without*"):
        shutil.copy(boundary, "input.w7x")
        run("discretize input.w7x --periods auto --size 32x32 -o w7x.json")
        command = f"layer-potential w7x.json --kernel laplace-dlp --density {wave('w7x.json')}"
        run(f"{command} --tolerance 1e-14 -o truth.npy")
        truth = np.load("truth.npy")
        for count in (8, 10):
            cost = run(f"{command} --digits {count} --threads 1 -o found.npy", 9)
            report(f"W7-X, 32x32 of one period, double layer to {count} digits", cost.seconds, "s")
            report("  error", abs(np.load("found.npy") - truth).max() / abs(truth).max(), "")


def near_targets() -> None:
    draw = random.Random(1)
    for shape in ("torus --size 64x32", "stellarator --size 160x32"):
        run(f"discretize {shape} -o near.json")
        run("discretize near.json --size 200x50 --format jsonl -o feet.jsonl")
        with Path("near.txt").open("w") as file:
            for node in map(json.loads, Path("feet.jsonl").read_text().splitlines()):
                height = draw.choice([-1, 1]) * 10 ** draw.uniform(-8, -1.3)
                print(*(node[c] + height * node[f"n{c}"] for c in "xyz"), file=file)
        flags = f"--kernel laplace-dlp --density {wave('near.json')} --targets near.txt --digits 9"
        cost = run(f"layer-potential near.json {flags} --threads 1", 3)
        report(f"10000 targets 1e-8 to 0.05 from a {shape.split()[0]}, 9 digits", cost.seconds, "s")
        report("  peak memory", cost.megabytes, "MB")


def spheres() -> None:
    for rings in (32, 224):
        run(f"discretize blob --size {2 * rings}x{rings} -o blob.json")
        cost = run("correct-matrix blob.json --kernel laplace-dlp --digits 8 --format npz --threads 1", 2)
        report(f"matrix for 8 digits on a blob of {2 * rings**2} nodes", 5e5 * cost.seconds / rings**2, "us a node")
    report("  peak memory", cost.megabytes, "MB")
    for k in range(100):
        run(f"discretize sphere --size 32x16 --move {4 * (k % 5)},{4 * (k // 5 % 5)},{4 * (k // 25)} -o {k}.json")
    times = []
    for count in (25, 100):
        run("discretize -o many.json --join " + " ".join(f"{k}.json" for k in range(count)))
        problem = "--pde laplace --bc dirichlet --data 1 --digits 5 --report report.json"
        times.append(run(f"solve-bvp many.json {problem} --threads 1").seconds)
        report(f"{count} spheres of 512 nodes, Dirichlet problem to 5 digits", times[-1], "s")
        report("  iterations", json.loads(Path("report.json").read_text())["iterations"], "")
    report("  time over that of 25", times[1] / times[0], "times")


def ellipsoid() -> None:
    run("discretize ellipsoid --set a=1 --set b=1.5 --set c=2 --size 32x16 -o ellipsoid.json")
    Path("source.txt").write_text("0.1 0.2 0.3 1\n")
    with Path("ring.txt").open("w") as file:
        for theta in (math.pi * k / 10 for k in range(1, 21)):
            psi = math.cos(3 * theta + 1)
            x, y = math.cos(theta) * math.cos(psi), math.sin(theta) * math.cos(psi)
            print(1.25 * x, 1.875 * y, 2.5 * math.sin(psi), file=file)
    problem = "--pde laplace --bc dirichlet --sources source.txt --targets ring.txt --report report.json"
    for count in (6, 7):
        cost = run(f"solve-bvp ellipsoid.json {problem} --digits {count} --threads 1", 3)
        report(f"Dirichlet problem outside an ellipsoid, {count} digits", cost.seconds, "s")
        report("  error", json.loads(Path("report.json").read_text())["error"], "")


def casing_error(table: str) -> float:
    """At the reference's nodes, which count through all three periods, over the largest field."""
    field = np.loadtxt(table, delimiter=",", skiprows=1)[:, 3:6].reshape(48, 48, 3)
    rows = [json.loads(line) for line in CASING_REFERENCE.read_text().splitlines()]
    errors = []
    for row in rows:
        x, y, z = field[row["j"], row["i"] % 48]
        across = (x + 1j * y) * np.exp(2j * np.pi * (row["i"] // 48) / 3)
        errors.append(abs(np.array([across.real, across.imag, z]) - row["external"]).max())
    return float(max(errors) / max(math.hypot(*row["total"]) for row in rows))


def virtual_casing() -> None:
    for wout in Path(os.environ.get("ZETAQUAD_BOUNDARIES", ".")).glob("wout_li383_low_res*.nc"):
        shutil.copy(wout, "wout.nc")
        for count in (6, 10):
            cost = run(f"virtual-casing wout.nc --size 48x48 --digits {count} --threads 1 -o casing.csv", 5)
            report(f"virtual casing of li383, 48x48, {count} digits", cost.seconds, "s")
            report("  error at 24 nodes", casing_error("casing.csv"), "")


def routine() -> None:
    run("stencil-weights --order 7 --kernel helmholtz-dlpn --routine --name flux -o flux.h")
    run("stencil-weights --order 7 --kernel helmholtz-slp --routine --name single -o single.h")
    run("stencil-weights --order 7 --kernel helmholtz-dlp --routine --name twofold -o twofold.h")
    names = re.findall(r"int (\w+)_compute", "".join(path.read_text() for path in Path().glob("*.h")))
    calls = "".join(f"{name}_compute(1 + 1e-4 * k, 0.3, 1.2, w); s += w[0];" for name in names)
    Path("routine.c").write_text(
        '#include "flux.h"\n#include "single.h"\n#include "twofold.h"\n'
        f"int main(void) {{ double w[9999], s = 0; for (int k = 0; k < 20000; ++k) {{ {calls} }} return s == 0; }}"
    )
    subprocess.run(["cc", "-O2", "routine.c", "-lm", "-o", "routine"], check=True)
    start = time.perf_counter()
    subprocess.run(["./routine"], check=True)
    report(f"printed routines, {len(names)} rules of four kernels, order 7", 50 * (time.perf_counter() - start), "us a node")


def main() -> None:
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve()}:{os.environ['PATH']}"
    if "ZETAQUAD_BOUNDARIES" in os.environ:
        os.environ["ZETAQUAD_BOUNDARIES"] = os.path.abspath(os.environ["ZETAQUAD_BOUNDARIES"])
    with tempfile.TemporaryDirectory(
        dir="/dev/shm" if os.path.isdir("/dev/shm") else None
    ) as folder:
        os.chdir(folder)
        print("whole processes")
        for section in (start_up, matrices, filters, solves, digits, w7x, near_targets, spheres, ellipsoid, virtual_casing, routine):
            if section.__name__ in sys.argv[2:] or len(sys.argv) == 2:
                section()


if __name__ == "__main__":
    main()
