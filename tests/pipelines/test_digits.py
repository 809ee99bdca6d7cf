"""--digits, through the tools."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from support import check_green, matrix, mismatch, nodes, records, source_field, stats


@pytest.fixture
def ridges(sh):
    sh("discretize stellarator --size 160x32 -o g.json")
    return nodes(sh, "g.json")


@pytest.fixture
def torus(sh):
    sh("discretize torus --size 64x28 -o g.json; echo 1 0 0 > centre.txt")
    return nodes(sh, "g.json")


def test_gauss_law_on_ridges(sh, ridges):
    done = sh("layer-potential g.json --kernel laplace-dlp --density 1 --digits 9 --stats")
    error = np.abs(matrix(done) + 0.5).max() / 0.5
    assert error < 1e-9 and error / 3 < stats(done)["estimated_error"] <= 1e-9
    assert len(done.err.splitlines()) == 1 and stats(done)["refined_rows"] > 1000


@pytest.mark.parametrize("pde", ["laplace", "helmholtz --wavenumber 0.5+0.1i", "stokes"])
def test_greens_identities_on_ridges(sh, pde):
    check_green(sh, "--shape stellarator --sizes 200x32", pde)


def test_a_density_may_be_smooth_alone_or_times_the_area(sh, ridges):
    # A fixed rule converges on a fine grid away from the ridges, where it checks some nodes.
    np.save("both.npy", np.c_[np.ones(len(ridges)), ridges[:, 5]])
    found = matrix(sh("layer-potential g.json --kernel laplace-slp --density both.npy --digits 9"))
    sh("discretize stellarator --size 1280x256 -o fine.json")
    fine = nodes(sh, "fine.json")
    sh("correct-matrix fine.json --kernel laplace-slp --scheme compact --order 9 --shard 65/1024 -o C.mtx")
    correction = matrix("C.mtx")
    densities = np.c_[np.ones(len(fine)), fine[:, 5]]
    for i in range(0, 40, 8):
        node = 16 * 1280 + 8 * i
        r = np.linalg.norm(fine[:, :3] - fine[node, :3], axis=1)
        r[node] = np.inf
        exact = (fine[:, 6] / (4 * np.pi * r) + correction[node].toarray()[0]) @ densities
        assert (np.abs(found[2 * 160 + i] - exact) < 1e-9 * np.abs(found).max(0)).all()


def test_matrices_on_ridges(sh, ridges):
    kernels = "--kernel laplace-slp,laplace-dlp --digits 7"
    assert stats(sh(f"correct-matrix g.json {kernels} -o '{{kernel}}.npz' --stats"))["refined_rows"] == 5120
    u, flux = source_field(ridges, [9, 4, 14])
    residual = scipy.sparse.load_npz("laplace-slp.npz") @ flux
    residual -= scipy.sparse.load_npz("laplace-dlp.npz") @ u + u / 2
    for node in range(len(ridges)):
        d = ridges[node, :3] - ridges[:, :3]
        r = np.linalg.norm(d, axis=1)
        r[node] = np.inf
        residual[node] += (flux / r - (d * ridges[:, 3:6]).sum(1) * u / r**3) @ ridges[:, 6] / (4 * np.pi)
    assert np.abs(residual).max() < 1e-7 * u.max()


def test_refined_matrices_in_every_format_and_in_shards(sh, refused):
    sh("discretize wobbly-torus --size 32x16 -o g.json")
    command = "correct-matrix g.json --kernel helmholtz-dlp --wavenumber 0.5 --digits 4"
    sh(f"{command} -o C.mtx; for k in 1 2 3; do {command} --shard $k/3 -o part$k.mtx; done")
    assert "% digits: 4\n" in Path("C.mtx").read_text()
    for form in ("mtx", "npz", "petsc"):
        assert sh(f"correct-matrix --merge part?.mtx --format {form}").stdout == sh(f"{command} --format {form}").stdout
    apply = "layer-potential g.json --kernel helmholtz-dlp --wavenumber 0.5 --density 1"
    exact = matrix(sh(f"{apply} --digits 9"))
    assert mismatch(matrix(sh(f"{command} --full")) @ np.ones((512, 1)), exact) < 1e-4
    assert mismatch(matrix(sh(f"{apply} --correction C.mtx --digits 3")), exact) < 1e-4
    refused(f"{apply} --correction C.mtx --digits 9", "correction falls short", status=1)


def test_the_interior_dirichlet_problem_on_ridges(sh, ridges):
    Path("source.txt").write_text("0.6 0.3 5.5 1\n")
    command = "solve-bvp --pde laplace --bc dirichlet --side interior --sources source.txt -o u.mtx --report /dev/stdout"
    [report] = records(sh(f"{command} g.json --digits 8"))
    assert report["error"] / 3 < report["estimated_error"] <= 1e-8 and report["error"] < 1e-8
    assert report["working_nodes"] == report["refined_rows"] == 5120
    [fine] = records(sh(f"discretize stellarator --size 480x64 | {command} --order 3 --summation fast --sum-tolerance 1e-6"))
    assert report["iterations"] < 1.3 * fine["iterations"] and fine["estimated_error"] is None


def test_a_hypersingular_solve_does_not_stall(sh):
    Path("source.txt").write_text("1 0 0 1\n")
    sh("discretize wobbly-torus --size 48x24 -o g.json")
    command = "solve-bvp g.json --pde helmholtz --wavenumber 2 --bc neumann --sources source.txt -o u.mtx --report /dev/stdout"
    [report], [fixed] = records(sh(f"{command} --digits 3")), records(sh(f"{command} --order 3 --tolerance 1e-5"))
    assert report["error"] < min(1e-3, 3 * report["estimated_error"]) and report["refined_rows"] > 0
    assert report["iterations"] < 2 * fixed["iterations"]


def test_a_finer_grid_serves_a_solution_that_the_given_one_does_not_resolve(sh):
    sh("discretize starfish --size 60 -o g.json; echo 0.1 0.2 1 > source.txt; echo 1.31 0 > t.txt")
    command = "solve-bvp g.json --pde laplace --bc neumann --sources source.txt --targets t.txt -o u.mtx"
    [report] = records(sh(f"{command} --digits 10 --report /dev/stdout"))
    assert report["error"] < 1e-10 and report["working_nodes"] > report["nodes"] == 60


def test_a_plotting_grid_may_cross_the_boundary(sh):
    sh("discretize circle --size 64 -o g.json")
    grid = np.stack(np.meshgrid(*[np.arange(-15, 16) / 10] * 2), -1).reshape(-1, 2)
    np.save("grid.npy", grid)
    side = np.sign(np.round((grid**2).sum(1) - 1, 12))
    assert (side == 0).sum() == 12
    done = sh("layer-potential g.json --kernel laplace-dlp --density 1 --targets grid.npy")
    assert mismatch(matrix(done)[:, 0], (side - 1) / 2) < 1e-10 and done.err == ""
    np.save("data.npy", nodes(sh, "g.json")[:, 0])
    for name, part in ("interior", grid[side <= 0]), ("exterior", grid[side >= 0]):
        np.save("part.npy", part)
        done = sh(f"solve-bvp g.json --pde laplace --bc dirichlet --side {name} --data data.npy --targets part.npy")
        assert mismatch(matrix(done)[:, 0], part[:, 0] / np.maximum((part**2).sum(1), 1)) < 1e-9


def right_or_warned(done, exact):
    """Returns the error, which is below 1e-8 unless a warning gives the digits."""
    error = mismatch(matrix(done), exact)
    assert error < 3 * stats(done)["estimated_error"]
    assert error < 1e-8 or "of 8 digits were reached" in done.err
    return error


@pytest.mark.parametrize("k, bound", [(0.01, 1e-8), (0.001, 1e-8), (1e-6, np.inf)])
def test_low_frequency_neumann_problems(sh, torus, k, bound):
    np.save("g.npy", 1j * k * torus[:, 3] * np.exp(1j * k * torus[:, 0]))
    problem = f"--pde helmholtz --wavenumber {k} --bc neumann --side interior"
    done = sh(f"solve-bvp g.json {problem} --data g.npy --targets centre.txt --stats")
    assert right_or_warned(done, [[np.exp(1j * k)]]) < bound


def test_near_an_eigenvalue(sh, torus):
    np.save("g.npy", np.cos(4.7811 * torus[:, 2]))
    problem = "--pde helmholtz --wavenumber 4.7811 --bc dirichlet --side interior"
    assert right_or_warned(sh(f"solve-bvp g.json {problem} --data g.npy --targets centre.txt --stats"), [[1]]) < 1e-8


@pytest.mark.parametrize("k, bound", [(0.01, 1e-7), (0.001, 1e-5)])
def test_the_electric_field_of_a_current_without_divergence(sh, torus, k, bound):
    x, y, normals = torus[:, 0], torus[:, 1], torus[:, 3:6]
    np.save("j.npy", np.cross(normals, np.c_[-y, x, 0 * x] / (x**2 + y**2)[:, None]))
    command = f"layer-potential g.json --wavenumber {k} --density j.npy --stats --kernel"
    exact = 1j * k * np.cross(normals, matrix(sh(f"{command} helmholtz-slp --digits 10")))
    assert right_or_warned(sh(f"{command} maxwell-efie"), exact) < bound


def test_transposed_data_are_named(sh, torus):
    np.save("g.npy", torus[:, 0].reshape(28, 64).T.ravel())
    command = "solve-bvp g.json --pde laplace --bc dirichlet --side interior --data g.npy --targets centre.txt"
    assert "look transposed" in sh(command).err
    assert "look transposed" in sh(f"{command} --digits 6 -o u.mtx", status=1).err
    assert "look transposed" in sh("layer-potential g.json --kernel laplace-slp --density g.npy --digits 6", status=1).err
    assert not Path("u.mtx").exists()


@pytest.mark.parametrize("kernel", ["slp", "dlp", "dlpn"])
@pytest.mark.parametrize("kind", ["peak", "kink", "noise"])
def test_the_estimate_covers_rough_densities(sh, kernel, kind):
    results = []
    for factor in (1, 4):
        sh(f"discretize starfish --size {120 * factor} -o g.json")
        x, y = nodes(sh, "g.json")[:, :2].T
        density = {"peak": 1 / np.hypot(x - 1.6, y), "kink": abs(y - 0.1) ** 3, "noise": x}[kind]
        np.save("d.npy", np.round(density, 5) if kind == "noise" and factor == 1 else density)
        results.append(sh(f"layer-potential g.json --kernel laplace-{kernel} --density d.npy --stats"))
    error = mismatch(matrix(results[0]), matrix(results[1])[::4])
    assert error / 3 < stats(results[0])["estimated_error"] < 100 * error
    assert error < 3e-8 or "data are rough" in results[0].err


def test_near_contact_is_cured_and_a_crossing_is_named(sh):
    t = np.linspace(0, 2 * np.pi, 128, endpoint=False) + 0.01
    np.save("waist.npy", np.c_[np.cos(t), np.sin(t) * (1e-6 + np.cos(t) ** 2)])
    command = "layer-potential --kernel laplace-dlp --density 1"
    done = sh(f"{command} waist.npy --digits 9")
    assert np.abs(matrix(done) + 0.5).max() < 5e-10 and done.err == ""
    assert "--digits" in sh(f"{command} waist.npy --order 16").err
    for place in np.linspace(0.2, 0.6, 9):
        np.save("loop.npy", np.c_[np.cos(t), np.sin(t) * (np.cos(t) + place)])
        assert "crosses itself" in sh(f"{command} loop.npy").err


def test_a_sweep_must_end_with_its_digits(sh):
    command = "convergence --problem green --shape starfish --digits 8 --sizes"
    rows = records(sh(f"{command} 60,200"))
    assert rows[0]["error"] > 1e-8 > rows[-1]["error"]
    assert all(row["error"] < 3 * row["estimated_error"] for row in rows)
    assert "not reached" in sh(f"{command} 40,60", status=1).err


@pytest.mark.parametrize(
    "command, words, status",
    [
        ("discretize circle --size 64 | layer-potential --digits 1", "--digits", 2),
        ("discretize circle --size 64 | layer-potential --digits 13", "--digits", 2),
        ("discretize circle --size 64 | layer-potential --digits 6 --scheme alternating", "cannot be refined", 2),
        ("discretize torus --size 8x8000 | layer-potential --digits 6", "times longer than wide", 1),
        ("discretize starfish --size 64 --format csv | cut -d, -f1,2 | sed -E 's/(\\.[0-9]{5})[0-9]*/\\1/g' | layer-potential --digits 9", "does not resolve the shape", 1),
    ],
)
def test_what_is_out_of_reach_is_refused(refused, command, words, status):
    refused(f"{command} --kernel laplace-dlp --density 1", words, status=status)
