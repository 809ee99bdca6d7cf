"""What the tools write is loaded by the programs it is meant for."""

import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from support import ROOT, matrix, mismatch, nodes, records
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader

EXAMPLES = ROOT / "share/examples"


def grid_of(path):
    reader = vtkXMLStructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    return vtk_to_numpy(grid.GetPoints().GetData()), lambda name: vtk_to_numpy(
        grid.GetPointData().GetArray(name)
    )


@pytest.mark.parametrize("kernel", ["stokes-dlp-pressure", "helmholtz-dlp --wavenumber 2"])
def test_npz_and_petsc_hold_the_matrix(sh, kernel):
    command = f"discretize torus --size 24x15 | correct-matrix -q --kernel {kernel}"
    exact = matrix(sh(command))
    sh(f"{command} -o C.npz; {command} -o C.petsc")
    assert zipfile.ZipFile("C.npz").testzip() is None
    found = scipy.sparse.load_npz("C.npz")
    assert found.has_canonical_format and (found != exact).nnz == 0

    data = Path("C.petsc").read_bytes()
    kind, rows, columns, count = np.frombuffer(data, ">i4", 4)
    integers = np.frombuffer(data, ">i4", rows + count, 16)
    values = np.frombuffer(data, exact.dtype.newbyteorder(">"), offset=16 + integers.nbytes)
    assert (kind, rows, columns) == (1211216, *exact.shape)
    assert list(integers) == [*np.diff(found.indptr), *found.indices] and list(values) == list(
        found.data
    )


def test_results_in_every_format(sh):
    sh("discretize -q torus --size 20x12 -o g.json")
    command = "layer-potential -q g.json --kernel maxwell-mfie --wavenumber 1 --density 1,2i,3"
    exact = matrix(sh(command))
    sh(f"for ending in npy csv vts; do {command} -o u.$ending; done")
    assert np.array_equal(np.load("u.npy"), exact)
    assert np.array_equal(np.loadtxt("u.csv", delimiter=",", skiprows=1).view(complex), exact)
    points, array = grid_of("u.vts")
    index = array("node").astype(int)
    assert len(points) == 21 * 13 and np.array_equal(points, nodes(sh, "g.json")[index, :3])
    assert np.array_equal(array("u_re") + 1j * array("u_im"), exact[index])
    again = "layer-potential -q g.json --kernel maxwell-mfie --wavenumber 1 --density"
    assert len({sh(f"{again} {name}").out for name in ("u.npy", "u.csv", f"<({command})")}) == 1


def test_grids_for_paraview(sh):
    sh("discretize circle --size 16 -o g.vts")
    points, array = grid_of("g.vts")
    assert mismatch(array("normal"), points) < 1e-15
    sh(
        "discretize circle --size 32 | layer-potential --kernel laplace-dlp --density 1 --targets <(echo 0 0) -o t.vts"
    )
    assert grid_of("t.vts")[1]("u") == pytest.approx([-1])


def test_c_and_fortran_tables_hold_every_digit(sh):
    command = "discretize -q torus --size 4x3 --format jsonl | stencil-weights --kernel laplace-dlpn --order 7 --name w"
    last = [weight for term in records(sh(command))[-1]["terms"] for weight in term["weights"]]
    sh(f"{command} -o w.h; {command} -o w.f90")
    Path("a.c").write_text(
        '#include <stdio.h>\n#include "w.h"\nint main(void) {\n'
        '  for (int k = 0; k < w_o7_p5_q2_count; ++k) printf("%.17g\\n", w_o7_p5_q2_weights[11][k]);\n}\n'
    )
    Path("a.f90").write_text(
        "program a\nuse w\nprint '(es25.17e3)', w_o7_p5_q2_weights(:, 12)\nend program\n"
    )
    for build in (
        "gcc -std=c99 -Wall -Wextra -pedantic -Werror a.c",
        "gfortran -std=f2003 -Wall -Werror w.f90 a.f90",
    ):
        assert [float(word) for word in sh(f"{build} && ./a.out").out.split()] == last


@pytest.mark.parametrize(
    "name, bound",
    [("solve_dirichlet.py", 1e-7), ("log_integral.c", 1e-13), ("plane_integral.f90", 1e-10), ("moving_surface.c", 0.3)],
)
def test_example_programs(sh, name, bound):
    source = EXAMPLES / name
    steps = [
        line[2:].strip()
        for line in source.read_text().splitlines()
        if line.startswith((" *   ", "!   "))
    ]
    done = sh(f"cp {source} .\n" + "\n".join(steps or [f"{sys.executable} {name}"]))
    assert float(done.out.split("error:")[1]) < bound


def test_example_scripts(sh):
    sizes = [int(line.split()[2]) for line in sh(str(EXAMPLES / "sweep.sh")).out.splitlines()]
    assert len(sizes) == 3 and sizes == sorted(sizes, reverse=True)
    sh(
        f"stencil-weights --order 7 --form 1,0.3,2 -o w.csv; gnuplot -c {EXAMPLES / 'stencil.gp'} w.csv w.png"
    )
    assert Path("w.png").stat().st_size > 10000


def test_numbers_in_a_geometry_read_back_exactly(sh):
    text = sh("discretize wobbly-torus --size 30x20").out
    assert sh("discretize", text).out == text
    assert json.loads(text)["format"] == "zetaquad-geometry"


@pytest.mark.parametrize("kernel", ["laplace-dlp", "helmholtz-slp --wavenumber 2", "stokes-slp --full"])
def test_a_matrix_as_json(sh, kernel):
    command = f"discretize ellipse --size 300 | correct-matrix --kernel {kernel}"
    found = json.loads(sh(f"{command} --format json | jq .").out)
    dense = np.zeros(found["shape"], complex)
    for row, entries in zip(dense, found["rows"], strict=True):
        row[entries["columns"]] = [complex(*np.atleast_1d(value)) for value in entries["values"]]
    assert (dense == matrix(sh(command)).toarray()).all()
    assert f"kernel: {kernel.split()[0]}" in found["comments"]
    merged = sh(f"{command} --shard 1/2 > 1.mtx; {command} --shard 2/2 > 2.mtx; correct-matrix --merge ?.mtx --format json")
    assert json.loads(merged.out)["rows"] == found["rows"]


@pytest.mark.parametrize(
    "command",
    [
        "layer-potential g.json --kernel laplace-slp --density-formula x",
        "layer-potential g.json --kernel stokes-slp --density 1,2",
        "solve-bvp g.json --pde helmholtz --wavenumber 2 --bc dirichlet --plane-wave 1,0",
        "response-matrix g.json --kind polarizability",
    ],
)
def test_results_as_json(sh, command):
    sh("discretize ellipse --size 64 -o g.json")
    exact = matrix(sh(command))
    found = np.array(json.loads(sh(f"{command} -o u.json; jq . u.json").out))
    assert ((found @ [1, 1j] if np.iscomplexobj(exact) else found).reshape(exact.shape) == exact).all()
    if len(exact) == 64:
        again = f"{command} -o u.npy; layer-potential g.json --kernel laplace-slp --order 4 --density"
        assert sh(f"{again} u.json").out == sh(f"{again} u.npy").out
