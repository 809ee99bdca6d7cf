"""Where unit circles and spheres resonate. Nothing here calls zetaquad."""

import numpy as np
from closed_forms import Array
from layered import radial
from scipy import optimize


def eigenvalue(dimension: int, degree: int, count: int, neumann: bool) -> float:
    """The positive interior eigenvalue k of a degree that has `count` others below it."""

    def trace(k: Array | float) -> Array:
        return np.asarray(radial(dimension, 1, degree, k)[int(neumann), 0].real)

    ks = np.arange(degree + 0.5, 2 * degree + 4 * count + 8, 0.25)
    below = np.flatnonzero(np.diff(np.sign(trace(ks))))[count]
    return float(optimize.brentq(trace, ks[below], ks[below + 1], xtol=1e-15))


def whispering_gallery(dimension: int, degree: int, index: float, contrast: float, electric: bool = False) -> list[complex]:
    """The complex k of the modes of a degree that total reflection traps in a penetrable ball.

    A mode's half width is -Im k. Light's modes without a radial E are those of sound at a contrast of 1.
    Its others are the `electric` ones, whose contrast is 1 over the permittivity.
    """

    def determinant(k: Array) -> Array:
        (u, du), (v, dv) = radial(dimension, index, degree, k)[:, 0], radial(dimension, 1, degree, k)[:, 1]
        return np.asarray((contrast * (du + electric * u / k) - u * (dv / v + electric / k)))

    ks = np.linspace(degree / index, degree, 20 * degree)
    crossings = np.flatnonzero(np.diff(np.sign(determinant(ks).real)))
    roots = ks[crossings] + 0j
    for _ in range(12):
        roots -= determinant(roots) * 2e-6 / (determinant(roots + 1e-6) - determinant(roots - 1e-6))
    return [complex(root) for root, start in zip(roots, ks[crossings]) if abs(root - start) < 0.1 and root.imag < 0]
