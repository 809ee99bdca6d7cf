"""The kernel and the formulation that share/doc/developing/architecture.md adds work wherever that page says."""

import os
import subprocess

import closed_forms as exact
import numpy as np
import pytest
from support import BUILD, matrix, mismatch, nodes, unit_vectors

NEW = BUILD / "tests/new_kernel"
APPLY = f"{NEW}/layer-potential g.json --kernel laplace-gradx"


@pytest.fixture(scope="module", autouse=True)
def tools():
    jobs = str(os.cpu_count())
    subprocess.run(
        ["cmake", "--build", BUILD, "--parallel", jobs, "--target", "new-kernel-tools"], check=True
    )


def test_help_names_it(sh):
    assert "laplace-gradx" in sh(f"{NEW}/correct-matrix --help").out


def test_on_a_circle(sh):
    # The single layer of cos t is x / 2 inside and x / (2 r^2) outside.
    sh("discretize circle --size 64 -o g.json")
    x, y = nodes(sh, "g.json")[:, :2].T
    np.save("density.npy", x)
    inside, outside = 0.5, (y**2 - x**2) / 2
    found = matrix(sh(f"{APPLY} --density density.npy"))[:, 0]
    assert mismatch(found, (inside + outside) / 2) < 1e-13
    off = matrix(sh(f"{APPLY} --density density.npy --targets -", "0.3 0.2\n2 0\n"))
    assert mismatch(off[:, 0], [0.5, -0.125]) < 1e-10


@pytest.mark.parametrize("scheme", ["unified", "compact"])
def test_on_a_torus(sh, scheme):
    # For a constant density, symmetry puts the gradient at node 0 along its normal, the x axis.
    errors = []
    for nu in (240, 360):
        sh(f"discretize torus --set minor=0.4 --size {nu}x{nu // 2} -o g.json")
        flux = matrix(
            sh(
                "layer-potential g.json --kernel laplace-slpn --density 1 --order 13 --tolerance 1e-13"
            )
        )
        table = nodes(sh, "g.json")
        d, w = table[0, :3] - table[1:, :3], table[1:, 6]
        punctured = -np.sum(w * d[:, 0] / (4 * np.pi * np.linalg.norm(d, axis=1) ** 3))
        rule = f"--kernel laplace-gradx --order 5 --scheme {scheme} --shard 1/1000"
        correction = matrix(sh(f"{NEW}/correct-matrix g.json {rule}"))[0].sum()
        errors.append(abs(punctured + correction - flux[0, 0]))
    assert np.log(errors[0] / errors[1]) / np.log(1.5) > 4.5


def test_its_dense_matrix_is_minus_the_stokes_pressure_of_a_force_along_x(sh):
    sh("discretize torus --size 24x16 -o g.json")
    found = matrix(sh(f"{NEW}/correct-matrix g.json --kernel laplace-gradx --full"))
    pressure = matrix(sh("correct-matrix g.json --kernel stokes-slp-pressure --full"))
    assert mismatch(found.toarray(), -pressure[:, ::3].toarray()) < 1e-10


@pytest.mark.parametrize("waves", [1, 60])
@pytest.mark.parametrize("shape, k", [("circle --size 64", 2.404825557695773), ("sphere --size 24x12", np.pi)])
def test_the_new_formulation_has_no_resonance_and_takes_many_waves(sh, shape, k, waves):
    ball = exact.UNIT_SPHERE if "sphere" in shape else exact.UNIT_CIRCLE
    directions = unit_vectors(waves, ball.dimension)
    np.save("waves.npy", directions)
    problem = f"--pde helmholtz --wavenumber {k} --bc neumann --formulation burton-miller --digits 6"
    done = sh(f"discretize {shape} | {NEW}/solve-bvp {problem} --plane-wave waves.npy --far-field waves.npy")
    truth = [exact.scattered(ball, k, wave, hard=True).far(directions) for wave in directions]
    assert mismatch(matrix(done), np.transpose(truth)) < 1e-6
