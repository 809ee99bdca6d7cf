"""Free bodies in a flow or with a slip, tractions and forces."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import matrix, mismatch, nodes
from test_media import join
from test_responses import ELLIPSOID, response

SQUIRMER = "'nz*nx; nz*ny; nz*nz - 1'"


def moved(sh, flags):
    return response(sh, "mobility", flags)[:, 0]


def tractions(sh, kind, flags):
    """With the nodes and their weights."""
    table = nodes(sh, "g.json")
    return response(sh, kind, f"{flags} --traction"), table[:, :3], table[:, 6]


def test_einsteins_stresslet_and_a_spin_of_half_the_vorticity(sh):
    """The sphere is far from the origin, where the flow is fast."""
    sh("discretize sphere --scale 2 --move 1,1000,3 -o g.json")
    gradient = np.array([[0.3, 1, 0.2], [0, -0.5, 0.7], [-0.4, 0.1, 0.2]])
    flow = ";".join(f"{a}*x + {b}*y + {c}*z" for a, b, c in gradient)
    found, spin = moved(sh, f"--flow '{flow}' --viscosity 3"), (gradient - gradient.T)[[2, 0, 1], [1, 2, 0]] / 2
    assert found[:3] == pytest.approx(gradient @ [1, 1000, 3], abs=1e-7) and mismatch(found[3:6], spin) < 1e-8
    assert mismatch(found[6:], 20 * np.pi / 3 * 3 * 8 * ((gradient + gradient.T) / 2)[np.triu_indices(3)]) < 1e-8


def test_a_circle_in_a_shear_has_six_rows(sh):
    sh("discretize circle -o g.json")
    assert mismatch(moved(sh, "--flow 'g*y; 0' --set g=2"), [0, 0, -1, 0, 4 * np.pi, 0]) < 1e-8


@pytest.mark.parametrize("angle", [0, 0.4, 1.3])
def test_a_spheroid_turns_as_on_jefferys_orbit(sh, angle):
    """Its axis leaves the plane of the shear too."""
    turn = f"--rotate 0,0.6,0.8,{angle}"
    sh(f"discretize ellipsoid --set a=3 --set b=1 --set c=1 {turn} -o g.json")
    axis, gradient = np.cos(angle) * np.eye(3)[0] + np.sin(angle) * np.array([0, 0.8, -0.6]), np.outer([1, 0, 0], [0, 1, 0])
    exact = [0, 0, -0.5] + 8 / 10 * np.cross(axis, (gradient + gradient.T) / 2 @ axis)
    assert abs(moved(sh, "--flow 'y; 0; 0' --digits 7")[3:6] - exact).max() < 1e-7


def test_faxens_law_in_a_pipe_with_a_load_for_each_column(sh):
    sh("discretize sphere --move 0,0.5,0 -o g.json; printf '0 3\\n0 0\\n0 0\\n0 0\\n0 0\\n0 0\\n' > loads.txt")
    found = response(sh, "mobility", "--flow '4 - y^2 - z^2; 0; 0' --apply loads.txt")
    assert mismatch(found[0], 3.75 - 4 / 6 + np.array([0, 3 / (6 * np.pi)])) < 1e-8 and mismatch(found[5], [0.5, 0.5]) < 1e-8


def test_a_squirmer_swims_at_two_thirds_and_has_its_stresslet(sh):
    sh("discretize sphere --size 24x12 -o g.json")
    x, y, z = nodes(sh, "g.json")[:, :3].T
    np.save("slip.npy", (1 + 2 * z)[:, None] * np.c_[z * x, z * y, z * z - 1])
    exact = np.array([0, 0, 2 / 3, 0, 0, 0, *(8 * np.pi / 3 * np.array([-1, 0, 0, -1, 0, 2]))])
    assert mismatch(moved(sh, "--slip 'b = 1 + 2*nz; b*nz*nx; b*nz*ny; b*(nz*nz - 1)'"), exact) < 1e-8
    assert mismatch(moved(sh, "--slip slip.npy"), exact) < 1e-8
    assert mismatch(moved(sh, "--slip slip.npy --flow '1; 0; 0' --apply 0,3,0,0,0,0"), exact + np.r_[1, 0.5 / np.pi, np.zeros(10)]) < 1e-8


def test_targets_get_the_whole_flow(sh):
    sh("discretize sphere -o g.json")
    points, strain = np.array([[1.2, 0.3, 0], [0, -2, 3], [0.6, 0, 0.8]]), np.diag([1.0, -1, 0])
    np.savetxt("points.txt", points)
    r, stretched = np.linalg.norm(points, axis=1)[:, None], points @ strain
    exact = (1 - r**-5) * stretched - 2.5 * (r**-5 - r**-7) * (points * stretched).sum(axis=1)[:, None] * points
    assert mismatch(response(sh, "mobility", "--flow 'x; -y; 0' --targets points.txt --digits 7"), exact) < 1e-7


def test_a_suspension_in_a_strain_is_reciprocal_with_the_fast_sum(sh):
    """The loads' work on the flow's extra motions is the strain's on the loads' stresslets."""
    centres = 3.0 * np.stack(np.meshgrid(*[range(3)] * 3), axis=-1).reshape(-1, 3)
    join(sh, *(f"sphere --size 16x8 --move {','.join(map(str, centre))}" for centre in centres))
    loads = np.random.default_rng(1).normal(size=(27, 6))
    np.savetxt("f.txt", loads)
    strained = moved(sh, "--flow 'x; -y; 0' --digits 4 --summation fast").reshape(27, 12)
    loaded = moved(sh, "--flow '0; 0; 0' --apply f.txt --digits 4").reshape(27, 12)
    strained[:, :3] -= centres * [1, -1, 0]
    assert (loads * strained[:, :6]).sum() == pytest.approx(-(loaded[:, 6] - loaded[:, 9]).sum(), rel=1e-3)


def test_the_traction_on_an_ellipsoid_follows_its_support(sh):
    """It is constant times n . x, by Brenner."""
    sh("discretize ellipsoid -o g.json")
    found, table = response(sh, "resistance", "--apply 0,1,0,0,0,0 --viscosity 2 --traction --digits 7"), nodes(sh, "g.json")
    support = (table[:, :3] * table[:, 3:6]).sum(axis=1) / (4 * np.pi * 0.375)
    assert mismatch(found, -np.outer(support, [0, ELLIPSOID["resistance --viscosity 2"][1], 0])) < 1e-7


def test_tractions_on_a_sphere_in_flows_and_with_a_slip(sh):
    sh("discretize sphere -o g.json")
    found, points, _ = tractions(sh, "mobility", "--flow 'x + y; -y; 0' --viscosity 2")
    assert mismatch(found, 10 * points @ [[1, 0.5, 0], [0.5, -1, 0], [0, 0, 0]]) < 1e-8
    found = tractions(sh, "mobility", f"--slip {SQUIRMER} --digits 6")[0]
    assert mismatch(found, [0, 0, 2] - 6 * points[:, 2:] * points) < 1e-6


def test_the_traction_in_a_pipe_has_its_pressure(sh):
    """A free body feels no force, which the pipe's viscous stress alone would give."""
    sh("discretize ellipsoid --size 32x16 --rotate 1,1,1,1 --move 0,0.4,0 -o g.json")
    flags = "--flow '4 - y^2 - z^2; 0; 0' --digits 6"
    found, points, weights = tractions(sh, "mobility", flags)
    moments = (weights[:, None] * found).T @ (points - [0, 0.4, 0])
    assert abs(weights @ found).max() < 1e-6 * weights @ abs(found[:, 0]) and abs(moments - moments.T).max() < 1e-5
    assert mismatch((moments - np.trace(moments) / 3 * np.eye(3))[np.triu_indices(3)], moved(sh, flags)[6:]) < 1e-5


def test_a_container_feels_the_opposite_torque(sh):
    join(sh, "sphere --scale 2", "sphere")
    found, points, _ = tractions(sh, "resistance", "--side interior --apply 0,0,0,0,0,1 --digits 6")
    r = np.linalg.norm(points, axis=1)[:, None]
    assert mismatch(found, np.sign(r - 1.5) * 24 / 7 / r**4 * np.cross([0, 0, 1], points)) < 1e-6


def test_a_cylinders_traction_adds_up_to_its_load(sh):
    sh("discretize cylinder -o g.json")
    found, points, weights = tractions(sh, "mobility", "--apply 1,0,2,0,3,0 --digits 3")
    assert mismatch(np.r_[weights @ found, weights @ np.cross(points, found)], [-1, 0, -2, 0, -3, 0]) < 1e-3


def test_a_solve_reports_forces_and_torques(sh):
    """A sphere moves and spins in a concentric container, which is at rest."""
    join(sh, "sphere --scale 2", "sphere")
    sh("solve-bvp g.json --pde stokes --side interior --bc dirichlet --data-formula '(1 - y)*body; x*body; 0' --digits 6 --report r.json")
    wall, body = json.loads(Path("r.json").read_text())["forces"]
    drag = 6 * np.pi * (1 - 0.5**5) / (1 - 9 / 8 + 2.5 * 0.5**3 - 2.25 * 0.5**5 + 0.5**6)
    exact = np.array([drag, 0, 0, 0, 0, 8 * np.pi * 8 / 7])
    assert mismatch(body["force"] + body["torque"], -exact) < 1e-6 and mismatch(wall["force"] + wall["torque"], exact) < 1e-6
    assert (body["body"], body["column"]) == (1, 1) and 0 < body["force_error"] < 1e-5 * drag


@pytest.mark.parametrize(
    "shape, flags, words",
    [
        ("sphere", "mobility --flow 'x; 0; 0'", "divergence"),
        ("sphere", "mobility --flow 'sin(y); 0; 0'", "no Stokes flow"),
        ("circle", "mobility --flow 'y^3; 0'", "no Stokes flow"),
        ("sphere", "mobility --flow 'y; 0'", "2 components"),
        ("sphere", "mobility --flow 'y*nx; 0; 0'", "nx"),
        ("sphere", "mobility --slip 'nx; ny; nz'", "net flux"),
        ("sphere", "mobility --flow 'y;0;0;0;x;0' --slip '0;0;0;0;0;0;0;0;0'", "columns"),
        ("sphere", "mobility --flow 'y; 0; 0' --set g=1", "--set"),
        ("sphere", "resistance --flow 'y; 0; 0'", "--kind mobility"),
        ("sphere", "resistance --traction", "--apply"),
        ("sphere", "capacitance --apply 1 --traction", "viscous"),
        ("circle", "mobility --flow 'y; 0' --apply 1,0,0", "paradox"),
    ],
)
def test_refusals(sh, refused, shape, flags, words):
    refused(f"discretize {shape} | response-matrix --kind {flags}", words)


def test_a_rounded_coefficient_draws_a_warning(sh):
    done = sh("discretize sphere | response-matrix --kind mobility --flow '0.33333*x; -y/3; 0'")
    assert "divergence" in done.err and len(matrix(done)) == 12
