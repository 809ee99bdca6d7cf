"""A small run of sweep.py, and checks of its judge and of the closed forms that it trusts."""

import closed_forms as exact
import numpy as np
import pytest
import sweep
from closed_forms import Ball
from support import BUILD, mismatch, unit_vectors


def test_cases_are_right_or_told():
    outcomes = list(sweep.sweep(seed=1, indices=range(150), tools=BUILD / "bin", jobs=2, timeout=120))
    others = [str(outcome) for outcome in outcomes if outcome.judgement.verdict != "right"]
    assert len(outcomes) == 150 and sweep.passes(outcomes), "\n".join([*others, sweep.summary(outcomes)])


@pytest.mark.parametrize(
    "seed, index",
    [
        pytest.param(21, 224, id="aliases within the band reach a target through a lossy medium"),
        pytest.param(21, 542, id="a far field is blind to a tail of one odd mode"),
        pytest.param(22, 1422, id="a gradient magnifies a rough residual"),
        pytest.param(22, 1716, id="near targets lie at the zeros of the likely error"),
        pytest.param(23, 683, id="sixteen nodes hide how slowly the modes fall"),
        pytest.param(32, 2228, id="the nodes hide the sine of the last mode"),
        pytest.param(33, 1404, id="a neighbour turns lost modes into long waves"),
        pytest.param(33, 1586, id="waves on a sphere of six rings"),
    ],
)
def test_cases_that_fool_a_simpler_estimate_are_right(seed, index):
    (outcome,) = sweep.sweep(seed=seed, indices=[index], tools=BUILD / "bin", jobs=1, timeout=120)
    assert outcome.judgement.verdict == "right", str(outcome)


def test_round_off_beside_the_boundary_is_not_missed_by_chance():
    (outcome,) = sweep.sweep(seed=51, indices=[2658], tools=BUILD / "bin", jobs=1, timeout=120)
    assert outcome.judgement.verdict != "wrong", str(outcome)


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
