"""One field period gives what the whole torus does."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import matrix, mismatch, nodes, records


def first(values, nu=20, periods=3):
    return values.reshape(-1, nu * periods, *values.shape[1:])[:, :nu].reshape(-1, *values.shape[1:])


@pytest.fixture
def whole(sh):
    shape = "discretize wobbly-torus --set n=3 --set m=1 --set amplitude=0.1"
    sh(f"{shape} --size 60x24 -o whole.json; {shape} --size 20x24 --periods auto -o one.json")
    table = nodes(sh, "whole.json")
    x, y, z = table[:, :3].T
    scalar = 1 + z + (x**3 - 3 * x * y**2) / 3
    for name, values in ("scalar", scalar), ("vector", np.c_[x - y * z, y + x * z, scalar]):
        np.save(f"whole-{name}.npy", values)
        np.save(f"one-{name}.npy", first(values))
    return table


def both(sh, command):
    return [matrix(sh(command.replace("@", name))) for name in ("one", "whole")]


def test_the_geometry(sh, whole):
    assert mismatch(nodes(sh, "one.json"), first(whole)) < 1e-15
    assert json.loads(Path("one.json").read_text())["periods"] == 3
    assert mismatch(nodes(sh, "whole.json --periods auto"), first(whole)) < 1e-15
    assert mismatch(nodes(sh, "one.json --periods 1"), whole) < 1e-14
    np.savetxt("p.txt", first(whole)[:, :3])
    assert mismatch(nodes(sh, "p.txt --grid 20x24 --periods 3"), first(whole)) < 1e-13
    np.save("ends.npy", whole[:, :3].reshape(24, 60, 3)[:, :21].transpose(1, 0, 2))
    assert mismatch(nodes(sh, "ends.npy --periods 3"), first(whole)) < 1e-13


@pytest.mark.parametrize("rule", ["--order 7", "--digits 6"])
@pytest.mark.parametrize(
    "kernel, density",
    [("laplace-gradient", "scalar"), ("helmholtz-dlpn --wavenumber 2", "scalar"), ("stokes-dlp-pressure", "vector"), ("biot-savart", "vector"), ("maxwell-mfie --wavenumber 1", "vector")],
)
def test_potentials(sh, whole, kernel, density, rule):
    one, all_periods = both(sh, f"layer-potential @.json --kernel {kernel} --density @-{density}.npy {rule}")
    assert mismatch(one, first(all_periods)) < (1e-11 if "order" in rule else 1e-6)


@pytest.mark.parametrize("sense", [1, -1])
def test_matrices_fold_their_columns(sh, whole, sense):
    if sense < 0:
        sh(f"for name in one whole; do discretize --file $name.json --rotate 1,0,0,{np.pi} -o $name.json; done")
        for name in ("one", "whole"):
            np.save(f"{name}-vector.npy", np.load(f"{name}-vector.npy") * [1, -1, -1])
    kernel = "--kernel stokes-slp --scheme compact --order 5"
    exact = first(matrix(sh(f"layer-potential whole.json {kernel} --density whole-vector.npy")))
    sh(f"correct-matrix one.json {kernel} -o C.npz; for k in 1 2; do correct-matrix one.json {kernel} --shard $k/2 -o part$k; done")
    assert sh("correct-matrix --merge part? --format npz").stdout == Path("C.npz").read_bytes()
    assert mismatch(matrix(sh("layer-potential one.json --kernel stokes-slp --density one-vector.npy --correction C.npz")), exact) < 1e-13
    if sense > 0:
        rows = matrix(sh("correct-matrix one.json --kernel stokes-slp-pressure --digits 4 --full"))
        exact = matrix(sh("layer-potential whole.json --kernel stokes-slp-pressure --density whole-vector.npy"))
        assert rows.shape == (480, 1440) and mismatch(rows @ np.load("one-vector.npy").ravel(), first(exact)[:, 0]) < 1e-4


def test_supplied_weights(sh, whole):
    sh("discretize --file one.json --format jsonl | stencil-weights --kernel laplace-slp -o tau.jsonl")
    command = "correct-matrix one.json --kernel laplace-slp"
    assert mismatch(matrix(sh(f"{command} --weights tau.jsonl")).toarray(), matrix(sh(command)).toarray()) < 1e-11


@pytest.mark.parametrize("pde, data", [("laplace --bc neumann", "scalar"), ("stokes --bc dirichlet", "vector")])
def test_solves(sh, whole, pde, data):
    command = f"solve-bvp @.json --pde {pde} --data @-{data}.npy"
    one, all_periods = both(sh, f"{command} --order 5 --tolerance 1e-13")
    assert mismatch(one, first(all_periods)) < 1e-11
    Path("t.txt").write_text("0 0 0\n-2 1 0.3\n")
    assert mismatch(*both(sh, f"{command} --targets t.txt --digits 5")) < 1e-5


def test_a_sweep(sh):
    [value, flux] = records(sh("convergence --problem green --side interior --shape stellarator --periods auto --sizes 48x32 --digits 6"))
    assert value["size"] == [48, 32] and value["nodes"] == 1536 and max(value["error"], flux["error"]) < 1e-6


def test_what_does_not_repeat_is_refused(sh, refused, whole):
    np.savetxt("p.txt", first(whole)[:, :3])
    np.savetxt("short.txt", first(whole)[:, :3].reshape(24, 20, 3)[:, :19].reshape(-1, 3))
    for command in "p.txt --grid 20x24 --periods 4", "short.txt --grid 19x24 --periods 3", "whole.json --periods 2", "one.json --move 1,0,0":
        refused(f"discretize --file {command}", "does not join")
    refused("discretize stellarator --size 32x32 --periods 3", "does not join")
    refused("solve-bvp one.json --pde helmholtz --wavenumber 1 --bc dirichlet --plane-wave 1,0,0", "do not repeat")
    refused("layer-potential one.json --kernel laplace-slp --density <(seq 1000)", "of one period")
