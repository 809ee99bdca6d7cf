"""Bodies of a sphere's kind, against series and closed forms."""

import json
from pathlib import Path

import closed_forms
import numpy as np
import pytest
from closed_forms import UNIT_SPHERE, Ball
from response_forms import depolarization
from scipy import integrate, special
from support import check_green, drawn, matrix, mismatch, nodes, records, stats, unit_vectors


def harmonic(points, degree, order):
    return special.sph_harm(order, degree, np.arctan2(points[:, 1], points[:, 0]), np.arccos(points[:, 2]))


def bessel(n, x, derivative=False):
    return special.spherical_jn(n, x, derivative)


def hankel(n, x, derivative=False):
    return bessel(n, x, derivative) + 1j * special.spherical_yn(n, x, derivative)


@pytest.fixture
def sphere(sh):
    sh("discretize sphere --size 32x16 -o g.json")
    return nodes(sh, "g.json")[:, :3]


def test_the_grid_has_gauss_rings_from_the_north(sh, sphere):
    cosines, weights = np.polynomial.legendre.leggauss(16)
    assert mismatch(sphere[::32, 2], -cosines) < 1e-15
    assert mismatch(np.angle(sphere[:16, 0] + 1j * sphere[:16, 1]), np.arange(16) * np.pi / 16) < 1e-15
    assert mismatch(nodes(sh, "g.json")[::32, 6], weights * np.pi / 16) < 1e-14
    [info] = records(sh("discretize ellipsoid --set a=2 --set b=3 --set c=0.5 --size 800 --info"))
    assert info["size"] == [40, 20] and info["volume"] == pytest.approx(4 * np.pi, rel=1e-14)


@pytest.mark.parametrize("kernel", ["slp", "dlp", "slpn", "dlpn"])
@pytest.mark.parametrize("pde", ["laplace", "helmholtz"])
def test_eigenvalues_on_spherical_harmonics(sh, sphere, pde, kernel):
    n, k = np.array([1, 3, 6]), 2.5
    j, h, dj, dh = bessel(n, k), hankel(n, k), bessel(n, k, True), hankel(n, k, True)
    single, double, both = {
        "laplace": (1 / (2 * n + 1), -0.5 / (2 * n + 1), -n * (n + 1) / (2 * n + 1)),
        "helmholtz": (1j * k * j * h, 1j * k**2 * dj * h - 0.5, 1j * k**3 * dj * dh),
    }[pde]
    densities = np.stack([harmonic(sphere, *mode) for mode in [(1, 1), (3, 0), (6, -4)]], 1)
    np.save("y.npy", densities)
    flags = f"--kernel {pde}-{kernel}" + (f" --wavenumber {k}" if pde == "helmholtz" else "")
    exact = densities * {"slp": single, "dlpn": both}.get(kernel, double)
    assert mismatch(matrix(sh(f"layer-potential g.json {flags} --density y.npy --digits 9")), exact) < 1e-9
    rows = matrix(sh(f"correct-matrix g.json {flags} --full --digits 6"))
    assert mismatch(rows @ densities[:, 0], exact[:, 0]) < 1e-6


@pytest.mark.parametrize(
    "axes, size, kernel, digits",
    [((6, 0.75, 0.5), "64x24", "dlp", 3), ((1, 5, 0.5), "56x20", "dlp", 6), ((4, 0.75, 0.5), "40x24", "dlpn", 4)],
)
def test_digits_beside_the_poles_of_a_long_ellipsoid(sh, axes, size, kernel, digits):
    """Inside, the double layer of 1 + z is (L - 1) z - 1, where L is the depolarization along z."""
    sh("discretize -q ellipsoid --set a={} --set b={} --set c={} --size {} -o g.json".format(*axes, size))
    table, factor = nodes(sh, "g.json"), depolarization(np.array(axes))[2]
    exact = (factor - 0.5) * table[:, 2] - 0.5 if kernel == "dlp" else (factor - 1) * table[:, 5]
    done = sh(f"layer-potential g.json --kernel laplace-{kernel} --density-formula 1+z --digits {digits}")
    assert mismatch(matrix(done)[:, 0], exact) < 10.0**-digits


def test_digits_at_tips_whose_area_the_grid_does_not_resolve(sh):
    sh("discretize -q ellipsoid --set a=6 --size 64x24 -o g.json")
    rough, fine = (
        matrix(sh(f"layer-potential g.json --kernel laplace-slpn --density-formula 'cos(z+0.3)+y' --digits {digits}")) for digits in (3, 6)
    )
    assert mismatch(rough, fine) < 1e-3


@pytest.mark.parametrize("kernel", ["efie", "mfie"])
def test_eigenvalues_of_the_maxwell_operators(sh, sphere, kernel):
    x, y, z = sphere.T
    gradient = np.c_[y * z, x * z, x * y] - 3 * (x * y * z)[:, None] * sphere
    curl = np.cross(sphere, gradient)
    k = 2.5
    j, h = k * bessel(3, k), k * hankel(3, k)
    dj, dh = j / k + k * bessel(3, k, True), h / k + k * hankel(3, k, True)
    mean = 0.5j * (dj * h + j * dh)
    exact = np.c_[-mean * gradient, mean * curl] if kernel == "mfie" else np.c_[-dj * dh * curl, j * h * gradient]
    np.save("j.npy", np.c_[gradient, curl])
    done = sh(f"layer-potential g.json --kernel maxwell-{kernel} --wavenumber {k} --density j.npy --digits 8")
    assert mismatch(matrix(done), exact * (-1 if kernel == "mfie" else 1)) < 1e-8


@pytest.mark.parametrize("pde", ["laplace", "helmholtz --wavenumber 2+0.5i", "stokes", "maxwell --wavenumber 1"])
def test_greens_identities_on_a_blob(sh, pde):
    if pde.startswith("maxwell"):
        sweep = "convergence --problem green --side interior --shape blob --sizes 64x32 --sources -"
        rows = records(sh(f"{sweep} --pde {pde} --digits 6", "1 4 3 1 0.5 -1\n"))
        assert len(rows) == 2 and all(row["error"] < 1e-6 for row in rows)
    else:
        check_green(sh, "--shape blob --sizes 96x48", pde)


@pytest.mark.parametrize("rings", [12, 24])
@pytest.mark.parametrize("order", [3, 5, 7, 9])
@pytest.mark.parametrize("kernel, eigenvalue", [("slp", 1 / 7), ("dlp", -1 / 14), ("dlpn", -12 / 7)])
def test_an_order_alone_gives_the_error_that_the_manual_states(sh, kernel, eigenvalue, order, rings):
    """That is about h^P / 10, where h is the step in latitude. "About" allows one digit."""
    density = closed_forms.harmonic(3, unit_vectors(1)[0], closed_forms.grid_normals(3, 2 * rings))
    np.save("y.npy", density)
    sh(f"discretize sphere --size {2 * rings}x{rings} -o g.json")
    done = sh(f"layer-potential g.json --kernel laplace-{kernel} --density y.npy --order {order}")
    assert mismatch(matrix(done)[:, 0], eigenvalue * density) < (np.pi / rings) ** order


@pytest.mark.parametrize("digits", [11, 12])
@pytest.mark.parametrize("kernel", ["slp", "dlp"])
@pytest.mark.parametrize("k", [0, 2.5])
def test_layers_to_the_most_digits(sh, sphere, k, kernel, digits):
    axis = unit_vectors(1)[0]
    np.save("y.npy", closed_forms.harmonic(2, axis, sphere))
    inner, outer = (
        closed_forms.harmonic_layer(UNIT_SPHERE, k, 2, axis, inside=inside, double=kernel == "dlp").values(sphere)
        for inside in (True, False)
    )
    flags = f"--kernel helmholtz-{kernel} --wavenumber {k}" if k else f"--kernel laplace-{kernel}"
    done = sh(f"layer-potential g.json {flags} --density y.npy --digits {digits}")
    assert mismatch(matrix(done)[:, 0], (inner + outer) / 2) < 10.0**-digits and done.err == ""


@pytest.mark.parametrize("digits", [11, 12])
@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
@pytest.mark.parametrize("shape, dimension", [("sphere --size 32x16", 3), ("circle --size 64", 2)])
def test_scattering_to_the_most_digits(sh, shape, dimension, condition, digits):
    targets = np.resize([1.5, 2, 10], 12)[:, None] * unit_vectors(12, dimension)
    np.save("t.npy", targets)
    direction = np.array([0.6, 0.8, 0][:dimension])
    problem = f"--pde helmholtz --wavenumber 1.5 --bc {condition} --plane-wave {','.join(map(str, direction))}"
    done = sh(f"discretize {shape} | solve-bvp {problem} --targets t.npy --digits {digits}")
    field = closed_forms.scattered(Ball(np.zeros(dimension)), 1.5, direction, hard=condition == "neumann")
    assert mismatch(matrix(done)[:, 0], field.values(targets)) < 10.0**-digits and done.err == ""


@pytest.mark.parametrize("size", ["36x18", "37x15"])
@pytest.mark.parametrize("flags, bound", [("", 1e-4), ("--order 9", 1e-7), ("--digits 7", 1e-7)])
def test_matrices_meet_gauss_law(sh, size, flags, bound):
    done = sh(f"discretize ellipsoid --size {size} | correct-matrix --kernel laplace-dlp --full {flags}")
    assert np.abs(matrix(done).sum(1) + 0.5).max() < bound / 2 and done.err == ""


def test_a_density_that_is_smooth_without_the_area(sh):
    """On a spheroid, the potential of a uniform layer at a pole is one integral."""
    sh("discretize ellipsoid --set b=1 --set c=0.3 --size 16x12 -o g.json")
    point = nodes(sh, "g.json")[0, :3]
    np.save("node.npy", [point])
    command = "layer-potential --kernel laplace-slp --density 1 --digits 9"
    coarse = matrix(sh(f"{command} g.json"))
    fine = matrix(sh(f"discretize ellipsoid --set b=1 --set c=0.3 --size 160x160 | {command} --targets node.npy"))
    assert mismatch(coarse[:16], np.tile(fine, (16, 1))) < 1e-9
    ring = lambda t: np.sin(t) * np.hypot(0.3 * np.sin(t), np.cos(t)) / (2 * np.hypot(np.sin(t), 0.3 * (1 - np.cos(t))))
    pole = matrix(sh(f"{command} g.json --targets -", "0 0 0.3\n"))
    assert mismatch(pole, [[integrate.quad(ring, 0, np.pi, epsabs=1e-13)[0]]]) < 1e-9


def test_near_targets_at_the_poles(sh, sphere):
    directions = np.array([[0, 0, 1], [0, 0, -1], [1e-7, 0, 1], [0.01, 0.02, -1], [0.3, 0, 1], sphere[0], sphere[200]])
    directions = np.repeat(directions / np.linalg.norm(directions, axis=1)[:, None], 9, 0)
    radii = np.tile(1 + np.array([-1e-2, -1e-4, -1e-7, -1e-12, 0, 1e-12, 1e-7, 1e-4, 1e-2]), 7)
    np.save("t.npy", np.c_[radii[:, None] * directions, directions])
    polynomial = lambda p: p[:, 0] * p[:, 1] + 3 * p[:, 2] ** 2 - 1 + p[:, 0] * p[:, 2]
    np.save("d.npy", polynomial(sphere))
    for kernel, inside, outside, bound in [("dlp", -0.6 * radii**2, 0.4 / radii**3, 9), ("dlpn", -1.2 * radii, -1.2 / radii**4, 6)]:
        exact = np.where(radii < 1, inside, np.where(radii > 1, outside, (inside + outside) / 2)) * polynomial(directions)
        done = sh(f"layer-potential g.json --kernel laplace-{kernel} --density d.npy --targets t.npy --digits {bound} --stats")
        assert mismatch(matrix(done)[:, 0], exact) < min(10.0**-bound, 3 * stats(done)["estimated_error"])


@pytest.mark.parametrize("k, size", [(10, "64x32"), (np.pi, "36x18")], ids=["10", "eigenvalue"])
@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_mie_series(sh, condition, k, size):
    directions = np.r_[unit_vectors(10), [[0, 0, 1], [1, 0, 0]]]
    radii = np.resize([1, 1.001, 1.1, 3], 12)
    np.save("far.npy", directions)
    np.save("near.npy", radii[:, None] * directions)
    n, hard = np.arange(45)[:, None], condition == "neumann"
    terms = -(2 * n + 1) * bessel(n, k, hard) / hankel(n, k, hard) * special.eval_legendre(n, directions @ [0.6, 0, 0.8])
    sh(f"discretize sphere --size {size} -o g.json")
    command = f"solve-bvp g.json --pde helmholtz --wavenumber {k} --bc {condition} --plane-wave 3,0,4 --digits 8"
    assert mismatch(matrix(sh(f"{command} --far-field far.npy"))[:, 0], terms.sum(0) / (1j * k)) < 1e-8
    assert mismatch(matrix(sh(f"{command} --targets near.npy"))[:, 0], (1j**n * terms * hankel(n, k * radii)).sum(0)) < 1e-8


def test_an_ellipsoids_capacitance_and_drag(sh):
    a, b, c = squares = np.array([1, 0.75, 0.5]) ** 2
    chi = 2 * special.elliprf(*squares)
    sh("discretize ellipsoid --size 48x24 -o g.json; echo 0 1 0 > t.txt")
    done = sh("solve-bvp g.json --pde laplace --bc dirichlet --data 1 --far-field t.txt --digits 8")
    assert mismatch(matrix(done), [[2 / chi]]) < 1e-8
    # Far across the motion, a force F gives the velocity F / (8 pi r), up to a part in r^2.
    drag = 16 * np.pi / (chi + a * 2 / 3 * special.elliprd(b, c, a))
    done = sh("solve-bvp g.json --pde stokes --bc dirichlet --data 1,0,0 --targets - --digits 8", "0 1e5 0\n")
    assert mismatch(8e5 * np.pi * matrix(done), [[drag, 0, 0]]) < 1e-8


def test_the_gradient_of_a_solution(sh, sphere):
    targets = np.resize([1, 1 + 1e-6, 1.05, 2], 12)[:, None] * unit_vectors(12)
    np.save("t.npy", targets)
    np.save("d.npy", sphere[:, 2])
    r = np.linalg.norm(targets, axis=1)[:, None]
    done = sh("solve-bvp g.json --pde laplace --bc dirichlet --data d.npy --targets t.npy --gradient --digits 6")
    assert mismatch(matrix(done), [0, 0, 1] / r**3 - 3 * targets[:, 2:] * targets / r**5) < 1e-6
    done = sh("layer-potential g.json --kernel laplace-gradient --density 1 --targets t.npy --digits 7")
    assert mismatch(matrix(done), -targets / r**3 * np.resize([0.5, 1, 1, 1], 12)[:, None]) < 1e-7


@pytest.mark.parametrize("layout", ["gauss", "poles", "middles", "between", "matlab"])
def test_a_users_own_points(sh, layout):
    angles = {
        "gauss": np.arccos(-np.polynomial.legendre.leggauss(15)[0]),
        "middles": (np.arange(15) + 0.5) * np.pi / 15,
        "between": np.arange(1, 16) * np.pi / 16,
    }.get(layout, np.linspace(0, np.pi, 15))
    u, v = np.meshgrid(np.arange(25 if layout == "matlab" else 24) * np.pi / 12, angles)
    lumpy = lambda s: s * (1 + 0.2 * s[..., :1] * s[..., 2:]) * [1, 2, 3]
    points = lumpy(np.stack([np.sin(v) * np.cos(u), np.sin(v) * np.sin(u), np.cos(v)], -1))
    if layout == "matlab":
        np.savetxt("p.txt", points.transpose(1, 0, 2).reshape(-1, 3))
        done = sh("discretize --file p.txt --grid 15x25 -o g.json")
    elif layout == "between":
        Path("p.json").write_text(json.dumps({"size": [24, 15], "topology": "sphere", "points": points.reshape(-1, 3).tolist()}))
        done = sh("discretize --file p.json -o g.json")
    else:
        np.savetxt("p.txt", points.reshape(-1, 3))
        done = sh("discretize --file p.txt --grid 24x15 --topology sphere -o g.json")
    assert ("equally spaced" in done.err) == (layout != "gauss")
    sh("discretize sphere --size 24x15 -o unit.json")
    assert mismatch(nodes(sh, "g.json")[:, :3], lumpy(nodes(sh, "unit.json")[:, :3])) < 1e-13
    assert mismatch(matrix(sh("layer-potential g.json --kernel laplace-dlp --density 1")), np.full((360, 1), -0.5)) < 1e-8


def test_a_torus_is_no_sphere(refused):
    refused("discretize torus --size 24x12 --format csv | discretize --grid 24x12 --topology sphere", "does not close")


def test_pictures_are_closed(sh):
    from vtkmodules.vtkFiltersCore import vtkFeatureEdges

    sh("discretize blob --size 24x12 -o a.json; discretize torus --size 32x10 --move 4,0,0 -o b.json")
    for command, cells in ("--file a.json", 24 * 13), ("--join a.json b.json", 24 * 13 + 320):
        sh(f"discretize {command} | layer-potential --kernel laplace-dlp --density 1 -o u.vts")
        grid, surface = drawn("u.vts")
        edges = vtkFeatureEdges()
        edges.SetInputData(surface)
        edges.FeatureEdgesOff()
        edges.Update()
        assert surface.GetNumberOfPolys() == cells and edges.GetOutput().GetNumberOfLines() == 0
        assert grid.GetPointData().GetArray("u").GetRange() == pytest.approx((-0.5, -0.5), abs=1e-7)
