"""Outlines and small tables as other programs write them."""

from pathlib import Path

import numpy as np
import pytest
from support import matrix, mismatch, nodes


def airfoil():
    """NACA's four-digit thickness of 12%, from the trailing edge over the top and back."""
    x = (1 + np.cos(np.linspace(0, np.pi, 15))) / 2
    y = 0.6 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    return np.round(np.r_[np.c_[x, y], np.c_[x, -y][-2::-1]], 6)


def rows(points):
    return "".join(f" {x:.6f}  {y:.6f}\n" for x, y in points)


LOOP = airfoil()
AIRFOILS = {
    "title with a number": "NACA 0012\n" + rows(LOOP),
    "notes": "TEST\n" + rows(LOOP) + "\nThickness: 12 %\n3 models flew with it in 1990\n",
    "no title": rows(LOOP) + "Source: a book\n",
    "a box for MSES": "NE110\n -2.0 3.0 -2.5 3.5\n" + rows(LOOP),
    "two sides": "TEST WING\n 15. 15.\n\n" + rows(LOOP[14::-1]) + "\n" + rows(LOOP[14:]),
}


@pytest.mark.parametrize("kind", AIRFOILS)
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_an_airfoil_has_the_area_of_its_polygon(sh, kind, ending):
    Path("foil.dat").write_bytes(AIRFOILS[kind].replace("\n", ending).encode())
    done = sh("discretize --polygon foil.dat --size 4000 -o g.json")
    assert ("skipped as notes" in done.err) == (kind in ("notes", "no title"))
    table, (x, y) = nodes(sh, "g.json"), LOOP.T
    shoelace = (x * np.roll(y, -1) - y * np.roll(x, -1)).sum() / 2
    assert (table[:, 0] * table[:, 2]) @ table[:, 4] == pytest.approx(shoelace, rel=1e-8)


@pytest.mark.parametrize(
    "text, words",
    [
        ("T\n" + rows(LOOP[:12]) + "lost\n" + rows(LOOP[12:]), "line 14: 'lost' is no row"),
        ("T\n" + rows(LOOP[:-1]) + "1.0 -0.00x\n", "line 30: '1.0 -0.00x' is no row"),
        ("T\n 15. 16.\n" + rows(LOOP[14::-1]) + rows(LOOP[14:]), "counts 15 and 16 points"),
        ("POLYGON ((0 0, 1 0, 1 1, 0 0))\n", "WKT"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}', "GeoJSON"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        ("# a box\n3 2 0 1\n1 0 0 1\n2 1 0 1\n3 1 1 1\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n", "Triangle"),
    ],
    ids=range(7),
)
def test_what_is_no_outline_is_named(refused, text, words):
    refused("discretize --polygon - --size 400", words, text)


@pytest.mark.parametrize("header, unit", [("angle", 1), ("theta (deg)", 180 / np.pi), ("degrees", 180 / np.pi)])
def test_a_file_of_angles_may_have_a_header(sh, header, unit):
    angles = np.array([0, 0.5, 2])
    np.savetxt("angles.csv", angles * unit, header=header, comments="")
    np.savetxt("vectors.txt", np.c_[np.cos(angles), np.sin(angles)])
    sh("discretize ellipse --size 60 -o g.json")
    command = "solve-bvp g.json --pde helmholtz --wavenumber 1 --bc dirichlet --plane-wave {0} --far-field {0}"
    done = sh(command.format("angles.csv"))
    assert done.err == "" and mismatch(matrix(done), matrix(sh(command.format("vectors.txt")))) < 1e-12


TWO = "cross-sections two.json --pde helmholtz --bc transmission --wavenumber 1 --plane-wave 0 --digits 4 --index"


@pytest.fixture
def two(sh):
    sh("discretize circle --size 32 -o a.json; discretize a.json --scale 0.5 --move 3,0 | discretize --join a.json - -o two.json")


@pytest.mark.parametrize(
    "text, values",
    [
        ("body,index\n1,2\n0,1.5\n", "1.5,2"),
        ("body,contrast,index\n1,1,1.5\n2,1,2\n", "1.5,2"),
        ("n,k\n1.5,0.1\n", "1.5+0.1i"),
        ("n,k\n1,0\n2,1\n", "1,2+1i"),
        ("index,m\n0,1.5\n1,2\n", "1.5,2"),
        ("1.5, 2\n", "1.5,2"),
    ],
)
def test_a_file_of_indices_is_read_by_its_header(sh, two, text, values):
    Path("m.csv").write_text(text)
    assert sh(f"{TWO} m.csv").out == sh(f"{TWO} {values}").out


def test_bodies_must_be_numbered_once_each(refused, two):
    Path("m.csv").write_text("body,index\n1,2\n1,1.5\n")
    refused(f"{TWO} m.csv", "each body's number once")


def test_desc_names_may_follow_a_coefficient(sh):
    start = "sym = 1\nNFP = 3\nM_pol = 0:2:4\nN_tor = 2\nm: 0 n: 0 R1 = 4\nm: 1 n: 0 R1 = 1\nm: -1 n: 0 Z1 = 1\n"
    command = "discretize --file - --size 24x12"
    clean = sh(command, start + "m: 1 n: 1 R1 = 0.2\n").out
    assert sh(command, start + "m: 1 R1 = 0.2 n:1\n").out == clean != sh(command, start).out
