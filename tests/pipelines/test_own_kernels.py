"""Users' numerators over a power of r, and Kelvin's kernels."""

import numpy as np
import pytest
from scipy import special
from support import matrix, mismatch, nodes, records

HEIGHT = "(dx*nx + dy*ny + dz*nz)"
DOUBLE = f"--kernel power --power 3 --numerator '{HEIGHT} / (4*pi)'"
DENSITY = "--density-formula 'cos(z + 0.3) + x*y'"


@pytest.mark.parametrize(
    "shape, kernel, power, numerator",
    [
        ("wobbly-torus --size 48x32", "laplace-dlp", 3, f"{HEIGHT} / (4*pi)"),
        ("blob --size 40x20", "laplace-slp", 1, "1 / (4*pi)"),
        ("blob --size 40x20", "laplace-slpn", 3, "-(dx*tx + dy*ty + dz*tz) / (4*pi)"),
        ("starfish --size 120", "laplace-dlpn", 4, f"((nx*tx + ny*ty)*r^2 - 2*{HEIGHT}*(dx*tx + dy*ty)) / (2*pi)"),
    ],
)
def test_a_numerator_gives_the_built_in_kernel(sh, shape, kernel, power, numerator):
    sh(f"discretize -q {shape} -o g.json")
    exact = matrix(sh(f"layer-potential g.json --kernel {kernel} {DENSITY} --tolerance 1e-11"))
    own = f"--kernel power --power {power} --numerator='{numerator}'"
    assert mismatch(matrix(sh(f"layer-potential g.json {own} {DENSITY} --digits 8")), exact) < 1e-8


# On the unit sphere, dA is 2 pi r dr about any point.
@pytest.mark.parametrize(
    "power, numerator, exact",
    [
        (1, "cos(9*r)", "2*pi*sin(18)/9"),
        (0, "sin(2*r)/r", "pi*(1 - cos(4))"),
        (2.5, "dz", "z*pi*2^1.5/1.5"),
        (3.5, "r^2", "4*pi*sqrt(2)"),
        (2, HEIGHT, "-2*pi"),
    ],
)
def test_closed_forms_on_a_sphere(sh, power, numerator, exact):
    kernel = f"--kernel power --power {power} --numerator '{numerator}'"
    sweep = f"convergence --problem self --shape sphere --sizes 32x16 --digits 8 --density-formula 1 --exact='{exact}'"
    assert records(sh(f"{sweep} {kernel}"))[0]["error"] < 1e-8


def test_the_fractional_laplacian_on_a_circle(sh):
    # The finite part of cos(m t) / |2 sin(t/2)|^p, for m = 2 and p = 2.5, against the numerator r^2 and p + 2.
    eigenvalue = 2 * np.pi * special.gamma(1 - 2.5) / special.gamma(1 - 1.25 + 2) / special.gamma(1 - 1.25 - 2)
    sweep = "convergence --problem self --shape circle --orders 6 --sizes 32,64 --density-formula 'x*y'"
    row = records(sh(f"{sweep} --kernel power --power 4.5 --numerator 'r^2' --exact='{eigenvalue}*x*y'"))[-1]
    assert row["observed_order"] > 5.7 and row["error"] < 1e-7


def test_the_papers_rule_with_a_numerator_is_the_built_in_one(sh):
    sh("discretize wobbly-torus --size 48x32 -o g.json")
    for flags in "--order 5", "--order 5 --full":
        built_in = matrix(sh(f"correct-matrix -q g.json --kernel laplace-dlp {flags} --shard 1/40"))
        own = matrix(sh(f"correct-matrix -q g.json {DOUBLE} {flags} --shard 1/40"))
        assert abs(own - built_in).max() < 1e-13 * abs(built_in).max()


@pytest.mark.parametrize("numerator", [f"--numerator '{HEIGHT}'", "--offset 1"])
def test_a_matrix_with_digits_for_a_vanishing_numerator(sh, numerator):
    sh("discretize torus --size 64x32 -o g.json")
    table = nodes(sh, "g.json")
    d = table[:, None, :3] - table[None, :, :3]
    height, r = (d * table[:, 3:6]).sum(2), np.linalg.norm(d, axis=2) + np.eye(len(d))
    correction = matrix(sh(f"correct-matrix g.json --kernel power --power 3 {numerator} --digits 5")).toarray()
    whole = height / r**3 * table[:, 6] + correction * (height if numerator == "--offset 1" else 1)
    assert np.abs(whole.sum(1) / (2 * np.pi) + 1).max() < 1e-5


def test_a_saved_correction_knows_its_numerator(sh, refused):
    sh(f"discretize torus --size 48x24 -o g.json; correct-matrix g.json {DOUBLE} --order 7 -o C.mtx")
    apply = "layer-potential g.json --density 1 --correction C.mtx"
    assert np.abs(matrix(sh(f"{apply} {DOUBLE}")) + 0.5).max() < 1e-4
    refused(f"{apply} {DOUBLE.replace('4*pi', '2*pi')}", "was made with 'numerator:")
    refused(f"{apply} --kernel power --power 3", "was made with --numerator")


def test_targets_near_the_boundary(sh):
    np.savetxt("targets", [[1.5 - 1e-4, 0, 0], [1.5 + 1e-4, 0, 0], [0, 1, 0.499]])
    found = matrix(sh(f"discretize torus --size 48x24 | layer-potential {DOUBLE} --density 1 --targets targets --digits 8"))
    assert mismatch(found, [[-1], [0], [-1]]) < 1e-8


def test_a_numerator_that_the_grid_misses(sh, refused):
    wave = "layer-potential --kernel power --power 0.5 --numerator 'cos(40*r)' --density 1"
    exact = matrix(sh(f"discretize circle --size 512 | {wave} --order 24"))[0, 0]
    assert mismatch(matrix(sh(f"discretize circle --size 16 | {wave} --digits 9")), np.full((16, 1), exact)) < 1e-9
    assert "numerator is not resolved" in sh(f"discretize circle --size 64 | {wave} --order 8").err
    refused(f"discretize sphere --size 16x8 | {wave} --digits 4", "more nodes", status=1)


@pytest.mark.parametrize(
    "flags, words",
    [
        ("--numerator 'dx' --offset 1", "vanishes like r^2, and this one goes like r^1"),
        (f"--numerator '1e-9 + {HEIGHT}' --offset 1", "this one goes like r^0"),
        (f"--numerator '{HEIGHT}' --offset 2", "this one goes like r^2"),
        ("--offset 1 --order 7", "give it by --numerator"),
        ("--numerator 'exp(-r)'", "cosh(r) and -sinh(r)/r"),
        ("--numerator 'abs(dx)'", "not smooth"),
        ("--numerator 'exp(-sqrt(dx^2 + dy^2 + dz^2))'", "not smooth"),
        ("--numerator 'dx^2/r^2'", "not smooth"),
        ("--numerator '(1 - cos(r))/r^2'", "round-off"),
        ("--numerator 'sqrt(1 - r^2)'", "sqrt(-"),
        ("--numerator 'i*dx'", "one real number"),
        ("--numerator 'r^2' --scheme compact", "compact scheme cannot expand"),
    ],
)
def test_numerators_that_are_refused(refused, flags, words):
    refused(f"discretize torus --size 48x24 | layer-potential --kernel power --power 3 --density 1 {flags}", words)


def test_other_refusals(refused):
    refused("convergence --problem self --shape torus --sizes 48x24 --kernel power --power 3 --offset 1", "--numerator")
    periods = "discretize torus --size 12x24 --periods 4 | correct-matrix"
    refused(f"{periods} --kernel power --power 1 --numerator 'dx^2'", "needs the whole shape")
    refused(f"{periods} --kernel elastic-slp", "needs --poisson")
    refused(f"{periods} --kernel elastic-dlp --poisson 0.6", "at most 0.5")
    refused("discretize circle --size 32 | solve-bvp --pde elastic --bc dirichlet --data 1,0", "no solver")


@pytest.mark.parametrize(
    "shape, scheme", [("starfish --sizes 200,400", "unified"), *[("torus --sizes 128x64,192x96", s) for s in ("unified", "compact")]]
)
def test_the_order_in_somiglianas_identity(sh, shape, scheme):
    solid = "--pde elastic --poisson 0.3 --shear-modulus 2.5"
    row = records(sh(f"convergence --problem green {solid} --shape {shape} --orders 5 --schemes {scheme}"))[-1]
    assert row["observed_order"] > 4.6 and row["error"] < 1e-5


@pytest.mark.parametrize("shape", ["starfish --size 200", "polygon --size 400", "blob --size 40x20"])
@pytest.mark.parametrize("poisson", [-0.5, 0.3])
def test_somiglianas_identity_for_a_uniform_strain(sh, shape, poisson):
    sh(f"discretize {shape} -o g.json")
    table = nodes(sh, "g.json")
    d = 3 if "blob" in shape else 2
    gradient = np.array([[1, 2, -1], [0.5, 0.3, 1], [2, 0, -0.4]])[:d, :d]
    stress = 2.5 * (gradient + gradient.T + 2 * poisson / (1 - 2 * poisson) * np.trace(gradient) * np.eye(d))
    np.save("u.npy", table[:, :d] @ gradient.T)
    np.save("t.npy", table[:, d : 2 * d] @ stress)
    inside = np.array([[0.1, 0.2, 0.1][:d], 0.999 * table[len(table) // 3, :d]])
    np.save("inside.npy", inside)
    apply = f"layer-potential -q g.json --poisson={poisson} --shear-modulus 2.5 --targets inside.npy"
    single = matrix(sh(f"{apply} --kernel elastic-slp --density t.npy"))
    double = matrix(sh(f"{apply} --kernel elastic-dlp --density u.npy"))
    assert mismatch(single - double, inside @ gradient.T) < 1e-7


@pytest.mark.parametrize("name", ["slp", "dlp", "slp-traction"])
def test_an_incompressible_solid_is_a_stokes_fluid(sh, name):
    apply = "discretize torus --size 48x24 | layer-potential --density-formula 'z; x*y; 1' --digits 7"
    solid = matrix(sh(f"{apply} --kernel elastic-{name} --poisson 0.5 --shear-modulus 3"))
    assert mismatch(solid, matrix(sh(f"{apply} --kernel stokes-{name} --viscosity 3"))) < 2e-7
