import io
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ZETAQUAD_BUILD", ROOT / "build")).resolve()
DATA = ROOT / "tests/data"
TOOLS = "epstein wigner stencil-weights discretize correct-matrix layer-potential solve-bvp cross-sections t-matrix response-matrix virtual-casing convergence".split()


def records(done):
    return [json.loads(line) for line in done.out.splitlines()]


def matrix(source):
    """A Matrix Market file, or a command's output, as SciPy reads it."""
    loaded = scipy.io.mmread(source if isinstance(source, str) else io.BytesIO(source.stdout))
    return loaded if isinstance(loaded, np.ndarray) else loaded.tocsr()


def nodes(sh, geometry):
    """The columns x, y, z, nx, ny, nz, w, E, F, G, or x, y, nx, ny, w of a curve."""
    return np.loadtxt(
        io.StringIO(sh(f"discretize --file {geometry} --format csv").out), delimiter=",", skiprows=1
    )


def stats(done):
    return json.loads(done.err.splitlines()[-1])


def source_field(table, source):
    """1 / r and its normal derivative."""
    d = table[:, :3] - source
    r = np.linalg.norm(d, axis=1)
    return 1 / r, -(d * table[:, 3:6]).sum(1) / r**3


def unit_vectors(count, dimension=3):
    vectors = np.random.default_rng(1).normal(size=(count, dimension))
    return vectors / np.linalg.norm(vectors, axis=1)[:, None]


def drawn(path):
    """A vts file as VTK reads it, and the surface that it would draw, with equal points merged."""
    from vtkmodules.vtkFiltersCore import vtkCleanPolyData
    from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
    from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader

    reader, surface, merged = vtkXMLStructuredGridReader(), vtkGeometryFilter(), vtkCleanPolyData()
    reader.SetFileName(path)
    surface.SetInputConnection(reader.GetOutputPort())
    merged.SetInputConnection(surface.GetOutputPort())
    merged.Update()
    return reader.GetOutput(), merged.GetOutput()


def mismatch(computed, exact):
    computed, exact = np.asarray(computed), np.asarray(exact)
    assert computed.shape == exact.shape
    return np.abs(computed - exact).max() / np.abs(exact).max()


def check_gauss_law(sh, geometry, scheme, figures):
    """`figures` has the largest and the median error over all nodes at orders 3, 5 and 9. For a
    boundary with ridges, those at order 9 with --adaptive follow."""
    ridged = len(figures) == 8
    command = f"layer-potential {geometry} --kernel laplace-dlp --density 1 --scheme {scheme}"
    results = []
    for k, flags in enumerate(["3", "5", "9", "9 --adaptive"]):
        done = sh(f"{command} --order {flags}")
        assert ("diverges" in done.err) == ridged and (ridged or done.err == "")
        results.append(done.out)
        errors = np.abs(matrix(done)[:, 0] + 0.5)
        expected = figures[2 * k : 2 * k + 2] or figures[4:]
        assert [errors.max(), np.median(errors)] == pytest.approx(expected, rel=0.1, abs=1e-12)
    assert (results[2] != results[3]) == ridged


def check_green(sh, shape, pde):
    """Green's identities over all nodes, for sources outside: 9 digits in the values, and at least 6
    in what takes a hypersingular kernel.

    `convergence` asks the same digits of every quantity. A flux or a pressure takes derivatives of
    the data, and a grid may hold fewer than 9 digits of those. The run must then exit with 1 and name
    just those quantities, and a run that asks for their 6 digits must exit with 0."""
    sweep = f"convergence --problem green --side interior {shape} --pde {pde} --digits"
    done = sh(f"{sweep} 9 && echo 0 > status || echo $? > status")
    rows = records(done)
    assert len(rows) >= 2 and all(row["stride"] == 1 for row in rows), done.err
    short = [row["quantity"] for row in rows if not row["error"] <= 1e-9]
    assert "value" not in short and re.findall(r"(\w+) has \d+ at size", done.err) == short, rows
    assert int(Path("status").read_text()) == (1 if short else 0), done.err
    for row in rows + (records(sh(f"{sweep} 6")) if short else []):
        assert row["error"] < min(1e-6, 3 * row["estimated_error"]), row
