"""Tori and polygons, with the fields of point sources and a few responses."""

from dataclasses import dataclass, replace

import closed_forms as exact
import numpy as np
import response_forms as forms
from closed_forms import Array, Ball, lengths

from .common import TARGETS, Dice, Draft, IllPosed, equation, listed, placing, rounding_of, shape_of, spelled
from .responses import response

# An L of three unit squares, and the squares of its first Dirichlet eigenvalues, after Fox, Henrici and Moler.
ELL = np.array([-1 - 1j, 1 - 1j, 1, 0, 1j, -1 + 1j])
ELL_EIGENVALUES = 9.63972384402194, 15.1972519264543, 2 * np.pi**2


@dataclass
class Scene:
    """Bodies, with points in the unit of length of their ball: sources and targets on either side."""

    shapes: list[str]
    files: dict[str, Array]
    inner_sources: Array
    outer_sources: Array
    inner_targets: Array
    outer_targets: Array


def rows(points: Array) -> Array:
    return np.column_stack([points.real, points.imag])


class Shapes(Dice):
    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.ball = self.placed(3)

    def moved(self, points: Array) -> Array:
        return np.asarray(self.ball.centre + self.ball.radius * points)

    def point_sources(self, scene: Scene, size: complex, bc: str, interior: bool, conditioning: float = 100) -> Draft:
        """The field of sources across the boundary, at the wavenumber `size` in the unit of the ball."""
        k, flags = size / self.ball.radius, f"--bc {bc} --side {'interior' if interior else 'exterior'}"
        positions = self.moved(scene.outer_sources if interior else scene.inner_sources)
        places = self.moved(scene.inner_targets if interior else scene.outer_targets)
        strengths = np.array([self.sign() * self.between(0.3, 1) for _ in positions])
        field, sources = exact.point_sources(k, positions, strengths), np.column_stack([positions, strengths])
        if bc == "impedance":
            # Either sign makes the boundary absorb on the solution's side.
            impedance = self.spread(0.3, 3) * (-1 if interior else 1)
            flags += f" --impedance={spelled(impedance if k else -impedance / self.ball.radius)}"
        if bc == "transmission":
            index, outer = complex(self.between(1.2, 1.8), self.pick([0, 0.1])), self.moved(scene.outer_sources)
            flags += f" --contrast {self.spread(0.3, 3)!r}" + (f" --index {spelled(index)}" if k else "")
            within = self.moved(scene.inner_targets)
            truth = np.append(field.values(places), exact.point_sources(k * index, outer, np.ones(len(outer))).values(within))
            places, sources = np.vstack([places, within]), np.vstack([sources, np.column_stack([outer, np.ones(len(outer))])])
            flags += " --targets"
        elif k and not interior and self.chance(0.3):
            places = self.directions()
            truth, flags = field.far(places), f"{flags} --far-field"
        else:
            truth, flags = field.values(places), f"{flags} --targets"
        files = {**scene.files, "sources.npy": sources, "places.npy": places}
        tool = f"solve-bvp g.json {equation(k)} --sources sources.npy {flags} places.npy"
        return Draft(scene.shapes, tool, truth, conditioning * rounding_of(self.ball), files)

    def any_sources(self, scene: Scene, largest_size: float, may_be_interior: bool = True) -> Draft:
        """Inside, waves lose enough to keep them from every eigenvalue, and Laplace's constant is fixed."""
        bc = self.pick(["dirichlet", "dirichlet", "neumann", "neumann", "impedance", "transmission"])
        interior = may_be_interior and bc != "transmission" and self.chance(0.3)
        real = self.between(0.3, largest_size)
        sizes = [complex(real, self.between(0.3, 1))] + [complex(real)] * 2 * (not interior or bc == "impedance")
        if bc == "dirichlet" or (self.dimension == 3 and not interior):
            sizes += [0j] * len(sizes)
        return self.point_sources(scene, self.pick(sizes), bc, interior)


class Tori(Shapes):
    """A torus of revolution, whose major radius is that of the ball."""

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.minor, across = self.between(0.35, 0.6), self.pick([10, 12, 16])
        self.shape = f"torus --size {self.pick([2, 3]) * across}x{across} --set minor={self.minor!r} {placing(self.ball)}"

    def points(self, radii: Array) -> Array:
        """Points at these distances from the tube's centre line, in minor radii."""
        u, v = self.random.uniform(0, 2 * np.pi, (2, len(radii)))
        ring = 1 + self.minor * radii * np.cos(v)
        return np.column_stack([ring * np.cos(u), ring * np.sin(u), self.minor * radii * np.sin(v)])

    def scene(self) -> Scene:
        heights = np.array([self.pick([0, self.spread(1e-6, 0.1), self.between(0.1, 0.6)]) for _ in range(TARGETS)])
        outer = self.points(1 + heights) if self.chance(0.5) else self.spread(2, 100) * self.directions()
        sources = self.points(self.random.uniform(0, 0.2, 1)), self.between(3, 5) * self.direction()[None]
        return Scene([self.shape], {}, *sources, self.points(1 - np.maximum(heights, 1e-3)), outer)

    def scalar(self) -> Draft:
        if self.chance(0.2):
            capacitance = np.array(self.ball.radius * forms.torus_capacitance(self.minor))
            draft = response([self.shape], "capacitance", "", capacitance, [])
            return replace(draft, change=10 * rounding_of(self.ball), affordable=6)
        return replace(self.any_sources(self.scene(), 2), affordable=4)

    def light(self) -> Draft:
        scene, k, current = self.scene(), self.between(0.3, 1.5) / self.ball.radius, self.direction()
        position, places = self.moved(scene.inner_sources)[0], self.moved(scene.outer_targets)
        tool = f"solve-bvp g.json --pde maxwell --wavenumber {k!r} --bc conductor --sources sources.npy --targets places.npy"
        files = {"sources.npy": np.append(position, current)[None], "places.npy": places}
        truth = exact.electric_dipole(k, position, current, places)
        return Draft(scene.shapes, tool, truth, 1e3 * rounding_of(self.ball), files, affordable=2)


class Polygons(Shapes):
    """Corners are complex numbers in the unit of the ball, and run anticlockwise."""

    def outline(self) -> Array:
        sides = self.pick(range(3, 7))
        turns = np.exp(2j * np.pi * (np.arange(sides) + self.random.uniform(-0.2, 0.2, sides)) / sides)
        regular = np.exp(2j * np.pi * np.arange(sides) / sides)
        return self.pick([regular, self.random.uniform(0.5, 1.2, sides) * turns, self.rectangle(self.between(0.4, 1)), ELL])

    @staticmethod
    def rectangle(height: float) -> Array:
        return np.asarray(np.array([-1, 1, 1, -1]) + 1j * height * np.array([-1, -1, 1, 1]))

    @staticmethod
    def depths(corners: Array, points: Array) -> Array:
        """The distances from the outline, which are negative outside it."""
        arms, sides = points[:, None] - corners, np.roll(corners, -1) - corners
        distances = np.abs(arms - np.clip((arms / sides).real, 0, 1) * sides).min(axis=1)
        windings = np.angle(np.roll(arms, -1, axis=1) / arms).sum(axis=1)
        return np.asarray(np.where(windings > np.pi, distances, -distances))

    @staticmethod
    def limit(corners: Array) -> int:
        """The digits that corners.md promises for the sharpest corner or notch."""
        sides = np.roll(corners, -1) - corners
        sharpest = 180 - np.degrees(np.abs(np.angle(sides / np.roll(sides, 1)))).max()
        if sharpest < 20:
            raise IllPosed
        return 8 if sharpest > 89.9 else 6

    def scene(self, corners: Array) -> Scene:
        """Targets lie near corners, near sides, or anywhere. Sources keep 0.2 from the outline."""
        corners = corners * np.exp(1j * self.pick([0, self.between(0, 6)]))
        count = 20 * TARGETS
        side = self.random.integers(len(corners), size=count)
        feet = corners[side] + (np.roll(corners, -1) - corners)[side] * self.random.random(count) * (self.random.random(count) < 0.6)
        steps = np.exp(self.random.uniform(np.log(self.pick([1e-6, 0.1])), 0, count) + 2j * np.pi * self.random.random(count))
        points, tries = feet + steps, self.random.uniform(-1, 1, (count, 2)) @ [1, 1j]
        depths, deep = self.depths(corners, points), tries[self.depths(corners, tries) > 0.2]
        inner, outer = points[depths > 1e-7][:TARGETS], points[depths < -1e-7][:TARGETS]
        if not (len(deep) and len(inner) and len(outer)):
            raise IllPosed
        shape = f"--polygon corners.npy --size {len(corners) * self.pick([8, 16, 32])} {placing(self.ball)}"
        far = self.between(2, 4) * self.direction()[None]
        return Scene([shape], {"corners.npy": rows(corners)}, rows(deep[:1]), far, rows(inner), rows(outer))

    def alone(self) -> Draft:
        if self.chance(0.2):
            return self.regular()
        corners = self.outline()
        return replace(self.any_sources(self.scene(corners), 5), limit=self.limit(corners), affordable=8)

    def regular(self) -> Draft:
        """A conductor's polarizability, or the added mass of a translation, which is that less the area."""
        sides, square = self.pick(range(3, 9)), self.ball.radius**2
        shape = f"polygon --set sides={sides} --size {sides * self.pick([8, 16, 32])} --rotate={listed([self.between(0, 6)])}"
        shapes, moment = [f"{shape} {placing(self.ball)}"], square * forms.regular_polygon_polarizability(sides)
        if self.chance(0.5):
            draft = response(shapes, "polarizability", "", moment * np.eye(2), [])
        else:
            area, push = square * sides / 2 * np.sin(2 * np.pi / sides), np.append(self.direction(), 0)
            # An ellipse with this area and this radius stands for the polygon in the scales.
            axes = np.array([self.ball.radius, area / (np.pi * self.ball.radius)])
            draft = response(shapes, "added-mass", "", (moment - area) * push, [axes], push)
        return replace(draft, change=100 * rounding_of(self.ball), limit=8 if sides > 3 else 6, affordable=8)

    def beside_circle(self) -> Draft:
        corners = self.outline()
        scene, radius = self.scene(corners), self.spread(0.1, 1.5)
        centre = (np.abs(corners).max() + self.spread(0.1, 10) + radius) * self.direction()
        if lengths(scene.outer_sources - centre).min() < 1.5 * radius:
            raise IllPosed
        scene.shapes.append(shape_of(Ball(self.moved(centre), radius * self.ball.radius), self.around()))
        scene.inner_sources = np.vstack([scene.inner_sources, centre + self.between(0, 0.5) * radius * self.direction()])
        clear = scene.outer_targets[lengths(scene.outer_targets - centre) > 1.001 * radius]
        scene.outer_targets = np.vstack([clear, centre + (radius + self.spread(1e-4, 0.09)) * self.direction()])
        size, bc = complex(self.between(0.3, 4), self.pick([0, 0, 0.3])), self.pick(["dirichlet", "neumann", "impedance"])
        draft = self.point_sources(scene, 0 if bc == "dirichlet" and self.chance(0.5) else size, bc, False, 1e3)
        return replace(draft, limit=self.limit(corners), affordable=6)

    def at_eigenvalue(self) -> Draft:
        """Inside a rectangle or an L beside an eigenvalue, or outside it at one."""
        if self.chance(0.25):
            corners, bc, eigenvalues = ELL, "dirichlet", np.sqrt(ELL_EIGENVALUES)
        else:
            height, bc = self.pick([1, self.between(0.5, 1)]), self.pick(["dirichlet", "neumann"])
            waves = np.pi / 2 * np.arange(bc == "dirichlet", 8)
            corners, eigenvalues = self.rectangle(height), np.hypot(waves[:, None], waves / height).ravel()
        eigenvalue = float(self.pick(eigenvalues[(0 < eigenvalues) & (eigenvalues < 6)].tolist()))
        if self.chance(0.25):
            draft = self.point_sources(self.scene(corners), eigenvalue, self.pick(["dirichlet", "neumann"]), False)
            return replace(draft, limit=8, affordable=6)
        size = eigenvalue * (1 + self.sign() * self.spread(1e-5, 1e-2))
        conditioning = size / np.abs(eigenvalues - size).min()
        draft = self.point_sources(self.scene(corners), size, bc, True, 100 * conditioning)
        return replace(draft, limit=8 - np.log10(conditioning), affordable=5)
