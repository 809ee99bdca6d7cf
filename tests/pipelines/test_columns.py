"""Many right-hand sides in one solve."""

import json
from pathlib import Path

import closed_forms as exact
import numpy as np
import pytest
from support import matrix, mismatch, nodes, unit_vectors


def solve(sh, flags):
    done = sh(f"solve-bvp g.json {flags} --report r.json")
    assert done.err == ""
    return matrix(done), json.loads(Path("r.json").read_text())


def worst_column(found, truth):
    return max(mismatch(a, b) for a, b in zip(found.T, np.asarray(truth).T, strict=True))


@pytest.mark.parametrize("flags, method", [("", "modes"), ("--max-iterations 100", "gmres")])
@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_a_file_of_plane_waves_gives_a_column_for_each(sh, condition, flags, method):
    waves, far = unit_vectors(40), unit_vectors(45)[40:]
    np.savetxt("waves.txt", 3 * waves)
    np.save("far.npy", far)
    sh("discretize sphere --size 32x16 -o g.json")
    problem = f"--pde helmholtz --wavenumber 3 --bc {condition} --plane-wave waves.txt --far-field far.npy"
    found, report = solve(sh, f"{problem} --digits 7 {flags}")
    truth = [exact.scattered(exact.UNIT_SPHERE, 3, wave, hard=condition == "neumann").far(far) for wave in waves]
    assert worst_column(found, np.transpose(truth)) < 1e-7 and report["method"] == method


def test_in_the_plane_a_file_may_hold_angles(sh):
    sh("discretize circle --size 64 -o g.json; printf '0\\n2\\n' > angles.txt; echo 1.01 0.2 > t.txt")
    found, _ = solve(sh, "--pde helmholtz --wavenumber 4 --bc dirichlet --plane-wave angles.txt --targets t.txt")
    waves = [np.array([np.cos(angle), np.sin(angle)]) for angle in (0, 2)]
    truth = [exact.scattered(exact.UNIT_CIRCLE, 4, wave, hard=False).values(np.array([[1.01, 0.2]])) for wave in waves]
    assert worst_column(found, np.transpose(truth)) < 1e-8


@pytest.mark.parametrize("shape", ["torus --size 48x24", "torus --size 12x24 --periods 4", "starfish --size 200"])
def test_each_column_gets_its_own_digits_whatever_its_size(sh, shape):
    sh(f"discretize {shape} -o g.json")
    dimension = 2 if "starfish" in shape else 3
    table = nodes(sh, "g.json")
    centres = np.outer([4, -5, 7], np.eye(dimension)[-1])
    fields = [exact.point_sources(0, centre[None], np.array([size])) for centre, size in zip(centres, [1, 1e-30, 1e30])]
    targets = table[::37, :dimension] - 1e-3 * table[::37, dimension : 2 * dimension]
    np.save("t.npy", targets)
    data = np.transpose([field.values(table[:, :dimension]).real for field in fields])
    np.save("data.npy", np.column_stack([data, 0 * data[:, 0]]))
    found, _ = solve(sh, "--pde laplace --bc dirichlet --side interior --data data.npy --targets t.npy --digits 7")
    assert worst_column(found[:, :3], np.transpose([field.values(targets).real for field in fields])) < 1e-7
    assert not found[:, 3].any()


def test_vector_columns_lie_side_by_side_as_densities_do(sh):
    """A rigid motion of a container moves the fluid with it."""
    sh("discretize ellipsoid --size 32x16 -o g.json")
    points, targets = nodes(sh, "g.json")[:, :3], 0.3 * unit_vectors(4)

    def motions(x):
        return np.hstack([np.cross(axis, x) + axis[::-1] for axis in np.eye(3)])

    np.save("data.npy", motions(points))
    np.save("t.npy", targets)
    found, _ = solve(sh, "--pde stokes --bc dirichlet --side interior --data data.npy --targets t.npy --digits 6")
    assert mismatch(found, motions(targets)) < 1e-6


def test_densities_come_in_columns_too(sh):
    """On a unit circle, the double layer takes 1 to -1/2 and any other mode to 0."""
    sh("discretize circle --size 32 -o g.json")
    x = nodes(sh, "g.json")[:, 0]
    np.save("data.npy", np.column_stack([x, 1 + 0 * x, 1 + x]))
    for flags in "", "--order 16":
        found, _ = solve(sh, f"--pde laplace --bc dirichlet --side interior --data data.npy {flags}")
        assert mismatch(found, np.column_stack([-2 * x, -1 + 0 * x, -1 - 2 * x])) < 1e-10


def test_like_bodies_share_a_block_that_saves_iterations(sh):
    centres = [f"{3 * (k % 4)},{3 * (k // 4)},0" for k in range(16)]
    for k, centre in enumerate(centres):
        sh(f"discretize ellipsoid --size 24x12 --move {centre} -o b{k:02}.json")
    sh("discretize --join b??.json -o g.json; echo 3 3 0.1 1 > source.txt; echo 4 4 3 > t.txt")
    problem = "--pde helmholtz --wavenumber 2 --bc dirichlet --sources source.txt --targets t.txt --digits 4"
    _, shared = solve(sh, problem)
    _, plain = solve(sh, f"{problem} --max-iterations 200")
    assert (shared["method"], plain["method"]) == ("preconditioned-gmres", "gmres")
    assert shared["error"] < 1e-4 and shared["iterations"] < plain["iterations"]


def test_a_miss_and_a_fault_name_their_column(sh, refused):
    sh("discretize circle --size 32 -o g.json; echo 0.9 0 > t.txt")
    x = nodes(sh, "g.json")[:, 0]
    np.save("data.npy", np.column_stack([x, np.abs(x)]))
    command = "solve-bvp g.json --pde laplace --side interior --data data.npy --targets t.txt --digits 8"
    refused(f"{command} --bc dirichlet", ["in column 2", "data are rough"], status=1)
    refused(f"{command} --bc neumann", "in problem 2")


def test_two_real_columns_stay_one_complex_problem_with_a_warning(sh):
    sh("discretize circle --size 32 -o g.json; echo 0 0 > t.txt")
    np.save("data.npy", np.tile([1.0, 2.0], (32, 1)))
    done = sh("solve-bvp g.json --pde helmholtz --wavenumber 1 --bc dirichlet --side interior --data data.npy --targets t.txt")
    assert mismatch(matrix(done), [[(1 + 2j) / 0.7651976865579666]]) < 1e-8 and "For two problems" in done.err


def test_data_that_fit_no_layout_are_refused_with_those_that_would(sh, refused):
    sh("discretize torus --size 20x10 -q -o g.json")
    np.save("data.npy", np.ones((200, 4)))
    command = "solve-bvp -q g.json --pde stokes --bc dirichlet --data data.npy"
    refused(command, ["200 nodes, with 3 columns for each problem", "600 rows, with 1 column", "20x10"])
    refused("solve-bvp -q g.json --pde helmholtz --wavenumber 1 --bc neumann --plane-wave none.txt", "none.txt")
