"""Solves whose errors only a second solve, or the norm of the inverse, can show."""

import json
from pathlib import Path

import numpy as np
import pytest
from layered import Layered, Shell
from mie import Mie
from support import matrix, mismatch, records, stats

CIRCLE = "c.json --pde helmholtz --bc transmission --plane-wave 0"


@pytest.fixture
def circle(sh):
    sh("discretize circle --size 64 -o c.json")


def join(sh, *shapes):
    for k, shape in enumerate(shapes):
        sh(f"discretize {shape} -o part{k}.json")
    sh(f"discretize --join {' '.join(f'part{k}.json' for k in range(len(shapes)))} -o g.json")


@pytest.mark.parametrize("flags, digits", [("--digits 3", 3), ("", 8)])
def test_a_wire_near_a_wall_has_its_drag(sh, flags, digits):
    join(sh, "circle --size 64", "circle --size 64 --scale 0.1 --move 0.89,0")
    done = sh(f"response-matrix g.json --side interior --kind resistance {flags}")
    xi = np.arccosh((1 + 0.1**2 - 0.89**2) / 0.2)
    assert matrix(done)[0, 0] == pytest.approx(4 * np.pi / (xi - np.tanh(xi)), rel=10.0**-digits) and done.err == ""


@pytest.mark.parametrize("radius, right", [(1e-3, True), (1e-6, False)])
def test_a_body_between_its_neighbours_nodes_is_resolved_or_told(sh, refused, radius, right):
    distance = 1 + 2 * radius
    join(sh, "circle --size 64", f"circle --size 64 --scale {radius} --move {distance * 0.8!r},{distance * 0.6!r}")
    command = "response-matrix g.json --kind capacitance --digits 3"
    if not right:
        return refused(f"{command} --apply 0,1", "does not resolve", status=1)
    exact = 2 * np.pi / np.arccosh((distance**2 - 1 - radius**2) / (2 * radius))
    assert mismatch(matrix(sh(command)), exact * np.array([[1, -1], [-1, 1]])) < 1e-3


@pytest.mark.parametrize(
    "index, k, digits, extinction",
    [
        pytest.param("3.5", 3.473168, 3, 6.864117, id="a harmonic far above k R"),
        pytest.param("3.5", 4.436161446, 2, 8.93588, id="a resonance that the rule's error hides"),
        pytest.param("1.5+1e-6i", 0.01, 2, 3.9518e-6, id="far below its terms"),
        pytest.param("1.5+1e-12i", 0.001, 5, 3.85536e-9, id="a loss far below the scattering"),
    ],
)
def test_extinctions_of_a_circle(sh, circle, index, k, digits, extinction):
    done = sh(f"cross-sections {CIRCLE} --index {index} --wavenumber {k} --digits {digits}")
    (row,) = records(done)
    assert row["extinction"] == pytest.approx(extinction, rel=10.0**-digits) and row["absorption"] >= 0 and done.err == ""


def test_a_resonant_sphere_has_mies_extinction(sh):
    flags = "--pde maxwell --bc transmission --index 6 --wavenumber 1.1597672563 --plane-wave 0,0,1 --polarization 1,0,0"
    (row,) = records(sh(f"discretize sphere --size 24x12 | cross-sections {flags} --digits 2"))
    assert row["extinction"] == pytest.approx(Mie(1.1597672563, [Shell(1, index=6)]).sections()[0], rel=1e-2)


def test_a_resonance_that_the_wave_hardly_excites_shows_inside(sh, circle):
    Path("t.txt").write_text("0.85 0\n")
    found = matrix(sh(f"solve-bvp {CIRCLE} --index 3.5 --wavenumber 5.3829 --total --targets t.txt --digits 4"))
    assert mismatch(found[:, 0], Layered(2, 5.3829, [Shell(1, index=3.5)]).values(np.array([[0, 0.85]]))) < 1e-4


def test_the_advised_digits_of_a_weak_loss_are_right(sh, circle):
    command = f"cross-sections {CIRCLE} --index 1.5+1e-12i --wavenumber 0.001 --digits"
    digits = int(sh(f"{command} 8", status=1).err.split("sk for ")[1].split()[0])
    assert digits >= 4 and records(sh(f"{command} {digits}"))[0]["extinction"] == pytest.approx(3.85536e-9, rel=2e-6 + 10.0**-digits)


def test_a_gain_is_refused_by_the_square_of_the_index(sh, refused, circle):
    command = f"cross-sections {CIRCLE} --index=-1.5+0.2i --wavenumber 2 --digits 4"
    refused(command, "gain")
    assert records(sh(f"{command} --contrast=-2-0.1i"))[0]["absorption"] > 0


def test_a_resonance_of_a_polygon_is_named(sh):
    Path("source.txt").write_text("0.5 0.6 1\n")
    Path("t.txt").write_text("1.5 0.4\n")
    sh("discretize --polygon - -o g.json", "0 0\n2 0\n2 1\n1 1\n1 2\n0 2\n")
    problem = "--pde helmholtz --side interior --bc dirichlet --wavenumber 3.104791 --incident source.txt"
    assert "resonance" in sh(f"solve-bvp g.json {problem} --targets t.txt --digits 10", status=1).err


def test_a_distant_corner_leaves_a_smooth_bodys_rows_alone(sh):
    join(sh, "starfish --size 200", "polygon --set sides=4 --size 200 --move 30,0")
    correct = "correct-matrix --kernel laplace-slp --digits 8"
    alone, both = (matrix(sh(f"{correct} {name}")).toarray() for name in ("part0.json", "g.json"))
    assert mismatch(both[:200, :200], alone) < 1e-12 and not both[:200, 200:].any()
    Path("way.txt").write_text("1 0\n")
    wave = "--pde helmholtz --bc neumann --wavenumber 2 --plane-wave 0 --far-field way.txt"
    found = stats(sh(f"solve-bvp g.json {wave} --digits 6 --stats --report r.json"))
    report = json.loads(Path("r.json").read_text())
    assert found["refined_rows"] == report["refined_rows"] > 0


@pytest.mark.parametrize("flags, status, word", [("--digits 10", 1, "error"), ("", 0, "warning")])
def test_a_merge_repeats_a_shards_miss(sh, circle, flags, status, word):
    sweep = f"cross-sections c.json --pde helmholtz --bc neumann --wavenumber 1,1e-9,2 --plane-wave 0 {flags}"
    for k in 1, 2, 3:
        sh(f"{sweep} --shard {k}/3 -o s{k}.jsonl", status=status if k == 2 else 0)
    done = sh("cross-sections --merge s?.jsonl", status=status)
    assert f"{word}: in row 2, only" in done.err
    assert [list(row) for row in records(done)] == [list(row) for row in records(sh(sweep, status=status))]


def test_a_grid_that_is_finer_than_needed_costs_no_more(sh):
    Path("way.txt").write_text("0 0 1\n")
    wave = "--pde helmholtz --bc dirichlet --wavenumber 2 --plane-wave 0,0,1 --far-field way.txt --digits 4"
    found = matrix(sh(f"discretize sphere --size 200x100 | solve-bvp {wave} --report r.json"))
    assert mismatch(found[:, 0], Layered(3, 2, [Shell(1, "dirichlet")]).far(np.array([[0, 0, 1.0]]))) < 1e-4
    assert json.loads(Path("r.json").read_text())["working_nodes"] < 600


def superellipsoid(size, halves, power):
    """Points at the directions of a sphere's grid."""
    u, z = np.meshgrid(2 * np.pi * np.arange(size[0]) / size[0], -np.polynomial.legendre.leggauss(size[1])[0])
    ways = np.stack([np.sqrt(1 - z**2) * np.cos(u), np.sqrt(1 - z**2) * np.sin(u), z], axis=-1)
    return (halves * ways / (np.abs(ways) ** power).sum(axis=-1, keepdims=True) ** (1 / power)).transpose(1, 0, 2)


def test_a_roughly_given_shape_keeps_the_digits_of_a_result_that_cancels(sh):
    """A small body's far field is far below its terms, for any shape. The truth is from twice the points."""
    rows = []
    for size, digits in ((32, 16), 2), ((32, 16), 3), ((64, 32), 4):
        np.save("points.npy", superellipsoid(size, np.array([1, 1, 0.7]), 4))
        problem = "--pde helmholtz --bc transmission --index 1.5 --wavenumber 0.05 --plane-wave 0,0,1"
        done = sh(f"discretize -q --file points.npy --topology sphere | cross-sections {problem} --digits {digits}")
        assert "zero" not in done.err
        rows += records(done)
    errors = [abs(row["extinction"] / rows[2]["extinction"] - 1) for row in rows]
    assert errors[0] < 1e-2 and errors[1] < rows[1]["estimated_error"] + 1e-4
