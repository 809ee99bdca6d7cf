"""Runs seeded random cases with closed forms through the tools, and judges their digits.

A case is right if it exits with 0, and its largest error is at most 10^-D of the largest true
value. A cross section's error counts against the extinction, and a response's against its column,
as their manuals say. A case is told if it exits with 1 or 2 and one error line, or if it warns that
the result is "zero to within B" and the true values are; a cross section never is. Anything else
is wrong, a timeout too.

If the error line advises fewer digits, a grid of some size, or more nodes, the case is run again
in that way. It stays told if that run is right, and is wrong otherwise.

Only cases that are well posed at their digits are drawn:

- Inputs are rounded to 2.2e-16, and coordinates to that times their distance from the origin. The
  closed form tells how much this can change the result, through any harmonic of the grid or the
  waves, the phase k r, a narrow gap, or a near eigenvalue or resonance, excited or not. The digits
  asked leave a factor of 30 above that change. So a body 1e6 radii from the origin is asked for
  8 digits at most. A weak scattered field counts that change against the incident one.
- Data in a file have at least 6 nodes a wave. Point sources keep half a radius from a ball's
  boundary, and a fifth of one from a polygon's.
- An interior wavenumber is at least 1e-3 over the radius from every eigenvalue but 0. The kinds
  that seek eigenvalues come within 1e-7 over the radius in a ball, and 1e-5 of k in a polygon.
  Inside other polygons and in tori, the medium or the wall absorbs.
- Whispering-gallery modes have k over their half width between 100 and 1e9. The wavenumber lies
  up to 3000 half widths from one.
- Materials have no gain, metals have a loss, and an index is at least 0.05 from 1.
- A target lies on the boundary, or at least 1e4 roundings of its coordinates away from it.
- Results and data lie between 1e-100 and 1e100.

Other rules are limits of the tools, which share/doc states. --beyond-limits drops them; those cases
must still be right or told.

- Within 0.01 radii of the boundary, round-off leaves 11 digits of a value and 9 of a gradient.
- A body with k times its radius below 0.03 has 8 digits of its scattered field.
- Polygons have 8 digits if no corner is sharper than a right angle, and 6 down to 20 degrees.
  So have bodies of revolution. Prisms, vector problems and targets beside an edge each have 2 fewer.
- The digits that a resonance or the optical theorem costs come off these, or off 12. A cross
  section is a square, and has one fewer than that 12.

For speed, Re k times the radius is at most 30 on circles and 6 on spheres, apart from eigenvalues and
resonances, and less with media. Radii differ by up to 1000 times on circles and 10 times on spheres.
A gap is at least 0.01 or 0.1 of the smaller radius, and narrow ones get few digits, as do media on
spheres, light, tori and surfaces with edges. Above a substrate, only balls, upright cylinders and
curves have gaps below 0.2.
No constant of the library may be fitted to a seed whose counts are reported.

--save stores a case with its inputs and its truth, and --stored runs such files. Those in
tests/data/regressions are tests.
"""

import argparse
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeVar

import advice
import cases
import draws
import numpy as np
from cases import Case
from closed_forms import Array

SLOW_SECONDS = 5
# The closed forms have errors of their own below this, which say nothing of an estimate.
TRUSTED_ERROR = 1e-13
SECTIONS = "extinction", "scattering", "absorption", "backscattering"

T = TypeVar("T")
Verdict = Literal["right", "told", "wrong"]


@dataclass
class Judgement:
    """`ratio` is the true error over the estimated one, or 0 where either is unknown."""

    verdict: Verdict
    reason: str
    ratio: float = 0


def zero_bound(messages: str) -> float | None:
    """The B of a warning that the result is zero to within B."""
    found = re.search(r": warning: .*zero to within (\d+(?:\.\d+)?(?:e[-+]?\d+)?)", messages)
    return float(found[1]) if found else None


def judge(
    status: int,
    messages: str,
    result: Array | None,
    truth: Array,
    digits: int,
    scales: Array | None = None,
    positive: bool = False,
) -> Judgement:
    """`scales` are those of a Case. A `positive` result may not be called zero."""
    lines = messages.splitlines()
    errors = [line for line in lines if ": warning: " not in line and not line.startswith("{")]
    if status in (1, 2) and len(errors) == 1 and ": error: " in errors[0]:
        return Judgement("told", errors[0])
    if status != 0 or result is None or result.shape != truth.shape:
        return Judgement("wrong", f"exit {status} with no result of the right shape: {messages.strip()}")
    largest = np.abs(truth).max()
    error = float((np.abs(result - truth) / (largest if scales is None else scales)).max())
    estimate = next((json.loads(line).get("estimated_error") for line in lines if line.startswith("{")), None)
    reason = f"an error of {error:.1e} at {digits} digits, estimated as {estimate}"
    bound = zero_bound(messages)
    ratio = error / estimate if estimate and bound is None and error > TRUSTED_ERROR else 0
    if error <= 10.0**-digits and (bound is None or not positive):
        return Judgement("right", reason, ratio)
    if bound is not None:
        verdict: Verdict = "told" if largest <= bound and not positive else "wrong"
        return Judgement(verdict, f"{largest:.1e} is called zero to within {bound}")
    return Judgement("wrong", reason, ratio)


@dataclass
class Outcome:
    """`name` is a case's index or its file, and `options` choose it alone."""

    name: str
    options: str
    kind: str
    command: str
    judgement: Judgement
    seconds: float

    def __str__(self) -> str:
        return (
            f"case {self.name} ({self.kind}) is {self.judgement.verdict} after {self.seconds:.1f} s: {self.judgement.reason}\n"
            f"  {sys.executable} {shlex.quote(os.path.relpath(__file__))} {self.options} --keep case\n"
            f"  which runs: {self.command}"
        )


def read_result(path: Path) -> Array | None:
    if not path.exists():
        return None
    if path.suffix == ".npy":
        return np.asarray(np.load(path))
    return np.array([[row[name] for name in SECTIONS] for row in map(json.loads, path.read_text().splitlines())], float)


@dataclass
class Runner:
    """Runs cases with the programs in `tools`. Their files stay in `keep`, if that is given."""

    tools: Path
    timeout: float
    keep: Path | None = None

    def attempt(self, case: Case, folder: Path) -> tuple[int, Judgement]:
        """The exit status of one run, and its judgement."""
        folder.mkdir(parents=True, exist_ok=True)
        for name, array in {**case.files, "truth.npy": case.truth}.items():
            np.save(folder / name, array)
        (folder / "run.sh").write_text(f"{case.command}\n")
        (folder / case.output).unlink(missing_ok=True)
        environment = {**os.environ, "PATH": f"{self.tools.resolve()}:{os.environ['PATH']}", "OMP_NUM_THREADS": "1"}
        with subprocess.Popen(
            ["sh", "run.sh"], cwd=folder, env=environment, stderr=subprocess.PIPE, text=True, start_new_session=True
        ) as shell:
            try:
                messages = shell.communicate(timeout=self.timeout)[1]
            except subprocess.TimeoutExpired:
                os.killpg(shell.pid, signal.SIGKILL)
                return shell.wait(), Judgement("wrong", "no answer in time")
        status = shell.returncode
        result = read_result(folder / case.output) if status == 0 else None
        return status, judge(status, messages, result, case.truth, case.digits, case.scales, case.is_cross_section)

    def with_advice(self, case: Case, folder: Path) -> Judgement:
        status, first = self.attempt(case, folder)
        advised = advice.followed(case, first.reason) if status == 1 and first.verdict == "told" else None
        if advised is None:
            return first
        second = self.attempt(advised, folder / "advised")[1]
        reason = f"{first.reason}\n  With that advice it is {second.verdict}: {second.reason}"
        return Judgement("told" if second.verdict == "right" else "wrong", reason, second.ratio)

    def run(self, case: Case, name: str, options: str) -> Outcome:
        start = time.perf_counter()
        with tempfile.TemporaryDirectory() as folder:
            judgement = self.with_advice(case, self.keep or Path(folder))
        return Outcome(name, options, case.title, case.command, judgement, time.perf_counter() - start)

    def drawn(self, seed: int, index: int, beyond_limits: bool) -> Outcome:
        options = f"--seed {seed} --only {index}" + " --beyond-limits" * beyond_limits
        return self.run(draws.draw_case(seed, index, beyond_limits), str(index), options)

    def stored(self, path: Path) -> Outcome:
        return self.run(cases.load(path), path.name, f"--stored {shlex.quote(str(path))}")


def in_parallel(run: Callable[[T], Outcome], items: Iterable[T], jobs: int) -> Iterator[Outcome]:
    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(run, items)


def sweep(
    seed: int, indices: Iterable[int], tools: Path, jobs: int, timeout: float, beyond_limits: bool = False
) -> Iterator[Outcome]:
    return in_parallel(lambda index: Runner(tools, timeout).drawn(seed, index, beyond_limits), indices, jobs)


def having(verdict: Verdict, outcomes: list[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.judgement.verdict == verdict]


def passes(outcomes: list[Outcome]) -> bool:
    return not having("wrong", outcomes) and 50 * len(having("told", outcomes)) <= len(outcomes)


def summary(outcomes: list[Outcome]) -> str:
    def counts(some: list[Outcome]) -> list[int]:
        return [len(having("right", some)), len(having("told", some)), len(having("wrong", some))]

    lines = [f"{'kind':20} right  told wrong seconds    mean"]
    for kind in draws.KINDS:
        if own := [outcome for outcome in outcomes if outcome.kind == kind]:
            seconds = sum(outcome.seconds for outcome in own)
            lines.append(f"{kind:20}{''.join(f'{n:6}' for n in counts(own))}{seconds:8.1f}{seconds / len(own):8.2f}")
    right, told, wrong = counts(outcomes)
    worst = max(outcomes, key=lambda outcome: outcome.judgement.ratio)
    totals = [
        f"{right} right, {told} told, {wrong} wrong, in {sum(o.seconds for o in outcomes):.0f} s",
        f"the worst ratio of true to estimated error is {worst.judgement.ratio:.2g}, in case {worst.name}",
    ]
    return "\n".join((lines if len(lines) > 1 else []) + totals)


def parse_options() -> argparse.Namespace:
    build = Path(os.environ.get("ZETAQUAD_BUILD", Path(__file__).resolve().parents[2] / "build"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=1000, metavar="N", help="default: 1000")
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="default: 1")
    parser.add_argument("--jobs", type=int, default=1, metavar="J", help="cases at a time, on one thread each")
    parser.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="for each run; default: 120")
    parser.add_argument("--bin", type=Path, default=build / "bin", help="default: bin in ZETAQUAD_BUILD, or in build")
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument("--only", type=int, nargs="+", metavar="I", help="run these cases alone")
    kinds = f"of the N cases, run those of these kinds: {', '.join(draws.KINDS)}"
    chosen.add_argument("--kinds", nargs="+", choices=draws.KINDS, metavar="KIND", help=kinds)
    chosen.add_argument("--stored", type=Path, nargs="+", metavar="FILE", help="run stored cases, and draw none")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the files of the one case that is run there")
    parser.add_argument("--save", type=Path, metavar="FILE", help="store the one case of --only as JSON, and run nothing")
    parser.add_argument("--title", help="for --save: what the case shows; default: its kind")
    parser.add_argument("--beyond-limits", action="store_true", help="ask for more digits than the manual promises too")
    options = parser.parse_args()
    if options.keep and len(options.only or options.stored or []) != 1:
        parser.error("--keep needs --only or --stored with one case")
    if options.save and len(options.only or []) != 1:
        parser.error("--save needs --only with one case")
    if options.title and not options.save:
        parser.error("--title needs --save")
    if options.cases < 1 or options.jobs < 1:
        parser.error("--cases and --jobs must be positive")
    options.indices = options.only or [
        index for index in range(options.cases) if not options.kinds or draws.kind_of(options.seed, index) in options.kinds
    ]
    if not options.indices:
        parser.error("no case is of those kinds; give more --cases")
    return options


def main() -> int:
    options = parse_options()
    if options.save:
        case = draws.draw_case(options.seed, options.only[0], options.beyond_limits)
        cases.save(replace(case, title=options.title or case.title), options.save)
        return 0
    runner = Runner(options.bin, options.timeout, options.keep)
    if options.stored:
        running = in_parallel(runner.stored, options.stored, options.jobs)
    else:
        running = in_parallel(lambda index: runner.drawn(options.seed, index, options.beyond_limits), options.indices, options.jobs)
    outcomes = []
    for outcome in running:
        outcomes.append(outcome)
        if options.only or options.stored or outcome.judgement.verdict != "right" or outcome.seconds > SLOW_SECONDS:
            print(outcome, flush=True)
    print(summary(outcomes))
    return 0 if passes(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
