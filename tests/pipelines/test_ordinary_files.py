"""Files as other programs write them give the right result, or a message that names the cause."""

import io
import json
from pathlib import Path

import numpy as np
import pandas
import pytest
import scipy.io
from support import ROOT, matrix, mismatch, nodes, records

GAUSS = "discretize torus --size 64x28 | layer-potential --kernel laplace-dlp --density 1 --digits 3 --targets"


@pytest.mark.parametrize(
    "text",
    [
        "# R [m]  phi [rad]  Z [m]\n1 1.5 0\n",
        "# R phi Z\n# from a field line\n1 1.5 0\n",
        "# R phi Z\n# one two three\n1 1.5 0\n",
        "# columns: R (m), phi (deg), Z (m)\n1 90 0\n",
        "R phi Z\nm deg m\n1 90 0\n",
        "R,phi,Z\n[m],[deg],[m]\n1,90,0\n",
        "% R phi Z\n% m deg m\n1 90 0\n",
        "R   phi   Z\n--- ----- ---\n1 1.5 0\n",
        "R   phi   Z\n=============\n1 1.5 0\n",
        "z x y\nm m m\n- - ---\n0 0 1\n",
        "R;phi°;Z\n1;90;0\n",
        '"R" "phi" "Z"\n"1" 1 1.5 0\n',
        '"z" "x" "y"\n"first" 0 0 1\n"second" 0 1 0\n',
        '[{"z": 0, "x": 0, "y": 1}, {"x": 1, "y": 0, "z": 0}]',
        '{"R": 1, "phi": 1.5, "Z": 0}\n{"R": 1, "phi": 3, "Z": 0}\n',
        '{"z": [0, 0], "x": [0, 1], "y": [1, 0]}',
        pandas.DataFrame({"z": [0, 0], "x": [0, 1], "y": [1, 0]}).to_json(),
        "{{1.*^-5, 3/4, -1/4},\n {1.`16., 0, 2.5*^-1}}",
    ],
)
def test_targets_inside_a_torus(sh, text):
    """Read in the order x, y, z, each table with a header would lie outside."""
    done = sh(f"cat > targets; {GAUSS} targets", text)
    assert abs(matrix(done) + 1).max() < 1e-3 and done.err == ""


def test_headers_that_are_not_understood(sh, refused):
    assert "a radius and an angle" in sh(f"cat > t; {GAUSS} t", "# R, phi and Z of a line\n1 1.5 0\n").err
    refused(f"cat > t; {GAUSS} t", "line 2", "x y z\nNA NA NA\n1 0 0\n")
    refused(f"cat > t; {GAUSS} t", "'abc' is not a number", "1 abc 0\n1 0 0\n")
    refused(f"cat > t; {GAUSS} t", "has 1 values", '{"x": [0, 1], "y": [1], "z": [0, 0]}')
    refused(f"cat > t; {GAUSS} t", "differ in length", "{{1, 2, 3}, {1, 2}}")
    assert "omma" not in sh(f"cat > t; {GAUSS} t", "1.5 0 0 1 2\n", status=2).err


@pytest.mark.parametrize(
    "grid", [np.mgrid[3:4:5j, 0:1:4j, 0:1:3j], np.mgrid[3:4:5j, 3:4:4j], np.mgrid[3:4:2j, 3:4:2j]], ids=lambda grid: str(grid.shape)
)
def test_the_axes_of_an_array_of_points(sh, grid):
    dimension = len(grid)
    points = grid.reshape(dimension, -1).T
    shape = "circle --size 40" if dimension == 2 else "sphere --size 24x12"
    command = f"discretize {shape} | layer-potential --kernel laplace-slp --density 1 --targets t.npy"
    r = np.linalg.norm(points, axis=1)
    exact = -np.log(r) if dimension == 2 else 1 / r
    for array in [grid, np.moveaxis(grid, 0, -1)] + ([grid[0] + 1j * grid[1], points @ [1, 1j]] if dimension == 2 else []):
        np.save("t.npy", array)
        assert mismatch(matrix(sh(command))[:, 0], exact) < 1e-8
    for count in {5, len(points)} if len(points) > 5 else {3}:
        np.save("t.npy", points[:count].T)
        assert mismatch(matrix(sh(command))[:, 0], exact[:count]) < 1e-8
    np.save("t.npy", 3 + np.random.default_rng(1).random((dimension, 5, dimension)))
    assert "last axis is taken" in sh(command).err


def test_densities_with_booleans_or_text(sh):
    sh("discretize circle --size 40 -o g.json")
    upper = nodes(sh, "g.json")[:, 1] > 0.1
    command = "layer-potential g.json --kernel laplace-slp --order 8 --density"
    np.save("plain.npy", 1.0 * upper)
    wanted = sh(f"{command} plain.npy").out
    np.save("mask.npy", upper)
    assert sh(f"{command} mask.npy").out == wanted
    labels = [f"node {k}" for k in range(40)]
    for text in [
        json.dumps(upper.tolist()),
        "\n".join(map(str, upper)),
        pandas.DataFrame({"mask": upper}).to_csv(),
        pandas.DataFrame({"name": labels, "u": 1.0 * upper}).to_csv(index=False),
        pandas.DataFrame({"name": labels, "u": 1.0 * upper}).to_csv(index=False, header=False),
        pandas.DataFrame({"u": 1.0 * upper, "name": labels}).to_json(orient="records"),
    ]:
        done = sh(f"{command} -", text)
        assert done.out == wanted and ("holds text" in done.err) == ("node" in text), text
    np.save("two.npy", np.ones((40, 2)))
    solve = "solve-bvp g.json --pde helmholtz --wavenumber 1 --bc dirichlet --data two.npy"
    assert "write them as complex numbers" in sh(solve).err


def test_spectra_and_lists_for_bodies(sh, refused):
    sh("discretize circle --size 24 -o a.json; discretize a.json --move 3,0 -o b.json; discretize --join ?.json -o g.json")
    sections = "cross-sections g.json --pde helmholtz --plane-wave 0 --digits 3"
    spectrum = f"{sections} --bc transmission --spectrum -"
    assert sh(spectrum, "k,n,wl [um]\n0.1,1.5,6.5\n").out == sh(spectrum, "6.5 1.5 0.1").out
    refused(spectrum, "--unit", "Energy (eV),n,k\n2.5,1.5,0.1\n")
    wanted = sh(f"{sections} --wavenumber 1 --bc transmission,neumann --index 1.5+0.1i,1").out
    Path("bc").write_text('["Transmission", "neumann"]')
    for text in ('index\n"1.5+0.1i"\n"1"\n', "re;im\n1,5;0,1\n1;0\n", "(1.5+0.1j) 1"):
        assert sh(f"cat > m; {sections} --wavenumber 1 --bc bc --index m", text).out == wanted
    refused("discretize --polygon -", "line 2", "x,y,corner\n,0,1\n1,0,1\n1,1,1\n0,1,1\n")
    waves = "cat > w; cross-sections g.json --pde helmholtz --wavenumber 1 --bc neumann --plane-wave w"
    refused(waves, "#DIV/0!", "#DIV/0!\n1.5\n")


def test_a_row_that_lost_its_first_number_is_not_silently_a_header(sh):
    sh("discretize circle --size 32 -o g.json")
    waves = "cross-sections g.json --pde helmholtz --bc dirichlet --wavenumber 1 --digits 4 --plane-wave w.csv"
    Path("w.csv").write_text(",0\n0.6,0.8\n")
    assert "',0' is read as a header" in sh(waves).err
    pandas.DataFrame([[1, 0], [0.6, 0.8]]).to_csv("w.csv")
    done = sh(waves)
    assert len(records(done)) == 2 and done.err == ""


def test_an_unconverged_wout_brings_a_warning(sh):
    for residual in (1e-13, 1e-6):
        Path("wout.nc").write_bytes((ROOT / "tests/fuzz/corpus/wout/good-torus").read_bytes())
        with scipy.io.netcdf_file("wout.nc", "a", mmap=False) as file:
            for name, value in {"fsqr": residual, "ftolv": 1e-12}.items():
                file.createVariable(name, "d", ()).data[...] = value
        assert ("has not converged" in sh("discretize wout.nc --size 32x16").err) == (residual > 1e-12)


def test_the_last_stage_of_vmecpp_counts(sh):
    def modes(*entries):
        return [dict(zip(("n", "m", "value"), entry)) for entry in entries]

    document = {
        **{"nfp": 3, "mpol": [1, 4], "ntor": [0, 2], "mgrid_file": "coils.nc"},
        "rbc": modes((0, 0, 3), (0, 1, 1), (1, 1, 0.3)),
        "zbs": modes((0, 1, 1), (1, 1, -0.3)),
    }
    done = sh("discretize --truncate --info", json.dumps(document))
    assert records(done)[0]["volume"] == pytest.approx(6 * np.pi**2 * 0.91) and done.err == ""
    assert "free-boundary" in sh("discretize --info", json.dumps({**document, "lfreeb": True})).err


def test_descs_input(sh, refused):
    """Its modes are products, of cosines for m, n >= 0 and of sines for the negative ones."""
    terms = {(0, 0): (5, 0), (1, 0): (1, 0.1), (-1, 0): (0.05, -1)}
    random = np.random.default_rng(1)
    terms |= {(m, n): random.uniform(-0.05, 0.05, 2) for m in range(-2, 3) for n in (-2, -1, 1, 2)}
    lines = "".join(f"l: 0\tm:{m:3}  n : {n}  R1 = {r:.17E}  Z1={z:.17E} ! a mode\n" for (m, n), (r, z) in terms.items())
    phi, theta = (angle.ravel() for angle in np.meshgrid(np.arange(64) * np.pi / 32, np.arange(32) * np.pi / 16))

    def check(settings, flags, factor):
        Path("input").write_text(f"# a run\nNFP = 3\n{settings}\nl: 2  p = 1e3\nn: 0  R0 = 5  Z0 = 0\n{lines}")
        done = sh(f"discretize input --size 64x32 --format csv {flags}")
        r, z = sum(
            np.outer(factor(m, n) * np.array(both), (np.cos if m >= 0 else np.sin)(abs(m) * theta) * (np.cos if n >= 0 else np.sin)(3 * abs(n) * phi))
            for (m, n), both in terms.items()
        )
        table = np.loadtxt(io.StringIO(done.out), delimiter=",", skiprows=1)
        assert mismatch(table[:, :3], np.c_[r * np.cos(phi), r * np.sin(phi), z]) < 1e-14
        return done.err

    assert check("M_pol = 6\nN_tor = 0, 2", "", lambda m, n: 1) == ""
    assert "sym is 1" in check("sym = 1\nN_tor = 2", "", lambda m, n: np.array([(m < 0) == (n < 0), (m < 0) != (n < 0)]))
    assert "M_pol or N_tor" in check("M_pol = 1x3\nN_tor = 2", "", lambda m, n: 1)
    check("M_pol = 4\nN_tor = 0:1:1\nbdry_ratio = 0, 0.5", "--truncate", lambda m, n: [1, 0.5, 0][abs(n)])
    refused("discretize", "cross section", "l: 1 m: 1 n: 0 R1 = 1\n")


def test_foreign_files_are_named(refused):
    mesh = "# a cube\no cube\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
    pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"
    for command, words in ("discretize", "the mesh is open"), (f"cat > t; {GAUSS} t", "t is a mesh"):
        refused(command, words, mesh)
        refused(command, "Git LFS pointer", pointer)
    refused("discretize", "VMEC++", b"\x89HDF\r\n\x1a\n" + bytes(99) + b"vmec_internal_results")
