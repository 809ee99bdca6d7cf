"""The angles of cross-sections, and its means over orientations."""

from pathlib import Path

import numpy as np
import pytest
from layered import Layered, Shell
from mie import Mie
from support import mismatch, records
from test_media import join

LIGHT = "cross-sections g.json --pde maxwell"
ANGLES = np.linspace(0, 180, 7)


def matrices(done):
    return np.array([[[row[f"s{i}{j}"] for j in "1234"] for i in "1234"] for row in records(done)])


def of_a_sphere(series, angles):
    """Bohren and Huffman's (4.77), from the far field in and across the plane of E."""
    sines, cosines, zeros = np.sin(angles), np.cos(angles), 0 * angles
    along = series.k * (series.far(np.c_[sines, zeros, cosines]) * np.c_[cosines, zeros, -sines]).sum(axis=1)
    across = series.k * series.far(np.c_[zeros, sines, cosines])[:, 0]
    s11, s12, mixed = (abs(along) ** 2 + abs(across) ** 2) / 2, (abs(along) ** 2 - abs(across) ** 2) / 2, along * across.conj()
    rows = [[s11, s12, zeros, zeros], [s12, s11, zeros, zeros], [zeros, zeros, mixed.real, mixed.imag], [zeros, zeros, -mixed.imag, mixed.real]]
    return np.moveaxis(rows, 2, 0)


@pytest.mark.parametrize("wave", ["--plane-wave 1,2,2", "--plane-wave 1,0,0", "--average"])
def test_a_sphere_has_mies_matrix_and_asymmetry(sh, wave):
    sh("discretize sphere --move 5,1,0 -o g.json")
    command, series = f"{LIGHT} --bc transmission --index 1.5+0.02i --wavenumber 3 {wave} --digits 7", Mie(3, [Shell(1, index=1.5 + 0.02j)])
    done = sh(f"{command} --angles 0:180:7")
    assert [row["angle"] for row in records(done)] == list(ANGLES) and done.err == ""
    assert mismatch(matrices(done), of_a_sphere(series, np.radians(ANGLES))) < 1e-7
    cosines, weights = np.polynomial.legendre.leggauss(30)
    power = weights * of_a_sphere(series, np.arccos(cosines))[:, 0, 0]
    (row,) = records(sh(command))
    assert list(row)[-1] == "asymmetry" and row["asymmetry"] == pytest.approx(power @ cosines / power.sum(), abs=1e-7)
    assert row["backscattering"] == pytest.approx(series.sections()[3], abs=1e-7 * row["extinction"])


def test_mishchenkos_spheroid_from_the_side(sh):
    """The values are those of test_single in pytmatrix, whose series stops at three digits."""
    long, k = 2 / 0.6 ** (1 / 3), 2 * np.pi / 6.5
    sh(f"discretize ellipsoid --set a={long!r} --set b={long!r} --set c={0.6 * long!r} -o g.json")
    done = sh(f"{LIGHT} --bc transmission --index 1.5+0.5i --wavelength 6.5 --plane-wave 1,0,0 --scattering-plane 0,0,-1 --angles 180 --digits 5")
    s11, s12, s33, s34 = 8.20899248e-2, -2.12975199e-2, -7.88399525e-2, 8.33266362e-3
    assert mismatch(matrices(done)[0] / k**2, [[s11, s12, 0, 0], [s12, s11, 0, 0], [0, 0, s33, s34], [0, 0, -s34, s33]]) < 1e-3


def test_a_tilted_spheroid_has_all_sixteen_elements(sh):
    """From Mishchenko's code in pytmatrix, asked for 1e-9, with Euler angles of 145 and 52 degrees."""
    short, tilt = 3 / 2 ** (1 / 3), np.radians([145, 52])
    sh(f"discretize ellipsoid --set a={short!r} --set b={short!r} --set c={2 * short!r} --rotate={-np.sin(tilt[0])!r},{np.cos(tilt[0])!r},0,{tilt[1]!r} -o g.json")
    done = sh(f"{LIGHT} --bc transmission --index 1.5+0.02i --wavenumber 1 --plane-wave 0,0,1 --angles 65 --digits 6")
    exact = [
        [0.564355, -0.087353, 0.104150, -0.139125],
        [-0.037423, 0.513211, 0.075408, -0.113977],
        [0.170801, -0.137849, 0.479052, -0.247674],
        [-0.085206, 0.076844, 0.237345, 0.475063],
    ]
    assert abs(matrices(done)[0] - exact).max() < 1e-6


def test_the_mean_is_that_over_waves_and_planes(sh):
    """Two crossed rods have a handedness, which gives the mean all its elements."""
    rod = "ellipsoid --set a=0.8 --set b=0.4 --set c=0.4"
    join(sh, f"{rod} --move 0,0,0.6", f"{rod} --rotate 0,0,1,0.8 --move 0,0,-0.6")
    problem, angle = "g.json --pde maxwell --bc conductor --wavenumber 0.8 --digits 3", np.radians(70)
    (cosines, weights), turns = np.polynomial.legendre.leggauss(5), np.exp(2j * np.pi * np.arange(9) / 9)
    level = np.outer(np.sqrt(1 - cosines**2), turns).ravel()
    waves = np.c_[level.real, level.imag, np.repeat(cosines, 9)]
    first = np.cross(waves, [0, 0, 1]) / abs(level)[:, None]
    fields = np.stack([first, np.cross(waves, first)], axis=1)
    parallel = np.einsum("ti,wic->wtc", np.c_[turns.real, turns.imag], fields)
    across, ways = np.cross(parallel, waves[:, None]), np.cos(angle) * waves[:, None] + np.sin(angle) * parallel
    for name, rows in ("waves", np.repeat(waves, 2, axis=0)), ("fields", fields), ("ways", ways):
        np.save(name, rows.reshape(-1, 3))
    sh(f"solve-bvp {problem} --plane-wave waves.npy --polarization fields.npy --far-field ways.npy -o far.npy")
    far = np.einsum("wtwic->wtic", np.load("far.npy").reshape(45, 9, 45, 2, 3))
    outgoing, incoming = np.stack([np.cross(ways, across), across], axis=2), np.stack([parallel, across], axis=2)
    jones = 0.8 * np.einsum("wtac,wtic,wie,wtbe->wtab", outgoing, far, fields, incoming)
    stokes = np.array([[1, 0, 0, 1], [1, 0, 0, -1], [0, 1, 1, 0], [0, 1j, -1j, 0]])
    products = np.einsum("w,wtab,wtcd->acbd", np.repeat(weights, 9) / 162, jones, jones.conj()).reshape(4, 4)
    exact = (stokes @ products @ stokes.conj().T).real / 2
    assert abs(exact[:2, 2:]).max() > 3e-3 * exact[0, 0]
    assert mismatch(matrices(sh(f"cross-sections {problem} --average --angles 70"))[0], exact) < 1e-3


@pytest.mark.parametrize("shape, dimension", [("circle", 2), ("sphere", 3)])
@pytest.mark.parametrize("mean", [False, True])
def test_sound_has_s11_alone(sh, shape, dimension, mean):
    sh(f"discretize {shape} -o g.json")
    wave = "--average" if mean else f"--plane-wave {'0,' * (dimension - 1)}1"
    command = f"cross-sections g.json --pde helmholtz --bc neumann --wavenumber 2 {wave} --digits 7"
    rows, angles = records(sh(f"{command} --angles 0:180:7")), np.radians(ANGLES)
    series = Layered(dimension, 2, [Shell(1, "neumann")])

    def power(angles):
        return abs(series.far(np.c_[0 * angles, np.sin(angles), np.cos(angles)][:, -dimension:])) ** 2

    assert "s12" not in rows[0] and mismatch([row["s11"] for row in rows], (4 if dimension == 3 else np.pi) * power(angles)) < 1e-7
    nodes, weights = np.polynomial.legendre.leggauss(40)
    angles = np.pi * (nodes + 1) / 2
    shares = weights * power(angles) * np.sin(angles) ** (dimension - 2)
    assert records(sh(command))[0]["asymmetry"] == pytest.approx(shares @ np.cos(angles) / shares.sum(), abs=1e-7)


def test_angles_on_a_curve_run_anticlockwise_from_each_wave(sh):
    sh("discretize starfish -o g.json; printf '0.3\\n2\\n' > waves.txt")
    problem = "g.json --pde helmholtz --bc dirichlet --wavenumber 3 --plane-wave waves.txt"
    np.savetxt("ways.txt", [[np.cos(angle + np.pi / 4), np.sin(angle + np.pi / 4)] for angle in (0.3, 2)])
    sh(f"solve-bvp {problem} --far-field ways.txt -o far.npy")
    found = [row["s11"] for row in records(sh(f"cross-sections {problem} --angles 45"))]
    assert found == pytest.approx(1.5 * np.pi * abs(np.diag(np.load("far.npy"))) ** 2, rel=1e-7)


def test_shards_of_angles_merge_and_are_drawn(sh):
    sh("discretize sphere -o g.json")
    command = f"{LIGHT} --bc conductor --wavenumber 1,2 --plane-wave 0,0,1 --angles 0:180:4 --digits 3"
    sh(f"for k in 1 2; do {command} --shard $k/2 -o s$k.jsonl; done")
    assert sh("cross-sections --merge s2.jsonl s1.jsonl --format csv --plot p.svg").out == sh(f"{command} --format csv").out
    assert all(f">{word}<" in Path("p.svg").read_text() for word in ["angle", "s11", "-s12/s11"])


@pytest.mark.parametrize(
    "flags, words",
    [
        ("--plane-wave 0,0,1 --angles 10 --polarization 1,0,0", "--polarization"),
        ("--plane-wave 0,0,1 --angles 10 --scattering-plane 0,0,2", "along a wave"),
        ("--plane-wave 0,0,1 --scattering-plane 1,0,0", "--angles"),
        ("--average --angles 10 --scattering-plane 1,0,0", "--average"),
        ("--average --angles 0:720:3", "degrees"),
    ],
)
def test_refusals(sh, refused, flags, words):
    refused(f"discretize sphere | cross-sections --pde maxwell --bc conductor --wavenumber 1 {flags}", words)
