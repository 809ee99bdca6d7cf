"""Known results above a substrate, which fills z < 0, or y < 0 in the plane. Gaps are in radii."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from closed_forms import Array, electric_dipole, lengths, point_sources
from scipy import integrate, special

COUNTS = np.arange(1.0, 400)


def mirrored(vectors: Array) -> Array:
    return np.asarray(np.asarray(vectors) * np.r_[np.ones(np.shape(vectors)[-1] - 1), -1])


def sphere_capacitance(gap: float, reflection: float) -> float:
    """Of a unit sphere, from its images."""
    alpha = np.arccosh(1 + gap)
    terms = (-reflection) ** (COUNTS - 1) * np.exp(-COUNTS * alpha) / -np.expm1(-2 * COUNTS * alpha)
    return float(8 * np.pi * np.sinh(alpha) * terms.sum())


def sphere_drag(gap: float) -> float:
    """Brenner's, of a unit sphere toward a wall."""
    alpha = np.arccosh(1 + gap)
    n = COUNTS[COUNTS * alpha < 35]
    above = 2 * np.sinh((2 * n + 1) * alpha) + (2 * n + 1) * np.sinh(2 * alpha)
    below = 4 * np.sinh((n + 0.5) * alpha) ** 2 - ((2 * n + 1) * np.sinh(alpha)) ** 2
    return float(8 * np.pi * np.sinh(alpha) * np.sum(n * (n + 1) / ((2 * n - 1) * (2 * n + 3)) * (above / below - 1)))


def circle_drags(gap: float) -> Array:
    """Jeffrey and Onishi's, of a unit circle: along a wall, toward it, and in a turn."""
    alpha = np.arccosh(1 + gap)
    return np.asarray(4 * np.pi / np.array([alpha, alpha - np.tanh(alpha), np.tanh(alpha)]))


@dataclass
class Substrate:
    """A penetrable one, unless it has one `reflection` for all waves."""

    k: complex
    index: complex = 1
    contrast: complex = 1
    reflection: complex | None = None

    def integral(self, integrand: Callable[[complex, complex, complex], Array], height: float) -> Array:
        """Over the wavenumber along the plane, with those across it on both sides. The path dips below the branch points."""
        scale = abs(self.k) * max(abs(self.index), 1)

        def on_path(t: float) -> Array:
            dip = 0.25j * np.exp(-t / scale)
            q = t * (1 - dip)
            a, b = (1j * np.sqrt(q * q - own * own) for own in (self.k, self.k * self.index))
            return np.asarray(integrand(q, a, b) * (1 - dip * (1 - t / scale)))

        end = 2 * scale + 45 / height
        return np.asarray(integrate.quad_vec(on_path, 0, end, epsabs=0, epsrel=1e-11, points=[abs(self.k), scale])[0])

    def spectrum(self, a: complex, b: complex, contrast: complex, height: float, z: Array) -> Array:
        """Of a unit source's reflection above the plane, and of its whole field below."""
        waves = np.where(z < 0, 2 * a * np.exp(1j * b * abs(z)), (a - contrast * b) * np.exp(1j * a * abs(z)))
        return np.asarray(1j / (4 * np.pi * a) * waves / (a + contrast * b) * np.exp(1j * a * height))

    def of_source(self, source: Array, points: Array) -> Array:
        """The field of a unit source, on both sides."""
        z, rho = points[:, -1], lengths(points[:, :-1] - source[:-1])
        direct, image = (point_sources(self.k, own[None], np.ones(1)) for own in (source, mirrored(source)))
        if self.reflection is not None:
            lifted = np.where(z[:, None] < 0, mirrored(points), points)
            return np.asarray(direct.values(points) + self.reflection * image.values(lifted))

        def integrand(q: complex, a: complex, b: complex) -> Array:
            around = q * special.jv(0, q * rho) if len(source) == 3 else 2 * np.cos(q * rho)
            return np.asarray(around * self.spectrum(a, b, self.contrast, source[-1], z))

        return np.asarray(self.integral(integrand, source[-1]) + (z >= 0) * direct.values(points))

    def of_upright_dipole(self, source: Array, points: Array) -> Array:
        """E of a unit current along z, from its Hertz potential. A `reflection` is that of H."""
        up, z, level = np.eye(3)[2], points[:, 2], (points - source) * [1, 1, 0]
        direct, rho = (z >= 0)[:, None] * electric_dipole(self.k, source, up, points), lengths(level)
        if self.reflection is not None:
            return np.asarray(direct + self.reflection * electric_dipole(self.k, mirrored(source), up, points))
        inverse = 1 / (self.index**2 * self.contrast)

        def integrand(q: complex, a: complex, b: complex) -> Array:
            potential = q * self.spectrum(a, b, inverse, source[2], z) * np.where(z < 0, inverse, 1)
            outward = -1j * np.where(z < 0, -b, a) * q * special.jv(1, q * rho) / np.maximum(rho, 1e-300)
            return np.asarray(potential[:, None] * (outward[:, None] * level + np.outer(q * q * special.jv(0, q * rho), up)))

        return np.asarray(direct + 1j / self.k * self.integral(integrand, source[2]))
