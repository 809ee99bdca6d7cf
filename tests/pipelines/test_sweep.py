"""A small run of sweep.py, and checks of its judge and of the closed forms that it trusts."""

import itertools
import sys
from pathlib import Path

import advice
import cases
import closed_forms as exact
import draws
import numpy as np
import pytest
import resonances
import response_forms as forms
import sweep
from closed_forms import Ball
from draws.balls import Balls
from draws.common import Dice
from draws.responses import column_scales
from layered import Layered, Shell
from mie import Mie
from support import BUILD, DATA, mismatch, unit_vectors

REGRESSIONS = sorted((DATA / "regressions").glob("*.json"))
ROUND_OFF = DATA / "regressions/round-off-beside-boundary.json"
RUNNER = sweep.Runner(BUILD / "bin", timeout=120)


def test_cases_are_right_or_told():
    outcomes = list(sweep.sweep(seed=1, indices=range(150), tools=BUILD / "bin", jobs=2, timeout=120))
    others = [str(outcome) for outcome in outcomes if outcome.judgement.verdict != "right"]
    assert len(outcomes) == 150 and sweep.passes(outcomes), "\n".join([*others, sweep.summary(outcomes)])


@pytest.mark.parametrize("path", [path for path in REGRESSIONS if path != ROUND_OFF], ids=lambda path: path.stem)
def test_cases_that_fool_a_simpler_estimate_are_right(path):
    outcome = RUNNER.stored(path)
    assert outcome.judgement.verdict == "right", str(outcome)


def test_round_off_beside_the_boundary_is_not_missed_by_chance():
    outcome = RUNNER.stored(ROUND_OFF)
    assert outcome.judgement.verdict != "wrong", str(outcome)


@pytest.mark.parametrize("kind", draws.KINDS)
def test_a_saved_case_reads_back_exactly(sh, kind):
    index = next(index for index in itertools.count() if draws.kind_of(1, index) == kind)
    drawn = draws.draw_case(1, index)
    cases.save(drawn, Path("case.json"))
    stored = cases.load(Path("case.json"))
    assert (stored.title, stored.command, stored.digits) == (kind, drawn.command, drawn.digits)
    np.testing.assert_equal([stored.files, stored.truth, stored.scales], [drawn.files, drawn.truth, drawn.scales])


def test_the_script_runs_a_case_that_it_saved(sh):
    script, index = f"{sys.executable} -B {sweep.__file__}", next(i for i in itertools.count() if draws.kind_of(1, i) == "layer")
    sh(f"{script} --only {index} --save case.json --title 'a layer'")
    assert "(a layer) is right" in sh(f"{script} --stored case.json --bin {BUILD / 'bin'}").out


@pytest.mark.parametrize(
    "status, messages, result, verdict",
    [
        (0, "", 1.0000009e-20, "right"),
        (0, "", 1.0000011e-20, "wrong"),
        (0, "", np.nan, "wrong"),
        (0, "", None, "wrong"),
        (0, "tool: warning: only 2 of 6 digits were reached", 1.01e-20, "wrong"),
        (0, "tool: warning: the result is zero to within 3.1e-20.", 0, "told"),
        (0, "tool: warning: the result is zero to within 3.1e-25.", 0, "wrong"),
        (1, "tool: warning: one\ntool: error: two", None, "told"),
        (2, "tool: error: one\ntool: error: two", None, "wrong"),
        (1, "", None, "wrong"),
        (134, "tool: error: one", None, "wrong"),
    ],
)
def test_the_judge(status, messages, result, verdict):
    result = None if result is None else np.array([result])
    assert sweep.judge(status, messages, result, np.array([1e-20]), digits=6).verdict == verdict


@pytest.mark.parametrize("result", [0, 1e-20])
def test_a_cross_section_is_never_zero(result):
    warning = "tool: warning: the result is zero to within 3.1e-20."
    assert sweep.judge(0, warning, np.array([result]), np.array([1e-20]), digits=6, positive=True).verdict == "wrong"


@pytest.mark.parametrize("error, verdict", [(0.9e-9, "right"), (1.1e-9, "wrong")])
def test_each_column_of_a_response_has_its_own_digits(error, verdict):
    """The second row is a torque on a body of radius 0.1."""
    truth = np.diag([1, 1e-3])
    scales = column_scales("resistance", truth, np.eye(2), arms=np.array([1, 0.1]), displaced=np.ones(2))
    for errors in [[0, 10], [0, 0]], [[0, 0], [0, 1]], [[0, 0], [100, 0]]:
        assert sweep.judge(0, "", truth + error * np.array(errors), truth, digits=6, scales=scales).verdict == verdict


@pytest.mark.parametrize(
    "error, command",
    [
        ("round-off limits the sums. Ask for 4 digits", "a --size 20x10 && b --size 12x6 --digits 4"),
        ("Change --wavenumber, or ask for 3 digits", "a --size 20x10 && b --size 12x6 --digits 3"),
        ("the waves need a grid of 90x45, and so on; give one of that size", "a --size 90x45 && b --size 90x45 --digits 6"),
        ("Give it more nodes, and points with all their digits", "a --size 40x20 && b --size 24x12 --digits 6"),
        ("finer ones stop at 2200 nodes. Give it more nodes than 2200", "a --size 60x30 && b --size 36x18 --digits 6"),
        ("Change --wavenumber", None),
    ],
)
def test_advice_is_followed(error, command):
    advised = advice.followed(cases.Case("", "a --size 20x10 && b --size 12x6 --digits 6", {}, np.ones(1), 6), error)
    assert (advised and advised.command) == command
    assert advised is None or advised.command.endswith(f"--digits {advised.digits}")


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("kind", ["shell", "layer"])
def test_data_follow_their_grid_to_more_nodes(dimension, kind):
    balls = Balls(np.random.default_rng(3), dimension)
    case = (balls.layer() if kind == "layer" else balls.posed(balls.shell())).case(kind, Dice(balls.random, dimension), False)
    advised = advice.followed(case, "Give it more nodes")
    assert len(advised.files["data.npy"]) == 2 ** (dimension - 1) * len(case.files["data.npy"])
    assert RUNNER.run(advised, kind, "").judgement.verdict == "right"


@pytest.mark.parametrize(
    "then, verdict",
    [("cp close.npy u.npy", "told"), ("cp far.npy u.npy", "wrong"), ("echo 'tool: error: Ask for 2 digits' >&2; exit 1", "wrong")],
)
def test_an_advised_run_must_be_right(then, verdict):
    tool = f"tool() {{ if [ $2 = 6 ]; then echo 'tool: error: Ask for 3 digits' >&2; exit 1; fi; {then}; }}"
    files = {"close.npy": np.array([1.0009]), "far.npy": np.array([1.0011])}
    case = cases.Case("", f"{tool}; tool --digits 6 -o u.npy", files, np.ones(1), 6)
    assert RUNNER.run(case, "", "").judgement.verdict == verdict


@pytest.fixture(params=[2, 3], ids=["circle", "sphere"])
def ball(request):
    return Ball(np.array([0.3, -0.2, 0.1][: request.param]), 0.5)


def data_of(field, ball, neumann):
    normals = unit_vectors(20, ball.dimension)
    points = ball.centre + ball.radius * normals
    return (field.gradient(points) * normals).sum(1) if neumann else field.values(points)


@pytest.mark.parametrize("k", [2e-4, 12, 60, 4 + 2j, 100j])
@pytest.mark.parametrize("hard", [False, True])
def test_the_series_cancel_the_plane_wave_on_the_boundary(ball, k, hard):
    normals = unit_vectors(20, ball.dimension)
    direction = normals[0] * -1
    wave = np.exp(1j * k * (ball.centre + ball.radius * normals) @ direction)
    data = wave * (1j * k * normals @ direction if hard else 1)
    assert mismatch(data_of(exact.scattered(ball, k, direction, hard=hard), ball, hard), -data) < 1e-13


@pytest.mark.parametrize("k", [0, 2e-4, 12, 4 + 2j, 100j])
@pytest.mark.parametrize("inside", [False, True])
def test_the_layers_are_integrals_of_point_sources(ball, k, inside):
    normals, axis = exact.grid_normals(ball.dimension, 160), unit_vectors(1, ball.dimension)[0]
    weights = np.full(160, np.pi * ball.radius / 80)
    if ball.dimension == 3:
        weights = np.outer(np.polynomial.legendre.leggauss(80)[1] * ball.radius, weights).ravel()
    sources = exact.point_sources(k, ball.centre + ball.radius * normals, weights * exact.harmonic(2, axis, normals))
    layer = exact.harmonic_layer(ball, k, 2, axis, inside=inside, double=False)
    points = ball.centre + ball.radius * (0.5 if inside else 2) * unit_vectors(8, ball.dimension)
    assert mismatch(layer.values(points), sources.values(points)) < 1e-12
    assert mismatch(layer.gradient(points), sources.gradient(points)) < 1e-12
    if abs(k) > 1 and not inside:
        assert mismatch(layer.far(normals[::41]), sources.far(normals[::41])) < 1e-12


@pytest.mark.parametrize("k", [0, 2e-4, 12, 100j])
@pytest.mark.parametrize("neumann", [False, True])
def test_a_shell_has_its_data(ball, k, neumann):
    hole, normals = Ball(ball.centre, 0.2), unit_vectors(20, ball.dimension)
    field = exact.shell_solution(hole, ball, k, 3, normals[0], np.array([2, -1]), neumann=neumann)
    for body, amplitude in (hole, 2), (ball, -1):
        assert mismatch(data_of(field, body, neumann), amplitude * exact.harmonic(3, normals[0], normals)) < 1e-13


@pytest.mark.parametrize("gap", [0.005, 5])
def test_two_conductors_have_their_potentials(ball, gap):
    other = Ball(ball.centre + (0.7 + gap) * unit_vectors(1, ball.dimension)[0], 0.2)
    field = exact.two_conductors(ball, other, np.array([0.5, -1]))
    for body, potential in (ball, 0.5), (other, -1):
        assert mismatch(data_of(field, body, False), np.full(20, potential)) < 1e-13


def test_eigenvalues_are_the_zeros_of_bessel_functions():
    found = [resonances.eigenvalue(*each) for each in [(2, 0, 0, False), (2, 0, 0, True), (2, 1, 0, True), (3, 0, 2, False)]]
    assert found == pytest.approx([2.404825557695773, 3.831705970207512, 1.841183781340659, 3 * np.pi], rel=1e-14)


@pytest.mark.parametrize("dimension, kind, degree", [(2, None, 10), (3, None, 6), (3, 0, 6), (3, 1, 6)])
def test_a_whispering_gallery_mode_scatters_all_at_its_peak_and_half_at_its_width(dimension, kind, degree):
    """Sound has no kind."""
    shells = [Shell(1, index=3.5)]
    mode = resonances.whispering_gallery(dimension, degree, 3.5, 3.5**-2 if kind else 1, electric=bool(kind))[0]
    for k, share in (mode.real, 1), (mode.real + mode.imag, 0.5):
        found = Layered(dimension, k, shells).coefficients(degree) if kind is None else Mie(k, shells).coefficients(kind, degree)
        assert abs(found[0][1]) ** 2 == pytest.approx(share, rel=1e-3)


def test_a_tiny_circle_has_rayleighs_cross_sections():
    k, excess = 1e-3, (1.5 + 1e-8j) ** 2 - 1
    scattering, absorption = np.pi**2 * k**3 * abs(excess) ** 2 / 4, np.pi * k * excess.imag
    found = Layered(2, k, [Shell(1, index=1.5 + 1e-8j)]).sections()
    assert found == pytest.approx([scattering + absorption, scattering, absorption, scattering], rel=1e-4, abs=0)


@pytest.mark.parametrize("dimension", [2, 3])
def test_images_in_a_container_tend_to_the_concentric_forms(dimension):
    images, x = forms.Images(dimension, (2, 1), 1e-7), 0.5**dimension
    mass = np.pi * (1 + x) / (1 - x) if dimension == 2 else 2 * np.pi / 3 * (1 + 2 * x) / (1 - x)
    assert images.added_mass()[1, 1] == pytest.approx(mass, rel=1e-10)
    assert images.capacitance()[1, 1] == pytest.approx(2 * np.pi / np.log(2) if dimension == 2 else 8 * np.pi, rel=1e-10)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_matrices_of_unequal_neighbours_are_symmetric(dimension):
    images = forms.Images(dimension, (1, 0.01), 1.0101)
    for matrix in images.capacitance(), images.added_mass():
        assert matrix[0, 1] == pytest.approx(matrix[1, 0], rel=1e-11, abs=0)


def test_responses_have_their_known_values():
    assert forms.eccentric_drag(0.1, 1, 0.89) == pytest.approx(544.752, abs=5e-4)
    assert forms.regular_polygon_polarizability(4) == pytest.approx(2 * 2.188439615, rel=1e-9)
    assert forms.ellipsoid_resistance(np.ones(3)) == pytest.approx(np.repeat([6, 8], 3) * np.pi, rel=1e-14)
