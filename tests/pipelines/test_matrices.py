import json
from pathlib import Path

import numpy as np
import pytest
from support import DATA, matrix, mismatch, nodes


def test_a_stellarator_obeys_gauss_law(sh):
    sh(f"discretize --file {DATA / 'input.spellings'} --size 192x48 -o g.json")
    table = nodes(sh, "g.json")
    sums = matrix(
        sh("correct-matrix --kernel laplace-dlp --order 7 --scheme compact < g.json")
    ).sum(axis=1)
    for node in range(0, len(table), 397):
        others = np.delete(table, node, axis=0)
        d = table[node, :3] - others[:, :3]
        plain = (
            (d * others[:, 3:6]).sum(1) / np.linalg.norm(d, axis=1) ** 3 * others[:, 6]
        ).sum() / (4 * np.pi)
        assert abs(plain + sums[node, 0] + 0.5) < 1e-6


@pytest.mark.parametrize(
    "shape", ["torus --size 17x17", "quartic-patch --size 17x19", "circle --size 9"]
)
def test_matrix_market_is_clean_on_the_least_grid(sh, shape):
    order = 7 if "x" in shape else 8
    kernel = "stokes-dlp" if "x" in shape else "stokes-dlp-traction"
    lines = sh(
        f"discretize {shape} | correct-matrix -q --kernel {kernel} --order {order}"
    ).out.splitlines()
    assert lines[0] == "%%MatrixMarket matrix coordinate real general"
    assert max(map(len, lines)) <= 1024 and f"% kernel: {kernel}" in lines
    size, *entries = [line.split() for line in lines if not line.startswith("%")]
    places = [(int(row), int(column)) for row, column, _ in entries]
    assert places == sorted(set(places)) and len(places) == int(size[2])


def test_threads_lists_and_instruction_sets_change_nothing(sh):
    sh("discretize wobbly-torus --size 45x23 -o g.json")
    for scheme in ("unified", "compact"):
        common = f"correct-matrix -q g.json --wavenumber 2+i --scheme {scheme} --adaptive"
        single = sh(f"{common} --kernel helmholtz-dlpn --threads 1")
        assert single.out == sh(f"{common} --kernel helmholtz-dlpn --threads 3").out
        sh(f"{common} --kernel laplace-slp,helmholtz-dlpn -o 'C-{{kernel}}.mtx'")
        assert abs(matrix("C-helmholtz-dlpn.mtx") - matrix(single)).max() < 1e-11
        assert matrix("C-laplace-slp.mtx").dtype == np.float64
        assert (
            abs(
                matrix(sh(f"ZETAQUAD_SIMD=scalar {common} --kernel helmholtz-dlpn"))
                - matrix(single)
            ).max()
            < 1e-9
        )


def test_supplied_weights_are_used(sh, refused):
    sh("discretize torus --size 24x16 -o g.json")
    sh(
        "discretize --file g.json --format jsonl | stencil-weights --kernel laplace-dlpn --order 3 -o w.jsonl"
    )
    command = "correct-matrix g.json --kernel laplace-dlpn --order 3"
    exact = matrix(sh(command)).toarray()
    assert mismatch(matrix(sh(f"{command} --weights w.jsonl")).toarray(), exact) < 1e-12
    doubled = sh(f"jq -c '.terms[].weights[] *= 2' w.jsonl | {command} --weights -")
    assert mismatch(matrix(doubled).toarray(), 2 * exact) < 1e-12
    refused(f"{command} --weights <(head -n 30 w.jsonl)", "384 nodes")
    refused(f"{command} --weights <(tac w.jsonl 2> /dev/null)", "node order")
    refused("correct-matrix g.json --kernel laplace-dlpn --weights w.jsonl", "order 3")


def test_full_is_the_kernel_plus_the_correction(sh):
    sh("discretize starfish --size 90 -o g.json")
    table = nodes(sh, "g.json")
    r = np.linalg.norm(table[:, None, :2] - table[:, :2], axis=2) + np.eye(90)
    command = "correct-matrix g.json --kernel laplace-slp"
    exact = -np.log(r) / (2 * np.pi) * table[:, 4] + matrix(sh(command)).toarray()
    assert mismatch(matrix(sh(f"{command} --full")).toarray(), exact) < 1e-14


def test_the_alternating_rule_is_the_papers(sh):
    full = matrix(
        sh(
            "discretize circle --size 16 | correct-matrix --kernel laplace-dlpn --scheme alternating --full"
        )
    )
    w = 2 * np.pi / 16
    exact = [-np.pi / (4 * w)] + [
        (j % 2) * 2 * w / (8 * np.pi * np.sin(j * w / 2) ** 2) for j in range(1, 16)
    ]
    assert mismatch(full.toarray()[0], exact) < 1e-14


def test_points_alone_in_any_direction(sh):
    document = json.loads(sh("discretize wobbly-torus --size 41x23").out)
    exact = matrix(sh("correct-matrix -q --kernel laplace-dlp", json.dumps(document))).toarray()
    order = np.arange(41 * 23).reshape(23, 41).T.ravel()
    swapped = {"size": [23, 41], "points": [document["points"][k] for k in order]}
    found = matrix(sh("correct-matrix -q --kernel laplace-dlp", json.dumps(swapped))).toarray()
    assert mismatch(found, exact[np.ix_(order, order)]) < 1e-10


def test_warnings_name_the_trouble(sh):
    Path("ridge").write_text("&INDATA RBC(0,0)=3 RBC(0,1)=1 ZBS(0,1)=0.06 /")
    command = "discretize -q --file ridge --size 96x48 | correct-matrix --kernel stokes-slp --order 7 -o /dev/null"
    message = sh(command).err
    assert "diverges at" in message and "the worst is node" in message and "--digits" in message
    assert sh(command + " --quiet").err == ""
    coarse = sh(
        "discretize -q starfish --size 30 | correct-matrix --kernel helmholtz-slp --wavenumber 9"
    ).err
    assert "not resolved" in coarse and "nodes a wavelength" in coarse


@pytest.mark.parametrize(
    "shape, flags, words",
    [
        ("torus --size 40x12", "--kernel laplace-dlp --order 7", "least size is 15x15"),
        ("torus --size 40x20", "--kernel laplace-dlp --order 14", "1 to 13"),
        ("torus --size 40x20", "--kernel helmholtz-slp --wavenumber 0", "must not be 0"),
        ("torus --size 40x20", "--kernel helmholtz-slp --wavenumber 1-i", "Im < 0"),
        ("torus --size 40x20", "--kernel helmholtz-slp --wavenumber 1e5i", "nodes a wavelength"),
        ("torus --size 40x20", "--kernel laplace-slp,laplace-dlp", "{kernel}"),
        ("torus --size 40x20", "--kernel nonsense", "laplace-slp"),
        ("torus --size 200x200", "--kernel laplace-slp --full", "limit"),
        ("circle --size 64", "--kernel laplace-dlpn --scheme alternating", "--full"),
        ("circle --size 63", "--kernel laplace-dlpn --scheme alternating --full", "even N"),
        ("circle --size 64", "--kernel laplace-slp --scheme alternating --full", "hypersingular"),
    ],
)
def test_refusals(sh, refused, shape, flags, words):
    sh(f"discretize {shape} -o g.json")
    refused(f"correct-matrix g.json {flags}", words)
