"""correct-matrix --index: a kernel less the same one in a second medium."""

import numpy as np
import pytest
from scipy import sparse, special
from support import mismatch, nodes

SCALAR = ["helmholtz-slp", "helmholtz-dlp", "helmholtz-slpn", "helmholtz-dlpn"]
ALL = [*SCALAR, "maxwell-efie", "maxwell-mfie"]


@pytest.mark.parametrize("index", ["1.5+0.1i", "0.6"])
@pytest.mark.parametrize(
    "shape, rule, kernels",
    [
        ("starfish --size 60", "--order 12", SCALAR),
        ("starfish --size 60", "--order 12 --full", SCALAR),
        ("wobbly-torus --size 30x20", "--order 3 --scheme unified", ALL),
        ("wobbly-torus --size 30x20", "--order 7 --scheme compact", ALL),
        ("wobbly-torus --size 14x10", "--order 3 --scheme compact --full", ALL),
    ],
)
def test_a_fixed_rule_gives_the_difference_of_its_two_matrices(sh, shape, rule, kernels, index):
    m = complex(index.replace("i", "j"))
    sh(f"discretize -q {shape} -o g.json")
    command = f"correct-matrix -q g.json --kernel {','.join(kernels)} {rule}"
    sh(f"{command} --wavenumber 1 -o 'a-{{kernel}}.npz'; {command} --wavenumber {index} -o 'b-{{kernel}}.npz'")
    sh(f"{command} --wavenumber 1 --index {index} -o 'd-{{kernel}}.npz'")
    for kernel in kernels:
        a, b, found = (sparse.load_npz(f"{name}-{kernel}.npz") for name in "abd")
        assert abs(a - (m if kernel == "maxwell-efie" else 1) * b - found).max() < 1e-12 * abs(a).max(), kernel


def applied(sh, flags, density):
    sh(f"correct-matrix g.json --full {flags} -o A.npz")
    return sparse.load_npz("A.npz") @ density


@pytest.mark.parametrize("k", [2, 1e-3])
def test_the_hypersingular_difference_has_its_eigenvalue_on_a_circle(sh, k):
    sh("discretize circle --size 80 -o g.json")
    mode = np.exp(6j * np.pi * np.arange(80) / 80)
    exact = [0.5j * np.pi * x**2 * special.jvp(3, x) * special.h1vp(3, x) for x in (k, (1.5 + 0.2j) * k)]
    found = applied(sh, f"--kernel helmholtz-dlpn --wavenumber {k} --index 1.5+0.2i --digits 7", mode)
    assert mismatch(found, (exact[0] - exact[1]) * mode) < 1e-7


def test_the_differences_keep_their_digits_on_a_sphere_at_any_frequency(sh):
    """At k = 1e-7, subtracting two matrices would leave no digit."""
    sh("discretize sphere --size 40x20 -o g.json")
    x, y, z = nodes(sh, "g.json")[:, :3].T

    def eigenvalue(k):
        j, y = special.spherical_jn(1, k, True), special.spherical_yn(1, k, True)
        return 1j * k**3 * j * (j + 1j * y)

    # The eigenvalue of degree 1 is -2/3 + k^2/5 + i k^3/9 + ...
    for k, exact in (1, eigenvalue(1) - eigenvalue(1.5)), (1e-7, 1e-14 * ((1 - 1.5**2) / 5 + 1e-7j * (1 - 1.5**3) / 9)):
        found = applied(sh, f"--kernel helmholtz-dlpn --wavenumber {k} --index 1.5 --digits 8", z)
        assert mismatch(found, exact * z) < 1e-8

    # The current e_z x n has no charge, and T(k) turns it into i k S(k) times n x itself.
    current = np.stack([-y, x, 0 * z], axis=1)
    turned = np.cross(np.stack([x, y, z], axis=1), current)
    single = [1j * k * special.spherical_jn(1, k) * (special.spherical_jn(1, k) + 1j * special.spherical_yn(1, k)) for k in (1, 1.5)]
    found = applied(sh, "--kernel maxwell-efie --wavenumber 1 --index 1.5 --digits 8", current.ravel())
    assert mismatch(found, 1j * (single[0] - 1.5**2 * single[1]) * turned.ravel()) < 1e-8


def test_refusals(sh, refused):
    sh("discretize torus --size 32x16 -o g.json")
    command = "correct-matrix g.json --kernel helmholtz-slp --wavenumber 2"
    refused("correct-matrix g.json --kernel laplace-slp --index 2", "with waves")
    refused(f"{command} --index 1.5-0.1i", "gain")
    refused(f"{command} --index 0.2+3i --digits 4", "finer grid", status=1)
    sh(f"{command} --index 2 -o C.mtx")
    refused("layer-potential g.json --kernel helmholtz-slp --wavenumber 2 --density 1 --correction C.mtx", "difference")
