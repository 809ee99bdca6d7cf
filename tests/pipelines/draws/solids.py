"""Surfaces with edges, with the fields of point sources."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import closed_forms as exact
import numpy as np
from closed_forms import Array, Ball, lengths
from scipy.spatial.transform import Rotation

from .common import TARGETS, Draft, IllPosed, listed, placing, rounding_of, shape_of
from .shapes import Polygons, Scene, Shapes, rows

TRIES = 40 * TARGETS


@dataclass
class Solid:
    """A body of about unit size. `depths` are distances from it, which are negative outside.

    `on_edges` are points of its edges, joints and tips. `limit` is the digits that edges.md promises.
    A source inside a ring is near one part of a long circle, so a ring is `costly`.
    """

    shape: str
    files: dict[str, Array]
    depths: Callable[[Array], Array]
    on_edges: Array
    limit: int
    costly: bool = False


def meridian_of(points: Array) -> Array:
    return np.asarray(np.hypot(points[:, 0], points[:, 1]) + 1j * points[:, 2])


class Solids(Shapes):
    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.polygons = Polygons(random, 2)

    def turned(self, corners: Array) -> Array:
        """Points on the circles through some corners of a profile."""
        chosen, angles = self.random.choice(corners, TRIES), self.random.uniform(0, 2 * np.pi, TRIES)
        return np.column_stack([chosen.real * np.cos(angles), chosen.real * np.sin(angles), chosen.imag])

    def of_profile(self, shape: str, profile: Array, ring: bool = False) -> Solid:
        """The profile runs anticlockwise, from the axis to the axis unless it is a ring."""
        whole = profile if ring else np.append(profile, -profile[-2:0:-1].conj())
        files = {"profile.npy": rows(profile)} if "--revolve" in shape else {}
        limit = Polygons.limit(whole)
        return Solid(shape, files, lambda x: Polygons.depths(whole, meridian_of(x)), self.turned(profile), limit, ring)

    def capsule(self) -> Solid:
        radius, half = self.between(0.4, 0.8), self.between(0.1, 1)

        def depths(points: Array) -> Array:
            own = meridian_of(points)
            return np.asarray(radius - np.abs(own - 1j * np.clip(own.imag, -half, half)))

        joints = self.turned(np.array([radius + 1j * half, radius - 1j * half, 1j * (half + radius)]))
        return Solid(f"capsule --set radius={radius!r} --set length={2 * (half + radius)!r}", {}, depths, joints, 8)

    def revolved(self) -> Solid:
        radius, height = self.between(0.5, 1.2), self.between(0.6, 2.5)
        sizes = f"--set radius={radius!r} --set height={height!r}"
        kind = self.pick(["cylinder", "cylinder", "cone", "capsule", "steps", "ring"])
        if kind == "cylinder":
            return self.of_profile(f"cylinder {sizes}", radius * np.array([0, 1, 1, 0]) + 0.5j * height * np.array([-1, -1, 1, 1]))
        if kind == "cone":
            return self.of_profile(f"cone {sizes}", np.array([0, radius, 1j * height]))
        if kind == "steps":
            neck = self.between(0.3, 0.7)
            return self.of_profile("--revolve profile.npy", np.array([-0.8j, 1 - 0.8j, 1, neck, neck + 0.6j, self.between(0.6, 1) * 1j]))
        if kind == "ring":
            return self.of_profile("--revolve profile.npy", 1.2 + 0.6 * self.polygons.outline(), True)
        return self.capsule()

    def prism(self) -> Solid:
        half, corners = self.between(0.3, 1), self.polygons.outline()
        shape = f"--extrude corners.npy --set height={2 * half!r}"
        if self.chance(0.4):
            width = self.pick([1, self.between(0.4, 1)])
            corners, shape = Polygons.rectangle(width), f"box --set a=2 --set b={2.0 * width!r} --set c={2 * half!r}"

        def depths(points: Array) -> Array:
            both = np.array([Polygons.depths(corners, points[:, 0] + 1j * points[:, 1]), half - np.abs(points[:, 2])])
            return np.asarray(np.where(both.min(axis=0) > 0, both.min(axis=0), -np.hypot(*np.minimum(both, 0))))

        side, along = self.random.integers(len(corners), size=TRIES), self.random.random((2, TRIES))
        upright = self.random.random(TRIES) < 0.4
        feet = corners[side] + (np.roll(corners, -1) - corners)[side] * along[0] * (along[1] < 0.7) * ~upright
        heights = half * np.where(upright, 2 * along[0] - 1, self.random.choice([-1, 1], TRIES))
        limit = Polygons.limit(corners) - 2
        return Solid(shape, {"corners.npy": rows(corners)}, depths, np.column_stack([rows(feet), heights]), limit)

    def scene(self, solid: Solid) -> tuple[Scene, bool]:
        """Targets lie near edges or anywhere, and sources keep 0.25 and 0.7 of the greatest depth from the surface. The flag says which."""
        near = self.chance(0.4)
        steps = np.exp(self.random.uniform(np.log(self.pick([1e-5, 1e-2]) if near else 0.3), np.log(1 if near else 3), TRIES))
        ways = self.random.normal(size=(TRIES, 3))
        points, tries = solid.on_edges + (steps / lengths(ways))[:, None] * ways, self.random.uniform(-2, 2, (5 * TRIES, 3))
        least = 1e-7 if near else 0.1
        depths, room = solid.depths(points), solid.depths(tries)
        deep = tries[room > max(0.25, 0.7 * room.max())]
        inner, outer = points[depths > least][:TARGETS], points[depths < -least][:TARGETS]
        if not (len(deep) and len(inner) and len(outer)):
            raise IllPosed
        axis, angle = self.direction(), self.pick([0, self.between(0, 6)])
        turn = Rotation.from_rotvec(angle * axis).apply
        shape = f"{solid.shape} --rotate={listed([*axis, angle])} {placing(self.ball)}"
        far = self.between(3.5, 5) * self.direction()[None]
        return Scene([shape], solid.files, turn(deep[:1]), far, turn(inner), turn(outer)), near

    def scalar(self, solid: Solid, affordable: int) -> Draft:
        """Beside an edge, a target has two digits fewer. Sources on both sides of it cost as many."""
        scene, near = self.scene(solid)
        draft = self.any_sources(scene, 3)
        fewer = 2 * ("transmission" in draft.tool) + 3 * solid.costly
        return replace(draft, limit=solid.limit - 2 * near, affordable=affordable - fewer)

    def vector(self, solid: Solid, affordable: int) -> Draft:
        """A dipole inside a conductor, or a force inside a body in a flow."""
        (scene, near), k, strength = self.scene(solid), self.between(0.3, 2) / self.ball.radius, self.direction()
        position, places = self.moved(scene.inner_sources)[0], self.moved(scene.outer_targets)
        flags, truth = f"maxwell --wavenumber {k!r} --bc conductor", exact.electric_dipole(k, position, strength, places)
        if self.chance(0.5):
            flags, truth = "stokes --bc dirichlet", exact.stokeslet(position, strength, places)
        tool = f"solve-bvp g.json --pde {flags} --sources sources.npy --targets places.npy"
        files = {**scene.files, "sources.npy": np.append(position, strength)[None], "places.npy": places}
        return Draft(scene.shapes, tool, truth, 1e3 * rounding_of(self.ball), files, solid.limit - 2 - 2 * near, affordable - 3 * solid.costly)

    def of_revolution(self) -> Draft:
        return self.vector(self.revolved(), 3) if self.chance(0.25) else self.scalar(self.revolved(), 5)

    def of_faces(self) -> Draft:
        return self.vector(self.prism(), 2) if self.chance(0.15) else self.scalar(self.prism(), 3)

    def beside_sphere(self) -> Draft:
        solid, radius = self.pick([self.revolved, self.prism])(), self.spread(0.3, 1.5)
        scene, near = self.scene(solid)
        centre = (lengths(solid.on_edges).max() + self.spread(0.2, 3) + radius) * self.direction()
        scene.shapes.append(shape_of(Ball(self.moved(centre), radius * self.ball.radius), self.around()))
        scene.inner_sources = np.vstack([scene.inner_sources, centre + self.between(0, 0.4) * radius * self.direction()])
        clear = scene.outer_targets[lengths(scene.outer_targets - centre) > 1.001 * radius]
        scene.outer_targets = np.vstack([clear, centre + (radius + self.spread(1e-4, 0.09)) * self.direction()])
        size, bc = self.pick([0, self.between(0.3, 2)]), self.pick(["dirichlet", "neumann", "impedance"])
        return replace(self.point_sources(scene, complex(size), bc, False, 1e3), limit=solid.limit - 2 * near, affordable=3)
