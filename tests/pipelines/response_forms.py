"""Exact entries of response matrices, in the units of response-matrix(1). Nothing here calls zetaquad."""

from dataclasses import dataclass

import numpy as np
from closed_forms import Array
from scipy import special


def volume(axes: Array) -> float:
    """That of an ellipsoid with these half axes, or the area of an ellipse."""
    return float(np.prod(axes) * np.pi * (4 / 3 if len(axes) == 3 else 1))


def depolarization(axes: Array) -> Array:
    """The factors along the axes of an ellipse or an ellipsoid, which add up to 1."""
    if len(axes) == 2:
        return np.asarray(axes[::-1] / axes.sum())
    squares = axes**2
    return np.asarray(np.prod(axes) / 3 * special.elliprd(np.roll(squares, 1), np.roll(squares, 2), squares))


def ellipsoid_capacitance(axes: Array) -> float:
    return float(4 * np.pi / special.elliprf(*axes**2))


def ellipsoid_polarizability(axes: Array, contrast: complex | None) -> Array:
    """The diagonal, for an ellipse too. A conductor has no contrast."""
    return np.asarray(volume(axes) / (depolarization(axes) + (0 if contrast is None else 1 / (contrast - 1))))


def ellipsoid_added_mass(axes: Array) -> Array:
    """Lamb's diagonal, for an ellipse too. An ellipsoid's axes are all equal, or all differ."""
    factors = depolarization(axes)
    sliding = volume(axes) * factors / (1 - factors)
    if len(axes) == 2:
        return np.append(sliding, np.pi / 8 * (axes[0] ** 2 - axes[1] ** 2) ** 2)
    if np.ptp(axes) == 0:
        return np.append(sliding, np.zeros(3))
    first, second, lag = np.roll(axes**2, 1), np.roll(axes**2, 2), np.roll(factors, 2) - np.roll(factors, 1)
    return np.append(sliding, volume(axes) / 5 * (first - second) ** 2 * lag / (first - second - (first + second) * lag))


def ellipsoid_resistance(axes: Array) -> Array:
    """The diagonal of Oberbeck's drags and Jeffery's torques."""
    squares = axes**2
    moments = squares * depolarization(axes) / np.prod(axes)
    drags = 8 * np.pi / (special.elliprf(*squares) + moments)
    return np.append(drags, 8 * np.pi / 3 * (squares.sum() - squares) / (moments.sum() - moments))


def concentric_resistance(dimension: int, radius: float, container: float) -> Array:
    """The diagonal for a ball at the centre of another."""
    x = radius / container
    torque = 4 * np.pi * (dimension - 1) * radius**dimension / (1 - x**dimension)
    if dimension == 2:
        return np.array([eccentric_drag(radius, container, 0)] * 2 + [torque])
    drag = 24 * np.pi * radius * (1 - x**5) / ((1 - x) ** 4 * (4 + 7 * x + 4 * x**2))
    return np.repeat([drag, torque], 3)


def eccentric_drag(radius: float, container: float, distance: float) -> float:
    """On a circle that moves along the line of centres inside another."""
    excess = (container - radius - distance) * (container - radius + distance) / (2 * radius * container)
    xi = 2 * np.arcsinh(np.sqrt(excess / 2))
    return float(4 * np.pi / (xi - np.tanh(xi)))


@dataclass
class Images:
    """Two balls, the first at 0 and the second at `distance` on a line. The first may contain the second.

    A source in one ball has an image in the other, and so on without end. Matrices have a row and a
    column for both balls, of which a container's mean nothing.
    """

    dimension: int
    radii: tuple[float, float]
    distance: float

    def sums(self, power: int, factors: tuple[complex, complex]) -> Array:
        """The strength in each ball (rows) that follows from a unit at the centre of each (columns).

        The image in a ball of radius R, of a source at d from its centre, has its factor times (R / d)^power.
        """
        centres, total = (0, self.distance), np.zeros((2, 2), complex)
        nested = self.distance < self.radii[0]
        for column in range(nested, 2):
            ball, place, strength = column, centres[column], 1 + 0j
            while abs(strength) > 1e-19:
                total[ball, column] += strength
                ball = 1 - ball
                ratio = self.radii[ball] / (place - centres[ball])
                place, strength = centres[ball] + self.radii[ball] * ratio, strength * factors[ball] * abs(ratio) ** power
        return total if total.imag.any() else total.real

    def capacitance(self) -> Array:
        if self.dimension == 3:
            return np.asarray(4 * np.pi * self.sums(1, (-1, -1)) * self.radii)
        (a, b), d = self.radii, self.distance
        excess = ((a - b - d) * (a - b + d) if d < a else (d - a - b) * (d + a + b)) / (2 * a * b)
        return np.asarray(np.pi / np.arcsinh(np.sqrt(excess / 2)) * np.array([[1, -1], [-1, 1]]))

    def added_mass(self, across: bool = False) -> Array:
        """For motions along the line, or for circles across it."""
        volumes = np.array([volume(np.full(self.dimension, radius)) for radius in self.radii])
        sums = self.sums(self.dimension, (1, 1) if across else (-1, -1))
        return np.asarray((self.dimension / (self.dimension - 1) * sums - np.eye(2)) * volumes)

    def polarizability(self, contrast: complex | None, across: bool) -> complex:
        """That of both circles together, or of the one in a container."""
        nested, sign = self.distance < self.radii[0], -1 if across else 1
        factor = 1 if contrast is None else (contrast - 1) / (contrast + 1)
        sums = self.sums(2, (sign * (1 if nested else factor), sign * factor))
        return complex(2 * np.pi * factor * (sums * np.square(self.radii))[nested:, nested:].sum())


def regular_polygon_polarizability(sides: int) -> float:
    """That of a conductor with its corners on the unit circle: 2 pi times its logarithmic capacity squared."""
    side, share = 2 * np.sin(np.pi / sides), 1 / sides
    capacity = side * special.gamma(share) / (2 ** (1 + 2 * share) * np.sqrt(np.pi) * special.gamma(0.5 + share))
    return float(2 * np.pi * capacity**2)


def torus_capacitance(minor: float) -> float:
    """For a major radius of 1 and a minor one from 0.2 to 0.7, by the series of toroidal functions."""
    x, n, t = 1 / minor, np.arange(40)[:, None], np.pi * (np.arange(400) + 0.5) / 400
    first = ((x + np.sqrt(x**2 - 1) * np.cos(t)) ** (n - 0.5)).mean(axis=1)
    second = np.pi * (np.cos(n * t) / np.sqrt(2 * (x - np.cos(t)))).mean(axis=1)
    return float(8 * np.sqrt(1 - minor**2) * np.minimum(n[:, 0] + 1, 2) @ (second / first))
