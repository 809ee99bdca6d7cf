"""Surfaces with edges: bodies of revolution, boxes and prisms."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.special import gamma
from support import matrix, mismatch, nodes, records

# Hwang and Mascagni (2004), and Helsing and Perfekt (2013), for a cube of side 1.
CUBE_CAPACITANCE = 4 * np.pi * 0.66067815409957
CUBE_CONDUCTING, CUBE_INSULATING = 3.644305190268, -1.638415712936517

ELL = "0,0 2,0 2,1 1,1 1,2 0,2"
LIGHT = "cross-sections --pde maxwell"


def made(shape):
    """The start of a pipeline. An outline's corners follow a colon."""
    flags, _, corners = shape.partition(":")
    return f"printf '%s\\n' {corners} | discretize {flags}" if corners else f"discretize {flags}"


def response(sh, shape, flags):
    return np.atleast_2d(matrix(sh(f"{made(shape)} | response-matrix --kind {flags}")))


@pytest.mark.parametrize(
    "shape, area, volume, patches",
    [
        ("cylinder --set height=3", 8 * np.pi, 3 * np.pi, 3),
        ("capsule", 8 * np.pi, 10 * np.pi / 3, 3),
        ("cone --set radius=3 --set height=4", 24 * np.pi, 12 * np.pi, 2),
        ("box --set a=2 --set b=3 --rotate 1,2,3,1 --move 5,0,0", 22, 6, 6),
        ("--revolve -:1,0 2,0 2,1 1,1", 12 * np.pi, 3 * np.pi, 4),
        ("--revolve -:0,1 1,1 1,0 0,0", 4 * np.pi, np.pi, 3),
        (f"--extrude - --set height=2:{ELL}", 22, 6, 10),
    ],
)
def test_measures(sh, shape, area, volume, patches):
    info = json.loads(sh(f"{made(shape)} --info").out)
    assert [info["area"], info["volume"]] == pytest.approx([area, volume], rel=1e-11)
    assert info["patches"] == patches and info["resolved"]


def test_a_superellipsoid_has_dirichlets_volume(sh):
    info = json.loads(sh("discretize superellipsoid --set a=2 --set exponent=6 --info").out)
    assert info["volume"] == pytest.approx(16 * gamma(1 + 1 / 6) ** 3 / gamma(1.5), rel=1e-8)


@pytest.mark.parametrize("shape", ["cone --rotate 1,0,0,1", "capsule", f"--extrude - --set height=1:{ELL}"])
def test_a_geometry_reads_back_and_takes_another_size(sh, shape):
    sh(f"{made(shape)} -o g.json && discretize g.json -o again.json")
    assert json.loads(Path("g.json").read_text())["version"] == 4
    assert Path("g.json").read_text() == Path("again.json").read_text()
    first, second = (json.loads(sh(f"discretize g.json --size {size} --info").out) for size in (2000, 8000))
    assert 3 < second["nodes"] / first["nodes"] < 5 and first["volume"] == pytest.approx(second["volume"], rel=1e-9)


@pytest.mark.parametrize("shape", ["cone --size 12x40", "box --set a=3 --size 2800", "--revolve - --size 12x84:1,0 2,0 1,1"])
def test_rows_give_gausss_law_at_every_node(sh, shape):
    sh(f"{made(shape)} -o g.json")
    table = np.loadtxt(sh("discretize g.json --format csv").out.splitlines()[1:], delimiter=",")
    ways = table[:, None, :3] - table[None, :, :3]
    distances = np.linalg.norm(ways, axis=2) + np.eye(len(table))
    plain = (ways * table[None, :, 3:6]).sum(2) / (4 * np.pi * distances**3) @ table[:, 6]
    rows = matrix(sh("correct-matrix g.json --kernel laplace-dlp --digits 6"))
    assert np.abs(plain + 0.5).max() > 1e-2
    assert np.abs(plain + rows @ np.ones(len(table)) + 0.5).max() < 0.5e-6


@pytest.mark.parametrize("shape, corner", [("cone", [0, 0, 2]), ("cone", [1, 0, 0]), ("box", [0.5, 0.5, 0.5])])
def test_gausss_law_holds_on_both_sides_of_a_tip_or_an_edge(sh, shape, corner):
    inward = np.array([0.01, 0.02, 0.4 * (shape == "cone")]) - corner
    steps = np.array([-0.3, -1e-2, -1e-5, 1e-5, 1e-2, 0.3])
    np.savetxt("targets.txt", corner + np.outer(steps, inward), fmt="%.17g")
    done = sh(f"discretize {shape} | layer-potential --kernel laplace-dlp --density 1 --targets targets.txt --digits 7")
    assert mismatch(matrix(done).ravel(), -1.0 * (steps > 0)) < 1e-7


# The values here and below come from a separate model with another grading, and hold to 3e-9 or better.
@pytest.mark.parametrize(
    "shape, capacitance, across, along",
    [
        ("cylinder", 14.97281200017, 14.50737801174, 16.53990048913),
        ("cylinder --set height=0.2", 9.1654752063, 3.15198579069, 0.7203644527),
        ("cone --set height=3", 12.72256351821, 7.3218132619, 10.48024957064),
    ],
)
def test_static_responses_of_bodies_of_revolution(sh, shape, capacitance, across, along):
    assert response(sh, shape, "capacitance --digits 8")[0, 0] == pytest.approx(capacitance, rel=1e-8)
    assert mismatch(response(sh, shape, "polarizability --contrast 10 --digits 8"), np.diag([across, across, along])) < 1e-8


@pytest.mark.parametrize(
    "shape, flags, digits, extinction, scattering",
    [
        ("cylinder --set radius=2.5 --set height=5", f"--bc transmission --wavenumber 1 --index 1.5+0.02i --plane-wave {0.75**0.5!r},0,0.5 --polarization 0,1,0", 8, 81.76103130561, 75.29054361998),
        ("cylinder", "--bc conductor --wavenumber 2 --plane-wave 0,0,1", 6, 12.25939163249, 12.25939163182),
        ("cylinder --set radius=50 --set height=25", "--bc transmission --wavenumber 0.01 --index 0.15+3.5i --plane-wave 0,0,1", 6, 10424.01776582, 6390.897221067),
        ("capsule --set radius=10 --set length=70", "--bc transmission --wavenumber 0.011 --index 0.106+3.44i --plane-wave 1,0,0 --polarization 0,0,1", 6, 26210.12859006, 5824.378990725),
    ],
    ids=["glass", "conductor", "gold disk", "gold rod"],
)
def test_light_on_bodies_of_revolution(sh, shape, flags, digits, extinction, scattering):
    (row,) = records(sh(f"discretize {shape} | {LIGHT} {flags} --digits {digits}"))
    assert mismatch(np.array([row["extinction"], row["scattering"]]), np.array([extinction, scattering])) < 10.0**-digits


def test_a_charged_tip_keeps_the_optical_theorem(sh):
    """E along the axis draws a charge there that grows like the distance to the power -0.7."""
    problem = "g.json --pde maxwell --bc conductor --wavenumber 1 --plane-wave 1,0,0 --polarization 0,0,1 --digits 5"
    sh("discretize cone -o g.json; echo 1 0 0 > ahead.txt")
    forward = matrix(sh(f"solve-bvp {problem} --far-field ahead.txt"))[0, 2]
    assert records(sh(f"cross-sections {problem}"))[0]["scattering"] == pytest.approx(4 * np.pi * forward.imag, rel=2e-5)


def test_a_cone_of_high_contrast_tends_to_a_conductor(sh):
    """Three dielectrics leave the term in the inverse cube of the contrast."""
    found = [response(sh, "cone", f"polarizability --contrast {contrast} --digits 7") for contrast in (1000, 2000, 4000)]
    assert mismatch(np.tensordot([1 / 3, -2, 8 / 3], found, 1), response(sh, "cone", "polarizability --digits 7")) < 1e-6


def test_the_cubes_published_values(sh):
    assert response(sh, "box", "capacitance --digits 6")[0, 0] == pytest.approx(CUBE_CAPACITANCE, rel=1e-6)
    assert mismatch(response(sh, "box", "polarizability --digits 6"), CUBE_CONDUCTING * np.eye(3)) < 1e-6
    assert mismatch(response(sh, "box", "added-mass --digits 6")[:3, :3], (-CUBE_INSULATING - 1) * np.eye(3)) < 1e-6


def test_a_small_glass_cube_scatters_as_its_polarizability_says(sh):
    k, alpha = 3e-3, response(sh, "box", "polarizability --contrast 2.25 --digits 5")[0, 0]
    (row,) = records(sh(f"discretize box | {LIGHT} --bc transmission --index 1.5 --wavenumber {k} --plane-wave 1,2,3 --digits 4"))
    assert row["scattering"] == pytest.approx(k**4 * alpha**2 / (6 * np.pi), rel=1e-4, abs=0)


def test_light_on_a_glass_cube(sh):
    """A separate model gives 1.7542, and ADDA tends to it."""
    (row,) = records(sh(f"discretize box | {LIGHT} --bc transmission --index 1.5 --wavenumber 3 --plane-wave 0,0,1 --digits 4"))
    assert row["extinction"] == pytest.approx(1.7542, rel=1e-4)


@pytest.mark.parametrize("shape, digits", [("cylinder", 8), ("box", 4)])
def test_sources_on_both_sides_of_a_penetrable_body(sh, shape, digits):
    sources, targets = np.array([[0.1, 0.05, 0.1], [2, 1.5, 1]]), np.array([[2, 0, 1], [0, -1.5, 1], [0.1, 0.2, -0.1]])
    np.savetxt("sources.txt", np.column_stack([sources, [1, 1]]))
    np.savetxt("targets.txt", targets)
    flags = f"--pde helmholtz --wavenumber 2 --bc transmission --index 1.5 --contrast 4 --digits {digits}"
    done = sh(f"discretize {shape} | solve-bvp {flags} --sources sources.txt --targets targets.txt")
    r = np.linalg.norm(targets - sources[[0, 0, 1]], axis=1)
    assert mismatch(matrix(done).ravel(), np.exp(1j * np.array([2, 2, 3]) * r) / (4 * np.pi * r)) < 10.0**-digits


@pytest.mark.parametrize("bc", ["dirichlet", "neumann"])
def test_sound_about_a_cylinder_is_that_of_a_source_inside(sh, bc):
    source, targets = np.array([0.1, 0.05, 0.2]), np.array([[1.5, 0, 0], [0, 1.01, 1.01], [0, 0, -3]])
    np.savetxt("source.txt", [[*source, 1]])
    np.savetxt("targets.txt", targets)
    done = sh(f"discretize cylinder | solve-bvp --pde helmholtz --wavenumber 2 --bc {bc} --sources source.txt --targets targets.txt --digits 8")
    r = np.linalg.norm(targets - source, axis=1)
    assert mismatch(matrix(done).ravel(), np.exp(2j * r) / (4 * np.pi * r)) < 1e-8


def test_a_cones_resistance_is_reciprocal(sh):
    """A push across its axis turns it, and only reciprocity ties that to the force of a spin."""
    found = response(sh, "cone --rotate 1,1,0,1", "resistance --digits 5")
    assert mismatch(found[:3, 3:], found[3:, :3].T) < 1e-5 and np.abs(found[:3, 3:]).max() > 0.1


def test_a_cubes_drag_is_the_same_every_way(sh):
    """It lies between those of the spheres inside and around it."""
    coarse, fine = (response(sh, "box --rotate 1,2,3,1", f"resistance --digits {digits}")[:3, :3] for digits in (3, 5))
    assert mismatch(fine, fine[0, 0] * np.eye(3)) < 1e-5 and mismatch(coarse, fine) < 1e-3
    assert 3 * np.pi < fine[0, 0] < 3**1.5 * np.pi


def test_a_coat_of_the_hosts_own_medium_changes_nothing(sh):
    sh("discretize cylinder -o core.json; discretize cylinder --scale 1.5 -o coat.json; discretize --join core.json coat.json -o g.json")
    found = matrix(sh("response-matrix g.json --kind polarizability --contrast 10,1 --digits 6"))
    assert mismatch(found, np.diag([14.50737801174, 14.50737801174, 16.53990048913])) < 1e-6


def test_the_capacitance_of_a_box_and_a_cylinder(sh):
    """So far apart, each is a point charge to the other, but for terms in the inverse cube of their distance."""
    sh("discretize box -o a.json; discretize cylinder --move 48,36,0 -o b.json; discretize --join a.json b.json -o g.json")
    found = matrix(sh("response-matrix g.json --kind capacitance --digits 5"))
    coupling = 1 / (4 * np.pi * 60)
    assert mismatch(found, np.linalg.inv([[1 / CUBE_CAPACITANCE, coupling], [coupling, 1 / 14.97281200017]])) < 1e-5


@pytest.mark.parametrize("shape", ["cone", "box --set c=2"])
def test_threads_change_no_bit(sh, shape):
    one, three = (sh(f"discretize {shape} | response-matrix --kind polarizability --contrast 3 --digits 4 --threads {n}").out for n in (1, 3))
    assert one == three


@pytest.mark.parametrize(
    "flags",
    ["--shape cylinder --pde laplace --orders 8 --sizes 12x24,24x48", "--shape box --pde helmholtz --wavenumber 1 --plane-wave 0,0,1 --orders 6 --sizes 100,400"],
)
def test_convergence_shows_errors_that_fall(sh, flags):
    coarse, fine = records(sh(f"convergence -q --problem dirichlet {flags} --format jsonl"))
    assert fine["scheme"] == "graded" and 1e-12 < fine["error"] < coarse["error"] / 10


def test_a_vtk_file_has_every_node(sh):
    sh("discretize box --set a=3 --size 600 -o g.json")
    arrays = {each.get("Name"): np.array(each.text.split(), float) for each in ElementTree.fromstring(sh("discretize g.json --format vts").out).iter("DataArray")}
    points, numbers = nodes(sh, "g.json")[:, :3], arrays["node"].astype(int)
    assert set(numbers) == set(range(len(points))) and mismatch(arrays["points"].reshape(-1, 3), points[numbers]) < 1e-15


@pytest.mark.parametrize(
    "command, words, status",
    [
        (made("--revolve -:0,0 1,0 -1,1 0,1"), "axis", 2),
        (made("--extrude - --set height=1:0,0 1,1 1,0 0,1"), "cross", 2),
        ("discretize cylinder --set rounding=2", "rounding", 2),
        ("discretize box | correct-matrix --kernel laplace-slp --weights absent.jsonl", "no fixed rule", 2),
        ("discretize box --size 20x10", "all its nodes", 2),
        ("discretize box -o a.json; discretize cone --move 0.5,0,0 -o b.json; discretize --join a.json b.json", "cross", 2),
        ("discretize cylinder | response-matrix --kind polarizability --contrast=-2 --digits 4", "no solution", 1),
    ],
)
def test_refusals(refused, command, words, status):
    refused(command, words, status=status)
