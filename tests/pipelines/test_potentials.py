import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from support import matrix, mismatch, nodes


@pytest.fixture
def curve(sh):
    sh("discretize starfish --size 200 -o g.json")
    return nodes(sh, "g.json")


def test_several_densities_equal_the_full_matrix(sh, curve):
    kernel = "g.json --kernel helmholtz-dlpn --wavenumber 5+i --order 16"
    densities = np.exp(1j * curve[:, :3])
    np.save("d.npy", densities)
    exact = matrix(sh(f"correct-matrix {kernel} --full")) @ densities
    assert mismatch(matrix(sh(f"layer-potential {kernel} --density d.npy")), exact) < 1e-13


def test_a_fixed_rule_on_a_long_curve_keeps_all_its_digits(sh):
    """The single layer of cos 3t on the unit circle is a sixth of it."""
    wave = np.cos(6 * np.pi * np.arange(20000) / 20000)
    np.save("d.npy", wave)
    sh("discretize circle --size 20000 -o g.json")
    command = "layer-potential g.json --kernel laplace-slp --order 16 --density d.npy"
    assert mismatch(matrix(sh(command)).ravel(), wave / 6) < 2e-14
    loose = matrix(sh(f"{command} --summation fast --tolerance 1e-6")).ravel()
    assert 1e-12 < mismatch(loose, wave / 6) < 1e-6


def test_vector_densities_keep_their_layout(sh, curve):
    force = np.sin(curve[:, :2])
    np.savetxt("rows.txt", force)
    np.savetxt("column.txt", force.ravel())
    exact = (
        matrix(sh("correct-matrix g.json --kernel stokes-slp --viscosity 2 --full")) @ force.ravel()
    )
    command = "layer-potential g.json --kernel stokes-slp --viscosity 2 --order 16 --density"
    assert mismatch(matrix(sh(f"{command} rows.txt")), exact.reshape(-1, 2)) < 1e-13
    assert mismatch(matrix(sh(f"{command} column.txt")), exact.reshape(-1, 1)) < 1e-13


def test_a_correction_file_is_used_and_checked(sh, refused, curve):
    sh("correct-matrix g.json --kernel laplace-slp --order 4 -o C.mtx")
    command = "layer-potential g.json --kernel laplace-slp --density 1"
    exact = matrix(sh(f"{command} --order 4"))
    assert mismatch(matrix(sh(f"{command} --correction C.mtx")), exact) < 1e-14
    scipy.io.mmwrite("shifted.mtx", matrix("C.mtx").toarray() + np.eye(200))
    assert mismatch(matrix(sh(f"{command} --correction shifted.mtx")), exact + 1) < 1e-14
    refused(
        "layer-potential g.json --kernel laplace-dlp --density 1 --correction C.mtx", "laplace-slp"
    )
    refused(
        "layer-potential g.json --kernel stokes-slp --density 1 --correction C.mtx", "400 x 400"
    )


def test_greens_formula_near_the_boundary_on_both_sides(sh):
    # The flux holds the normal, which takes this many nodes to resolve.
    sh("discretize starfish --size 400 -o g.json")
    curve = nodes(sh, "g.json")
    x, y, nx, ny, _ = curve.T
    np.savetxt("u.txt", np.exp(x) * np.cos(y))
    np.savetxt("flux.txt", np.exp(x) * (np.cos(y) * nx - np.sin(y) * ny))
    heights = np.array([-0.1, -1e-3, 1e-3, 0.1])
    targets = curve[7, :2] + heights[:, None] * curve[7, 2:4]
    np.savetxt("t.txt", np.hstack([targets, np.tile([3, 0], (4, 1))]))
    exact = np.exp(targets[:, 0]) * np.cos(targets[:, 1]) * (heights < 0)
    for suffix in ("", "n"):
        single, double = (
            sh(
                f"layer-potential g.json --kernel laplace-{layer}{suffix} --density {data}.txt --targets t.txt"
            )
            for layer, data in (("slp", "flux"), ("dlp", "u"))
        )
        assert single.err == double.err == ""
        assert mismatch((matrix(single) - matrix(double))[:, 0], exact) < 1e-9


def test_a_very_close_target_is_right_under_a_fixed_rule_too(sh, curve):
    command = "layer-potential g.json --kernel laplace-dlp --density 1 --order 8 --targets -"
    done = sh(command, "1.3000001 0\n1.2999999 0\n")
    assert mismatch(matrix(done), [[0], [-1]]) < 1e-10 and done.err == ""


def test_a_density_that_reaches_a_patchs_edge_is_reported(sh):
    assert (
        "edge"
        in sh(
            "discretize quartic-patch --size 21x21 | layer-potential --kernel laplace-slp --density 1"
        ).err
    )


def test_fast_and_direct_sums_agree(sh):
    sh("discretize wobbly-torus --size 160x80 -o g.json")
    command = "layer-potential g.json --kernel helmholtz-slp --wavenumber 10 --density 1 --tolerance 1e-5 --summation"
    assert 0 < mismatch(matrix(sh(f"{command} fast")), matrix(sh(f"{command} direct"))) < 1e-5


def test_solving_from_data(sh, curve):
    np.savetxt("u.txt", curve[:, 0] ** 2 - curve[:, 1] ** 2)
    command = (
        "solve-bvp g.json --pde laplace --bc dirichlet --side interior --order 32 --data u.txt"
    )
    assert (
        mismatch(matrix(sh(f"{command} --targets -", "0.3 0.1\n1.29 0\n")), [[0.08], [1.29**2]])
        < 1e-9
    )
    flux = 2 * (curve[:, 0] * curve[:, 2] - curve[:, 1] * curve[:, 3])
    assert mismatch(matrix(sh(f"{command} --formulation direct"))[:, 0], flux) < 1e-8


def test_growth_at_infinity_can_be_prescribed(sh, curve):
    np.savetxt("u.txt", 5 - 3 * np.log(np.hypot(curve[:, 0], curve[:, 1])) / (2 * np.pi))
    found = sh(
        "solve-bvp g.json --pde laplace --bc dirichlet --data u.txt --net-strength 3 --targets -",
        "1000 0\n",
    )
    assert mismatch(matrix(found), [[5 - 3 * np.log(1000) / (2 * np.pi)]]) < 1e-9


def test_sources_give_a_report_with_the_error(sh, curve):
    Path("s.txt").write_text("x y re im\n0.1 0.2 1 -2\n")
    sh(
        "solve-bvp g.json --pde helmholtz --wavenumber 4 --bc neumann --sources s.txt --report r.json -o u.mtx"
    )
    report = json.loads(Path("r.json").read_text())
    assert (
        report["error"] < 1e-8
        and report["residual"] <= 1e-10
        and report["iterations"] > 5
        and report["seconds"] > 0
    )
    assert matrix("u.mtx").shape == (200, 1)


@pytest.mark.parametrize(
    "command, stdin, words, status",
    [
        (
            "solve-bvp --pde laplace --bc neumann --side interior --data 1",
            "",
            "incompatible Neumann data",
            2,
        ),
        (
            "solve-bvp --pde laplace --bc dirichlet --sources -",
            "3 0 1\n",
            "source 1 lies outside",
            2,
        ),
        (
            "solve-bvp --pde laplace --bc dirichlet --data 1 --targets -",
            "3 0\n1.299 0\n",
            "target 2 lies inside",
            2,
        ),
        (
            "solve-bvp --pde laplace --bc dirichlet --sources - --max-iterations 2",
            "0 0 1\n",
            "GMRES did not",
            1,
        ),
        ("solve-bvp --pde stokes --bc neumann --data 1", "", "no solver", 2),
        ("solve-bvp --pde laplace --bc dirichlet --plane-wave 1,0", "", "helmholtz", 2),
        (
            "solve-bvp --pde laplace --bc dirichlet --data 1 --formulation regularized",
            "",
            "combined, direct",
            2,
        ),
        ("layer-potential --kernel laplace-slp --density -", "1\n2\n", "200 nodes", 2),
        ("layer-potential --kernel laplace-slpn --density 1 --targets -", "3 0\n", "normal", 2),
        (
            "layer-potential --kernel stokes-dlp-traction --density 1,0 --summation fast",
            "",
            "no fast sum",
            2,
        ),
        (
            "layer-potential --kernel laplace-slp --density 1 --tolerance 1e-20",
            "",
            "--tolerance",
            2,
        ),
        ("layer-potential --kernel helmholtz-dlpn --wavenumber 20 --density 1e308", "", "overflow", 1),
    ],
)
def test_refusals_leave_no_file(refused, curve, command, stdin, words, status):
    refused(f"{command} g.json -o out.mtx", words, stdin, status)
    assert [path.name for path in Path().iterdir()] == ["g.json"]


@pytest.mark.parametrize(
    "kernel, columns", [("laplace-gradient", 1), ("helmholtz-gradient --wavenumber 3", 1), ("biot-savart", 3)]
)
def test_gradients_and_curls_have_fast_sums(sh, kernel, columns):
    sh("discretize torus --size 96x48 -o g.json")
    table = nodes(sh, "g.json")
    density = np.cos(table[:, :3] @ [[1, 2, 0], [0, 1, 3], [2, 0, 1]])[:, :columns]
    np.save("d.npy", density)
    targets = np.random.default_rng(1).normal(size=(3000, 3)) * 0.3 + [0, 0, 3]
    np.save("t.npy", targets)
    found = matrix(sh(f"layer-potential g.json --kernel {kernel} --density d.npy --targets t.npy --summation fast"))
    d = targets[:20, None] - table[:, :3]
    r = np.linalg.norm(d, axis=2)[..., None]
    k = 3 if "wavenumber" in kernel else 0
    slope = (1j * k * r - 1) * np.exp(1j * k * r) / (4 * np.pi * r**3) * d * table[:, 6:7]
    assert mismatch(found[:20], (slope * density if columns == 1 else np.cross(slope, density)).sum(1)) < 1e-9
