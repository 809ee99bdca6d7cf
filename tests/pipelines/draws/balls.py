"""Dirichlet and Neumann problems, and layer potentials, on circles and spheres."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import closed_forms as exact
import numpy as np
import resonances
from closed_forms import Array, Ball, Field, Modes, lengths

from .common import ROUNDING, TARGETS, Dice, Draft, IllPosed, equation, listed, rounding_of, shape_of, spelled
from .pairs import Pair

NEAR = 0.01

Quantity = Literal["values", "gradient", "far"]


@dataclass
class Problem:
    """A boundary value problem. `inside` says for each ball on which side the solution lives.

    `data` makes the file data.npy from the normals of a grid.
    """

    balls: list[Ball]
    inside: list[bool]
    solution: Field
    flags: str
    files: dict[str, Array] = field(default_factory=dict)
    data: Callable[[Array], Array] | None = None


class Balls(Dice):
    """One random setting: a ball, its grid and a wavenumber, with the cases that can be made of them."""

    least_detuning = 1e-3

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.ball = self.placed(1e6)
        self.rounding, radius = rounding_of(self.ball), self.ball.radius
        self.size = self.pick([12, 12, 14, 16, 20, 24, 32] if dimension == 3 else [16, 16, 21, 32, 50, 64, 128])
        self.normals = exact.grid_normals(dimension, self.size)
        self.neumann = self.chance(0.5)
        real, loss = random.uniform(0.1, 6 if dimension == 3 else 30), self.spread(0.1, 50)
        tiny = self.spread(1e-4, 0.1) * self.pick([1, 1, 1j, 1 + 1j])
        self.k = complex(self.pick([0, 0, real, real, real + 1j * loss, 1j * loss, tiny])) / radius

    def degree(self) -> int:
        return self.pick([0, 1, int(self.random.integers(self.size // 6 + 1))])

    def degrees(self) -> int:
        """How many harmonics a grid holds that also resolves the waves."""
        return self.size // 2 + int(abs(self.k) * self.ball.radius)

    def nodes(self, ball: Ball) -> Array:
        return np.asarray(ball.centre + ball.radius * self.normals)

    def height(self) -> float:
        """A distance from the boundary in radii: none, a small one or a moderate one."""
        least = max(1e-9, 1e4 * self.rounding)
        return self.pick([0, self.spread(least, max(least, 0.1)), self.random.uniform(0.1, 1)])

    def radii(self, inside: bool) -> Array:
        """Targets' distances from the centre, in radii. Far ones come alone, lest near ones hide them."""
        if inside:
            deep = self.random.uniform(0, 0.5, TARGETS) * (np.arange(TARGETS) > 0)
            return deep if self.chance(0.4) else 1 - np.array([self.height() for _ in range(TARGETS)])
        far = self.pick([self.spread(1.5, 10), self.spread(10, 1e6)]) * self.random.uniform(1, 1.5, TARGETS)
        return far if self.chance(0.4) else 1 + np.array([self.height() for _ in range(TARGETS)])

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
        return self.harmonic_on(self.chance(0.5))

    def harmonic_on(self, inside: bool) -> Problem:
        degree, axis = self.degree(), self.direction()
        if inside and self.neumann and self.k == 0 and degree == 0:
            raise IllPosed
        solution = exact.harmonic_solution(self.ball, self.k, degree, axis, inside=inside, neumann=self.neumann)
        if degree == 0:
            return Problem([self.ball], [inside], solution, "--data 1")
        return Problem([self.ball], [inside], solution, "--data data.npy", data=partial(exact.harmonic, degree, axis))

    def plane_wave(self) -> Problem:
        if self.k == 0:
            raise IllPosed
        direction = self.direction()
        solution = exact.scattered(self.ball, self.k, direction, hard=self.neumann)
        return Problem([self.ball], [False], solution, f"--plane-wave={listed(direction)}")

    def sources(self) -> Problem:
        return self.sources_across(
            *self.pick([([self.ball], True), ([self.ball], False), ([self.ball, self.neighbour()], False)])
        )

    def sources_across(self, balls: list[Ball], inside: bool) -> Problem:
        """A source across the boundary of each ball."""
        reach = self.random.uniform(2, 4) if inside else self.random.uniform(0, 0.5)
        positions = np.array([ball.centre + reach * ball.radius * self.direction() for ball in balls])
        strengths = self.random.uniform(-1, 1, len(balls))
        solution = exact.point_sources(self.k, positions, strengths)
        files = {"sources.npy": np.column_stack([positions, strengths])}
        return Problem(balls, [inside] * len(balls), solution, "--sources sources.npy", files)

    def conductors(self) -> Problem:
        self.k, self.neumann = 0j, False
        balls, potentials = [self.ball, self.neighbour()], np.array([self.pick([0, -1, 0.5]), 1.0])
        solution = exact.two_conductors(balls[0], balls[1], potentials)
        return Problem(balls, [False, False], solution, "--data data.npy", data=lambda n: np.repeat(potentials, len(n)))

    def shell(self) -> Problem:
        hole = Ball(self.ball.centre, self.ball.radius * self.random.uniform(0.2, 0.7))
        degree, axis, amplitudes = self.degree(), self.direction(), self.random.uniform(-1, 1, 2)
        if self.neumann and self.k == 0 and degree == 0:
            raise IllPosed
        solution = exact.shell_solution(hole, self.ball, self.k, degree, axis, amplitudes, neumann=self.neumann)

        def data(normals: Array) -> Array:
            return np.kron(amplitudes, exact.harmonic(degree, axis, normals))

        return Problem([hole, self.ball], [False, True], solution, "--data data.npy", data=data)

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
        if distance * self.ball.radius < self.least_detuning:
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
        return float(rounding_of(modes.ball) * ((1 + n) * np.abs(multiples)[:, None] * sizes).max())

    def phase_noise(self, places: Array) -> float:
        return float(ROUNDING * abs(self.k) * (lengths(places).max() + lengths(self.ball.centre)))

    def solve(self) -> Draft:
        kinds = [self.harmonic] * 4 + [self.plane_wave] * 4 + [self.sources] * 2 + [self.conductors, self.shell]
        return self.posed(self.pick(kinds)())

    def posed(self, problem: Problem) -> Draft:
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

        tool = f"solve-bvp g.json {equation(self.k)} --bc {'neumann' if self.neumann else 'dirichlet'}"
        tool += f" --side {'interior' if interior else 'exterior'} {problem.flags} "
        tool += {"values": "--targets", "gradient": "--gradient --targets", "far": "--far-field"}[quantity]
        draft = self.draft(f"{tool} places.npy", problem.balls, truth, change, {**problem.files, "places.npy": places})
        if data_at := problem.data:
            draft.files["data.npy"] = data_at(self.normals)
            draft.at_nodes = partial(self.with_data, data_at, truth)
        return draft

    def with_data(self, data_at: Callable[[Array], Array], truth: Array, around: int) -> tuple[dict[str, Array], Array]:
        return {"data.npy": data_at(exact.grid_normals(self.dimension, around))}, truth

    def stokes(self) -> Draft:
        velocity, places = self.direction(), self.targets([self.ball], [False])
        # The flow decays as the potential of a charged sphere does.
        change = self.noise(*exact.problem_modes(self.ball, 0, False, False, self.degrees()), "values", places)
        tool = f"solve-bvp g.json --pde stokes --bc dirichlet --data={listed(velocity)} --targets places.npy"
        truth = exact.translating_sphere(self.ball, velocity, places)
        return self.draft(tool, [self.ball], truth, change, {"places.npy": places})

    def layer(self) -> Draft:
        kernel, degree, axis = self.pick(["slp", "dlp", "slpn", "dlpn", "gradient"]), self.degree(), self.direction()
        double, at_nodes = kernel.startswith("dlp"), self.chance(0.3)
        quantity: Quantity = "values" if kernel.endswith("lp") else "gradient"
        normals = self.normals if at_nodes else self.directions()
        radii = np.ones(len(normals)) if at_nodes else self.radii(self.chance(0.5))
        places = self.ball.centre + self.ball.radius * radii[:, None] * normals

        sides = [exact.harmonic_layer(self.ball, self.k, degree, axis, inside=side, double=double) for side in (True, False)]

        def truth_at(radii: Array, normals: Array) -> Array:
            """A target on the boundary gets half of each side's limit."""
            points = self.ball.centre + self.ball.radius * radii[:, None] * normals
            total = np.zeros(points.shape if quantity == "gradient" else len(points), complex)
            for side, chosen in zip(sides, (radii <= 1, radii >= 1)):
                if chosen.any():
                    total[chosen] += (getattr(side, quantity)(points[chosen]).T * np.where(radii[chosen] == 1, 0.5, 1)).T
            return np.asarray((total * normals).sum(axis=1)) if kernel.endswith("n") else total

        truth = truth_at(radii, normals)
        change = self.phase_noise(places) * np.abs(truth).max()
        for inside, chosen in (True, radii <= 1), (False, radii >= 1):
            if chosen.any():
                modes, multiples = exact.layer_modes(self.ball, self.k, inside, double, self.degrees())
                change += self.noise(modes, multiples, quantity, places[chosen])

        def on_grid(around: int) -> tuple[dict[str, Array], Array]:
            grid = exact.grid_normals(self.dimension, around)
            return {"data.npy": exact.harmonic(degree, axis, grid)}, truth_at(np.ones(len(grid)), grid) if at_nodes else truth

        name = f"helmholtz-{kernel} --wavenumber {spelled(self.k)}" if self.k else f"laplace-{kernel}"
        tool, files = f"layer-potential g.json --kernel {name} --density data.npy", on_grid(self.size)[0]
        if not at_nodes:
            tool += " --targets places.npy"
            files["places.npy"] = np.hstack([places, normals]) if kernel.endswith("n") else places
        return replace(self.draft(tool, [self.ball], truth, change, files), at_nodes=on_grid)

    def draft(self, tool: str, balls: list[Ball], truth: Array, change: float, files: dict[str, Array]) -> Draft:
        limit = 12
        if "--targets" in tool:
            places = files["places.npy"][:, : self.dimension]
            if min(np.abs(lengths(places - ball.centre) / ball.radius - 1).min() for ball in balls) <= NEAR:
                limit = 9 if re.search("gradient|lpn", tool) else 11
        return Draft([shape_of(ball, self.size) for ball in balls], tool, truth, change / np.abs(truth).max(), files, limit)


class UnequalBalls(Balls):
    """A ball beside a far smaller one."""

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.pair = Pair.drawn(self, self.ball, nested=False)
        self.rounding = self.pair.rounding()
        if abs(self.k) * self.ball.radius > 5:
            raise IllPosed

    def neighbour(self) -> Ball:
        return self.pair.other

    def solve(self) -> Draft:
        problem = self.conductors() if self.chance(0.5) else self.sources_across([self.ball, self.neighbour()], False)
        draft = self.posed(problem)
        return replace(draft, change=draft.change + self.rounding, affordable=self.pair.affordable())


class BallAtEigenvalue(Balls):
    """The wavenumber is an interior eigenvalue for problems outside, and lies beside one for those inside."""

    least_detuning = 1e-8

    def solve(self) -> Draft:
        interior = self.chance(0.7)
        degree, count = self.pick(range(4 if self.dimension == 3 else 12)), self.pick(range(5 - self.dimension))
        size = resonances.eigenvalue(self.dimension, degree, count, self.neumann if interior else self.chance(0.5))
        detuning = self.sign() * self.spread(1e-7, 1e-2) if interior or self.chance(0.5) else 0
        self.k = complex(size + detuning) / self.ball.radius
        problems: list[Callable[[], Problem]]
        problems = [partial(self.harmonic_on, interior), partial(self.sources_across, [self.ball], interior)]
        draft = self.posed(self.pick([*problems, *[self.plane_wave] * (not interior)])())
        lost = np.log10(size / abs(detuning)) if interior else 0
        return replace(draft, limit=min(draft.limit, 12 - lost), affordable=6 if self.dimension == 3 else 12)
