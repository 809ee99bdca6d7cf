"""Usage: processes.py BIN. Benchmarks whole processes: start-up, throughput and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

FOUR = "--kernel helmholtz-slp,helmholtz-dlp,helmholtz-slpn,helmholtz-dlpn --wavenumber 25+i"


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


def matrices() -> None:
    run("discretize wobbly-torus --size 160x80 -o small.json")
    run("discretize wobbly-torus --size 906x453 -o large.json")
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


def main() -> None:
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve()}:{os.environ['PATH']}"
    with tempfile.TemporaryDirectory(
        dir="/dev/shm" if os.path.isdir("/dev/shm") else None
    ) as folder:
        os.chdir(folder)
        print("whole processes")
        for section in (start_up, matrices, filters, solves):
            section()


if __name__ == "__main__":
    main()
