"""Sums, limits and rules on lattices with a basis."""

import io
import itertools
import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import special
from support import DATA, matrix, mismatch, records

SKEW = {1: [[1.1]], 2: [[1.0, 0.1], [0.35, 0.9]], 3: [[1.0, 0.1, 0], [0.3, 0.9, 0.1], [-0.2, 0.25, 0.95]]}
SHIFT = np.array([0.31, -0.12, 0.2])


def lines(*given):
    return "".join(json.dumps(record, default=np.ndarray.tolist) + "\n" for record in given)


def zetas(sh, *given, flags=""):
    return np.array([np.dot(np.append(row["zeta"], 0)[:2], [1, 1j]) for row in records(sh(f"epstein {flags}", lines(*given)))])


@pytest.mark.parametrize("simd", ["", "ZETAQUAD_SIMD=scalar"])
def test_reference_sums(sh, simd):
    text = (DATA / "lattice-sums.jsonl").read_text()
    done = sh(f"{simd} epstein", text)
    for row, line in zip(records(done), text.splitlines(), strict=True):
        exact = complex(*json.loads(line)["zeta"])
        assert abs(complex(*row["zeta"]) - exact) <= row["estimated_error"] <= 1e-13 * abs(exact), row
    assert done.err == ""


def test_madelungs_constants(sh):
    """Of a chain, of rock salt and of caesium chloride, for the nearest neighbours' distance."""
    cube = np.eye(3)
    chain, salt, own, other = zetas(
        sh, {"basis": [[1]], "phase": [0.5]}, {"basis": cube, "phase": [0.5] * 3}, {"basis": cube},
        {"basis": cube, "shift": [0.5] * 3}, flags="-s 1",
    )
    assert [chain, salt, (own - other) * np.sqrt(0.75)] == pytest.approx([-2 * np.log(2), -1.7475645946331822, -1.7626747730709883], rel=1e-13)


@pytest.mark.parametrize("s", [-17.3, -3, 0.5, 3, 9, 41])
def test_cubic_lattices_of_even_dimension_have_closed_forms(sh, s):
    """From Jacobi's counts of the sums of 2, 4 and 6 squares."""
    a = s / 2
    exact = [4 * riemann_zeta(a) * dirichlet_beta(a), 8 * (1 - 4 ** (1 - a)) * riemann_zeta(a) * riemann_zeta(a - 1),
             16 * riemann_zeta(a - 2) * dirichlet_beta(a) - 4 * riemann_zeta(a) * dirichlet_beta(a - 2)]
    assert zetas(sh, *({"basis": np.eye(d), "s": s} for d in (2, 4, 6))) == pytest.approx(exact, rel=2e-13)


def riemann_zeta(z):
    return special.zetac(z) + 1 if z > 0 else 2**z * np.pi ** (z - 1) * np.sin(np.pi * z / 2) * special.gamma(1 - z) * special.zeta(1 - z)


def dirichlet_beta(z):
    """By Euler's transformation of the alternating series, and below 0 by its reflection."""
    if z < 0:
        return (2 / np.pi) ** (1 - z) * np.cos(np.pi * z / 2) * special.gamma(1 - z) * dirichlet_beta(1 - z)
    sums = np.cumsum((-1.0) ** np.arange(60) / (2.0 * np.arange(60) + 1) ** z)
    while len(sums) > 1:
        sums = (sums[1:] + sums[:-1]) / 2
    return sums[0]


@pytest.mark.parametrize("d", [2, 3, 5])
@pytest.mark.parametrize("s", [1.3, 2.5 + 20j])
def test_a_sum_does_not_depend_on_its_basis_and_meets_its_reflection(sh, d, s):
    draw = np.random.default_rng(d)
    basis = np.eye(d) + draw.integers(-16, 16, (d, d)) / 64
    x, y = draw.uniform(-2, 2, (2, d))
    change = (np.eye(d) + 7 * np.eye(d, k=1)) @ (np.eye(d) - 3 * np.eye(d, k=-1))
    own, other, dual = zetas(
        sh, *({"s": [z.real, z.imag], "basis": b, "shift": p, "phase": q} for z, b, p, q in
              [(s, basis, x, y), (s, change @ basis, x, y), (d - s, np.linalg.inv(basis).T, y, -x)])
    )
    reflected = np.pi ** (s - d / 2) * special.gamma((d - s) / 2) / special.gamma(s / 2) / abs(np.linalg.det(basis))
    assert other == pytest.approx(own, rel=1e-13)
    assert reflected * np.exp(-2j * np.pi * x @ y) * dual == pytest.approx(own, rel=1e-12)


def test_a_basis_gives_what_its_form_gives(sh):
    for flags, key in ("epstein -s 1+3i", "zeta"), ("epstein -s -1", "zeta"), ("wigner -s 5 --degree 8", "wigner"):
        by_form, by_basis = (records(sh(f"{flags} {lattice}"))[0][key] for lattice in ["--form 1,0.5,4.25", "--basis 1,0,0.5,2"])
        assert mismatch(*((value[0]["limits"] if key == "wigner" else value) for value in (by_basis, by_form))) < 1e-13


@pytest.mark.parametrize("d, s", [(1, 0.5), (2, -1.5), (3, 4.2), (1, 1), (2, 4), (3, 7)])
@pytest.mark.parametrize("size", [0.1, 3.3])
def test_the_regularized_sum_lacks_the_singularity(sh, d, s, size):
    basis, x = 1.5 * np.array(SKEW[d]), 4 * SHIFT[:d]
    y = size * np.ones(d) / np.sqrt(d)
    k = (s - d) / 2
    singular = (np.pi ** (k + d / 2) / special.gamma(s / 2) * (-1) ** (k + 1) / special.gamma(k + 1) * (np.pi * size**2) ** k * np.log(np.pi * size**2)
                if k >= 0 and k % 1 == 0 else np.pi ** (s - d / 2) * special.gamma(-k) / special.gamma(s / 2) * size ** (s - d))
    record = {"s": s, "basis": basis, "shift": x}
    plain, regular, near, at = zetas(
        sh, {**record, "phase": y}, *({**record, "phase": each * y, "regularized": True} for each in (1, 1e-9, 0))
    )
    assert regular == pytest.approx(np.exp(2j * np.pi * x @ y) * plain - singular / abs(np.linalg.det(basis)), rel=1e-12)
    assert near == pytest.approx(at, rel=1e-6)


def test_a_shift_that_is_a_node_up_to_round_off_is_left_out(sh):
    on, origin, beside = zetas(sh, *({"basis": [[0.1]], "shift": [x], "s": 2} for x in (0.3, 0, 1e-20)))
    assert [on, origin, beside] == pytest.approx([100 * np.pi**2 / 3] * 2 + [1e40], rel=1e-13)
    assert list(zetas(sh, {"basis": [[2]], "s": 0}, {"basis": [[2]], "s": 0, "shift": 0.5}, {"basis": [[2]], "s": -2})) == [-1, 0, 0]


def test_a_sum_that_cancels_says_so(sh):
    done = sh("epstein -s 1 --basis 1,0,0,1 --shift 0.5,0 --phase 0.5,0")
    (row,) = records(done)
    assert "1 of the sums cancel" in done.err and abs(complex(*row["zeta"])) <= row["estimated_error"] < 1e-16


@pytest.mark.parametrize("d", SKEW)
def test_limits_are_convergent_sums_where_those_exist(sh, d):
    (row,) = records(sh("wigner -s 25 --degree 3", lines({"basis": SKEW[d], "shift": SHIFT[:d] + SKEW[d][0]})))
    (entry,) = row["wigner"]
    u = np.array(list(itertools.product(range(-14, 15), repeat=d))) - np.linalg.solve(np.transpose(SKEW[d]), SHIFT[:d])
    assert sorted(entry["exponents"], reverse=True) == entry["exponents"] and len(entry["exponents"]) == special.comb(d + 2, 3)
    exact = [np.prod(u**e, axis=1) @ np.linalg.norm(u @ SKEW[d], axis=1) ** -25.0 for e in entry["exponents"]]
    assert mismatch(entry["limits"], exact) < 1e-13


def potential_of_gaussian(d, power, distance):
    """The integral of exp(-|z - c|^2) times the singularity at that distance from c. -log r is the derivative in the power at 0."""
    def of_power(p):
        return np.pi ** (d / 2) * special.gamma((d - p) / 2) / special.gamma(d / 2) * special.hyp1f1(p / 2, d / 2, -(distance**2))

    if power != "log":
        return of_power(power)
    series = sum((-(distance**2)) ** k / (k * special.poch(d / 2, k)) for k in range(1, 40))
    return np.pi ** (d / 2) / 2 * (series - special.digamma(d / 2))


def error_of_rule(sh, d, power, order, shifted, h):
    basis = h * np.array(SKEW[d])
    x = h * (SHIFT[:d] + 2 * np.array(SKEW[d][0])) * shifted
    centre = x + 0.3
    flags = "--log" if power == "log" else f"--power {power}"
    (rule,) = records(sh(f"stencil-weights --order {order} {flags}", lines({"basis": basis, **({"shift": x} if shifted else {})})))
    assert rule["origin"] == [2 * shifted, 0, 0][:d]
    reach = int(8 / h)
    steps = np.indices([2 * reach + 1] * d).reshape(d, -1).T - reach
    z = (steps[steps.any(axis=1)] + rule["origin"]) @ basis
    r = np.linalg.norm(z - x, axis=1)

    def phi(points):
        return np.exp(-((points - centre) ** 2).sum(axis=1))

    plain = abs(np.linalg.det(basis)) * np.sum(phi(z) * (-np.log(r) if power == "log" else r ** -float(power)))
    correction = phi((np.array(rule["points"]) + rule["origin"]) @ basis) @ rule["weights"]
    return abs(plain + correction - potential_of_gaussian(d, power, 0.3 * np.sqrt(d)))


@pytest.mark.parametrize("shifted", [False, True])
@pytest.mark.parametrize("order", [4, 8, 12])
@pytest.mark.parametrize("d, power", [(1, 0.5), (1, 2), (1, "log"), (2, 1), (2, 3.5), (2, "log"), (3, 1), (3, 4), (3, "log")])
def test_the_observed_order_on_a_gaussian(sh, d, power, order, shifted):
    """Powers above the dimension are finite parts, as in the fractional Laplacian."""
    coarse, fine = (error_of_rule(sh, d, power, order, shifted, h) for h in (0.2, 0.14))
    assert fine > 1e-14 and np.log(coarse / fine) / np.log(0.2 / 0.14) > order - max(0.5, 0.15 * order)


def test_an_offset_lifts_a_pole(sh):
    """phi / r^2 in the plane is smooth if phi is r^2 times a smooth function, so only the origin is missing."""
    (rule,) = records(sh("stencil-weights --order 6 --power 2 --offset 1 --basis 1,0.1,0.35,0.9"))
    z = np.array(rule["points"]) @ SKEW[2]
    assert (z**2).sum(axis=1) * (1 + z[:, 0] ** 2) @ rule["weights"] == pytest.approx(np.linalg.det(SKEW[2]), rel=1e-13)


def test_the_chain_has_the_rule_of_a_line(sh):
    for lattice, line in ("--log", "log"), ("--power 0.5", "power --power 0.5"):
        found, known = (records(sh(f"stencil-weights --order 16 {flags}"))[0]["weights"] for flags in (f"--basis 1 {lattice}", f"--line {line}"))
        assert mismatch(found, known) < 1e-14


TWO = lines(*({"basis": SKEW[2], "shift": [x, 0.1]} for x in (0.2, 1.1)))


def test_tables_hold_the_weights(sh):
    rules = records(sh("stencil-weights --order 6", TWO))
    points, weights = np.array(rules[0]["points"]), np.array([rule["weights"] for rule in rules])
    wanted = [(weights[1] * (points[:, 0] + 2 * points[:, 1] + 3)).sum(), 1]
    sh("tee r | stencil-weights --order 6 --name w -o w.h; for f in w.f90 w.py w.mtx w.csv; do stencil-weights r --order 6 --name w -qo $f; done", TWO)
    Path("m.c").write_text('#include <stdio.h>\n#include "w.h"\nint main(void) { double s = 0; for (int k = 0; k < w_count; ++k) '
                           's += w_weights[1][k] * (w_j1[k] + 2 * w_j2[k] + 3); printf("%.17g %d", s, w_origin[1][0]); }')
    Path("m.f90").write_text("use w\nprint *, sum(w_weights(:, 2) * (w_j1 + 2 * w_j2 + 3)), w_origin(1, 2)\nend")
    for build in "cc -std=c99 m.c", "gfortran -std=f2008 w.f90 m.f90":
        assert np.loadtxt(io.StringIO(sh(f"{build} && ./a.out").out)) == pytest.approx(wanted, rel=1e-13)
    table = runpy.run_path("w.py")
    assert table["w_weights"] == weights.tolist() and [table["w_j1"], table["w_j2"]] == points.T.tolist()
    assert matrix("w.mtx").tolist() == np.hstack([points, weights.T]).tolist()
    assert np.genfromtxt("w.csv", delimiter=",", names=True)["weight"].tolist() == weights.ravel().tolist()


@pytest.mark.parametrize("flags", ["--line log --order 8", "--kernel laplace-dlpn --form 1,0.2,2", "--basis 1,0,0,2 --log"])
def test_python_and_julia_have_the_numbers_of_c(sh, flags):
    """Julia's file is read by Python, after its few words of its own are replaced."""
    sh(f"for ending in h py jl; do stencil-weights {flags} -o w.$ending; done")
    python = {key: value for key, value in runpy.run_path("w.py").items() if key.startswith("zeta")}
    julia = {"reshape": lambda values, rows, columns: np.reshape(values, (columns, rows)).tolist()}
    exec(Path("w.jl").read_text().replace("const ", "").replace("Int[", "[").replace("Float64[", "["), julia)
    assert len(python) >= 4 and all(julia[key] == value for key, value in python.items())
    for key in [key for key in python if key.endswith("_weights")]:
        body = Path("w.h").read_text().split(key)[1].split("=")[1].split(";")[0]
        assert eval(body.replace("{", "[").replace("}", "]")) == python[key]


def test_tables_of_records_read_back(sh):
    wanted = [row["zeta"] for row in records(sh("epstein -s 3", TWO))]
    assert [row["zeta"] for row in records(sh("epstein -s 1 --format csv | epstein -s 3", TWO))] == wanted
    assert "only passed on" in sh("epstein -s 1", '{"E":1,"F":0,"G":1,"shift":[0.5,0]}').err


@pytest.mark.parametrize(
    "command, words",
    [
        ("epstein -s 3 --basis 1,0,0,0,1,0,0,0,1 --phase 1,0,2", "pole"),
        ("epstein -s 1 --basis 1,2,2,4", "singular"),
        ("epstein -s 1 --basis 0.1,0.7,0.3,2.1", "singular"),
        ("epstein -s 1 --basis 0", "singular"),
        ("epstein -s 1 --basis 1,0,0", "d vectors of d numbers"),
        (f"epstein -s 1 --basis {','.join(['1'] * 49)}", "1 to 6"),
        ("epstein -s 1 --basis 1,0,0,1 --shift 1", "shift has 1"),
        ("epstein -s 3 --basis 1 --phase 1e300", "cells"),
        ("epstein -s 1 --form 1,0,1 --shift 0.5,0", "--basis"),
        ("epstein -s 3 --basis 1 --derivatives 1", "wigner"),
        (f"epstein -s 1 --basis {','.join(map(str, np.diag([1e-3] * 4 + [1e3] * 2).ravel()))}", "limit"),
        ("wigner -s 5 --degree 2 --basis 1,0,0,0,1,0,0,0,1", "pole"),
        ("wigner -s 1 --degree 25 --basis 1", "24"),
        ("wigner --degree 2 --basis 1", "--log"),
        ("stencil-weights --basis 1 --power 1", "diverges"),
        ("stencil-weights --basis 1,0,0,1 --order 40", "limit of 24"),
        (f"stencil-weights --basis {','.join(map(str, np.eye(4).ravel()))}", "1 to 3"),
        ("echo '{\"basis\":[[1]],\"phase\":[0.1]}' | stencil-weights --log", "no phase"),
        ("echo '{\"basis\":[[1,0],[1]]}' | epstein -s 1", "2 numbers"),
        ("wigner --order 3 --form 1,0,1 | jq -c .E=4 | stencil-weights", "other E, F and G"),
        ("epstein -s 1 --derivatives 1 --form 1,0,1 | jq -c .G=2 | wigner", "other E, F and G"),
        ("wigner --order 3 --form 1,0,1 | jq -c .E=4 | epstein -s 1 --derivatives 1", "other E, F and G"),
    ],
)
def test_refusals(refused, command, words):
    refused(command, words)
