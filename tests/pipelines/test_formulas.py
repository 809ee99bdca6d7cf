"""Shapes, densities, data and exact values from formulas."""

import json

import numpy as np
import pytest
from support import matrix, mismatch, nodes, records

POLAR = "r*sin(v)*cos(u); r*sin(v)*sin(u); r*cos(v)"
WOBBLY = "f = 0.5*(1 + 0.2*cos(3*v + 2*u)); (1 + f*cos(v))*cos(u); (1 + f*cos(v))*sin(u); f*sin(v)"


@pytest.mark.parametrize(
    "formula, named",
    [
        ("'r = 1 + a*cos(5*t); r*cos(t); r*sin(t)' --set a=0.3 --size 90", "starfish --size 90"),
        (f"'{WOBBLY}' --size 40x24", "wobbly-torus --size 40x24"),
        (f"'{WOBBLY}' --size 20x24 --periods auto", "wobbly-torus --size 20x24 --periods 2"),
        ("'sin(v)*cos(u); 0.75*sin(v)*sin(u); cos(v)/2' --size 24x12", "ellipsoid --size 24x12"),
        (f"'r = 2; {POLAR}' --topology sphere --size 500", "sphere --set radius=2 --size 500"),
    ],
)
def test_a_formula_gives_the_named_shape(sh, formula, named):
    sh(f"discretize -q --formula {formula} -o a.json; discretize -q {named} -o b.json")
    assert mismatch(nodes(sh, "a.json -q"), nodes(sh, "b.json -q")) < 1e-14


@pytest.mark.parametrize(
    "formula, measure, most",
    [
        ("cos(t); -sin(t)", 2 * np.pi, 16),
        ("2*cos(t); sin(t)", 9.688448220547675, 64),
        ("(2 + cos(v))*cos(u); (2 + cos(v))*sin(u); sin(v)", 8 * np.pi**2, 200),
        ("sin(v)*cos(u); sin(v)*sin(u); 2*cos(v)", 2 * np.pi * (1 + 4 * np.pi / 27**0.5), 400),
    ],
)
def test_the_chosen_size_is_small_and_resolves_the_shape(sh, formula, measure, most):
    done = sh(f"discretize --formula '{formula}' --info")
    info = json.loads(done.out)
    assert done.err == "" and info["resolved"] and info["nodes"] <= most
    assert abs(info.get("length", info["area"]) / measure - 1) < 1e-8


def test_the_chosen_size_sees_a_wave_that_its_first_grid_aliases(sh):
    info = json.loads(sh("discretize --formula 'r = 1 + 1e-3*cos(64*t); r*cos(t); r*sin(t)' --info").out)
    assert info["nodes"] > 130 and abs(info["area"] - np.pi * (1 + 0.5e-6)) < 1e-13


@pytest.mark.parametrize(
    "flags, words",
    [
        ("'t; t^2'", "does not repeat when t grows by 2 pi"),
        ("'u; v; u*v'", "for a patch, give --open"),
        ("'u; v; u*v' --open", "an open patch needs --size"),
        ("'cos(u); sin(u)'", "a curve has two components in t"),
        ("'cos(t); i*sin(t)'", "two real components"),
        ("'cos(v)*cos(u); cos(v)*sin(u); sin(v)'", "a sphere has them at v = 0 and v = pi"),
        (f"'r = 1 + 0.2*cos(3*u)*sin(v); {POLAR}'", "needs the factor sin(v)^m"),
        ("'r = 1 + 0.2*abs(sin(t)); r*cos(t); r*sin(t)'", "as with a corner"),
        (f"'{WOBBLY}' --size 12x12 --periods 3", "period"),
        ("'cos(t); sin(t)' circle", "--formula has no meaning"),
    ],
)
def test_shapes_that_cannot_be_used(refused, flags, words):
    refused(f"discretize --formula {flags}", words)


def test_a_density_on_each_body_and_several_at_once(sh):
    sh("discretize circle --size 32 -o a.json; discretize circle --size 48 --move 3,0 -o b.json")
    gauss = "layer-potential --kernel laplace-dlp --density-formula '1 + 2*body; 4i' --digits 10"
    found = matrix(sh(f"discretize --join a.json b.json | {gauss}"))
    assert mismatch(found, np.column_stack([np.repeat([-0.5, -1.5], [32, 48]), np.full(80, -2j)])) < 1e-10


def test_a_density_that_the_grid_aliases_is_told(sh, refused):
    command = "discretize circle --size 64 | layer-potential --kernel laplace-slp --density-formula 'real((x + i*y)^62)'"
    refused(f"{command} --digits 4", "Give them on more nodes", status=1)
    assert "miss its shortest waves" in sh(f"{command} --order 8").err


def test_fields_that_do_not_fit(refused):
    torus = "discretize torus --size 8x16 --periods 4 | layer-potential --density-formula"
    refused(f"{torus} x --kernel laplace-slp", "does not repeat with the geometry's 4 periods")
    refused(f"{torus} 'x; y' --kernel stokes-slp", "has 2 components, and each field here has 3")
    refused(f"{torus} z --density 1 --kernel laplace-slp", "cannot be combined")


@pytest.mark.parametrize(
    "shape, problem, formula, point, exact",
    [
        ("circle --size 16", "laplace --bc dirichlet", "real((x + i*y)^32) + x", [0.95, 0], [0.95**32 + 0.95]),
        ("circle --size 16", "laplace --bc dirichlet", "real((x + i*y)^48)", [0.95, 0], [0.95**48]),
        ("polygon --size 200", "laplace --bc dirichlet", "exp(x)*cos(y)", [0.2, 0.1], [np.exp(0.2) * np.cos(0.1)]),
        ("sphere --size 16x8", "laplace --bc dirichlet", "exp(5*z)*cos(5*x)", [0.3, 0, 0.8], [np.exp(4) * np.cos(1.5)]),
        ("sphere --size 16x8", "laplace --bc neumann", "2*x*nx - 2*y*ny", [0.5, 0.1, 0], [0.24]),
        ("ellipse --size 32", "helmholtz --wavenumber 3 --bc neumann", "3i*nx*exp(3i*x)", [1, 0], [np.exp(3j)]),
        ("torus --size 24x12", "stokes --bc dirichlet", "z^2; 0; 0", [1, 0, 0.3], [0.09, 0, 0]),
    ],
)
def test_a_solve_takes_formula_data_on_its_own_grids(sh, shape, problem, formula, point, exact):
    np.savetxt("target", [point])
    solve = f"solve-bvp --pde {problem} --side interior --data-formula '{formula}' --targets target --digits 7"
    assert mismatch(matrix(sh(f"discretize -q {shape} | {solve}")), [exact]) < 1e-7


def test_formula_data_with_a_net_flux_are_refused(refused):
    solve = "solve-bvp --pde laplace --bc neumann --side interior --data-formula 'x*nx'"
    refused(f"discretize ellipse --size 32 | {solve}", "incompatible Neumann data")


@pytest.mark.parametrize(
    "flags",
    [
        "--problem green --side interior --exact 'exp(x)*cos(y)'",
        "--problem green --pde helmholtz --wavenumber 2 --side interior --exact 'exp(2i*y)'",
        "--problem self --kernel laplace-slp --density-formula nx --exact 'x/3'",
        "--problem dirichlet --pde helmholtz --wavenumber 1 --side interior --exact 'sin(x)'",
        "--problem neumann --pde helmholtz --wavenumber 1 --side interior --exact 'sin(x)' --data-formula 'nx*cos(x)'",
        "--problem neumann --pde helmholtz --wavenumber 1 --side interior --exact 'sin(x)'",
        "--problem dirichlet --data-formula 'exp(x)'",
    ],
)
def test_orders_against_formulas(sh, flags):
    # On this ellipse the single layer of nx is x b / (a + b), by the potential of a uniform ellipse.
    sweep = "--formula 'a*cos(t); sin(t)' --set a=2 --tolerance 1e-13 --orders 5 --sizes 48,96"
    rows = [row for row in records(sh(f"convergence {sweep} {flags}")) if row["observed_order"]]
    assert rows and all(row["observed_order"] > 4.5 and row["floor"] < row["error"] < 1e-5 for row in rows)


def test_an_exact_solution_fixes_the_constant_of_a_neumann_problem(sh):
    flags = "--problem neumann --side interior --shape starfish --sizes 200 --digits 9 --exact 'k + exp(x)*sin(y)'"
    assert records(sh(f"convergence {flags} --set k=3 --set arms=3"))[0]["error"] < 1e-9


def test_formulas_in_an_experiment(sh):
    experiment = {
        "problem": "self",
        "formula": ["a*cos(t)", "max(b, 0)*sin(t)"],
        "set": {"a": 2, "b": 1},
        "kernel": "power",
        "power": 2,
        "numerator": "dx*nx + dy*ny",
        "density-formula": 1,
        "exact": "-pi",
        "orders": [6],
        "sizes": [50, 100],
    }
    assert records(sh("convergence --check", json.dumps(experiment)))[-1]["observed_order"] > 5.5


def test_a_sweep_names_rounded_points_as_the_limit(sh):
    t = 2 * np.pi * np.arange(400) / 400
    sweep = "convergence --problem green --file points --orders 8 --sizes 200,400"
    for digits, told in ("%.6f", True), ("%.17g", False):
        np.savetxt("points", np.column_stack([2 * np.cos(t), np.sin(t)]), digits)
        assert ("points with all their digits" in sh(sweep).err) == told
