"""Maxwell scattering from conductors and dielectrics."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from layered import Shell, radial
from mie import Mie
from support import matrix, mismatch, nodes, records, unit_vectors
from test_media import join, text

WAVE = "--plane-wave 0,0,1 --polarization 1,0,0"


def solve(sh, flags):
    done = sh(f"solve-bvp g.json --pde maxwell {flags} --report r.json")
    return matrix(done), json.loads(Path("r.json").read_text())


def flags_of(sh, body):
    """Makes the geometry too."""
    join(sh, *(f"sphere --size 20x10 --scale {shell.radius}" for shell in body.shells))
    flags = f"--wavenumber {body.k} --bc {','.join(shell.bc for shell in body.shells)}"
    for name in ["index", "contrast"] if body.shells[0].bc == "transmission" else []:
        flags += f" --{name}={','.join(text(complex(getattr(shell, name))) for shell in body.shells)}"
    return flags


def targets_in(body):
    """On each shell, just beside it and well away, wherever there is a field."""
    last = body.shells[-1]
    radii = [factor * shell.radius for shell in body.shells for factor in (0.8, 1 - 1e-5, 1, 1.2)]
    radii = np.array([r for r in [*radii, 3 * body.shells[0].radius] if last.bc == "transmission" or r >= last.radius])
    np.save("t.npy", radii[:, None] * unit_vectors(len(radii)))
    return np.load("t.npy")


BODIES = {
    "conductor": Mie(2, [Shell(1, "conductor")]),
    "glass": Mie(2, [Shell(1, index=1.5)]),
    "lossy and magnetic": Mie(2, [Shell(1, index=1.5 + 0.1j, contrast=0.7)]),
    "metal": Mie(1, [Shell(1, index=0.2 + 3.3j)]),
    "coated conductor": Mie(1, [Shell(1, index=1.5), Shell(0.5, "conductor")]),
    "coated": Mie(1, [Shell(1, index=1.5, contrast=2), Shell(0.5, index=2 + 1j)]),
}


@pytest.mark.parametrize("name", BODIES)
def test_both_fields_in_every_region_are_those_of_mies_series(sh, name):
    body = BODIES[name]
    flags, targets = flags_of(sh, body), targets_in(body)
    for magnetic in "", "--magnetic":
        found, _ = solve(sh, f"{flags} {WAVE} --targets t.npy --digits 4 {magnetic}")
        assert mismatch(found, body.values(targets, bool(magnetic))) < 1e-4


@pytest.mark.parametrize(
    "k, shell, digits",
    [
        (0.001, Shell(1, "conductor"), 8),
        (0.001, Shell(1, index=1.5), 8),
        (0.001, Shell(1, index=0.2 + 3.3j), 8),
        # The lowest modes of the cavity, of each kind, and the first with a scalar one.
        (2.743707269992, Shell(1, "conductor"), 8),
        (4.493409457909, Shell(1, "conductor"), 6),
        (np.pi, Shell(1, "conductor"), 6),
        (2.743707269992, Shell(1, index=1.2), 6),
        (np.pi / 1.5, Shell(1, index=1.5), 8),
        # A skin depth of a thirtieth of the radius.
        (1, Shell(1, index=10 + 30j), 4),
    ],
)
def test_far_fields_keep_their_digits(sh, k, shell, digits):
    body, directions = Mie(k, [shell]), unit_vectors(5)
    np.save("d.npy", directions)
    found, _ = solve(sh, f"{flags_of(sh, body)} {WAVE} --far-field d.npy --digits {digits}")
    assert mismatch(found, body.far(directions)) < 10.0**-digits


def test_random_spheres_are_right_or_told(sh):
    """ZETAQUAD_CASES sets their number."""
    count, told = int(os.environ.get("ZETAQUAD_CASES", 8)), []
    for case in range(count):
        rng = np.random.default_rng([2, case])
        index = 10 ** rng.uniform(-0.3, 0.5) + 1j * rng.choice([0, 10 ** rng.uniform(-3, 0.6)])
        shells = [Shell(1, index=index, contrast=rng.choice([1, 10 ** rng.uniform(-0.3, 0.3)]))]
        core = Shell(rng.uniform(0.3, 0.7), rng.choice(["transmission", "conductor"]), index=rng.uniform(1, 2))
        shells = [shells, shells, [Shell(1, "conductor")], [*shells, core]][rng.integers(4)]
        body = Mie(10 ** rng.uniform(-3, 0.4), shells)
        flags, targets = flags_of(sh, body), targets_in(body)
        targets = targets[rng.permutation(len(targets))[: rng.integers(1, 4)]]
        np.save("t.npy", targets)
        wanted, exact = [
            ("--targets t.npy", body.values(targets)),
            ("--targets t.npy --magnetic", body.values(targets, True)),
            ("--far-field t.npy", body.far(targets / np.linalg.norm(targets, axis=1)[:, None])),
        ][rng.integers(3)]
        digits = rng.integers(2, 6)
        done = sh(f"solve-bvp g.json --pde maxwell {flags} {WAVE} {wanted} --digits {digits} || [ $? = 1 ]")
        if done.out:
            assert mismatch(matrix(done), exact) < 10.0**-digits, (case, body)
        else:
            told.append((case, done.err))
    assert len(told) <= count / 50, told


def test_the_total_field_has_no_tangential_part_on_a_conductor(sh):
    sh("discretize torus --size 40x16 -o g.json; echo 0.3 -0.2 2 1 2i -1 > dipole.txt")
    normals = nodes(sh, "g.json")[:, 3:6]
    flags = "--wavenumber 1 --bc conductor --incident dipole.txt --total --digits 3"
    electric, magnetic = solve(sh, flags)[0], solve(sh, f"{flags} --magnetic")[0]
    assert abs(np.cross(normals, electric)).max() < 1e-3 * abs(electric).max()
    assert abs((normals * magnetic).sum(axis=1)).max() < 1e-3 * abs(magnetic).max()


def dipole(k, source, points):
    """E of a current, from a row of --sources, by differences of its vector potential."""
    step, at, current = 1e-3, np.array(source[:3]), np.array(source[3:])

    def green(x):
        r = np.linalg.norm(x - at, axis=-1)
        return np.exp(1j * k * r) / (4 * np.pi * r)

    def slope(f, along):
        return lambda x: sum(c * f(x + n * step * along) for n, c in zip((-2, -1, 1, 2), (1, -8, 8, -1))) / (12 * step)

    second = np.stack([slope(slope(green, current), axis)(points) for axis in np.eye(3)], axis=1)
    return 1j * k * green(points)[:, None] * current + 1j / k * second


@pytest.mark.parametrize("material", ["conductor", "transmission --index 1.4+0.1i --contrast 0.8"])
def test_point_sources_on_a_torus(sh, material):
    inner, outer = [1, 0.05, 0, 1, -2, 0.5], [0.5, 0, 2.5, 0.3, 1, 1]
    sh("discretize torus --size 48x16 -o g.json")
    penetrable = material != "conductor"
    np.savetxt("s.txt", [inner, outer][: 1 + penetrable])
    points = np.array([[2, 1, 1.0], [0, 0, 0], [0, -1.1, 0.1]])[: 2 + penetrable]
    np.save("t.npy", points)
    exact = np.concatenate([dipole(1, inner, points[:2]), dipole(1.4 + 0.1j, outer, points[2:])])
    found, report = solve(sh, f"--wavenumber 1 --bc {material} --sources s.txt --targets t.npy --digits 3")
    assert mismatch(found, exact) < 1e-3 and report["error"] == pytest.approx(mismatch(found, exact), abs=1e-8)


def test_the_decay_rate_of_a_dipole_within_a_step_of_a_sphere(sh):
    """Ruppin's series for a radial one. The solve resolves it, and so does not warn."""
    sh("discretize sphere -o g.json; echo 0 0 1.25 0 0 1 > dipole.txt; echo 0 0 1.25 > there.txt")
    done = sh("solve-bvp g.json --pde maxwell --wavenumber 1 --bc transmission --index 0.2+3.3i --incident dipole.txt --targets there.txt --digits 6")
    series = Mie(1, [Shell(1, index=0.2 + 3.3j)])
    terms = [(2 * n + 1) * n * (n + 1) * series.coefficients(1, n)[0][1] * (radial(3, 1, n, 1.25)[0, 1] / 1.25) ** 2 for n in range(1, 60)]
    assert done.err == "" and -6 * np.pi * matrix(done)[0, 2] == pytest.approx(1.5 * sum(terms), rel=1e-6)
    assert "1.5 steps" in sh("solve-bvp g.json --pde laplace --bc neumann --incident <(echo 0 0 1.25 1) --targets there.txt --order 5").err


def test_a_dipole_in_a_cavity(sh):
    sh("discretize sphere --size 20x10 -o g.json; echo 0 3 1 1 0 2 > s.txt; echo 0.2 0.3 -0.4 > t.txt")
    found, _ = solve(sh, "--wavenumber 1.5 --bc conductor --side interior --sources s.txt --targets t.txt --digits 4")
    assert mismatch(found, dipole(1.5, [0, 3, 1, 1, 0, 2], np.array([[0.2, 0.3, -0.4]]))) < 1e-4


def test_a_conducting_torus_tells_what_it_loses_at_a_low_frequency(sh):
    """A current around the hole then has almost no field that the equation sees. The far field of a
    small body goes like k^2, so a higher frequency has the truth to within k^2."""
    sh("discretize torus --size 32x16 -o g.json; echo 0 1 0 > d.txt")
    command = "solve-bvp g.json --pde maxwell --bc conductor --plane-wave 1,0,0 --polarization 0,1,0 --far-field d.txt"
    exact = matrix(sh(f"{command} --wavenumber 1e-3 --digits 4")) * 1e6
    for k in 1e-5, 1e-7, 1e-9, 1e-12:
        done = sh(f"{command} --wavenumber {k} --digits 3 || [ $? = 1 ]")
        assert mismatch(matrix(done) / k**2, exact) < 1.1e-3 if done.out and not done.err else done.err, k
    assert done.err


@pytest.mark.parametrize("material", ["conductor", "transmission --index 1.5"])
def test_iterations_do_not_grow_with_the_grid(sh, material):
    sh("echo 0 0 1 > d.txt")
    counts = []
    for size in "32x16", "64x32":
        sh(f"discretize torus --size {size} -o g.json")
        rule = "--order 5 --tolerance 1e-6"
        counts.append(solve(sh, f"-q --wavenumber 1 --bc {material} {WAVE} --far-field d.txt {rule}")[1]["iterations"])
    assert counts[1] <= counts[0] + 1


@pytest.mark.parametrize("material", ["conductor", "transmission --index 1.4"])
def test_reciprocity_and_the_optical_theorem_on_a_blob(sh, material):
    sh("discretize blob --size 32x16 -o g.json")
    waves = unit_vectors(2)
    fields = np.cross(waves, [[1, 2j, 0], [0, 1, 1]])
    fields /= np.linalg.norm(fields, axis=1)[:, None]
    np.save("waves.npy", waves), np.save("fields.npy", fields), np.save("d.npy", [-waves[1], -waves[0], waves[0]])
    flags = f"--wavenumber 1.5 --bc {material} --plane-wave waves.npy --polarization fields.npy --digits 3"
    far = solve(sh, f"{flags} --far-field d.npy")[0].reshape(3, 2, 3)
    assert abs(far[0, 0] @ fields[1] - far[1, 1] @ fields[0]) < 1e-3 * abs(far).max()
    row = records(sh(f"cross-sections g.json --pde maxwell {flags}"))[0]
    assert row["scattering"] == pytest.approx(4 * np.pi / 1.5 * (far[2, 0] @ fields[0].conj()).imag, rel=1e-3)


def test_like_bodies_share_their_rows_and_keep_their_fields(sh):
    """A turned copy shares the first body's rows. One whose grid differs has its own."""
    sh("echo 1 2 3 > d.txt")
    flags = f"--wavenumber 1 --bc transmission,transmission,conductor --index 1.5 {WAVE} --far-field d.txt --digits 3"
    found = []
    for size in "20x12", "24x12":
        shape = "ellipsoid --set b=0.9 --set c=0.8"
        join(sh, f"{shape} --size 20x12", f"{shape} --size {size} --rotate 1,1,0,40 --move 3,0,0", "sphere --size 16x8 --move 0,3,0")
        found.append(solve(sh, flags)[0])
    assert mismatch(*found) < 1e-3


@pytest.mark.parametrize("k", [1, 0.5 + 0.3j])
def test_the_layers_give_stratton_and_chus_formula(sh, k):
    sh("discretize sphere --size 24x12 -o g.json; printf '0.2 0 0.5\\n0 0.6 0.799\\n0 2 1\\n' > t.txt")
    points, normals = np.split(nodes(sh, "g.json")[:, :6], 2, axis=1)
    wave = np.exp(1j * k * points[:, 2:])
    np.save("e.npy", wave * [1, 0, 0]), np.save("j.npy", np.cross(normals, wave * [0, 1, 0]))
    command = f"layer-potential g.json --wavenumber {text(complex(k))} --targets t.txt --digits 7 --kernel"
    found = matrix(sh(f"{command} maxwell-dlp --density e.npy")) + 1j * k * matrix(sh(f"{command} maxwell-slp --density j.npy"))
    assert mismatch(-found, [[np.exp(0.5j * k), 0, 0], [np.exp(0.799j * k), 0, 0], [0, 0, 0]]) < 1e-7


@pytest.mark.parametrize(
    "flags, words",
    [
        ("--bc conductor --plane-wave 0,0,1 --polarization 0,0,1", "along its direction"),
        ("--bc conductor --plane-wave 0,0,1 --polarization 1,0,0.1", "along its direction"),
        ("--bc conductor --plane-wave 0,0,1 --polarization 0,0,0", "zero"),
        ("--bc conductor --plane-wave 0,0,1 --polarization 1,0", "components"),
        ("--bc conductor --plane-wave 0,0,1 --polarization two.txt", "one for each of the 1"),
        ("--bc conductor --plane-wave 0,0,1", "--polarization"),
        ("--bc conductor --data 1", "incident field"),
        (f"--bc dirichlet {WAVE}", "conductor and transmission"),
        (f"--bc conductor,conductor {WAVE}", "one for each of the 1"),
        (f"--bc transmission --index 1.5-0.1i {WAVE}", ["gain", "omega"]),
        (f"--bc transmission --index 1i {WAVE}", ["permittivity", "singular"]),
        (f"--bc transmission --contrast -1 {WAVE}", ["contrast", "singular"]),
        (f"--bc conductor {WAVE} --targets two.txt --gradient", "--gradient"),
        (f"--bc conductor {WAVE} --targets inside.txt", "impenetrable"),
    ],
)
def test_refusals(sh, refused, flags, words):
    sh("discretize sphere --size 16x8 -o g.json; printf '3 0 0\\n0 3 0\\n' > two.txt; echo 0 0 0 > inside.txt")
    refused(f"solve-bvp g.json --pde maxwell --wavenumber 1 {flags}", words)


def test_what_belongs_to_maxwell_is_refused_elsewhere(sh, refused):
    sh("discretize sphere --size 16x8 -o g.json; discretize circle --size 32 -o c.json")
    sound = "solve-bvp g.json --pde helmholtz --wavenumber 1 --plane-wave 0,0,1"
    refused(f"{sound} --bc conductor", "is for maxwell")
    refused(f"{sound} --bc neumann --magnetic", "--pde maxwell")
    refused(f"solve-bvp c.json --pde maxwell --wavenumber 1 --bc conductor {WAVE}", "surfaces only")
    join(sh, "sphere --size 16x8", "sphere --size 16x8 --scale 0.5")
    refused(f"solve-bvp g.json --pde maxwell --wavenumber 1 --bc conductor {WAVE}", "lies inside body 0")
