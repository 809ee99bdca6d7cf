"""Mie's series for concentric spheres, in the plane wave along z whose E is along x."""

from dataclasses import dataclass

import numpy as np
from closed_forms import Array
from layered import Shell, cross_sections, radial
from scipy import special


@dataclass
class Mie:
    """The shells go from the outside in. In each region, E is a sum of the fields M and N of two
    scalar waves of each degree: kind 0 has no radial E, and kind 1 no radial H."""

    k: float
    shells: list[Shell]

    def degrees(self) -> range:
        x = self.k * self.shells[0].radius
        return range(1, int(x + 8 * x ** (1 / 3) + (20 if x > 0.1 else 5)))

    def medium(self, region: int) -> tuple[complex, complex]:
        """The wavenumber, and H over curl E / (i k)."""
        shell = self.shells[region - 1] if region > 0 else Shell(np.inf)
        return self.k * shell.index, shell.index * shell.contrast

    def tangential(self, region: int, kind: int, n: int, r: float) -> Array:
        """E and then H, for the regular and the outgoing wave."""
        k, admittance = self.medium(region)
        value, slope = radial(3, k, n, r)
        both = [value, (value / r + slope) / k]
        return np.array([both[kind], admittance * both[1 - kind]])

    def coefficients(self, kind: int, n: int) -> dict[int, Array]:
        region = len(self.shells)
        found = {region: np.array([1, 0], dtype=complex)}
        if self.shells[-1].bc == "conductor":
            regular, outgoing = self.tangential(region - 1, kind, n, self.shells[-1].radius)[0]
            region -= 1
            found = {region: np.array([1, -regular / outgoing])}
        for outer in reversed(range(region)):
            r = self.shells[outer].radius
            e, h = self.tangential(outer + 1, kind, n, r) @ found[outer + 1]
            (a, b), (c, d) = self.tangential(outer, kind, n, r)
            found[outer] = np.array([d * e - b * h, a * h - c * e]) / (a * d - b * c)
        return {key: value / found[0][0] for key, value in found.items()}

    @staticmethod
    def harmonics(n: int, axis: int, e: Array) -> tuple[Array, Array]:
        """Y = e[axis] P_n'(e_z), and its gradient on the unit sphere."""
        first = special.eval_gegenbauer(n - 1, 1.5, e[:, 2])
        second = 3 * special.eval_gegenbauer(n - 2, 2.5, e[:, 2]) if n > 1 else 0 * first
        gradient = np.outer(first, np.eye(3)[axis]) + np.outer(e[:, axis] * second, np.eye(3)[2])
        return e[:, axis] * first, gradient - e * (gradient * e).sum(axis=1)[:, None]

    def terms(self) -> list[tuple[int, int, complex]]:
        """The kinds, degrees and amplitudes of the incident wave."""
        return [(kind, n, 1j ** (n - kind) * (2 * n + 1) / (n * (n + 1))) for kind in (0, 1) for n in self.degrees()]

    def values(self, points: Array, magnetic: bool = False) -> Array:
        """The scattered field outside, and the whole one inside. A point on a shell counts as outside it."""
        r = np.linalg.norm(points, axis=1)
        regions = sum(r < shell.radius * (1 - 1e-13) for shell in self.shells)
        total = np.zeros(points.shape, dtype=complex)
        for kind, n, amplitude in self.terms():
            for region, (regular, outgoing) in self.coefficients(kind, n).items():
                own = regions == region
                k, admittance = self.medium(region)
                e = points[own] / r[own, None]
                value, slope = np.tensordot(radial(3, k, n, r[own]), [regular if region else 0, outgoing], (1, 0))
                y, gradient = self.harmonics(n, 1 - kind, e)
                if (kind == 0) != magnetic:
                    field = value[:, None] * np.cross(gradient, e)
                else:
                    field = ((n * (n + 1) * value * y / r[own])[:, None] * e + (value / r[own] + slope)[:, None] * gradient) / k
                total[own] += amplitude * (-1j * admittance if magnetic else 1) * field
        return total

    def far(self, directions: Array) -> Array:
        total = np.zeros(directions.shape, dtype=complex)
        for kind, n, amplitude in self.terms():
            gradient = self.harmonics(n, 1 - kind, directions)[1]
            field = 1j * gradient if kind else np.cross(gradient, directions)
            total += amplitude * self.coefficients(kind, n)[0][1] * (-1j) ** (n + 1) / self.k * field
        return total

    def outgoing(self) -> tuple[Array, Array]:
        """The coefficients of the scattered modes, and the cross section of each if its size were 1."""
        weights = np.array([2 * np.pi * (2 * n + 1) / self.k**2 for _, n, _ in self.terms()])
        return np.array([self.coefficients(kind, n)[0][1] for kind, n, _ in self.terms()]), weights

    def sections(self) -> Array:
        """Extinction, scattering, absorption and backscattering."""
        back = 4 * np.pi * (np.abs(self.far(np.array([[0, 0, -1.0]]))) ** 2).sum()
        return cross_sections(self.shells, *self.outgoing(), back)

    def innermost(self) -> Array:
        """For each mode, the regular coefficient in the deepest region. Its poles are the resonances."""
        found = [self.coefficients(kind, n) for kind, n, _ in self.terms()]
        return np.array([each[max(each)][0] for each in found])
