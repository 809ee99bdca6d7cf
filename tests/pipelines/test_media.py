"""Penetrable bodies, impedances, a condition for each body, and incident fields."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from layered import Layered, Shell
from support import matrix, mismatch, nodes, unit_vectors


def solve(sh, flags):
    done = sh(f"solve-bvp g.json {flags} --report r.json")
    return np.squeeze(matrix(done)), json.loads(Path("r.json").read_text())


def join(sh, *shapes):
    for number, shape in enumerate(shapes):
        sh(f"discretize -q {shape} -o b{number}.json")
    sh(f"discretize -q --join {' '.join(f'b{n}.json' for n in range(len(shapes)))} -o g.json")


def text(value):
    return f"{value.real:.17g}{value.imag:+.17g}i"


def flags_of(sh, body):
    """Makes the geometry too."""
    shape = "circle --size 64" if body.dimension == 2 else "sphere --size 24x12"
    join(sh, *(f"{shape} --scale {shell.radius}" for shell in body.shells))
    axis = "0," * (body.dimension - 1) + "1"
    flags = f"--pde helmholtz --wavenumber {body.k} --plane-wave {axis}" if body.k else f"--pde laplace --uniform-field {axis}"
    flags += f" --bc {','.join(shell.bc for shell in body.shells)}"
    names = {"transmission": ["contrast", "index"][: 2 if body.k else 1], "impedance": ["impedance"]}
    for name in {name for shell in body.shells for name in names.get(shell.bc, [])}:
        flags += f" --{name}={','.join(text(complex(getattr(shell, name))) for shell in body.shells)}"
    return flags


def targets_in(body):
    """On each shell, just beside it and well away, wherever there is a solution."""
    last = body.shells[-1]
    radii = [factor * shell.radius for shell in body.shells for factor in (0.8, 1 - 1e-5, 1, 1 + 1e-5, 1.2)]
    radii = np.array([r for r in [*radii, 3 * body.shells[0].radius] if last.bc == "transmission" or r >= last.radius])
    np.save("t.npy", radii[:, None] * unit_vectors(len(radii), body.dimension))
    return np.load("t.npy")


BODIES = {
    "plain": (2, [Shell(1, index=1.5, contrast=0.6)]),
    "lossy": (2, [Shell(1, index=1.33 + 0.3j, contrast=2 - 0.1j)]),
    "metallic": (2, [Shell(1, index=0.2 + 3.3j, contrast=1 / (0.2 + 3.3j) ** 2)]),
    "bubble": (0.05, [Shell(1, index=4.4, contrast=800)]),
    "matched": (2, [Shell(1, contrast=3)]),
    "impedance": (3, [Shell(1, "impedance", impedance=0.7 - 0.2j)]),
    "coated hard": (2, [Shell(1, index=1.3 + 0.1j, contrast=0.8), Shell(0.6, "neumann")]),
    "coated soft": (2, [Shell(1, index=0.7), Shell(0.5, "dirichlet")]),
    "three layers": (1, [Shell(1, index=1.5), Shell(0.7), Shell(0.4, index=1.5, contrast=2)]),
    "dielectric": (0, [Shell(1, contrast=10)]),
    "plasmonic": (0, [Shell(1, contrast=-2.2 + 0.3j)]),
    "coated conductor": (0, [Shell(1, contrast=4), Shell(0.5, "dirichlet")]),
    "robin": (0, [Shell(1, "impedance", impedance=-3)]),
}


@pytest.mark.parametrize("dimension, digits", [(2, 10), (3, 6)])
@pytest.mark.parametrize("name", BODIES)
def test_the_field_in_every_region_is_that_of_the_series(sh, name, dimension, digits):
    body = Layered(dimension, *BODIES[name])
    flags, targets = flags_of(sh, body), targets_in(body)
    found, _ = solve(sh, f"{flags} --targets t.npy --digits {digits}")
    assert mismatch(found, body.values(targets)) < 10.0**-digits


def random_body(rng):
    dimension = rng.choice([2, 2, 3])
    k = rng.choice([0, 10 ** rng.uniform(-2, 1.2 if dimension == 2 else 0.4)], p=[0.25, 0.75])
    shells, radius = [], 1.0
    for _ in range(rng.integers(1, 4 if dimension == 2 else 3)):
        index = 10 ** rng.uniform(-0.4, 0.4) + 1j * rng.choice([0, 10 ** rng.uniform(-3, 0.3)])
        shells.append(Shell(radius, index=index, contrast=10 ** rng.uniform(-2, 2)))
        radius *= rng.uniform(0.4, 0.9)
    bc = rng.choice(["transmission", "dirichlet", "neumann", "impedance"], p=[0.55, 0.15, 0.15, 0.15])
    if bc != "transmission":
        shells[-1] = Shell(shells[-1].radius, bc, impedance=(bc == "impedance") * 10 ** rng.uniform(-1, 1) * (1 if k else -1))
    return Layered(dimension, k, shells)


def test_random_layered_bodies_are_right_or_told(sh):
    """ZETAQUAD_CASES sets their number."""
    count, told = int(os.environ.get("ZETAQUAD_CASES", 25)), []
    for case in range(count):
        rng = np.random.default_rng([1, case])
        body = random_body(rng)
        flags, targets = flags_of(sh, body), targets_in(body)
        targets = targets[rng.permutation(len(targets))[: rng.integers(1, 7)]]
        np.save("t.npy", targets)
        digits = rng.integers(2, 10 if body.dimension == 2 else 7)
        done = sh(f"solve-bvp g.json {flags} --targets t.npy --digits {digits} || [ $? = 1 ]")
        if done.out:
            assert mismatch(matrix(done)[:, 0], body.values(targets)) < 10.0**-digits, (case, body)
        else:
            told.append((case, done.err))
    assert len(told) <= count / 50, told


@pytest.mark.parametrize("k, digits", [(0.001, 8), (0.03, 7), (np.pi, 7), (4.4934094579, 7), (np.pi / 1.5, 7)])
def test_far_fields_keep_their_digits_at_low_frequencies_and_inner_eigenvalues(sh, k, digits):
    body = Layered(3, k, [Shell(1, index=1.5, contrast=0.6)])
    flags, directions = flags_of(sh, body), unit_vectors(5)
    np.save("d.npy", directions)
    assert mismatch(solve(sh, f"{flags} --far-field d.npy --digits {digits}")[0], body.far(directions)) < 10.0**-digits


def test_without_targets_the_solution_is_given_at_the_nodes(sh):
    body = Layered(2, *BODIES["coated hard"])
    flags = flags_of(sh, body)
    points = np.concatenate([nodes(sh, f"b{n}.json")[:, :2] for n in range(2)])
    incident = np.exp(2j * points[:, 1]) * (np.arange(128) < 64)
    assert mismatch(solve(sh, f"{flags} --total --digits 9")[0], body.values(points) + incident) < 1e-9


def test_the_field_inside_a_dielectric_ellipsoid_is_uniform(sh):
    """Along the axis of a prolate spheroid of eccentricity e."""
    sh("discretize ellipsoid --size 32x16 --set a=1 --set b=1 --set c=2 -o g.json")
    np.save("t.npy", [[0.1, 0.2, 0.3], [0, 0.999, 0], [0.2, 0, -1.8]])
    e = np.sqrt(0.75)
    factor = (1 - e**2) / e**2 * (np.arctanh(e) / e - 1)
    flags = "--pde laplace --bc transmission --contrast 5 --uniform-field 0,0,2 --gradient --targets t.npy"
    assert mismatch(solve(sh, f"{flags} --digits 6")[0], [[0, 0, -2 / (1 + 4 * factor)]] * 3) < 1e-6


PLANE = ["starfish --size 200", "circle --size 40 --scale 0.3", "ellipse --size 80 --scale 0.5 --move 3,1"]
PLANE_POINTS = "0.05 0.1 1\n3 1.1 -0.4\n0.55 0 0.3\n-2 2 0.7\n"


@pytest.mark.parametrize("pde", ["laplace", "helmholtz --wavenumber 4 --index 1.5,0.8+0.2i,2"])
@pytest.mark.parametrize(
    "bc",
    [
        "transmission",
        "transmission,dirichlet,neumann",
        "transmission,neumann,dirichlet",
        "transmission,transmission,impedance --impedance=-2",
    ],
)
def test_sources_check_any_mix_of_bodies_on_curves(sh, pde, bc):
    join(sh, *PLANE)
    Path("s.txt").write_text(PLANE_POINTS)
    problem = f"--pde {pde} --bc {bc} --contrast 3,0.2,7 --sources s.txt --digits 9"
    assert solve(sh, problem)[1]["error"] < 1e-9


@pytest.mark.parametrize("pde", ["laplace", "helmholtz --wavenumber 2 --index 1.4"])
@pytest.mark.parametrize("bc", ["dirichlet,transmission,neumann", "neumann,transmission,dirichlet"])
def test_sources_check_bodies_inside_a_wall(sh, pde, bc):
    """The wall is the unit circle, on which a single layer alone has no constant."""
    join(sh, "circle --size 64", "ellipse --size 64 --scale 0.15 --move 0.4,0", "circle --size 32 --scale 0.2 --move=-0.5,0.1")
    Path("s.txt").write_text("2 1 1\n0.4 0.01 0.5\n-0.5 0.12 -2\n")
    assert solve(sh, f"--pde {pde} --side interior --bc {bc} --contrast 4 --sources s.txt --digits 9")[1]["error"] < 1e-9


def test_point_sources_on_a_torus_and_iterations_that_do_not_grow(sh):
    Path("s.txt").write_text("1 0 0.05 1\n0.3 0.2 2 0.5\n")
    Path("t.txt").write_text("-1 0.1 0\n0 0 0\n0 1.499 0\n2 1 1\n")
    problem = "--pde helmholtz --wavenumber 2 --bc transmission --index 1.5 --contrast 0.5 --sources s.txt"
    reports = []
    for size in "64x32", "96x48":
        sh(f"discretize torus --size {size} -o g.json")
        reports.append(solve(sh, f"{problem} --targets t.txt --digits 5 --max-iterations 100")[1])
    assert max(report["error"] for report in reports) < 1e-5
    assert reports[1]["iterations"] <= reports[0]["iterations"] + 1


def test_far_fields_of_a_blob_are_reciprocal(sh):
    sh("discretize blob --size 40x20 -o g.json")
    np.save("waves.npy", unit_vectors(4))
    np.save("back.npy", -unit_vectors(4))
    problem = "--pde helmholtz --wavenumber 2 --bc transmission --index 1.4+0.05i --contrast 0.7"
    found, _ = solve(sh, f"{problem} --plane-wave waves.npy --far-field back.npy --digits 5")
    assert mismatch(found, found.T) < 2e-5


def test_the_unit_of_length_changes_nothing(sh):
    results = []
    for unit in 1e-6, 1, 1e5:
        body = Layered(2, 2 / unit, [Shell(unit, index=1.3, contrast=0.8), Shell(0.6 * unit, "neumann")])
        flags, targets = flags_of(sh, body), targets_in(body)
        found, report = solve(sh, f"{flags} --targets t.npy --max-iterations 100 --digits 8")
        assert mismatch(found, body.values(targets)) < 1e-8
        results.append(report["iterations"])
    assert len(set(results)) == 1


def test_a_coated_conductor_takes_data_on_its_core_alone(sh):
    join(sh, "sphere --size 24x12 --scale 2", "sphere --size 24x12")
    sh("echo 0 0 1 > d.txt")
    found, _ = solve(sh, "--pde laplace --bc transmission,dirichlet --contrast 3 --data 1 --far-field d.txt --digits 7")
    assert found == pytest.approx(1 / ((1 - 1 / 2) / 3 + 1 / 2), rel=1e-7)


def test_an_incident_charge_has_its_image_in_a_grounded_sphere(sh):
    sh("discretize sphere --size 32x16 -o g.json; echo 0 0 3 2 > s.txt")
    targets = np.array([[1.5], [1.001], [4]]) * unit_vectors(3)
    np.save("t.npy", targets)
    direct, image = (2 / (4 * np.pi * np.linalg.norm(targets - [0, 0, z], axis=1)) for z in (3, 1 / 3))
    problem = "--pde laplace --bc dirichlet --incident s.txt --targets t.npy --digits 7"
    assert mismatch(solve(sh, problem)[0], -image / 3) < 1e-7
    assert mismatch(solve(sh, f"{problem} --total")[0], direct - image / 3) < 1e-7


def test_each_wave_of_a_file_is_added_to_its_own_column(sh):
    body = Layered(2, 3, [Shell(1, "dirichlet")])
    sh("discretize circle --size 64 -o g.json; printf '0 1\\n0 -1\\n' > w.txt")
    targets = targets_in(body)
    flags = "--pde helmholtz --wavenumber 3 --bc dirichlet --plane-wave w.txt --targets t.npy --total --digits 9"
    exact = [body.values(targets * [1, sign]) + np.exp(3j * sign * targets[:, 1]) for sign in (1, -1)]
    assert mismatch(solve(sh, flags)[0], np.transpose(exact)) < 1e-9


def test_lists_may_come_from_files(sh):
    join(sh, *PLANE)
    Path("bc.txt").write_text("# by body\ntransmission\ndirichlet\ntransmission\n")
    Path("b.txt").write_text("2 1 3+0.5i\n")
    problem = "--pde laplace --uniform-field 1,0 --digits 4"
    listed = solve(sh, f"{problem} --bc transmission,dirichlet,transmission --contrast 2,1,3+0.5i")[0]
    assert np.iscomplexobj(listed) and np.array_equal(solve(sh, f"{problem} --bc bc.txt --contrast b.txt")[0], listed)


WAVE = "--pde helmholtz --wavenumber 1 --plane-wave 1,0"


@pytest.mark.parametrize(
    "flags, words",
    [
        (f"{WAVE} --bc transmission,neumann", ["--bc has 2 values", "each of the 3"]),
        (f"{WAVE} --bc transmission --index 1,2", "--index has 2 values"),
        (f"{WAVE} --bc neumann,transmission,neumann", ["body 1 lies inside body 0", "penetrable"]),
        (f"{WAVE} --bc transmission --index 1.5-0.1i", ["gain", "e^(-i omega t)"]),
        (f"{WAVE} --bc transmission --contrast 2,-2,1", ["body 1", "singular"]),
        (f"{WAVE} --bc transmission --contrast 0", "--contrast is 0"),
        (f"{WAVE} --bc transmission,impedance,neumann", "--impedance"),
        (f"{WAVE} --bc transmission --impedance 1", "without --bc impedance"),
        (f"{WAVE} --bc transmission,neumann,neumann --targets s.txt", "target 1"),
        (f"{WAVE} --bc transmission --formulation combined", "choose from muller"),
        ("--pde laplace --bc transmission --index 2 --uniform-field 1,0", "--contrast"),
        ("--pde laplace --bc transmission --data 1", "incident field"),
        ("--pde laplace --bc transmission --data 1 --total", "--total"),
        ("--pde laplace --bc transmission --incident q.txt", "outside all bodies"),
        ("--pde laplace --bc transmission --side interior --sources q.txt", "outermost"),
        ("--pde helmholtz --wavenumber 1 --bc transmission --uniform-field 1,0", "laplace"),
        ("--pde stokes --bc transmission --data 1,0", "no solver"),
    ],
)
def test_refusals(sh, refused, flags, words):
    join(sh, *PLANE)
    sh("echo 0 0.1 > s.txt; echo 0 0.1 1 > q.txt")
    refused(f"solve-bvp g.json {flags} -o u.mtx", words)
    assert not Path("u.mtx").exists()
