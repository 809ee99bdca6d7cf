"""Files as people really save them give the results of clean ones."""

import json
import re

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support import DATA, matrix, mismatch, nodes, records

TABLE = "E,F,G\n1.25,0.375,8.75e-1\n2.5,-0.5,1.5\n"
LINES = '{"E": 1.25, "F": 0.375, "G": 8.75e-1}\n{"E": 2.5, "F": -0.5, "G": 1.5}\n'
TARGETS = "%%MatrixMarket matrix array real general\n2 2\n2.5\n3.5\n8.75e-1\n-0.5\n"
GEOMETRY = (
    '{"size": [8], "points": [\n'
    + ",\n".join(f"[{np.cos(k * np.pi / 4):.16e}, {np.sin(k * np.pi / 4):.16e}]" for k in range(8))
    + "]}\n"
)

ANY_TEXT = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16be": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "fortran": lambda text: re.sub(r"e([-+]\d)", r"D\1", text),
    "title": lambda text: "Results of run 3, März\n\n# a comment\n" + text,
    "case": str.swapcase,
    "empty rows": lambda text: text.replace("\n", "\n\n"),
}


@pytest.mark.parametrize("change", ANY_TEXT)
@pytest.mark.parametrize(
    "command, text",
    [
        ("epstein -s 1 | jq .zeta", TABLE),
        ("epstein -s 1 | jq .zeta", LINES),
        (
            "layer-potential <(discretize circle --size 32) --kernel laplace-slp --density 1 --targets -",
            TARGETS,
        ),
        ("discretize --size 12", GEOMETRY),
        ("discretize --size 12x8", (DATA / "input.spellings").read_text()),
    ],
    ids=["table", "lines", "matrix", "geometry", "namelist"],
)
def test_encodings_and_layouts(sh, change, command, text):
    assert sh(command, ANY_TEXT[change](text)).out == sh(command, text).out


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace(",", ";").replace(".", ",") + ";;\n",
        TABLE.replace(",", "\t").replace(".", ","),
        TABLE.replace(",", "  "),
        "# " + TABLE.replace(",", " "),
        TABLE.removeprefix("E,F,G\n"),
        "Forms E F G for the 2024 run\n" + TABLE,
        "2024 survey\n" + TABLE.replace("E,F,G", '"E", "F", "G"'),
        json.dumps([json.loads(line) for line in LINES.splitlines()], indent=2),
    ],
)
def test_tables(sh, text):
    assert sh("epstein -s 1", text).out == sh("epstein -s 1", TABLE).out


def test_ambiguous_tables_name_the_cause(refused):
    refused("epstein -s 1", "decimal commas", "E,F,G\n1,25,0,375,0,875\n")
    refused("epstein -s 1", "thousands", "E;F;G\n1.250;0;1,5\n")


@pytest.mark.parametrize("kind", ["symmetric", "hermitian", "integer", "sparse", "npy", "json"])
def test_what_scipy_and_numpy_write(sh, kind):
    sh("discretize -q circle --size 4 -o g.json")
    base = np.arange(16).reshape(4, 4)
    values = {"hermitian": base + base.T + 1j * (base - base.T), "integer": base}.get(
        kind, 0.5 * (base + base.T)
    )
    with open("d", "wb") as file:
        if kind == "npy":
            np.save(file, np.asfortranarray(values.astype(">f4")))
        elif kind == "json":
            file.write(json.dumps(values.tolist()).encode())
        else:
            scipy.io.mmwrite(file, scipy.sparse.coo_matrix(values) if kind == "sparse" else values)
    flags = "-q g.json --kernel laplace-slp --order 4"
    exact = matrix(sh(f"correct-matrix {flags} --full")) @ values
    assert mismatch(matrix(sh(f"layer-potential {flags} --density d")), exact) < 1e-14


def test_point_tables_with_seams_are_resampled(sh, refused):
    sh(
        "discretize wobbly-torus --size 16x12 -o g.json; discretize wobbly-torus --size 50x31 -o exact.json"
    )
    points = nodes(sh, "g.json")[:, :3].reshape(12, 16, 3)
    np.savetxt("points.txt", np.pad(points, ((0, 1), (0, 1), (0, 0)), mode="wrap").reshape(-1, 3))
    done = sh("discretize --file points.txt --grid 17x13 --size 50x31 -o found.json")
    assert "seam in u" in done.err and "seam in v" in done.err
    assert mismatch(nodes(sh, "found.json"), nodes(sh, "exact.json")) < 1e-13
    refused("discretize --file points.txt", "--grid")
    refused("discretize --file points.txt --grid 16x12", "does not fit")


def test_shapes_that_cannot_work_are_named(refused):
    t = np.linspace(0, np.pi, 20)
    refused("discretize", "does not close", "".join(f"{np.cos(a)} {np.sin(a)}\n" for a in t))
    sphere = [
        [np.sin(b) * np.cos(2 * a), np.sin(b) * np.sin(2 * a), np.cos(b)] for b in t for a in t[:-1]
    ]
    refused(
        "discretize",
        "Jacobian",
        json.dumps({"size": [19, 20], "periodic": False, "points": sphere}),
    )
    refused("discretize torus --size 20x10 --set minor=2", "minor")
    refused("discretize torus --size 20x10 --set radius=2", "major, minor")


def test_info(sh):
    [curve] = records(sh("discretize circle --size 50 --set radius=2 --info"))
    assert [curve["nodes"], curve["length"], curve["area"]] == pytest.approx(
        [50, 4 * np.pi, 4 * np.pi], rel=1e-14
    )
    [torus] = records(sh("discretize torus --size 32x32 --info"))
    assert [torus["volume"], torus["aspect"], torus["shear"]] == pytest.approx(
        [np.pi**2 / 2, 3, 0], abs=1e-14
    )
    assert (
        torus["resolved"] and not records(sh("discretize starfish --size 20 --info"))[0]["resolved"]
    )
    areas = [
        records(sh(f"discretize quartic-patch --size {size} --info"))[0]["area"]
        for size in ("41x41", "200x150")
    ]
    assert areas[0] == pytest.approx(areas[1], rel=1e-5)


def test_files_of_released_formats_still_open(sh):
    folder = DATA / "released"
    sh(f"correct-matrix --merge {folder}/shard-*.mtx -o C.mtx")
    gauss = sh(
        f"layer-potential {folder}/geometry-1.json --kernel laplace-dlp --density 1 --correction C.mtx"
    )
    assert mismatch(matrix(gauss), np.full((16, 1), -0.5)) < 1e-12
    assert len(records(sh(f"convergence --collect {folder}/job-rows.jsonl"))) == 4
    rule = "discretize torus --size 6x5 | correct-matrix --kernel laplace-slp --order 3"
    supplied = matrix(sh(f"{rule} --weights {folder}/weight-records.jsonl"))
    assert mismatch(supplied.toarray(), matrix(sh(rule)).toarray()) < 1e-12
    assert len(records(sh(f"convergence {folder}/experiment-1.json"))) == 4
    gauss = sh(f"layer-potential {folder}/geometry-2.json --kernel laplace-dlp --density 1")
    assert mismatch(matrix(gauss), np.full((4 * 6 + 4 * 8, 1), -0.5)) < 1e-8


def test_released_corners_and_shards_of_results_still_open(sh):
    folder = DATA / "released"
    triangle = json.loads(sh(f"discretize {folder}/geometry-3.json --size 300 --info").out)
    assert abs(triangle["length"] - 12) < 1e-9 and abs(triangle["area"] - 6) < 1e-9
    gauss = sh(f"layer-potential --merge {folder}/result-shard-*.mtx")
    assert mismatch(matrix(gauss), np.full((16, 1), -0.5)) < 1e-12
    merged = records(sh(f"cross-sections --merge {folder}/section-shard-*.jsonl"))
    wave = "--pde helmholtz --bc dirichlet --plane-wave 1,0 --wavenumber 1,2,3 --format jsonl"
    fresh = records(sh(f"discretize circle --size 32 | cross-sections {wave}"))
    assert [row["wavenumber"] for row in merged] == [1, 2, 3]
    assert mismatch([row["extinction"] for row in merged], [row["extinction"] for row in fresh]) < 1e-8
