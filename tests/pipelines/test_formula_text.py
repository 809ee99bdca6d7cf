"""What a formula means, and how a faulty one is refused."""

import json

import numpy as np
import pytest
from scipy import special
from support import matrix, mismatch, records


def values(sh, formula, flags=""):
    sh("discretize ellipse --size 64 -o g.json")
    return matrix(sh(f"layer-potential g.json --kernel laplace-slp --order 8 --density-formula='{formula}' {flags}"))


def at_nodes(sh, function):
    t = 2 * np.pi * np.arange(64) / 64
    np.save("density.npy", function(2 * np.cos(t), np.sin(t)))
    return matrix(sh("layer-potential g.json --kernel laplace-slp --order 8 --density density.npy"))


@pytest.mark.parametrize(
    "formula, function",
    [
        ("-x^2 + 2^-1*y - 8/4/2", lambda x, y: -(x**2) + y / 2 - 1),
        ("2^3^2 * x**2 .* y.^2 ./ 1.e2", lambda x, y: 5.12 * x**2 * y**2),
        ("a = x - -1;\n b = a*a;\t sin (b) + pi*e;", lambda x, y: np.sin((x + 1) ** 2) + np.pi * np.e),
        ("exp(2i*x) + 1j*conj(y + i) + sqrt(-4)", lambda x, y: np.exp(2j * x) + 1j * (y - 1j) + 2j),
        ("pow(3 + x, y) + ln(3 + x) + erfc(y)", lambda x, y: (3 + x) ** y + np.log(3 + x) + special.erfc(y)),
        ("nx*x + ny*y + z + nz + body", lambda x, y: 1 / np.hypot(x / 4, y)),
    ],
)
def test_a_formula_means_what_numpy_makes_of_it(sh, formula, function):
    assert mismatch(values(sh, formula), at_nodes(sh, function)) < 1e-13


# The area of r = 2 + f(t) is the integral of r^2 / 2, and its length needs the derivative of f.
@pytest.mark.parametrize(
    "name, function",
    [(name, getattr(np, name)) for name in "sqrt exp log log10 sin cos tan sinh cosh tanh abs".split()]
    + [(f"a{name}", getattr(np, f"arc{name}")) for name in "sin cos tan sinh tanh".split()]
    + [("erf", special.erf), ("erfc", special.erfc), ("real", np.real), ("conj", np.conj)],
)
def test_each_function_has_its_derivative(sh, name, function):
    formula = f"r = 2 + {name}(0.5 + 0.2*cos(t)); r*cos(t); r*sin(t)"
    shape = json.loads(sh(f"discretize --size 128 --formula '{formula}'").out)
    t = 2 * np.pi * np.arange(128) / 128
    points = (2 + function(0.5 + 0.2 * np.cos(t))) * np.exp(1j * t)
    slopes = np.fft.ifft(1j * np.fft.fftfreq(128, 1 / 128) * np.fft.fft(points))
    assert mismatch(np.array(shape["points"]) @ [1, 1j], points) < 1e-14
    assert mismatch(np.array(shape["du"]) @ [1, 1j], slopes) < 1e-13


def test_functions_of_two_arguments_have_their_derivatives(sh):
    radius = "c = 2 + cos(t); s = 2 + sin(t)/2; r = c^s/9 + atan2(s, c) + min(c, 9)/s + max(0, s) + acosh(c + 1)"
    shape = json.loads(sh(f"discretize --size 128 --formula '{radius}; r*cos(t); r*sin(t)'").out)
    points = np.array(shape["points"]) @ [1, 1j]
    slopes = np.fft.ifft(1j * np.fft.fftfreq(128, 1 / 128) * np.fft.fft(points))
    assert mismatch(np.array(shape["du"]) @ [1, 1j], slopes) < 1e-13


@pytest.mark.parametrize(
    "formula, words",
    [
        ("cos(t); 2sin(t)", "at character 10, 'sin(t)': an operator is missing"),
        ("cos(t); sinn(t)", "at character 9, 'sinn(t)': unknown name 'sinn'"),
        ("a*cos(t); sin(t)", "--set gives parameters"),
        ("cos(t), sin(t)", "at character 7, ', sin(t)': separate items by ;"),
        ("cos(t); sin(t", "at the end: a ) is missing"),
        ("cos(t)); sin(t)", "at character 7"),
        ("cos(t); sin(t) *", "a value is missing"),
        ("cos(t) */ 2; sin(t)", "at character 9"),
        ("cos t; sin(t)", "cos is a function"),
        ("atan2(t); 1", "atan2 takes two arguments"),
        ("t > 0 ? 1 : 2; 1", "at character 3"),
        ("cos(t) − 1; sin(t)", "at character 8"),
        ("x = cos(t); y = sin(t)", "has no component"),
        ("sin = 2; sin; t", "sin is a function"),
        ("r = sqrt(cos(t)); r; sin(t)", "in 'r = sqrt(cos(t))', sqrt(-"),
        ("cos(t)/0; 1", "is not a finite real number, at t = "),
        ("cos(t); sin(t)" + " + 0" * 1100, "above the limit of 4096"),
        ("(" * 2000 + "t" + ")" * 2000, "two real components"),
    ],
    ids=lambda text: text[:30],
)
def test_a_faulty_formula_is_refused_with_its_place(refused, formula, words):
    refused(f"discretize --size 16 --formula '{formula}'", words)


def test_a_missing_derivative_is_refused(refused):
    refused("discretize --open --size 9x9 --formula 'u; v; sqrt(u + 0.5)'", "sqrt(0) has no derivative, at u = -0.5")


def test_parameters(sh, refused):
    assert mismatch(values(sh, "k*x + e", "--set k=2 --set e=-1"), at_nodes(sh, lambda x, y: 2 * x - 1)) < 1e-13
    command = "layer-potential g.json --kernel laplace-slp --density-formula"
    refused(f"{command} x --set kk=2", "'kk', which no formula uses")
    refused(f"{command} x --set x=2", "x is a variable")
    refused(f"{command} 'k = 1; k' --set k=2", "k is a function or a parameter already")


def test_a_formula_stays_text_in_comments_and_jobs(sh):
    power = "--kernel power --power 0.5 --set k=2 --numerator 'c = cos(k*r);\n c*c'"
    header = sh(f"discretize circle --size 64 | correct-matrix {power}").out.splitlines()
    assert "% numerator: k=2;c=cos(k*r);c*c" in header
    sweep = f"convergence --problem self --formula '2*cos(t);\n sin(t)' --orders 4 --sizes 40,80 {power}"
    jobs = sh(f"{sweep} --jobs | tee jobs | sh | convergence --collect --plot p.svg")
    assert len(open("jobs").readlines()) == 2
    assert [row["error"] for row in records(jobs)] == [row["error"] for row in records(sh(sweep))]
