"""STL, OBJ and PLY files, as polyhedra and as smooth surfaces."""

import itertools
import json
import struct
from pathlib import Path

import numpy as np
import pytest
from response_forms import ellipsoid_capacitance
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation
from support import matrix, mismatch
from test_edges import CUBE_CAPACITANCE

TURN = Rotation.from_rotvec([0.3, 0.5, 0.7]).as_matrix()


def blocks(cells):
    """The vertices and squares of some unit cubes. The squares turn either way."""
    numbers, squares = {}, []
    for cell, axis, side in itertools.product(cells, range(3), (0, 1)):
        step = np.eye(3, dtype=int)[[axis, axis - 2, axis - 1]]
        if tuple(cell + (2 * side - 1) * step[0]) not in cells:
            corners = [tuple(cell + np.array([side, u, v]) @ step) for u, v in [(0, 0), (1, 0), (1, 1), (0, 1)]]
            squares.append([numbers.setdefault(corner, len(numbers)) for corner in corners])
    return np.array(list(numbers), float), squares


def ball(count):
    k = np.arange(count) + 0.5
    z, angle = 1 - 2 * k / count, np.pi * (3 - 5**0.5) * k
    points = np.c_[np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]
    return points, ConvexHull(points).simplices


def triangles_of(faces):
    return [[face[0], face[k], face[k + 1]] for face in faces for k in range(1, len(face) - 1)]


def binary_stl(points, faces):
    """Its header starts as a text's does, as some programs write it."""
    rows = [struct.pack("<12fH", 0, 0, 0, *points[corners].ravel(), 0) for corners in triangles_of(faces)]
    return b"solid part".ljust(80) + struct.pack("<I", len(rows)) + b"".join(rows)


def text_stl(points, faces):
    loops = ["".join("  vertex %g %g %g\r\n" % tuple(point) for point in points[corners]) for corners in triangles_of(faces)]
    return ("solid part\r\n" + "".join(f"facet normal 0 0 0\r\n outer loop\r\n{loop} endloop\r\nendfacet\r\n" for loop in loops) + "endsolid\r\n").encode()


def obj(points, faces):
    lines = ["mtllib absent.mtl", *("v %.6f %.6f %.6f" % tuple(point) for point in points), "usemtl steel"]
    return "\n".join(lines + ["f " + " ".join(str(k + 1) for k in face) for face in faces] + [""]).encode()


def ply(points, faces):
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(points)}", *(f"property double {x}" for x in "xyz")]
    header += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header", ""]
    return "\n".join(header).encode() + points.tobytes() + b"".join(struct.pack(f"<B{len(face)}i", len(face), *face) for face in faces)


CUBE = blocks({(0, 0, 0)})


@pytest.mark.parametrize("written", [binary_stl, text_stl, obj, ply])
def test_a_cube_has_its_capacitance_in_each_format(sh, written):
    done = sh("discretize | response-matrix --kind capacitance --digits 5", written(*CUBE))
    assert matrix(done)[0, 0] == pytest.approx(CUBE_CAPACITANCE, rel=1e-5) and done.err == ""


@pytest.mark.parametrize("unit", [1e-6, 1e3])
def test_triangles_merge_in_any_unit_and_orientation(sh, unit):
    points, squares = blocks(set(itertools.product(range(4), repeat=3)))
    Path("cube.stl").write_bytes(text_stl((points / 4 @ TURN + [0.1, 0.2, 0.3]) * unit, squares))
    assert json.loads(sh("discretize -q cube.stl --info").out)["patches"] == 6
    assert matrix(sh("response-matrix -q cube.stl --kind capacitance --digits 3"))[0, 0] == pytest.approx(unit * CUBE_CAPACITANCE, rel=1e-3)


def test_a_frame_has_its_hole(sh):
    frame = obj(*blocks(set(itertools.product(range(3), range(3), [0])) - {(1, 1, 0)}))
    info = json.loads(sh("discretize --info", frame).out)
    assert [info["area"], info["volume"]] == pytest.approx([32, 8], rel=1e-11)
    np.savetxt("targets.txt", [[1.5, 1.5, 0.5], [0.999, 1.001, 0.5], [1.001, 1.001, 0.5]])
    found = matrix(sh("discretize | layer-potential --kernel laplace-dlp --density 1 --targets targets.txt --digits 5", frame))
    assert mismatch(found.ravel(), np.array([0, -1, 0])) < 1e-5


def test_a_face_need_not_be_convex(sh):
    corners = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
    faces = [[5, 4, 3, 2, 1, 0], [6, 7, 8, 9, 10, 11]] + [[k, (k + 1) % 6, (k + 1) % 6 + 6, k + 6] for k in range(6)]
    info = json.loads(sh("discretize --info", obj(np.array([(x, y, z) for z in (0, 1) for x, y in corners]), faces)).out)
    assert [info["area"], info["volume"]] == pytest.approx([14, 3], rel=1e-11)


def test_each_connected_part_is_a_body(sh):
    info = json.loads(sh("discretize --info", binary_stl(*blocks({(0, 0, 0), (2, 0, 0)}))).out)
    assert info["bodies"] == 2 and info["volume"] == pytest.approx(2, rel=1e-11)


def test_a_fine_mesh_is_fitted_and_its_misfit_limits_the_digits(sh, refused):
    points, faces = ball(5000)
    axes = np.array([1, 1.5, 2])
    assert "smooth" in sh("discretize -o g.json", binary_stl(points * axes @ TURN, faces)).err
    assert matrix(sh("response-matrix -q g.json --kind capacitance --digits 2"))[0, 0] == pytest.approx(ellipsoid_capacitance(axes), rel=1e-2)
    refused("response-matrix g.json --kind capacitance --digits 6", "digits", status=1)


def test_bad_meshes_are_refused_with_their_place(refused):
    points, squares = CUBE
    refused("discretize", ["open", "(0, 0, 0)"], binary_stl(points, triangles_of(squares)[1:]))
    refused("discretize", ["cross", "("], binary_stl(np.where((points == 1).all(1)[:, None], [0.5, 0.5, -1], points), squares))
    refused("discretize", "stdin", binary_stl(points, squares)[:400])
    u, v = (2 * np.pi / 40 * index.ravel() for index in np.indices((40, 40)))
    ring = np.c_[(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)]
    cells = [[40 * ((i + a) % 40) + (j + b) % 40 for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]] for i in range(40) for j in range(40)]
    refused("discretize", ["faces", "("], obj(ring, cells))
