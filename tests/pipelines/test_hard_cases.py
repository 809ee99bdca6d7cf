"""Inputs on which a wrong digit is easy to claim, and advice, which is tested by following it."""

import json
import re
from pathlib import Path

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import UNIT_CIRCLE, UNIT_SPHERE, Ball
from support import matrix, mismatch, nodes
from sweep import zero_bound

SPHERE = "discretize sphere --size 24x12"
TORUS = "discretize torus --size 64x28"
CAPACITANCE = "solve-bvp g.json --pde laplace --bc dirichlet --far-field pole.txt"
X = np.array([1.0, 0, 0])


@pytest.fixture(autouse=True)
def places(sh):
    sh("echo 0 0 0 > centre.txt; echo 2 0 0 > two.txt; echo 0 0 1 > pole.txt; echo 1 0 > forward.txt")


def error_of(done, truth):
    return mismatch(matrix(done).ravel(), np.ravel(truth))


def check_right(done, truth, digits=8):
    assert error_of(done, truth) <= 10.0**-digits and done.err == ""


def check_right_or_warned(done, truth):
    assert error_of(done, truth) <= 1e-8 or (": warning: " in done.err and "digits" in done.err)


def check_right_or_refused(sh, command, truth, digits):
    """Returns the error line, if any. The timeout only keeps endless work from holding up the tests."""
    done = sh(f"timeout 120 {command} || echo $? > status")
    if not Path("status").exists():
        assert error_of(done, truth) <= 10.0**-digits
        return ""
    [line] = [line for line in done.err.splitlines() if ": warning: " not in line] or [""]
    assert Path("status").read_text() == "1\n" and ": error: " in line and done.out == ""
    return line


def digits_advised(message):
    found = re.search(r"[Aa]sk for (\d+) digits", message) or re.search(r"(\d+) of \d+ digits", message)
    return int(found[1])


def solve(sh, command):
    """A solve's result and its report."""
    return matrix(sh(f"{command} --report report.json")), json.loads(Path("report.json").read_text())


@pytest.mark.parametrize("k", [12j, 20j, 28j, 30j, 20 + 20j])
@pytest.mark.parametrize("side", ["exterior", "interior"])
def test_a_lossy_medium(sh, side, k):
    target, truth = ("two.txt", np.exp(1j * k) / 2) if side == "exterior" else ("centre.txt", k / np.sin(k))
    problem = f"--pde helmholtz --wavenumber {k.real}+{k.imag}i --bc dirichlet --side {side} --data 1"
    check_right(sh(f"{SPHERE} | solve-bvp {problem} --targets {target} --digits 8"), truth)


def test_a_dipole_from_afar_is_right_or_zero_to_within_a_bound(sh):
    sh(f"{SPHERE} -o g.json")
    np.save("data.npy", nodes(sh, "g.json")[:, 3])
    done = sh("solve-bvp g.json --pde laplace --bc neumann --data data.npy --targets -", "1e15 0 0\n")
    assert error_of(done, -0.5e-30) <= 1e-8 or (zero_bound(done.err) or 0) >= 0.5e-30


def test_a_layer_of_very_short_waves_is_right_or_refused(sh):
    # The phase turns at most 3000 times around the axis and 1000 times around the tube.
    u, v = np.arange(3400) * np.pi / 1700, np.arange(1200)[:, None] * np.pi / 600
    ring = 1 + 0.5 * np.cos(v)
    r = np.sqrt(9 + ring**2 + 0.25 * np.sin(v) ** 2 - 6 * ring * np.cos(u))
    truth = np.pi / 2 * (ring * np.exp(2000j * r) / r).mean()
    assert truth == pytest.approx(5.8078e-5 - 6.9106e-5j, abs=1e-9)
    sh(f"{TORUS} -o g.json; echo 3 0 0 > t.txt")
    command = "layer-potential g.json --kernel helmholtz-slp --wavenumber 2000 --density 1 --targets t.txt --digits 6"
    check_right_or_refused(sh, command, truth, 6)


def test_slender_cells_are_right_or_warned_of(sh):
    sh("discretize torus --size 16x6000 -q -o g.json")
    check_right_or_warned(sh("layer-potential g.json --kernel laplace-dlp --density 1"), np.full(96000, -0.5))


def test_rounded_coordinates_are_right_or_warned_of(sh):
    poles = np.array([[0.0, 0, 1], [0, 0, -1]])
    np.save("poles.npy", poles)
    sh(f"{SPHERE} --move 1e8,1e8,0 -q -o g.json")
    done = sh("solve-bvp g.json --pde helmholtz --wavenumber 2 --bc neumann --plane-wave 0,0,1 --far-field poles.npy")
    check_right_or_warned(done, exact.scattered(Ball(np.array([1e8, 1e8, 0])), 2, poles[0], hard=True).far(poles))


@pytest.mark.parametrize(
    "size, radius, k, printed",
    [(300, 1, 100, -5.3347085 + 5.7177158j), (64, 1e4, 2.404825557695773e-4, -35.84090 + 89.18129j)],
    ids=["three nodes a wavelength", "a large radius at an interior eigenvalue"],
)
def test_the_forward_field_of_a_hard_circle(sh, size, radius, k, printed):
    truth = exact.scattered(Ball(UNIT_CIRCLE.centre, radius), k, X[:2], hard=True).far(X[None, :2])
    assert mismatch(truth, [printed]) < 1e-7
    problem = f"--pde helmholtz --wavenumber {k} --bc neumann --plane-wave 1,0 --far-field forward.txt"
    check_right(sh(f"discretize circle --size {size} --scale {radius} | solve-bvp {problem}"), truth)


@pytest.mark.parametrize("condition, trace", [("dirichlet", 1), ("neumann", 25j - 1)])
def test_smooth_data_on_a_grid_too_coarse_for_the_waves(sh, condition, trace):
    done = sh(f"{SPHERE} | solve-bvp --pde helmholtz --wavenumber 25 --bc {condition} --data 1 --targets two.txt")
    check_right(done, np.exp(25j) / (2 * trace))


def test_a_net_flux_into_a_cavity_at_a_low_frequency(sh):
    k = 1e-4
    problem = f"--pde helmholtz --wavenumber {k} --bc neumann --side interior --data 1 --targets centre.txt"
    check_right(sh(f"{SPHERE} | solve-bvp {problem}"), 1 / (k * (-k / 3 + k**3 / 30)))


def test_a_speck_beside_a_sphere_is_right_or_gets_advice_that_works(sh):
    truth = exact.two_conductors(UNIT_SPHERE, Ball(1.02 * X, 0.01), np.array([0, 1])).far(X[None])
    assert mismatch(truth, [2.5375e-4]) < 2e-5

    def charge(rings, flags=""):
        sphere = f"discretize sphere --size {2 * rings}x{rings}"
        sh(f"{sphere} -o a.json; {sphere} --scale 0.01 --move 1.02,0,0 -o b.json")
        np.save("volts.npy", np.repeat([0.0, 1.0], 2 * rings**2))
        return sh(f"discretize --join a.json b.json -q -o g.json; {CAPACITANCE} --data volts.npy {flags}")

    done = charge(12)
    if "more nodes" in done.err:
        check_right(charge(48), truth)
    elif done.err:
        digits = digits_advised(done.err)
        check_right(charge(12, f"--digits {digits}"), truth, digits)
    else:
        check_right(done, truth)


@pytest.mark.parametrize(
    "shape, truth",
    [
        ("--size 48x24 --set a=20 --set b=1 --set c=1", np.sqrt(399) / np.arccosh(20)),
        ("--size 24x24 --set a=1 --set b=1 --set c=0.01", np.sqrt(0.9999) / np.arccos(0.01)),
    ],
    ids=["needle", "disc"],
)
def test_the_capacitance_of_a_slender_spheroid(sh, shape, truth):
    sh(f"discretize ellipsoid {shape} -o g.json")
    check_right(sh(f"{CAPACITANCE} --data 1"), truth)


def test_a_spheres_report_names_the_scheme_that_was_used(sh):
    """A sphere's rows are refined, and end in the compact rule, whatever scheme is asked for."""
    sh(f"{SPHERE} -o g.json")
    results = [solve(sh, f"{CAPACITANCE} --data 1 --order 5 {flag}") for flag in ("", "--scheme unified")]
    for result, report in results:
        assert result == results[0][0] and abs(result - 1) < 1e-4
        assert report["scheme"] == "compact" and report["refined_rows"] == report["nodes"]


@pytest.mark.parametrize("digits", [4, 8])
def test_the_reported_residual_is_that_of_the_result(sh, digits):
    sh("discretize sphere --size 32x16 -o g.json")
    data = exact.harmonic(3, X, exact.grid_normals(3, 32))
    np.save("data.npy", data)
    problem = "--pde laplace --bc dirichlet --side interior --formulation double-layer --data data.npy"
    density, report = solve(sh, f"solve-bvp g.json {problem} --digits {digits}")
    np.save("density.npy", density)
    layer = matrix(sh("layer-potential g.json --kernel laplace-dlp --density density.npy --tolerance 1e-13"))
    residual = np.linalg.norm((layer - density / 2)[:, 0] - data) / np.linalg.norm(data)
    # The discrete equation's residual differs from the exact one's by the rule's error.
    assert abs(report["residual"] - residual) <= report["estimated_error"] <= 10.0**-digits
    assert max(report["residual"], residual) <= 10.0**-digits


def test_round_off_is_not_blamed_for_the_electric_field_on_a_coarse_sphere(sh):
    normals, k = exact.grid_normals(3, 24), 2.0
    np.save("j.npy", np.cross(normals, X))
    j, h = (exact.Modes(UNIT_SPHERE, k, inside).trace(2, False)[1] for inside in (True, False))
    truth = k**2 * j * h * (X - normals[:, :1] * normals)
    sh(f"{SPHERE} -o g.json")
    command = f"layer-potential g.json --kernel maxwell-efie --wavenumber {k} --density j.npy --digits 8"
    assert "round-off" not in check_right_or_refused(sh, command, truth, 8)


def test_a_torus_with_half_a_node_a_wavelength_is_solved_or_refused(sh):
    sh(f"{TORUS} -o g.json; echo 1 0 0 1 > source.txt")
    command = "solve-bvp g.json --pde helmholtz --wavenumber 100 --bc dirichlet --sources source.txt --targets two.txt"
    check_right_or_refused(sh, command, np.exp(100j) / (4 * np.pi), 8)


def scatter_hard(sh, shape, scale=1.0, rule="--digits 5"):
    """The field near a hard scatterer at a wavenumber of 2 over its scale, to 5 digits, and the report."""
    dimension = 3 if "x" in shape else 2
    np.save("t.npy", scale * np.array([[2, 0, 0], [-1.6, 0.3, 0.2], [0.5, 3, -1]])[:, :dimension])
    problem = f"--pde helmholtz --wavenumber {2 / scale} --bc neumann --plane-wave {'3,4' + ',1' * (dimension - 2)}"
    return solve(sh, f"discretize {shape} --scale {scale} | solve-bvp {problem} --targets t.npy {rule}")


@pytest.mark.parametrize("shape", ["circle --size 64", "torus --size 40x20", "sphere --size 24x12"])
def test_the_unit_of_length_changes_neither_the_result_nor_the_iterations(sh, shape):
    field, report = scatter_hard(sh, shape)
    for scale in 1e-4, 1e4:
        scaled_field, scaled_report = scatter_hard(sh, shape, scale)
        # Far below the digits asked: the same steps were taken, and only rounding differs.
        assert mismatch(scaled_field, field) < 1e-8
        assert scaled_report["iterations"] == report["iterations"]


@pytest.mark.parametrize(
    "shape, sizes", [("starfish", ["200", "400"]), ("torus", ["40x20", "80x40"]), ("sphere", ["24x12", "48x24"])]
)
def test_a_hard_scatterers_iterations_do_not_grow_with_the_grid(sh, shape, sizes):
    # With digits a solve would choose the same grid for both. This is the equation that it takes.
    assert scatter_hard(sh, f"{shape} --size {sizes[0]}")[1]["formulation"] == "spectral"
    rule = f"--formulation spectral --order {11 if 'x' in sizes[0] else 16} --tolerance 1e-6"
    (coarse, before), (fine, after) = (scatter_hard(sh, f"{shape} --size {size}", rule=rule) for size in sizes)
    assert mismatch(coarse, fine) < 2e-5 and after["working_nodes"] > before["working_nodes"]
    # A residual that ends just at the tolerance may take one step more.
    assert after["iterations"] <= before["iterations"] + 1


@pytest.mark.parametrize("shape, coarse, fine", [("starfish --set arms=12", "20", "200"), ("blob", "12x6", "64x32")])
def test_more_nodes_resolve_the_shape(sh, refused, shape, coarse, fine):
    Path("t.txt").write_text("0.1 0.2 0.1\n" if shape == "blob" else "0.1 0.2\n")
    Path("source.txt").write_text("0 4 0 1\n" if shape == "blob" else "0 4 1\n")
    command = "solve-bvp --pde laplace --bc dirichlet --side interior --sources source.txt --targets t.txt --digits 6"
    refused(f"discretize {shape} --size {coarse} -q | {command}", "resolve the shape", status=1)
    truth = exact.point_sources(0, np.loadtxt("source.txt", ndmin=2)[:, :-1], np.ones(1))
    check_right(sh(f"discretize {shape} --size {fine} -q | {command}"), truth.values(np.loadtxt("t.txt", ndmin=2)), 6)


def test_more_nodes_resolve_rough_data(sh, refused):
    field, target = exact.point_sources(0, np.array([[1.2, 0.1]]), np.ones(1)), np.array([[0.9, 0.1]])
    np.save("t.npy", target)
    command = "solve-bvp --pde laplace --bc dirichlet --side interior --data data.npy --targets t.npy --digits 8"
    np.save("data.npy", field.values(exact.grid_normals(2, 32)))
    refused(f"discretize circle --size 32 | {command}", "data are rough", status=1)
    np.save("data.npy", field.values(exact.grid_normals(2, 320)))
    check_right(sh(f"discretize circle --size 320 | {command}"), field.values(target))


def test_transposing_mends_transposed_data(sh):
    sh(f"{TORUS} -o g.json; echo 1.1 0.2 0.1 > t.txt")
    data = nodes(sh, "g.json")[:, 0].reshape(28, 64)
    command = "solve-bvp g.json --pde laplace --bc dirichlet --side interior --data data.npy --targets t.txt --digits 6"
    np.save("data.npy", data.T.ravel())
    assert "look transposed" in sh(command, status=1).err
    np.save("data.npy", data.ravel())
    check_right(sh(command), 1.1, 6)


@pytest.mark.parametrize("shape, dimension", [("circle --size 64", 2), ("sphere --size 24x12", 3)])
def test_moving_a_shape_to_the_origin_brings_its_digits_back(sh, refused, shape, dimension):
    def command(centre):
        np.save("t.npy", [centre + 2 * X[:dimension]])
        problem = "--pde helmholtz --wavenumber 2 --bc dirichlet --data 1 --targets t.npy --digits 9"
        return f"discretize {shape} --move {','.join(map(str, centre))} -q | solve-bvp {problem}"

    refused(command(np.full(dimension, 1e9)), "origin", status=1)
    ball = Ball(np.zeros(dimension))
    field = exact.harmonic_solution(ball, 2, 0, X[:dimension], inside=False, neumann=False)
    check_right(sh(command(ball.centre)), field.values(2 * X[None, :dimension]), 9)


def test_fewer_digits_are_reached_where_terms_cancel(sh):
    """The result is about k^2 / 2, from terms larger than 1."""
    sh("discretize circle --size 32 -o g.json")
    command = "layer-potential g.json --kernel helmholtz-dlpn --wavenumber 1e-3 --density 1 --digits"
    message = sh(f"{command} 10", status=1).err
    assert re.search(r"fewer digits|[Aa]sk for \d+ digits", message)
    digits = digits_advised(message)
    layer = exact.harmonic_layer(UNIT_CIRCLE, 1e-3, 0, X[:2], inside=True, double=True)
    check_right(sh(f"{command} {digits}"), np.full(32, layer.gradient(X[None, :2])[0, 0]), digits)


@pytest.mark.parametrize("shape, eigenvalue", [("circle --size 64", 2.404825557695773), ("sphere --size 24x12", np.pi)])
def test_another_wavenumber_leaves_a_resonance(sh, refused, shape, eigenvalue):
    ball = UNIT_SPHERE if "sphere" in shape else UNIT_CIRCLE
    np.save("t.npy", [ball.centre])
    problem = "--pde helmholtz --bc dirichlet --side interior --data 1 --targets t.npy --digits 8"
    command = f"discretize {shape} | solve-bvp {problem} --wavenumber"
    refused(f"{command} {eigenvalue + 1e-10}", "resonance", status=1)
    field = exact.harmonic_solution(ball, eigenvalue + 0.1, 0, X[: ball.dimension], inside=True, neumann=False)
    check_right(sh(f"{command} {eigenvalue + 0.1}"), field.values(ball.centre[None]))
