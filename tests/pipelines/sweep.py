"""Runs seeded random cases with closed forms through solve-bvp and layer-potential.

A case is right if it exits with 0, and its largest error is at most 10^-D of the largest true
value. It is told if it exits with 1 or 2 and one error line, or if it warns that the result is
"zero to within B" and the true values are. Anything else is wrong, a timeout too.

Only cases that are well posed at their digits are drawn:

- Inputs are rounded to 2.2e-16, and coordinates to that times their distance from the origin. The
  closed form tells how much this can change the result, through any harmonic of the grid or the
  waves, the phase k r, or a near eigenvalue. The digits asked leave a factor of MARGIN above that
  change. So a body 1e6 radii from the origin is asked for 8 digits at most.
- Data in a file have at least 6 nodes a wave. Point sources keep half a radius from the boundary.
- An interior wavenumber is at least 1e-3 over the radius from every eigenvalue but 0.
- A target lies on the boundary, or at least 1e4 roundings of its coordinates away from it.
- Results and data lie between 1e-100 and 1e100.

One rule is a limit of the tools, which share/doc/accuracy.md states. Within NEAR radii of the boundary,
round-off in the layers leaves 11 digits of a value and 9 of a gradient, and no more are asked there.
--beyond-limits asks for them too; those cases must still be right or told.

For speed, Re k times the radius is at most 6 on spheres and 30 on circles, and two spheres keep 0.3
radii apart. No constant of the library may be fitted to a seed whose counts are reported.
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
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeVar

import closed_forms as exact
import numpy as np
from closed_forms import Array, Ball, Field, Modes, lengths

ROUNDING = float(np.finfo(float).eps)
MARGIN = 30
SLOW_SECONDS = 5
SHARE_OF_SPHERES = 0.3
TARGETS = 6
NEAR = 0.01
# The closed forms have errors of their own below this, which say nothing of an estimate.
TRUSTED_ERROR = 1e-13

T = TypeVar("T")
Quantity = Literal["values", "gradient", "far"]
Verdict = Literal["right", "told", "wrong"]


@dataclass
class Case:
    """A shell command, the files that it reads, and what it should write to u.npy."""

    command: str
    files: dict[str, Array]
    truth: Array
    digits: int


@dataclass
class Draft:
    """A case that lacks its digits. `change` bounds what one rounding of the inputs does to the truth."""

    tool: str
    balls: list[Ball]
    truth: Array
    change: float
    files: dict[str, Array]


@dataclass
class Problem:
    """A boundary value problem. `inside` says for each ball on which side the solution lives."""

    balls: list[Ball]
    inside: list[bool]
    solution: Field
    flags: str
    files: dict[str, Array] = field(default_factory=dict)


class IllPosed(Exception):
    """The draw breaks a rule above, and another takes its place."""


def listed(numbers: Iterable[float]) -> str:
    return ",".join(repr(float(number)) for number in numbers)


def medium(k: complex) -> str:
    return f" --wavenumber {k.real!r}+{k.imag!r}i" if k else ""


def pde(k: complex) -> str:
    return "helmholtz" if k else "laplace"


class Draw:
    """One random setting: a ball, its grid and a wavenumber, with the cases that can be made of them."""

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        self.random, self.dimension = random, dimension
        radius = self.pick([1.0, self.spread(1e-6, 1e6)])
        offset = self.pick([0, 0, self.spread(0.1, 10), self.spread(10, 1e6)])
        self.ball = Ball(offset * radius * self.direction(), radius)
        self.rounding = ROUNDING * (1 + offset)
        self.around = self.pick([12, 12, 14, 16, 20, 24, 32] if dimension == 3 else [16, 16, 21, 32, 50, 64, 128])
        self.normals = exact.grid_normals(dimension, self.around)
        self.neumann = self.chance(0.5)
        real, loss = random.uniform(0.1, 6 if dimension == 3 else 30), self.spread(0.1, 50)
        tiny = self.spread(1e-4, 0.1) * self.pick([1, 1, 1j, 1 + 1j])
        self.k = complex(self.pick([0, 0, real, real, real + 1j * loss, 1j * loss, tiny])) / radius

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self.random.integers(len(choices)))]

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def spread(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def direction(self) -> Array:
        """A unit vector, at times along an axis, where the poles and some nodes lie."""
        vector = self.random.normal(size=self.dimension)
        if self.chance(0.2):
            vector = np.eye(self.dimension)[self.random.integers(self.dimension)] * self.pick([1, -1])
        return np.asarray(vector / lengths(vector))

    def degree(self) -> int:
        return self.pick([0, 1, int(self.random.integers(self.around // 6 + 1))])

    def degrees(self) -> int:
        """How many harmonics a grid holds that also resolves the waves."""
        return self.around // 2 + int(abs(self.k) * self.ball.radius)

    def nodes(self, ball: Ball) -> Array:
        return np.asarray(ball.centre + ball.radius * self.normals)

    def height(self) -> float:
        """A distance from the boundary in radii: none, a small one or a moderate one."""
        least = max(1e-9, 1e4 * self.rounding)
        return self.pick([0, self.spread(least, 0.1), self.random.uniform(0.1, 1)])

    def radii(self, inside: bool) -> Array:
        """Targets' distances from the centre, in radii. Far ones come alone, lest near ones hide them."""
        if inside:
            deep = self.random.uniform(0, 0.5, TARGETS) * (np.arange(TARGETS) > 0)
            return deep if self.chance(0.4) else 1 - np.array([self.height() for _ in range(TARGETS)])
        far = self.pick([self.spread(1.5, 10), self.spread(10, 1e6)]) * self.random.uniform(1, 1.5, TARGETS)
        return far if self.chance(0.4) else 1 + np.array([self.height() for _ in range(TARGETS)])

    def directions(self) -> Array:
        return np.array([self.direction() for _ in range(TARGETS)])

    def targets(self, balls: list[Ball], inside: list[bool]) -> Array:
        """Points around each ball that lie in the solution's region."""
        found = []
        for ball, side in zip(balls, inside):
            points = ball.centre + ball.radius * self.radii(side)[:, None] * self.directions()
            for other, other_side in zip(balls, inside):
                if other is not ball:
                    heights = lengths(points - other.centre) / other.radius - 1
                    points = points[(-heights if other_side else heights) > 1e-3]
            found.append(points)
        if not sum(map(len, found)):
            raise IllPosed
        return np.concatenate(found)

    def neighbour(self) -> Ball:
        radius = self.ball.radius * self.spread(0.3, 1)
        gap = self.ball.radius * self.spread(0.3 if self.dimension == 3 else 0.01, 10)
        return Ball(self.ball.centre + (self.ball.radius + gap + radius) * self.direction(), radius)

    def harmonic(self) -> Problem:
        inside, degree, axis = self.chance(0.5), self.degree(), self.direction()
        if inside and self.neumann and self.k == 0 and degree == 0:
            raise IllPosed
        solution = exact.harmonic_solution(self.ball, self.k, degree, axis, inside=inside, neumann=self.neumann)
        if degree == 0:
            return Problem([self.ball], [inside], solution, "--data 1")
        files = {"data.npy": exact.harmonic(degree, axis, self.normals)}
        return Problem([self.ball], [inside], solution, "--data data.npy", files)

    def plane_wave(self) -> Problem:
        if self.k == 0:
            raise IllPosed
        direction = self.direction()
        solution = exact.scattered(self.ball, self.k, direction, hard=self.neumann)
        return Problem([self.ball], [False], solution, f"--plane-wave={listed(direction)}")

    def sources(self) -> Problem:
        """A source across the boundary of one ball, or one in each of two."""
        balls, inside = self.pick([([self.ball], True), ([self.ball], False), ([self.ball, self.neighbour()], False)])
        reach = self.random.uniform(2, 4) if inside else self.random.uniform(0, 0.5)
        positions = np.array([ball.centre + reach * ball.radius * self.direction() for ball in balls])
        strengths = self.random.uniform(-1, 1, len(balls))
        solution = exact.point_sources(self.k, positions, strengths)
        files = {"sources.npy": np.column_stack([positions, strengths])}
        return Problem(balls, [inside] * len(balls), solution, "--sources sources.npy", files)

    def conductors(self) -> Problem:
        self.k, self.neumann = 0j, False
        balls, potentials = [self.ball, self.neighbour()], np.array([self.pick([0, -1, 0.5]), 1.0])
        files = {"data.npy": np.repeat(potentials, len(self.normals))}
        solution = exact.two_conductors(balls[0], balls[1], potentials)
        return Problem(balls, [False, False], solution, "--data data.npy", files)

    def shell(self) -> Problem:
        hole = Ball(self.ball.centre, self.ball.radius * self.random.uniform(0.2, 0.7))
        degree, axis, amplitudes = self.degree(), self.direction(), self.random.uniform(-1, 1, 2)
        if self.neumann and self.k == 0 and degree == 0:
            raise IllPosed
        solution = exact.shell_solution(hole, self.ball, self.k, degree, axis, amplitudes, neumann=self.neumann)
        files = {"data.npy": np.kron(amplitudes, exact.harmonic(degree, axis, self.normals))}
        return Problem([hole, self.ball], [False, True], solution, "--data data.npy", files)

    def resonance(self, balls: list[Ball]) -> float:
        """|k| over its distance from the nearest interior eigenvalue, found by a step of Newton's method."""
        size = self.k.real * self.ball.radius
        if size < 0.5:
            return 0

        def determinants(k: complex) -> Array:
            count = int(size) + 2
            if len(balls) == 1:
                return Modes(self.ball, k, True).trace(count, self.neumann)
            m = exact.shell_matrices(balls[0], balls[1], k, self.neumann, count)
            return np.asarray(m[:, 0, 0] * m[:, 1, 1] - m[:, 0, 1] * m[:, 1, 0])

        step = 1e-6 / self.ball.radius
        distance = step / np.abs(determinants(self.k + step) / determinants(self.k) - 1).max()
        if distance * self.ball.radius < 1e-3:
            raise IllPosed
        return float(abs(self.k) / distance)

    def noise(self, modes: Modes, multiples: Array, quantity: Quantity, places: Array) -> float:
        """The largest result of rounding in data of size 1. A ripple of degree n turns normals n times as much."""
        n = np.arange(len(multiples))[:, None]
        if quantity == "far":
            sizes = np.abs(modes.far(len(n), places))
        else:
            r = modes.ball.polar(places)[0]
            f, slope = np.abs(modes.radial(len(n), r))
            sizes = f if quantity == "values" else slope + n * f / r
        rounding = ROUNDING * (1 + lengths(modes.ball.centre) / modes.ball.radius)
        return float(rounding * ((1 + n) * np.abs(multiples)[:, None] * sizes).max())

    def phase_noise(self, places: Array) -> float:
        return float(ROUNDING * abs(self.k) * (lengths(places).max() + lengths(self.ball.centre)))

    def solve(self) -> Draft:
        kinds = [self.harmonic] * 4 + [self.plane_wave] * 4 + [self.sources] * 2 + [self.conductors, self.shell]
        problem = self.pick(kinds)()
        interior = any(problem.inside)
        quantities: list[Quantity] = ["values", "values", "gradient"]
        if not interior and (self.k != 0 or self.dimension == 3):
            quantities.append("far")
        quantity = self.pick(quantities)
        places = self.directions() if quantity == "far" else self.targets(problem.balls, problem.inside)
        truth = getattr(problem.solution, quantity)(places)

        relative = self.phase_noise(self.nodes(self.ball) if quantity == "far" else places)
        relative += self.rounding * self.resonance(problem.balls) if interior else 0
        change = relative * np.abs(truth).max()
        for ball, inside in zip(problem.balls, problem.inside):
            data = problem.solution.values(self.nodes(ball))
            if self.neumann:
                data = (problem.solution.gradient(self.nodes(ball)) * self.normals).sum(axis=1)
            if not np.abs(data).max() < 1e100:
                raise IllPosed
            modes, multiples = exact.problem_modes(ball, self.k, inside, self.neumann, self.degrees())
            change += np.abs(data).max() * self.noise(modes, multiples, quantity, places)

        tool = f"solve-bvp g.json --pde {pde(self.k)}{medium(self.k)} --bc {'neumann' if self.neumann else 'dirichlet'}"
        tool += f" --side {'interior' if interior else 'exterior'} {problem.flags} "
        tool += {"values": "--targets", "gradient": "--gradient --targets", "far": "--far-field"}[quantity]
        return Draft(f"{tool} places.npy", problem.balls, truth, change, {**problem.files, "places.npy": places})

    def stokes(self) -> Draft:
        velocity, places = self.direction(), self.targets([self.ball], [False])
        # The flow decays as the potential of a charged sphere does.
        change = self.noise(*exact.problem_modes(self.ball, 0, False, False, self.degrees()), "values", places)
        tool = f"solve-bvp g.json --pde stokes --bc dirichlet --data={listed(velocity)} --targets places.npy"
        truth = exact.translating_sphere(self.ball, velocity, places)
        return Draft(tool, [self.ball], truth, change, {"places.npy": places})

    def layer(self) -> Draft:
        kernel, degree, axis = self.pick(["slp", "dlp", "slpn", "dlpn", "gradient"]), self.degree(), self.direction()
        double, at_nodes = kernel.startswith("dlp"), self.chance(0.3)
        quantity: Quantity = "values" if kernel.endswith("lp") else "gradient"
        normals = self.normals if at_nodes else self.directions()
        radii = np.ones(len(normals)) if at_nodes else self.radii(self.chance(0.5))
        places = self.ball.centre + self.ball.radius * radii[:, None] * normals

        # A target on the boundary gets half of each side's limit.
        truth, change = np.zeros(places.shape if quantity == "gradient" else len(places), complex), 0.0
        for inside, chosen in (True, radii <= 1), (False, radii >= 1):
            if chosen.any():
                side = exact.harmonic_layer(self.ball, self.k, degree, axis, inside=inside, double=double)
                limit = getattr(side, quantity)(places[chosen])
                truth[chosen] += (limit.T * np.where(radii[chosen] == 1, 0.5, 1)).T
                modes, multiples = exact.layer_modes(self.ball, self.k, inside, double, self.degrees())
                change += self.noise(modes, multiples, quantity, places[chosen])
        change += self.phase_noise(places) * np.abs(truth).max()
        if kernel in ("slpn", "dlpn"):
            truth, places = (truth * normals).sum(axis=1), np.hstack([places, normals])

        tool = f"layer-potential g.json --kernel {pde(self.k)}-{kernel}{medium(self.k)} --density data.npy"
        files = {"data.npy": exact.harmonic(degree, axis, self.normals)}
        if at_nodes:
            return Draft(tool, [self.ball], truth, change, files)
        return Draft(f"{tool} --targets places.npy", [self.ball], truth, change, {**files, "places.npy": places})

    def geometry(self, balls: list[Ball]) -> str:
        shape = f"circle --size {self.around}"
        if self.dimension == 3:
            shape = f"sphere --size {self.around}x{self.around // 2}"
        made = [f"discretize -q {shape} --scale {ball.radius!r} --move={listed(ball.centre)}" for ball in balls]
        if len(balls) == 1:
            return f"{made[0]} -o g.json"
        return f"{made[0]} -o a.json && {made[1]} -o b.json && discretize -q --join a.json b.json -o g.json"

    def most_digits(self, draft: Draft) -> int:
        if "--targets" not in draft.tool:
            return 12
        places = draft.files["places.npy"][:, : self.dimension]
        if min(np.abs(lengths(places - ball.centre) / ball.radius - 1).min() for ball in draft.balls) > NEAR:
            return 12
        return 9 if re.search("gradient|lpn", draft.tool) else 11

    def case(self, beyond_limits: bool) -> Case:
        kinds: list[Callable[[], Draft]] = [self.solve] * 12 + [self.layer] * 3
        draft = self.pick(kinds + [self.stokes] * (self.dimension == 3))()
        largest = np.abs(draft.truth).max()
        if not (1e-100 < largest < 1e100 and MARGIN * draft.change <= 1e-2 * largest):
            raise IllPosed
        digits = min(self.pick(range(2, 13)), int(-np.log10(MARGIN * draft.change / largest)))
        digits = digits if beyond_limits else min(digits, self.most_digits(draft))
        command = f"{self.geometry(draft.balls)} && {draft.tool} --digits {digits} --stats -o u.npy"
        return Case(command, draft.files, draft.truth, digits)


def draw_case(seed: int, index: int, beyond_limits: bool) -> Case:
    """Each case has a stream of its own, so it is the same in a sweep of any size."""
    random = np.random.default_rng([seed, index])
    dimension = 3 if random.random() < SHARE_OF_SPHERES else 2
    while True:
        try:
            with np.errstate(all="ignore"):
                return Draw(random, dimension).case(beyond_limits)
        except IllPosed:
            continue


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


def judge(status: int, messages: str, result: Array | None, truth: Array, digits: int) -> Judgement:
    lines = messages.splitlines()
    errors = [line for line in lines if ": warning: " not in line and not line.startswith("{")]
    if status in (1, 2) and len(errors) == 1 and ": error: " in errors[0]:
        return Judgement("told", errors[0])
    if status != 0 or result is None or result.shape != truth.shape:
        return Judgement("wrong", f"exit {status} with no result of the right shape: {messages.strip()}")
    largest = np.abs(truth).max()
    error = float(np.abs(result - truth).max() / largest)
    estimate = next((json.loads(line).get("estimated_error") for line in lines if line.startswith("{")), None)
    reason = f"an error of {error:.1e} at {digits} digits, estimated as {estimate}"
    bound = zero_bound(messages)
    ratio = error / estimate if estimate and bound is None and error > TRUSTED_ERROR else 0
    if error <= 10.0**-digits:
        return Judgement("right", reason, ratio)
    if bound is not None:
        return Judgement("told" if largest <= bound else "wrong", f"{largest:.1e} is called zero to within {bound}")
    return Judgement("wrong", reason, ratio)


@dataclass
class Outcome:
    seed: int
    index: int
    command: str
    judgement: Judgement
    seconds: float

    def __str__(self) -> str:
        again = f"{shlex.quote(os.path.relpath(__file__))} --seed {self.seed} --only {self.index}"
        return (
            f"case {self.index} is {self.judgement.verdict} after {self.seconds:.1f} s: {self.judgement.reason}\n"
            f"  {sys.executable} {again} --keep case{self.index}\n"
            f"  which runs: {self.command}"
        )


def run_case(seed: int, index: int, tools: Path, folder: Path, timeout: float, beyond_limits: bool) -> Outcome:
    case = draw_case(seed, index, beyond_limits)
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in {**case.files, "truth.npy": case.truth}.items():
        np.save(folder / name, array)
    (folder / "run.sh").write_text(f"{case.command}\n")
    output = folder / "u.npy"
    output.unlink(missing_ok=True)
    environment = {**os.environ, "PATH": f"{tools.resolve()}:{os.environ['PATH']}", "OMP_NUM_THREADS": "1"}
    start = time.perf_counter()
    with subprocess.Popen(
        ["sh", "run.sh"], cwd=folder, env=environment, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as shell:
        try:
            messages = shell.communicate(timeout=timeout)[1]
            result = np.load(output) if output.exists() else None
            judgement = judge(shell.returncode, messages, result, case.truth, case.digits)
        except subprocess.TimeoutExpired:
            os.killpg(shell.pid, signal.SIGKILL)
            judgement = Judgement("wrong", "no answer in time")
    return Outcome(seed, index, case.command, judgement, time.perf_counter() - start)


def sweep(
    seed: int, indices: Iterable[int], tools: Path, jobs: int, timeout: float, beyond_limits: bool = False
) -> Iterator[Outcome]:
    def run(index: int) -> Outcome:
        with tempfile.TemporaryDirectory() as folder:
            return run_case(seed, index, tools, Path(folder), timeout, beyond_limits)

    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(run, indices)


def having(verdict: Verdict, outcomes: list[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.judgement.verdict == verdict]


def passes(outcomes: list[Outcome]) -> bool:
    return not having("wrong", outcomes) and 50 * len(having("told", outcomes)) <= len(outcomes)


def summary(outcomes: list[Outcome]) -> str:
    right, told, wrong = having("right", outcomes), having("told", outcomes), having("wrong", outcomes)
    worst = max(outcomes, key=lambda outcome: outcome.judgement.ratio)
    return (
        f"{len(right)} right, {len(told)} told, {len(wrong)} wrong, in {sum(o.seconds for o in outcomes):.0f} s\n"
        f"the worst ratio of true to estimated error is {worst.judgement.ratio:.2g}, in case {worst.index}"
    )


def main() -> int:
    build = Path(os.environ.get("ZETAQUAD_BUILD", Path(__file__).resolve().parents[2] / "build"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=1000, metavar="N", help="default: 1000")
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="default: 1")
    parser.add_argument("--jobs", type=int, default=1, metavar="J", help="cases at a time, on one thread each")
    parser.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="for each case; default: 120")
    parser.add_argument("--bin", type=Path, default=build / "bin", help="default: bin in ZETAQUAD_BUILD, or in build")
    parser.add_argument("--only", type=int, nargs="+", metavar="I", help="run these cases alone")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the files of the one case of --only there")
    parser.add_argument("--beyond-limits", action="store_true", help="ask for up to 12 digits near the boundary too")
    options = parser.parse_args()
    if options.keep and len(options.only or []) != 1:
        parser.error("--keep needs --only with one case")
    if options.cases < 1 or options.jobs < 1:
        parser.error("--cases and --jobs must be positive")

    running: Iterable[Outcome]
    if options.keep:
        running = [run_case(options.seed, options.only[0], options.bin, options.keep, options.timeout, options.beyond_limits)]
    else:
        indices = options.only or range(options.cases)
        running = sweep(options.seed, indices, options.bin, options.jobs, options.timeout, options.beyond_limits)
    outcomes = []
    for outcome in running:
        outcomes.append(outcome)
        if options.only or outcome.judgement.verdict != "right" or outcome.seconds > SLOW_SECONDS:
            print(outcome, flush=True)
    print(summary(outcomes))
    return 0 if passes(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
