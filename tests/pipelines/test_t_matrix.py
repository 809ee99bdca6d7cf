"""t-matrix, against series and identities."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from layered import Layered, Shell
from mie import Mie
from scipy import special
from support import matrix, mismatch, records
from test_media import join

LIGHT = "t-matrix g.json --pde maxwell"
SOUND = "t-matrix g.json --pde helmholtz"


def saved(sh, command):
    assert sh(f"{command} -o T.npy").err == ""
    return np.load("T.npy")


def modes(size, light):
    """The degrees and the orders."""
    pairs = [(l, m) for l in range(light, 40) for m in range(-l, l + 1) for _ in range(1 + light)]
    return np.array(pairs[:size]).T


def mie_diagonal(k, shells, size):
    series = Mie(k, shells)
    return np.array([series.coefficients(1 - place % 2, l)[0][1] for place, l in enumerate(modes(size, True)[0])])


def scalar_waves(k, points, size):
    """j_l Y_lm at each point."""
    (l, m), r = modes(size, False), np.linalg.norm(points, axis=1)[:, None]
    angles = np.arctan2(points[:, 1], points[:, 0])[:, None], np.arccos(points[:, 2:] / r)
    return special.spherical_jn(l, k * r) * special.sph_harm(m, l, *angles)


@pytest.mark.parametrize(
    "flags, shells",
    [
        ("--bc transmission --index 1.5+0.1i --contrast 0.8", [Shell(1, index=1.5 + 0.1j, contrast=0.8)]),
        ("--bc transmission,conductor --index 1.4", [Shell(1, index=1.4), Shell(0.5, "conductor")]),
    ],
)
def test_spheres_have_mies_coefficients(sh, flags, shells):
    join(sh, *(f"sphere --scale {shell.radius}" for shell in shells))
    found = saved(sh, f"{LIGHT} {flags} --wavenumber 2 --digits 7")
    exact = mie_diagonal(2, shells, len(found) + 80)
    assert mismatch(found, np.diag(exact[: len(found)])) < 1e-7
    last = 2 * (2 * modes(len(found), True)[0][-1] + 1)
    assert np.linalg.norm(exact[len(found) :]) < 1e-7 * abs(exact).max() < np.linalg.norm(exact[len(found) - last :])


def test_a_given_degree_resolves_its_weakest_waves(sh):
    sh("discretize sphere -o g.json")
    found = np.diag(saved(sh, f"{LIGHT} --bc transmission --index 2 --wavenumber 0.5 --degree 6 --digits 6"))
    exact = mie_diagonal(0.5, [Shell(1, index=2)], 96)
    assert abs(exact[-2]) < 1e-11 * abs(exact[0]) and abs(found / exact - 1)[::2].max() < 1e-4


def test_a_circle_has_its_series(sh):
    sh("discretize circle -o g.json")
    found = saved(sh, f"{SOUND} --bc impedance --impedance 0.4 --wavenumber 7 --digits 10")
    body = Layered(2, 7, [Shell(1, "impedance", impedance=0.4)])
    assert mismatch(found, np.diag([body.coefficients((place + 1) // 2)[0][1] for place in range(len(found))])) < 1e-10


@pytest.mark.parametrize("centre", [[0.3, -0.4, 0.5], [0, 0, 0.6]])
def test_a_moved_sphere_has_a_moved_matrix(sh, centre):
    """The waves about its centre are fitted to those about the origin, and that map is unitary."""
    sh(f"discretize sphere --move {','.join(map(str, centre))} -o g.json")
    found = saved(sh, f"{SOUND} --bc neumann --wavenumber 1.5 --digits 6")
    points = 4 * np.random.default_rng(1).normal(size=(3000, 3))
    points = points[np.linalg.norm(points, axis=1) < 12]
    moved = np.linalg.lstsq(scalar_waves(1.5, points, 17**2), scalar_waves(1.5, points - centre, 8**2), rcond=None)[0][: len(found)]
    l = modes(8**2, False)[0]
    slopes = special.spherical_jn(l, 1.5, True), special.spherical_yn(l, 1.5, True)
    assert mismatch(found, moved * (-slopes[0] / (slopes[0] + 1j * slopes[1])) @ moved.conj().T) < 1e-6


@pytest.mark.parametrize(
    "shapes, flags, digits",
    [
        (["blob"], "--pde maxwell --bc conductor --wavenumber 0.5 --degree 4", 3),
        (["cone --move 0,0,-0.5"], "--pde maxwell --bc transmission --index 2 --wavenumber 1 --degree 7", 5),
        (["cone --move 0,0,-0.5"], "--pde maxwell --bc conductor --wavenumber 1 --degree 6", 4),
        (["ellipsoid --scale 0.5 --move 0.7,0,0", "sphere --scale 0.3 --move=-0.4,0.3,0.2"], "--pde helmholtz --bc neumann,dirichlet --wavenumber 1 --degree 7", 5),
    ],
)
def test_without_loss_it_is_reciprocal_and_unitary(sh, shapes, flags, digits):
    """A given degree solves for every column, so that none comes from reciprocity."""
    join(sh, *shapes)
    light = "maxwell" in flags
    found = saved(sh, f"t-matrix g.json {flags} --digits {digits}")
    l, m = modes(len(found), light)
    mirror = np.arange(len(found)) - 2 * m * (1 + light)
    assert mismatch(found, (-1.0) ** np.add.outer(m, m) * found[np.ix_(mirror, mirror)].T) < 2 * 10.0**-digits
    assert mismatch(-(found + found.conj().T) / 2, found.conj().T @ found) < 10.0 ** (1 - digits)
    chosen = saved(sh, f"t-matrix g.json {flags.partition('--degree')[0]} --digits {digits}")
    assert len(chosen) <= len(found) and mismatch(chosen, found[: len(chosen), : len(chosen)]) < 2 * 10.0**-digits


def test_a_slanted_circular_wave_has_the_sections_of_a_solve(sh):
    """The wave's coefficients are 4 pi i^l times its polarization's part in each conjugate harmonic."""
    sh("discretize blob --move 0.1,0.2,0 -o g.json")
    flags = "--bc transmission --index 1.5+0.1i --wavenumber 0.7 --digits 4"
    found = saved(sh, f"{LIGHT} {flags}")
    (l, m), down, around, step = modes(len(found), True), 0.9, 0.4, 1e-5
    scalar = special.sph_harm(m, l, around, down)
    slope = (special.sph_harm(m, l, around, down + step) - special.sph_harm(m, l, around, down - step)) / (2 * step)
    magnetic = np.array([-m * scalar / np.sin(down), -1j * slope]) / np.sqrt(l * (l + 1))
    harmonics = np.where(np.arange(len(found)) % 2, magnetic, 1j * np.array([-magnetic[1], magnetic[0]]))
    wave = 4 * np.pi * 1j**l * (np.array([1, 1j]) / 2**0.5 @ harmonics.conj())
    level = np.array([np.cos(around), np.sin(around), 0])
    direction = np.sin(down) * level + [0, 0, np.cos(down)]
    field = np.cos(down) * level - [0, 0, np.sin(down)] + 1j * np.cross([0, 0, 1], level)
    listed = ",".join(f"{part.real!r}{part.imag:+}i" for part in field)
    (row,) = records(sh(f"cross-sections g.json --pde maxwell {flags} --plane-wave {','.join(map(repr, direction))} --polarization={listed}"))
    sections = np.array([-np.vdot(wave, found @ wave).real, np.linalg.norm(found @ wave) ** 2]) / 0.7**2
    assert mismatch(sections, [row["extinction"], row["scattering"]]) < 1e-4


SPECTRUM = f"{LIGHT} --material 2+0.1i --host 1.25 --unit nm --wavelength 200,400,2000 --digits 4"


@pytest.fixture
def bead(sh):
    sh("discretize sphere --scale 50 -o g.json")


def test_the_file_has_what_the_format_asks_for(sh, bead):
    assert sh(f"{SPECTRUM} -o bead.tmat.h5").err == ""
    with h5py.File("bead.tmat.h5") as file:
        found = file["tmatrix"][:]
        assert file.attrs["storage_format_version"] == "v1" and "zetaquad" in file["computation"].attrs["software"]
        assert list(file["vacuum_wavelength"]) == [200, 400, 2000] and file["vacuum_wavelength"].attrs["unit"] == "nm"
        assert np.array_equal([file["modes/l"], file["modes/m"]], modes(found.shape[1], True))
        assert list(file["modes/polarization"]) == [b"electric", b"magnetic"] * (found.shape[1] // 2)
        assert file["embedding/relative_permittivity"][:] == pytest.approx([1.25**2] * 3)
        assert file["scatterer/material/relative_permittivity"][:] == pytest.approx([(2 + 0.1j) ** 2] * 3)
        assert file["scatterer/geometry/mesh/weights"][:].sum() == pytest.approx(4 * np.pi * 50**2)
        assert 0 < file["computation/estimated_error"][:].max() <= 1e-4
    for own, wavelength in zip(found, [200, 400, 2000], strict=True):
        assert mismatch(own, np.diag(mie_diagonal(2.5 * np.pi / wavelength, [Shell(50, index=1.6 + 0.08j)], len(own)))) < 1e-4
    assert np.array_equal(saved(sh, SPECTRUM), found)
    assert np.array_equal(matrix(sh(f"{SPECTRUM} --format mtx")), np.vstack(found))
    assert np.array_equal(np.array(json.loads(sh(f"{SPECTRUM} --format json").out)) @ [1, 1j], found)
    assert sh(f"{SPECTRUM} --threads 1").stdout == Path("bead.tmat.h5").read_bytes()


def test_shards_merge_into_the_whole_sweep(sh, refused, bead):
    sh(f"for k in 1 2 3; do {SPECTRUM} --shard $k/3 -o s$k.h5; done; {SPECTRUM} -o whole.h5")
    sh("t-matrix --merge s3.h5 s1.h5 - < s2.h5 > merged.h5")
    with h5py.File("whole.h5") as whole, h5py.File("merged.h5") as merged:
        paths = []
        whole.visit(paths.append)
        for path in paths:
            assert dict(merged[path].attrs) == dict(whole[path].attrs)
            if isinstance(whole[path], h5py.Dataset) and path not in ("tmatrix", "computation/estimated_error"):
                assert np.array_equal(merged[path], whole[path])
        assert all(mismatch(own, other) < 2e-4 for own, other in zip(merged["tmatrix"], whole["tmatrix"], strict=True))
    refused("t-matrix --merge s1.h5 s3.h5", "shard 2 of 3")
    refused("t-matrix --merge s?.h5 s2.h5", "twice")
    refused("t-matrix --merge whole.h5", "--shard")
    refused("t-matrix --merge g.json", "no HDF5")
    refused("head -c 3000 s1.h5 | t-matrix --merge", "truncated")
    refused("LC_ALL=C sed s/tmatrix/Tmatrix/ s1.h5 | t-matrix --merge", "changed")
    with h5py.File("s1.h5") as shard:
        assert len(shard["tmatrix"]) > 0
    sh(f"{SPECTRUM} --degree 9 --shard 3/3 -o s3.h5")
    refused("t-matrix --merge s?.h5", "other settings")


def test_a_degree_too_low_is_told_and_still_written(sh, bead):
    done = sh(f"{SPECTRUM} --degree 2 --shard 1/1 -o low.h5", status=1)
    assert "wavelength 200" in done.err and "need the degree 5" in done.err
    assert "need the degree 5" in sh("t-matrix --merge low.h5 -o T.npy", status=1).err and np.load("T.npy").shape == (3, 16, 16)
    assert sh(f"{SPECTRUM} --degree 5 -o T.npy").err == ""


def test_a_failed_write_keeps_the_solves(sh, bead):
    assert "--resume kept" in sh(f"{SPECTRUM} --resume kept --format npy > /dev/full", status=1).err
    assert "3 of the 3" in sh(f"{SPECTRUM} --resume kept -o again.npy").err
    assert np.array_equal(np.load("again.npy"), saved(sh, SPECTRUM)) and not Path("kept").exists()


@pytest.mark.parametrize(
    "flags, words, status",
    [
        ("--wavelength 500", "--unit", 2),
        ("--wavenumber 0.01 --unit angstrom", "nm", 2),
        ("--wavenumber 0.01 --unit eV", "--unit", 2),
        ("--wavenumber 0.01 --unit nm --degree 0", "--degree", 2),
        ("--wavenumber 0.01 --unit nm --degree 900", "limit", 1),
        ("--wavenumber 0.01 --unit nm --shard 1/2", "only 1", 2),
        ("--wavenumber 0.01,0.02 --shard 1/2 --format npy", "hdf5", 2),
    ],
)
def test_refusals(sh, refused, bead, flags, words, status):
    refused(f"{LIGHT} --bc conductor {flags} -o out", words, status=status)
    assert not Path("out").exists()
