"""Solves by Fourier modes, against series, reference values and bodies whose symmetry is hidden."""

import json
from pathlib import Path

import closed_forms as exact
import numpy as np
import pytest
from layered import Shell
from mie import Mie
from response_forms import ellipsoid_resistance, regular_polygon_polarizability
from scipy.spatial.transform import Rotation
from support import matrix, mismatch, nodes, records, unit_vectors
from test_cross_sections import NAMES, check
from test_media import join

LIGHT = "cross-sections g.json --pde maxwell --bc transmission"
TILT = "--rotate 1,2,3,1"
TURN = Rotation.from_rotvec(np.array([1, 2, 3]) / 14**0.5).as_matrix()


def listed(vector):
    return ",".join(repr(float(x)) for x in vector)


def solve(sh, flags):
    found = matrix(sh(f"solve-bvp g.json {flags} --report r.json"))
    return found, json.loads(Path("r.json").read_text())


def spheroid(radius, aspect, long="c"):
    short = radius / aspect ** (1 / 3)
    return "ellipsoid " + " ".join(f"--set {name}={short * (aspect if name == long else 1)!r}" for name in "abc")


@pytest.mark.parametrize("radius, extinction", [(1, 0.6599134), (3, 79.73813), (10, 740.8429)])
def test_spheroids_have_the_extinction_of_a_t_matrix_code(sh, radius, extinction):
    """The values are within 3e-7 of Mishchenko's code. Here the axis is slanted, and misses the poles."""
    sh(f"discretize {spheroid(radius, 2, 'a')} --size 32x24 {TILT} --move 1,2,3 -o g.json")
    wave = f"--plane-wave={listed(TURN @ [0.5, 0, 0.75**0.5])} --polarization={listed(TURN[:, 1])}"
    (row,) = records(sh(f"{LIGHT} --index 1.5+0.02i --wavenumber 1 {wave} --digits 6"))
    assert row["extinction"] == pytest.approx(extinction, rel=1e-6)


def test_the_mean_over_orientations_is_somervilles(sh):
    sh(f"discretize {spheroid(4, 4)} --size 32x32 {TILT} -o g.json")
    (row,) = records(sh(f"{LIGHT} --index 1.55+0.01i --wavenumber 1 --average --digits 6"))
    assert row["extinction"] == pytest.approx(216.463886, rel=1e-6)


@pytest.mark.parametrize("shape", ["torus --size 24x16", "ellipsoid --size 24x12", "wobbly-torus --size 36x24"])
def test_a_mean_takes_fewer_waves_than_there_are_directions(sh, shape):
    sh(f"discretize {shape} {TILT} -o g.json")
    heights, weights = np.polynomial.legendre.leggauss(8)
    z, around = np.meshgrid(heights, 2 * np.pi * np.arange(15) / 15)
    np.savetxt("waves.txt", np.stack([np.sqrt(1 - z**2) * np.cos(around), np.sqrt(1 - z**2) * np.sin(around), z], -1).reshape(-1, 3))
    tool = "cross-sections g.json --pde helmholtz --bc impedance --impedance 0.5 --wavenumber 0.8 --digits 4"
    each = [[row[name] for name in NAMES] for row in records(sh(f"{tool} --plane-wave waves.txt"))]
    check(records(sh(f"{tool} --average"))[0], np.average(each, axis=0, weights=np.tile(weights, 15)), 4)


@pytest.mark.parametrize("wave", ["0,0,1 --polarization 1,0,0", "0.6,0,0.8 --polarization 0.8,1i,-0.6"])
def test_a_large_sphere_meets_mies_series(sh, wave):
    sh("discretize sphere --size 16x8 -o g.json")
    (row,) = records(sh(f"{LIGHT} --index 1.33 --wavenumber 12 --plane-wave {wave} --digits 6"))
    check(row, Mie(12, [Shell(1, index=1.33)]).sections(), 6)


@pytest.mark.parametrize("core", [Shell(0.6, "conductor"), Shell(0.6, index=0.2 + 3j)])
def test_a_coated_sphere_whose_grids_have_different_axes(sh, core):
    join(sh, f"sphere --size 22x11 {TILT}", "sphere --size 16x8 --scale 0.6")
    targets = np.array([[0.2, 0.7, 0.3], [1, 1, -1], [0, 0, 3]])
    np.save("t.npy", targets)
    media = f"--bc transmission,{core.bc} --index 1.4,{'0.2+3i' if core.bc == 'transmission' else 1}"
    wave = "--wavenumber 2 --plane-wave 0,0,1 --polarization 1,0,0"
    found, report = solve(sh, f"--pde maxwell {media} {wave} --targets t.npy --digits 5")
    assert mismatch(found, Mie(2, [Shell(1, index=1.4), core]).values(targets)) < 1e-5
    assert report["method"] == "modes"


@pytest.mark.parametrize(
    "shapes, sources",
    [
        (["torus --size 40x20"], [[1, 0.1, 0.03]]),
        (["wobbly-torus --size 60x30 --set amplitude=0.05"], [[1, 0.1, 0]]),
        ([f"sphere --size 16x8 --move {k},{2 * k},{-2 * k}" for k in (0, 0.8, 1.7)], [[0.1, 0, 0.1], [1.7, 3.3, -3.4]]),
        (["sphere --size 16x8 --scale 0.3 --rotate 1,0,0,1", "torus --size 48x24"], [[0, 0.03, 0], [0, -1, 0.03]]),
        (["starfish --size 1001 --move 3,1"], [[3.2, 1.1]]),
        (["polygon --set sides=7 --size 700 --rotate 0.2"], [[0.2, 0.1]]),
    ],
)
def test_data_without_symmetry_on_bodies_with_one(sh, shapes, sources):
    """Many columns make factors worth their cost."""
    join(sh, *shapes)
    dimension = len(sources[0])
    strengths = np.exp(1j * np.outer(np.arange(40), np.arange(1, len(sources) + 1)))
    fields = [exact.point_sources(1.5, np.array(sources), each) for each in strengths]
    points, targets = nodes(sh, "g.json")[:, :dimension], 12 * unit_vectors(9, dimension)
    np.save("t.npy", targets)
    np.save("f.npy", np.transpose([field.values(points) for field in fields]))
    found, report = solve(sh, "--pde helmholtz --wavenumber 1.5 --bc dirichlet --data f.npy --targets t.npy --digits 4")
    assert max(mismatch(own, field.values(targets)) for own, field in zip(found.T, fields, strict=True)) < 1e-4
    assert report["method"] == "modes"


def test_a_spheroids_resistance_and_a_polygons_polarizability(sh):
    sh("discretize ellipsoid --set a=1.5 --set b=1 --set c=1 --size 24x12 -o g.json")
    found = matrix(sh("response-matrix g.json --kind resistance --digits 8"))
    assert mismatch(found, np.diag(ellipsoid_resistance(np.array([1.5, 1, 1])))) < 1e-8
    sh("discretize polygon --set sides=50 --size 1000 --move 0.3,0 -o g.json")
    found = matrix(sh("response-matrix g.json --kind polarizability --digits 8"))
    assert mismatch(found, regular_polygon_polarizability(50) * np.eye(2)) < 1e-8


def test_a_nearly_round_body_keeps_what_breaks_its_symmetry(sh):
    """A bump of degree 1 moves a sphere, which to first order only changes the far field's phase."""
    bump = 1e-7
    sh(f"discretize --formula '(1+{bump}*sin(v)*cos(u))*sin(v)*cos(u); (1+{bump}*sin(v)*cos(u))*sin(v)*sin(u); "
       f"(1+{bump}*sin(v)*cos(u))*cos(v)' --topology sphere --size 24x12 -o g.json")
    far, wave = unit_vectors(5), np.array([0, 0, 1.0])
    np.save("far.npy", far)
    found, _ = solve(sh, "--pde helmholtz --wavenumber 2 --bc dirichlet --plane-wave 0,0,1 --far-field far.npy --digits 10")
    truth = exact.scattered(exact.UNIT_SPHERE, 2, wave, hard=False).far(far) * np.exp(-2j * bump * far[:, 0])
    assert mismatch(found.ravel(), truth) < 1e-10


def test_the_threads_change_no_digit(sh):
    sh("discretize torus --size 32x16 -o g.json")
    command = f"{LIGHT} --index 1.5 --wavenumber 2 --plane-wave 1,0,1 --digits 4 --threads"
    assert sh(f"{command} 1").out == sh(f"{command} 3").out
