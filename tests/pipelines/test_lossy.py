"""Waves that die within a step of the grid, against closed forms on the unit sphere and circle."""

from math import factorial

import numpy as np
import pytest
from scipy import special
from support import matrix, mismatch, nodes, unit_vectors

KERNELS = ["slp", "dlp", "slpn", "dlpn"]
DEGREE = 3


def radial(dimension, k, r):
    """The regular and the outgoing solution of DEGREE at k r, each with its derivative in r, times
    e^(ikr) and e^(-ikr)."""
    x = k * r
    if dimension == 2:
        regular = [special.jve(DEGREE + n, x) * np.exp(1j * x.real) for n in (0, 1)]
        outgoing = [special.hankel1e(DEGREE + n, x) for n in (0, 1)]
    else:

        def hankel(n, i):
            terms = (
                factorial(n + m) // (factorial(m) * factorial(n - m)) * (i / (2 * x)) ** m
                for m in range(n + 1)
            )
            return (-i) ** (n + 1) * sum(terms) / x

        orders = (DEGREE, DEGREE + 1)
        regular = [(hankel(n, 1j) * np.exp(2j * x) + hankel(n, -1j)) / 2 for n in orders]
        outgoing = [hankel(n, 1j) for n in orders]
    return [(f[0], DEGREE / r * f[0] - k * f[1]) for f in (regular, outgoing)]


def factor(dimension, kernel, k, r):
    """What a kernel multiplies a harmonic by, at radius r; at 1, the mean of the two sides."""
    source, target = int(kernel.startswith("d")), int(kernel.endswith("n"))
    k = complex(k) if dimension == 2 else np.clongdouble(k)
    (j, h), (j_there, h_there) = radial(dimension, k, 1), radial(dimension, k, r)
    outside, inside = j[source] * h_there[target], h[source] * j_there[target]
    product = outside if r > 1 else inside if r < 1 else (outside + inside) / 2
    return complex(1j * (np.pi / 2 if dimension == 2 else k) * np.exp(1j * k * abs(r - 1)) * product)


def harmonic(points):
    z = points[:, 0] + 1j * points[:, 1]
    return z**DEGREE if points.shape[1] == 2 else (z**2 * points[:, 2]).real + (z**DEGREE).imag


def prepare(sh, dimension):
    sh(f"discretize {'circle --size 40' if dimension == 2 else 'sphere --size 24x12'} -o g.json")
    density = harmonic(nodes(sh, "g.json")[:, :dimension])
    np.save("y.npy", density)
    return density


def flags(kernel, k, digits):
    return f"g.json --kernel helmholtz-{kernel} --wavenumber {k.real:g}{k.imag:+g}i --digits {digits}"


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("k, digits", [(3j, 11), (50j, 4), (50j, 9), (20 + 20j, 8), (-70 + 18j, 6), (3000j, 6)])
def test_eigenvalues_at_the_nodes(sh, dimension, kernel, k, digits):
    density = prepare(sh, dimension)
    values = matrix(sh(f"layer-potential {flags(kernel, k, digits)} --density y.npy"))[:, 0]
    assert mismatch(values, factor(dimension, kernel, k, 1) * density) < 10.0**-digits


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("k, digits", [(4j, 9), (30j, 8), (20 + 20j, 4), (200 + 50j, 7), (1e5j, 5)])
def test_targets_keep_their_relative_digits_at_any_distance(sh, dimension, kernel, k, digits):
    prepare(sh, dimension)
    directions = np.r_[unit_vectors(5, dimension), np.eye(dimension)[:1]]
    for decays in [1e-3, -0.5, 3, -12, 30, 600]:
        r = 1 + max(decays / k.imag, -0.6)
        np.save("x.npy", np.c_[r * directions, directions])
        values = matrix(sh(f"layer-potential {flags(kernel, k, digits)} --density y.npy --targets x.npy"))
        exact = factor(dimension, kernel, k, r) * harmonic(directions)
        assert mismatch(values[:, 0], exact) < 10.0**-digits, decays


@pytest.mark.parametrize("dimension", [2, 3])
def test_rows_of_kernels_that_share_their_windows_give_the_eigenvalues(sh, dimension):
    sh(f"discretize {'circle --size 64' if dimension == 2 else 'sphere --size 36x18'} -o g.json")
    density = harmonic(nodes(sh, "g.json")[:, :dimension])
    sh(f"correct-matrix {flags(',helmholtz-'.join(KERNELS), 30 + 50j, 6)} --full -o {{kernel}}.mtx")
    for kernel in KERNELS:
        values = matrix(f"helmholtz-{kernel}.mtx") @ density
        assert mismatch(values, factor(dimension, kernel, 30 + 50j, 1) * density) < 1e-6, kernel


@pytest.mark.parametrize("kernel", ["efie", "mfie"])
def test_eigenvalues_of_the_maxwell_operators(sh, kernel):
    sh("discretize sphere --size 24x12 -o g.json")
    points = nodes(sh, "g.json")[:, :3]
    x, y, z = points.T
    gradient = np.c_[y * z, x * z, x * y] - 3 * (x * y * z)[:, None] * points
    curl = np.cross(points, gradient)
    k = 20 + 40j
    (j, dj), (h, dh) = ((k * f, f + slope) for f, slope in radial(3, k, 1))
    mean = 0.5j * (dj * h + j * dh)
    exact = np.c_[mean * gradient, -mean * curl] if kernel == "mfie" else np.c_[-dj * dh * curl, j * h * gradient]
    np.save("j.npy", np.c_[gradient, curl])
    done = sh(f"layer-potential g.json --kernel maxwell-{kernel} --wavenumber 20+40i --density j.npy --digits 7")
    assert mismatch(matrix(done), exact) < 1e-7


@pytest.mark.parametrize("k", [40j, 2000j])
def test_a_body_acts_across_a_narrow_gap(sh, k):
    own = prepare(sh, 3)
    sh("discretize sphere --size 20x11 --move 2.001,0,0 -o other.json")
    sh("discretize --join g.json other.json -o both.json && mv both.json g.json")
    points = nodes(sh, "g.json")[len(own) :, :3]
    np.save("y.npy", np.r_[own, np.zeros(len(points))])
    radii = np.linalg.norm(points, axis=1)
    across = np.array([factor(3, "slp", k, r) for r in radii]) * harmonic(points / radii[:, None])
    values = matrix(sh(f"layer-potential {flags('slp', k, 7)} --density y.npy"))[:, 0]
    assert mismatch(values, np.r_[factor(3, "slp", k, 1) * own, across]) < 1e-7


def test_the_working_grid_follows_undamped_waves_or_refuses_them(sh, refused):
    command = "layer-potential g.json --kernel helmholtz-slp --density 1 --targets x.npy --digits 8"
    np.save("x.npy", [[3.0, 0]])
    sh("discretize circle --size 64 -o g.json")
    exact = 0.5j * np.pi * special.j0(2000) * special.hankel1(0, 6000)
    assert mismatch(matrix(sh(f"{command} --wavenumber 2000")), [[exact]]) < 1e-8
    # Two radians a step take pi k nodes, and a working grid has at most 2^21.
    refused(f"{command} --wavenumber 1e6", "a grid of 3141632,", status=1)
    refused(f"{command} --wavenumber 1e6", "lower --wavenumber to 6.6e+05", status=1)


def test_a_fixed_order_still_needs_a_grid_that_resolves_the_decay(sh, refused):
    sh("discretize torus --size 32x16 -o g.json")
    refused("correct-matrix g.json --kernel helmholtz-slp --wavenumber 1000i --order 5", "nodes a wavelength")
