"""Series for concentric circles or spheres of any materials, in a plane wave or a uniform field."""

from dataclasses import dataclass

import numpy as np
from closed_forms import Array
from scipy import special


@dataclass
class Shell:
    radius: float
    bc: str = "transmission"
    index: complex = 1
    contrast: complex = 1
    impedance: complex = 0

    @property
    def absorbs(self) -> bool:
        return bool(np.imag(self.index**2) or np.imag(self.contrast) or np.real(self.impedance))


def cross_sections(shells: list[Shell], outgoing: Array, weights: Array, back: float) -> Array:
    """By Parseval's identity and the optical theorem. That would cancel without loss, and is then not used."""
    scattering = weights @ np.abs(outgoing) ** 2
    extinction = -weights @ outgoing.real if any(shell.absorbs for shell in shells) else scattering
    return np.array([extinction, scattering, extinction - scattering, back])


def radial(dimension: int, k: complex, n: int, r: Array | float) -> Array:
    """The regular and the outgoing function of degree n, and below them their derivatives in r."""
    if k == 0:
        powers = n, 2 - dimension - n
        return np.array([[r**p for p in powers], [p * r ** (p - 1) for p in powers]], dtype=complex)
    order, z = n + dimension / 2 - 1, k * r + 0j
    factor = np.sqrt(np.pi / (2 * z)) if dimension == 3 else 1
    values = factor * np.array([special.jv(order, z), special.hankel1(order, z)])
    higher = factor * np.array([special.jv(order + 1, z), special.hankel1(order + 1, z)])
    return np.array([values, n / r * values - k * higher])


@dataclass
class Layered:
    """The shells go from the outside in. The wave, or the field, is along the last axis."""

    dimension: int
    k: float
    shells: list[Shell]

    def medium(self, region: int) -> tuple[complex, complex]:
        shell = self.shells[region - 1] if region > 0 else Shell(np.inf)
        return self.k * shell.index, shell.contrast

    def cauchy(self, region: int, n: int, r: float) -> Array:
        k, contrast = self.medium(region)
        return np.asarray(radial(self.dimension, k, n, r) * [[1], [contrast]])

    def coefficients(self, n: int) -> dict[int, Array]:
        """By region, those of both functions, where the incident one is 1."""
        last, region = self.shells[-1], len(self.shells)
        found = {region: np.array([1, 0], dtype=complex)}
        if last.bc != "transmission":
            region -= 1
            impedance = last.impedance * (1j * self.k if self.k else 1)
            weights: list[complex] = [1, 0] if last.bc == "dirichlet" else [impedance, 1]
            regular, outgoing = weights @ radial(self.dimension, self.medium(region)[0], n, last.radius)
            found = {region: np.array([1, -regular / outgoing])}
        for outer in reversed(range(region)):
            r = self.shells[outer].radius
            u, q = self.cauchy(outer + 1, n, r) @ found[outer + 1]
            (a, b), (c, d) = self.cauchy(outer, n, r)
            found[outer] = np.array([d * u - b * q, a * q - c * u]) / (a * d - b * c)
        return {key: value / found[0][0] for key, value in found.items()}

    def modes(self, cosines: Array) -> list[tuple[int, Array]]:
        """The degrees of the incident field, with their angular parts."""
        if self.k == 0:
            return [(1, -cosines)]
        reach = self.k * self.shells[0].radius
        degrees = range(int(reach + 8 * reach ** (1 / 3) + (25 if reach > 0.1 else 6)))
        if self.dimension == 2:
            return [(n, 1j**n * (2 if n else 1) * np.cos(n * np.arccos(cosines))) for n in degrees]
        return [(n, 1j**n * (2 * n + 1) * special.eval_legendre(n, cosines)) for n in degrees]

    def values(self, points: Array) -> Array:
        """The scattered field outside, and the whole one inside. A point on a shell counts as outside it."""
        r = np.linalg.norm(points, axis=1)
        regions = sum(r < shell.radius * (1 - 1e-13) for shell in self.shells)
        total = np.zeros(len(points), dtype=complex)
        for n, angular in self.modes(points[:, -1] / r):
            for region, (regular, outgoing) in self.coefficients(n).items():
                own = regions == region
                functions = radial(self.dimension, self.medium(region)[0], n, r[own])[0]
                total[own] += angular[own] * ((regular if region else 0) * functions[0] + outgoing * functions[1])
        return total

    def far(self, directions: Array) -> Array:
        scale = -1j / self.k if self.dimension == 3 else np.sqrt(2 / (np.pi * self.k)) * np.exp(-0.25j * np.pi)
        terms = [(-1j) ** n * self.coefficients(n)[0][1] * angular for n, angular in self.modes(directions[:, -1])]
        return np.asarray(scale * np.sum(terms, axis=0))

    def outgoing(self) -> tuple[Array, Array]:
        """The coefficients of the scattered modes, and the cross section of each if its size were 1."""
        degrees = np.array([n for n, _ in self.modes(np.ones(1))])
        weights = 4 * np.pi * (2 * degrees + 1) / self.k**2 if self.dimension == 3 else 4 * np.minimum(degrees + 1, 2) / self.k
        return np.array([self.coefficients(n)[0][1] for n in degrees]), weights

    def sections(self) -> Array:
        """Extinction, scattering, absorption and backscattering."""
        back = 2 * (self.dimension - 1) * np.pi * abs(self.far(-np.eye(self.dimension)[-1:])[0]) ** 2
        return cross_sections(self.shells, *self.outgoing(), back)

    def innermost(self) -> Array:
        """For each degree, the regular coefficient in the deepest region. Its poles are the resonances."""
        found = [self.coefficients(n) for n, _ in self.modes(np.ones(1))]
        return np.array([each[max(each)][0] for each in found])
