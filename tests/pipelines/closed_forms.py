"""Exact fields of spheres, circles and pairs of them. Nothing here calls zetaquad.

A ball is a sphere or a circle, by the length of its centre. A wavenumber of 0 means Laplace's
equation. Points and directions are rows, and time runs as exp(-i omega t).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray
from scipy import special

Array = NDArray[Any]


def lengths(rows: Array) -> Array:
    return np.asarray(np.linalg.norm(rows, axis=-1))


@dataclass(frozen=True)
class Ball:
    centre: Array
    radius: float = 1.0

    @property
    def dimension(self) -> int:
        return len(self.centre)

    def polar(self, points: Array) -> tuple[Array, Array]:
        """Distances from the centre, and directions. The centre itself moves by 1e-30 radii."""
        arms = np.array(points - self.centre, dtype=float)
        arms[~arms.any(axis=1), 0] = 1e-30 * self.radius
        return lengths(arms), arms / lengths(arms)[:, None]


UNIT_CIRCLE = Ball(np.zeros(2))
UNIT_SPHERE = Ball(np.zeros(3))


def grid_normals(dimension: int, around: int) -> Array:
    """The nodes of a unit circle, or of a unit sphere with half as many Gauss rings."""
    u = 2 * np.pi * np.arange(around) / around
    if dimension == 2:
        return np.stack([np.cos(u), np.sin(u)], axis=1)
    u, z = np.meshgrid(u, -special.roots_legendre(around // 2)[0])
    ring = np.sqrt((1 - z) * (1 + z))
    return np.column_stack([(ring * np.cos(u)).ravel(), (ring * np.sin(u)).ravel(), z.ravel()])


@dataclass(frozen=True)
class Field:
    """The far field is the factor of exp(i k r) / r, or in the plane of exp(i k r) / sqrt(r)."""

    values: Callable[[Array], Array]
    gradient: Callable[[Array], Array]
    far: Callable[[Array], Array]

    def __add__(self, other: "Field") -> "Field":
        return Field(
            lambda x: self.values(x) + other.values(x),
            lambda x: self.gradient(x) + other.gradient(x),
            lambda x: self.far(x) + other.far(x),
        )


def zonal(dimension: int, coefficients: Array, cosines: Array, order: int = 0) -> Array:
    """The sum of c_n P_n(cos t), or in the plane of c_n cos(n t), or a derivative in cos t."""
    value: Callable[..., Array] = legendre.legval if dimension == 3 else chebyshev.chebval
    derive: Callable[..., Array] = legendre.legder if dimension == 3 else chebyshev.chebder
    return value(cosines, derive(coefficients, order), tensor=False)


def only(degree: int) -> Array:
    """The coefficients of one harmonic."""
    return np.asarray(np.eye(degree + 1)[degree])


def harmonic(degree: int, axis: Array, normals: Array) -> Array:
    return zonal(len(axis), only(degree), normals @ axis)


@dataclass(frozen=True)
class Modes:
    """The separated solutions about a ball's centre: regular ones, or decaying and outgoing ones.

    Methods take a count of degrees from 0, and give a row for each. Outside a circle, Laplace's
    degree 0 is log r, or 1 if `bounded`.
    """

    ball: Ball
    k: complex
    inside: bool
    bounded: bool = False

    def radial(self, count: int, r: Array) -> tuple[Array, Array]:
        """The radial factors, and their derivatives in r."""
        n, dimension = np.arange(count)[:, None], self.ball.dimension
        if self.k == 0:
            power = n if self.inside else 2 - dimension - n
            f = (r / self.ball.radius) ** power
            slope = power * f / r
            if dimension == 2 and not self.inside and not self.bounded:
                f[0], slope[0] = np.log(r), 1 / r
            return f, slope
        z, orders = complex(self.k) * r, np.arange(count + 1)[:, None] + (dimension - 2) / 2
        # Forming H as J + iY would lose all its digits in a lossy medium.
        f = special.jv(orders, z) if self.inside else special.hankel1e(orders, z) * np.exp(1j * z)
        if dimension == 3:
            f = f * np.sqrt(np.pi / (2 * z))
        return f[:-1], n / r * f[:-1] - self.k * f[1:]

    def trace(self, count: int, neumann: bool) -> Array:
        """The values on the boundary, or the derivatives along its outward normal."""
        return self.radial(count, np.array([self.ball.radius]))[neumann][:, 0]

    def far(self, count: int, directions: Array) -> Array:
        n = np.arange(count)[:, None]
        shift = np.exp(-1j * self.k * (directions @ self.ball.centre))
        if self.k == 0:
            return np.asarray((n == 0) * self.ball.radius * shift)
        if self.ball.dimension == 3:
            return np.asarray((-1j) ** (n % 4) / (1j * self.k) * shift)
        return np.asarray((-1j) ** (n % 4) * np.sqrt(2 / (1j * np.pi)) / np.sqrt(complex(self.k)) * shift)

    def series(self, axis: Array, coefficients: Array) -> Field:
        """The sum of the modes that are symmetric about an axis."""
        count, column, dimension = len(coefficients), coefficients[:, None], self.ball.dimension

        def values(points: Array) -> Array:
            r, out = self.ball.polar(points)
            return zonal(dimension, column * self.radial(count, r)[0], out @ axis)

        def gradient(points: Array) -> Array:
            r, out = self.ball.polar(points)
            (f, slope), cosines = self.radial(count, r), out @ axis
            along = zonal(dimension, column * slope, cosines)
            across = zonal(dimension, column * f / r, cosines, order=1)
            return np.asarray(along[:, None] * out + across[:, None] * (axis - cosines[:, None] * out))

        return Field(values, gradient, lambda d: zonal(dimension, column * self.far(count, d), d @ axis))


def problem_modes(ball: Ball, k: complex, inside: bool, neumann: bool, count: int) -> tuple[Modes, Array]:
    """A boundary value problem's modes, and the multiple of each that has data of 1.

    Laplace's interior Neumann problem has no solution of degree 0, and that multiple is 0.
    """
    modes = Modes(ball, k, inside, bounded=not neumann)
    trace = modes.trace(count, neumann)
    return modes, 1 / np.where(trace == 0, np.inf, trace)


def layer_modes(ball: Ball, k: complex, inside: bool, double: bool, count: int) -> tuple[Modes, Array]:
    """The modes of a single or double layer on one side, and their multiples for densities of 1."""
    inner, outer = Modes(ball, k, True), Modes(ball, k, False)
    wronskian = inner.trace(count, True) * outer.trace(count, False)
    wronskian = wronskian - inner.trace(count, False) * outer.trace(count, True)
    own, other = (inner, outer) if inside else (outer, inner)
    return own, other.trace(count, double) / wronskian


def harmonic_solution(ball: Ball, k: complex, degree: int, axis: Array, *, inside: bool, neumann: bool) -> Field:
    """The solution whose data are one harmonic."""
    modes, multiples = problem_modes(ball, k, inside, neumann, degree + 1)
    return modes.series(axis, multiples * only(degree))


def harmonic_layer(ball: Ball, k: complex, degree: int, axis: Array, *, inside: bool, double: bool) -> Field:
    """The single or double layer of one harmonic, on one side."""
    modes, multiples = layer_modes(ball, k, inside, double, degree + 1)
    return modes.series(axis, multiples * only(degree))


def scattered(ball: Ball, k: complex, direction: Array, *, hard: bool) -> Field:
    """What a sound-soft or sound-hard ball scatters of the wave exp(i k direction . x)."""
    size = abs(k) * ball.radius
    # Beyond this degree J_n(size) is below 1e-17 of its largest value.
    count = int(size + 12 * size ** (1 / 3)) + 10
    n = np.arange(count)
    wave = 1j ** (n % 4) * (2 * n + 1 if ball.dimension == 3 else np.minimum(n + 1, 2))
    data = wave * Modes(ball, k, True).trace(count, hard) * np.exp(1j * k * (direction @ ball.centre))
    modes, multiples = problem_modes(ball, k, False, hard, count)
    return modes.series(direction, -data * multiples)


def shell_matrices(hole: Ball, outer: Ball, k: complex, neumann: bool, count: int) -> Array:
    """For each degree, the data on two concentric balls (rows) of the two kinds of modes (columns)."""
    radii = np.array([hole.radius, outer.radius])
    kinds = Modes(outer, k, True), Modes(hole, k, False)
    return np.stack([modes.radial(count, radii)[neumann] for modes in kinds], axis=-1)


def shell_solution(
    hole: Ball, outer: Ball, k: complex, degree: int, axis: Array, amplitudes: Array, *, neumann: bool
) -> Field:
    """The solution between concentric balls, whose data are two multiples of one harmonic."""
    (a, b), (c, d) = shell_matrices(hole, outer, k, neumann, degree + 1)[degree]
    # Cramer's rule does not mind that the two columns differ in size by many orders.
    unit = only(degree) / (a * d - b * c)
    regular = Modes(outer, k, True).series(axis, (d * amplitudes[0] - b * amplitudes[1]) * unit)
    return regular + Modes(hole, k, False).series(axis, (a * amplitudes[1] - c * amplitudes[0]) * unit)


def point_sources(k: complex, positions: Array, strengths: Array) -> Field:
    """Multiples of the fundamental solution G of zetaquad(7)."""
    plane = positions.shape[1] == 2

    def green(r: Array) -> tuple[Array, Array]:
        wave = np.exp(1j * k * r)
        if not plane:
            return wave / (4 * np.pi * r), (1j * k * r - 1) * wave / (4 * np.pi * r**2)
        if k == 0:
            return -np.log(r) / (2 * np.pi), -1 / (2 * np.pi * r)
        z = complex(k) * r
        return 0.25j * special.hankel1e(0, z) * wave, -0.25j * k * special.hankel1e(1, z) * wave

    def gradient(points: Array) -> Array:
        arms = points[:, None] - positions
        r = lengths(arms)
        return np.asarray(((green(r)[1] * strengths / r)[..., None] * arms).sum(axis=1))

    def far(directions: Array) -> Array:
        factor = np.sqrt(1j / (8 * np.pi)) / np.sqrt(complex(k)) if plane else 1 / (4 * np.pi)
        return np.asarray(factor * np.exp(-1j * k * (directions @ positions.T)) @ strengths)

    return Field(lambda x: green(lengths(x[:, None] - positions))[0] @ strengths, gradient, far)


def two_conductors(first: Ball, second: Ball, potentials: Array) -> Field:
    """Laplace's solution outside two balls at given potentials. In the plane it is the bounded one."""
    if first.dimension == 2:
        return _bipolar_field(first, second, potentials)
    positions, charges = [], []
    for own, other, potential in (first, second, potentials[0]), (second, first, potentials[1]):
        # Kelvin's images: each cancels the last one's potential on the other sphere.
        position, charge = own.centre, 4 * np.pi * own.radius * potential
        negligible = 1e-18 * abs(charge)
        while abs(charge) > negligible:
            positions.append(position)
            charges.append(charge)
            ratio = other.radius / lengths(position - other.centre)
            position, charge = other.centre + ratio**2 * (position - other.centre), -ratio * charge
            own, other = other, own
    return point_sources(0, np.array(positions), np.array(charges))


def _bipolar_field(first: Ball, second: Ball, potentials: Array) -> Field:
    """Both circles are level lines of opposite charges at the two points that mirror in both."""
    a, b, line = first.radius, second.radius, second.centre - first.centre
    d = float(lengths(line))
    half = np.sqrt((d - a - b) * (d + a + b) * (d - a + b) * (d + a - b)) / (2 * d)
    foci = np.array(
        [
            first.centre + line / d * a**2 / (np.hypot(half, a) + half),
            second.centre - line / d * b**2 / (np.hypot(half, b) + half),
        ]
    )
    levels = np.arcsinh(half / a), -np.arcsinh(half / b)
    slope = (potentials[0] - potentials[1]) / (levels[0] - levels[1])
    charges = point_sources(0, foci, 2 * np.pi * slope * np.array([1, -1]))
    at_infinity = float(potentials[0] - slope * levels[0])
    return Field(lambda x: np.asarray(charges.values(x) + at_infinity), charges.gradient, charges.far)


def translating_sphere(ball: Ball, velocity: Array, points: Array) -> Array:
    """Stokes's flow around a sphere that moves through a fluid at rest."""
    r, out = ball.polar(points)
    s, radial = (ball.radius / r)[:, None], (out @ velocity)[:, None] * out
    return np.asarray(0.75 * s * (velocity + radial) + 0.25 * s**3 * (velocity - 3 * radial))


def stokeslet(position: Array, force: Array, points: Array) -> Array:
    """The velocities about a point force, at a viscosity of 1."""
    ways = points - position
    r = lengths(ways)[:, None]
    return np.asarray((force / r + (ways @ force)[:, None] * ways / r**3) / (8 * np.pi))


def electric_dipole(k: complex, position: Array, current: Array, points: Array) -> Array:
    """The field E = (i / k) (k^2 + grad div) G current."""
    r, out = Ball(position).polar(points)
    z, radial = (k * r)[:, None], (out @ current)[:, None] * out
    shape = current - radial + (3 * radial - current) * (1 - 1j * z) / z**2
    return np.asarray(1j * k * np.exp(1j * z) / (4 * np.pi * r[:, None]) * shape)
