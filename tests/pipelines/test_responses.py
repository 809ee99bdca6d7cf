"""response-matrix, against closed forms and series."""

import os
import sys

import numpy as np
import pytest
from scipy import special
from support import ROOT, matrix, mismatch
from test_media import join


def response(sh, kind, flags=""):
    done = sh(f"response-matrix g.json --kind {kind} {flags}")
    assert done.err == ""
    return matrix(done)


def check_columns(found, exact, digits):
    assert found.shape == exact.shape
    assert (abs(found - exact).max(axis=0) < 10.0**-digits * abs(exact).max(axis=0)).all()


def ellipsoid_responses(axes):
    """From the integrals of Oberbeck, Jeffery and Lamb."""
    squares, volume = np.square(axes), 4 * np.pi / 3 * np.prod(axes)
    whole = 2 * special.elliprf(*squares)
    parts = np.array([2 / 3 * special.elliprd(*np.roll(squares, 2 - axis)) for axis in range(3)])
    factors = np.prod(axes) / 2 * parts
    (b, c), (beta, gamma) = ([np.roll(each, -1), np.roll(each, -2)] for each in (squares, 2 * factors))
    drag = 16 * np.pi / (whole + squares * parts)
    torque = 16 * np.pi / 3 * np.prod(axes) * (b + c) / (b * beta + c * gamma)
    inertia = volume / 5 * (b - c) ** 2 * (gamma - beta) / (2 * (b - c) + (b + c) * (beta - gamma))
    return {
        "capacitance": [8 * np.pi / whole],
        "polarizability": volume / factors,
        "polarizability --contrast 3+1i": volume * (2 + 1j) / (1 + (2 + 1j) * factors),
        "added-mass": [*(volume * factors / (1 - factors)), *inertia],
        "resistance --viscosity 2": [*(2 * drag), *(2 * torque)],
        "mobility --viscosity 2": [*(0.5 / drag), *(0.5 / torque)],
    }


ELLIPSOID = ellipsoid_responses([1, 0.75, 0.5])


@pytest.mark.parametrize("kind", ELLIPSOID)
def test_an_ellipsoid_has_its_closed_forms(sh, kind):
    sh("discretize ellipsoid --size 32x20 --move 3,-2,1 -o g.json")
    check_columns(response(sh, kind, "--digits 8"), np.diag(ELLIPSOID[kind]), 8)


@pytest.mark.parametrize("scale", [1, 1e-6, 1e5])
def test_a_sphere_has_its_values_in_any_unit(sh, scale):
    sh(f"discretize sphere --size 24x12 --scale {scale} -o g.json")
    arms = np.repeat([1, scale], 3)
    for kind, exact in ("resistance", [6 * np.pi] * 3 + [8 * np.pi] * 3), ("added-mass", [2 * np.pi / 3] * 3 + [0] * 3):
        found = response(sh, kind) / np.outer(arms, arms) / scale ** (1 if kind == "resistance" else 3)
        assert mismatch(found, np.diag(exact)) < 1e-8
    found = response(sh, "mobility") * np.outer(arms, arms) * scale
    check_columns(found, np.diag([1 / (6 * np.pi)] * 3 + [1 / (8 * np.pi)] * 3), 8)


def pair(sh, gap):
    """Two unit spheres on the z axis. Returns their bispherical coordinate, and the degrees of a series in it."""
    join(sh, "sphere --size 24x12", f"sphere --size 24x12 --move 0,0,{2 + gap}")
    alpha = np.arccosh(1 + gap / 2)
    return alpha, np.arange(1, int(30 / alpha))


@pytest.mark.parametrize("gap, digits", [(1, 8), (0.1, 6), (0.01, 5)])
def test_two_spheres_have_the_capacitances_of_their_images(sh, gap, digits):
    alpha, n = pair(sh, gap)
    own, mutual = (4 * np.pi * np.sinh(alpha) * (1 / np.sinh(k * alpha)).sum() for k in (2 * n - 1, 2 * n))
    check_columns(response(sh, "capacitance", f"--digits {digits}"), np.array([[own, -mutual], [-mutual, own]]), digits)


@pytest.mark.parametrize("gap, digits", [(1, 6), (0.1, 4), (0.01, 3)])
def test_two_spheres_have_the_drags_of_stimson_and_jeffery_and_of_brenner(sh, gap, digits):
    a, n = pair(sh, gap)
    weights = 8 * np.pi * np.sinh(a) * n * (n + 1) / ((2 * n - 1) * (2 * n + 3))
    m = 2 * n + 1
    together = weights @ (1 - (4 * np.sinh(m * a / 2) ** 2 - (m * np.sinh(a)) ** 2) / (2 * np.sinh(m * a) + m * np.sinh(2 * a)))
    opposed = weights @ ((4 * np.cosh(m * a / 2) ** 2 + (m * np.sinh(a)) ** 2) / (2 * np.sinh(m * a) - m * np.sinh(2 * a)) - 1)
    motions = np.zeros((12, 2))
    motions[[2, 8]] = [[1, 1], [1, -1]]
    np.save("u.npy", motions)
    check_columns(response(sh, "resistance", f"--apply u.npy --digits {digits}"), motions * [together, opposed], digits)
    speeds = response(sh, "mobility", f"--apply u.npy --digits {digits}")
    check_columns(speeds, motions / [together, opposed], digits)


def test_concentric_spheres(sh):
    join(sh, "sphere --size 24x12 --scale 2", "sphere --size 24x12")
    x = 0.5
    drag = 6 * np.pi * (1 - x**5) / (1 - 9 * x / 4 + 5 * x**3 / 2 - 9 * x**5 / 4 + x**6)
    resistance = np.array([drag] * 3 + [8 * np.pi / (1 - x**3)] * 3)
    for kind, exact in [
        ("capacitance", [4 * np.pi / (1 - x)]),
        ("polarizability", [4 * np.pi / (1 - x**3)] * 3),
        ("polarizability --contrast 4", [4 * np.pi * 0.5 / (1 - 0.5 * x**3)] * 3),
        ("added-mass", [2 * np.pi / 3 * (1 + 2 * x**3) / (1 - x**3)] * 3 + [0] * 3),
        ("resistance", resistance),
        ("mobility", 1 / resistance),
    ]:
        assert mismatch(response(sh, kind, "--side interior --digits 6"), np.diag(exact)) < 1e-6, kind


def test_curves(sh):
    sh("discretize ellipse --size 100 --set a=2 --set b=1 -o g.json")
    check_columns(response(sh, "polarizability", "--digits 11"), np.diag([6 * np.pi, 3 * np.pi]), 11)
    check_columns(response(sh, "polarizability --contrast 4", "--digits 11"), np.diag([3 * np.pi, 2 * np.pi]), 11)
    assert mismatch(response(sh, "added-mass", "--digits 11"), np.diag([np.pi, 4 * np.pi, 9 * np.pi / 8])) < 1e-11
    join(sh, "circle --size 64", "circle --size 64 --move 3,0")
    check_columns(response(sh, "capacitance", "--digits 11"), np.pi / np.arccosh(1.5) * np.array([[1, -1], [-1, 1]]), 11)
    join(sh, "circle --size 64", "circle --size 64 --scale 2")
    resistance = np.array([4 * np.pi / (np.log(2) - 0.6)] * 2 + [16 * np.pi / 3])
    for kind, exact in ("capacitance", [2 * np.pi / np.log(2)]), ("resistance", resistance), ("mobility", 1 / resistance):
        check_columns(response(sh, kind, "--side interior --digits 10"), np.diag(exact), 10)


def test_the_matrices_of_two_blobs_are_symmetric_and_inverse(sh):
    join(sh, "blob --size 32x16", "blob --size 32x16 --set seed=2 --scale 0.7 --move 2.5,1,0")
    found = {kind: response(sh, kind, "--digits 4") for kind in ("capacitance", "polarizability", "added-mass", "resistance", "mobility")}
    for kind, each in found.items():
        assert mismatch(each, each.T) < 2e-4 and np.linalg.eigvalsh(each).min() > 0, kind
    assert mismatch(found["resistance"] @ found["mobility"], np.eye(12)) < 1e-3


def test_field_periods_change_nothing(sh):
    sh("discretize torus --size 48x16 -o g.json")
    whole = response(sh, "added-mass", "--digits 5")
    sh("discretize torus --size 12x16 --periods 4 -o g.json")
    assert mismatch(response(sh, "added-mass", "--digits 5"), whole) < 1e-5


def test_targets_give_the_field_of_each_column(sh):
    sh("discretize sphere --size 24x12 --move 1,0,0 -o g.json")
    x = np.array([[0, 0.6, 0.8], [0, 0, -1.001], [2, 1, 2]])
    np.save("t.npy", x + [1, 0, 0])
    r = np.linalg.norm(x, axis=1)[:, None]
    z, spin = np.eye(3)[2], np.cross([1, 0, 0], x) / r**3
    dipole = z / r**3 - 3 * x * x[:, 2:] / r**5
    flow = 0.75 * (z / r + x * x[:, 2:] / r**3) + dipole / 4
    for kind, column, exact in [
        ("capacitance", "2", 2 / r),
        ("polarizability", "0,0,1", x[:, 2:] / r**3),
        ("added-mass --gradient", "0,0,1,1,0,0", -dipole / 2),
        ("resistance", "0,0,1,2,0,0", flow + 2 * spin),
        ("mobility", "0,0,1,2,0,0", flow / (6 * np.pi) + spin / (4 * np.pi)),
    ]:
        assert mismatch(response(sh, kind, f"--apply {column} --targets t.npy --digits 7"), exact) < 1e-7, kind
    sh("echo 1.2 0 0.3 > t.txt")
    inside = response(sh, "polarizability --contrast 4", "--apply 1,0,1 --targets t.txt --digits 7")
    assert inside[0, 0] == pytest.approx(-1 - 0.25, rel=1e-7)


def test_a_suspension_takes_a_row_for_each_body_and_the_fast_sum(sh):
    centres = 3.0 * np.stack(np.meshgrid(*[range(3)] * 3), axis=-1).reshape(-1, 3)
    join(sh, *(f"sphere --size 16x8 --move {','.join(map(str, centre))}" for centre in centres))
    loads = np.random.default_rng(1).normal(size=(2, 27, 6))
    speeds = []
    for load, way in zip(loads, ["fast", "direct"]):
        np.savetxt("f.txt", load)
        speeds.append(response(sh, "mobility", f"--apply f.txt --digits 3 --summation {way}")[:, 0])
    work = loads.reshape(2, -1) @ np.transpose(speeds)
    assert abs(work[0, 1] - work[1, 0]) < 1e-4 * work[0, 0]


def test_the_example_lets_particles_sink(sh):
    """Two equal spheres side by side keep their distance, and sink faster than one."""
    sh("printf '0 0 0\\n4 0 0\\n' > start.txt")
    path = np.loadtxt(sh(f"{sys.executable} {ROOT}/share/examples/sediment.py start.txt 2 10").out.splitlines())
    speed = (1 + 3 / 16 + 1 / 128) / (6 * np.pi)
    assert path.shape == (3, 7) and mismatch(path[-1], [20, 0, 0, -20 * speed, 4, 0, -20 * speed]) < 1e-4


@pytest.mark.parametrize(
    "shape, flags, words",
    [
        ("circle --size 32", "--kind resistance", ["paradox", "--side"]),
        ("circle --size 32", "--kind mobility", "paradox"),
        ("circle --size 32", "--kind capacitance", "second body"),
        ("sphere --size 16x8", "--kind mobility --side interior", "no body inside"),
        ("quartic-patch --size 17x17", "--kind capacitance", "open patch"),
        ("sphere --size 16x8", "", "--kind"),
        ("sphere --size 16x8", "--kind drag", "resistance"),
        ("sphere --size 16x8", "--kind mobility --apply 1,2,3", "6 columns"),
        ("sphere --size 16x8", "--kind mobility --apply five.txt", "give 6 rows"),
        ("sphere --size 16x8", "--kind mobility --contrast 2", "--kind polarizability"),
        ("sphere --size 16x8", "--kind capacitance --viscosity 2", "viscous"),
        ("sphere --size 16x8", "--kind polarizability --contrast -1", "singular"),
        ("sphere --size 16x8", "--kind capacitance --targets origin.txt", "--apply"),
        ("sphere --size 16x8", "--kind capacitance --apply 1 --targets origin.txt", "wrong side"),
        ("sphere --size 16x8", "--kind mobility --viscosity -1", "positive"),
    ],
)
def test_refusals(sh, refused, shape, flags, words):
    sh(f"discretize -q {shape} -o g.json; seq 5 > five.txt; echo 0 0 0 > origin.txt")
    refused(f"response-matrix g.json {flags} -o m.mtx", words)
    assert not os.path.exists("m.mtx")
