"""Tables of optical constants, hosts and wavelengths, against series with the indices put in by hand."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from layered import Layered, Shell
from mie import Mie
from support import matrix, mismatch, records

NAMES = "extinction", "scattering", "absorption", "backscattering"
ROD = "cross-sections g.json --pde helmholtz --plane-wave 0 --digits 9"
EV_NM = 1239.8419843320026
METAL = [(500, 0.97 + 1.87j), (520, 0.62 + 2.08j), (550, 0.43 + 2.46j)]


def rows(form, table=METAL):
    return "".join(form(w, m) + "\n" for w, m in table)


NM = rows(lambda w, m: f"{w} {m.real} {m.imag}")
UM = rows(lambda w, m: f"{w / 1000} {m.real} {m.imag}")
EV = rows(lambda w, m: f"{EV_NM / w} {m.real} {m.imag}")
EPS = rows(lambda w, m: f"{w} {(m * m).real} {(m * m).imag}")
N, K = rows(lambda w, m: f"{w / 1000} {m.real}"), rows(lambda w, m: f"{w / 1000} {m.imag}")


def page(*entries):
    return "REFERENCES: \"M\u00fcller: <i>a</i>\"\nDATA:\n" + "".join(entries) + "SPECS:\n    temperature: 25\n"


def tabulated(kind, text):
    return f"  - type: tabulated {kind}\n    data: |\n" + "".join(f"        {line}\n" for line in text.splitlines())


def formula(number, coefficients, within="0.3 2"):
    return f"  - type: formula {number}\n    wavelength_range: {within}\n    coefficients: {coefficients}\n"


@pytest.fixture
def rod(sh):
    sh("discretize circle --size 32 --scale 60 -o g.json")


def check(row, wavelength, index, host=1):
    exact = Layered(2, 2 * np.pi * host / wavelength, [Shell(60, index=index / host)]).sections()
    assert row["wavelength"] == pytest.approx(wavelength, rel=1e-14)
    assert np.abs([row[name] for name in NAMES] - exact).max() < 1e-9 * exact[0]


SAME_METAL = {
    "bare": NM,
    "reversed": "".join(reversed(NM.splitlines(True))),
    "page": page(tabulated("nk", UM)),
    "page apart": page(tabulated("k", "0.4 1\n" + K), tabulated("n", N)),
    "page from Windows": page(tabulated("nk", UM)).replace("\n", "\r\n").encode("cp1252"),
    "blocks": f"wl n\n{N}\nwl k\n{K}".replace(" ", ","),
    "blocks from a German sheet": f"wl n\n{N} \nwl k\n{K}".replace(" ", ";").replace(".", ",").encode("utf-8-sig"),
    "blocks under comments": f"# lambda (um) n\n{N}# lambda (um) k\n{K}",
    "side by side": "um,n,um,k\n" + rows(lambda w, m: f"{w / 1000},{m.real},{w / 1000},{m.imag}"),
    "Unicode text": ("Wavelength (\u00b5m)\tn\tk\n" + UM.replace(" ", "\t")).encode("utf-16"),
    "Latin-1": ('"Wavelength, \u00b5m",n,k\n' + UM.replace(" ", ",")).encode("latin-1"),
    "Greek": "\u03bb[nm] \u03b5\u2081 \u03b5\u2082\n" + EPS,
    "parts": "wave(nm) Re(n) Im(n)\n" + NM,
    "less one": "wave(um) Re(n)-1 Im(n)\n" + rows(lambda w, m: f"{w / 1000} {m.real - 1} {m.imag}"),
    "energies": "% Photon energy (eV)  n  k\n% measured on films\n" + EV,
    "line of units": "Energy n k\n(eV) - -\n" + EV,
    "wavenumbers": "cm^-1 n k\n" + rows(lambda w, m: f"{1e7 / w} {m.real} {m.imag}"),
    "angstroms": "Wavelength(A) k n\n" + rows(lambda w, m: f"{10 * w} {m.imag} {m.real}"),
    "permittivity": "wl e1 e2\n" + EPS,
    "counted": "# The first line has the count, and the others: lambda[um] n k\n3 19.3\n" + UM,
    "data frame": ",nm,n,k\n" + "".join(f"{k},{w},{m.real},{m.imag}\n" for k, (w, m) in enumerate(METAL)),
    "records": json.dumps([{"wavelength_um": w / 1000, "n": m.real, "k": m.imag} for w, m in METAL]),
    "other order": "k,wl,n\n-,-,-\n" + rows(lambda w, m: f"{m.imag},{w / 1000},{m.real}"),
    "prose": "# gold, evaporated, 1972\n" + NM + "# end\n",
}


@pytest.mark.parametrize("name", SAME_METAL)
def test_every_form_of_a_table_gives_the_same(sh, rod, name):
    text = SAME_METAL[name]
    Path("m").write_bytes(text if isinstance(text, bytes) else text.encode())
    done = sh(f"{ROD} --material m --unit nm --wavelength 500,535,550")
    assert done.err == ""
    for row, known in zip(records(done), [METAL[0], (535, (METAL[1][1] + METAL[2][1]) / 2), METAL[2]], strict=True):
        check(row, *known)
    own = sorted(records(sh(f"{ROD} --bc transmission --spectrum m --unit nm")), key=lambda row: row["wavelength"])
    for row, known in zip(own, METAL, strict=True):
        check(row, *known)


@pytest.mark.parametrize(
    "text, columns",
    [(EV, "eV,n,k"), (EPS, "nm,eps1,eps2"), ("E n k\n" + EV, "eV,n,k"), ("lambda n k\n" + UM, "um,n,k"),
     (NM.replace("\n", " 7\n"), "wl,n,k,-")],
)
def test_columns_name_what_a_table_does_not(sh, rod, text, columns):
    (row,) = records(sh(f"{ROD} --material - --unit nm --wavelength 520 --columns {columns}", text))
    check(row, *METAL[1])


def test_spare_columns_are_named_and_skipped(sh, rod):
    text = "sample,nm,n,k,R\n" + rows(lambda w, m: f"film,{w},{m.real},{m.imag},0.5")
    done = sh(f"{ROD} --material - --unit nm --wavelength 520", text)
    assert "holds text" in done.err and "'r' is not read" in done.err
    check(records(done)[0], *METAL[1])


def test_an_array_is_a_table_and_rows_keep_their_own_index(sh, rod):
    np.save("m.npy", [[500, 1.5, 0], [500, 1.6, 0.1]])
    for row, index in zip(records(sh(f"{ROD} --bc transmission --spectrum m.npy")), [1.5, 1.6 + 0.1j], strict=True):
        check(row, 500, index)


@pytest.mark.parametrize(
    "number, coefficients, index",
    [
        (1, "0.1 0.7 0.1 0.9 10", np.sqrt(1.1 + 0.7 * 0.25 / 0.24 - 0.9 * 0.25 / 99.75)),
        (2, "0 1 0.01", np.sqrt(1 + 0.25 / 0.24)),
        (3, "2.2 -0.01 2 0.02 -2", np.sqrt(2.2 - 0.0025 + 0.08)),
        (4, "5 0.2 0 0.08 1 0.1 2 0.3 2 -0.01 2", np.sqrt(5 + 0.2 / 0.17 + 0.025 / 0.16 - 0.0025)),
        (5, "1.4 0.004 -2", 1.416),
        (6, "0.1 5 240", 1.1 + 5 / 236),
        (7, "3 0.1 -0.01 0.2 0.4 0.8", 3 + 0.1 / 0.222 - 0.01 / 0.222**2 + 0.05 + 0.025 + 0.0125),
        (8, "0.2 0.1 0.05 -0.1", np.sqrt(1.6 / 0.7)),
        (9, "2.5 0.02 0.05 0.3 1.5 1", np.sqrt(2.5 + 0.1 - 0.15)),
    ],
)
def test_each_dispersion_formula(sh, rod, number, coefficients, index):
    text = page(formula(number, coefficients), tabulated("k", "0.4 0\n0.8 0.04"))
    (row,) = records(sh(f"{ROD} --material - --unit nm --wavelength 500", text))
    check(row, 500, index + 0.01j)


def test_fused_silica_has_its_index_at_the_d_line(sh, rod):
    """Malitson's coefficients, J. Opt. Soc. Am. 55, 1205, give 1.45846."""
    text = page(formula(1, "0 0.6961663 0.0684043 0.4079426 0.1162414 0.8974794 9.896161"))
    (row,) = records(sh(f"{ROD} --material 1.5 --host - --unit nm --wavelength 587.56", text))
    assert row["wavenumber"] * 587.56 / (2 * np.pi) == pytest.approx(1.45846, abs=5e-6)


def test_a_coated_sphere_in_water(sh):
    Path("metal.yml").write_text(page(tabulated("nk", UM)))
    Path("water.csv").write_text("nm,n,k\n400,1.34,2e-9\n600,1.33,1e-8\n")
    sh("discretize sphere --size 16x8 --scale 20 -o a.json; discretize a.json --scale 1.6 -o b.json")
    sh("discretize --join b.json a.json -o g.json")
    flags = "--pde maxwell --material 1.45,metal.yml --host water.csv --unit nm --plane-wave 0,0,1 --digits 4"
    done = sh(f"cross-sections g.json {flags} --wavelength 500:550:2")
    assert "its k, up to 8e-09, is left out" in done.err
    for row, (wavelength, index), host in zip(records(done), METAL[::2], [1.335, 1.3325], strict=True):
        exact = Mie(2 * np.pi * host / wavelength, [Shell(32, index=1.45 / host), Shell(20, index=index / host)]).sections()
        assert row["wavelength"] == wavelength and mismatch([row[name] for name in NAMES], exact) < 1e-4


def test_a_solve_takes_the_same_flags(sh, refused):
    sh("discretize circle --size 32 --scale 60 -o a.json; discretize a.json --scale 0.5 -o b.json; discretize --join ?.json -o g.json")
    Path("m").write_text(NM)
    points = np.array([[10.0, 45], [100, 20]])
    np.savetxt("t", points)
    solve = "solve-bvp g.json --pde helmholtz --bc transmission,neumann --material m,- --host 1.33 --plane-wave 0,1 --targets t"
    exact = Layered(2, 2 * np.pi * 1.33 / 520, [Shell(60, index=METAL[1][1] / 1.33), Shell(30, "neumann")]).values(points)
    assert mismatch(matrix(sh(f"{solve} --wavelength 520"))[:, 0], exact) < 1e-8
    refused(f"{solve} --wavelength 500,520", "one number")
    refused("solve-bvp g.json --pde laplace --material 2 --wavelength 1 --uniform-field 1,0", "without waves")


def test_a_range_prints_the_wavelengths_as_one_would_type_them(sh, rod):
    table = sh(f"{ROD} --material 1.5 --wavelength 400.1:400.7:7,300 --format csv").out
    assert np.loadtxt(io.StringIO(table), str, delimiter=",")[1:, 0].tolist() == [f"400.{k}" for k in range(1, 8)] + ["300"]


@pytest.mark.parametrize(
    "text, words",
    [
        *[(f"{header}\n{NM}", ["is not understood", "--columns"]) for header in
          ["E,n,k", "wl,n_o,n_e", "wavelength,n,alpha (1/cm)", "# wl n_o n_e", "wl n k R", "a b c"]],
        ("500 -9.8 0.31\n550 -4.4 0.21\n", ["likely holds a permittivity", "--columns"]),
        ("wl e1\n500 2\n550 3\n", "eps1 and eps2"),
        (N + "\n" + K, "starts anew"),
        (f"wl k\n{K}", "only k"),
        (f"wl n\n{N}wl n\n{N}", "twice"),
        (f"um n\n{N}eV k\n{K}", "one unit"),
        (UM, ["outside", "0.5 to 0.55", "--columns"]),
        ("nm n\n300 1.5\n400 1.4\n", ["outside", "300 to 400 nm"]),
        ("500 1.5 0\n#N/A #N/A #N/A\n550 1.5 0\n", "line 2"),
        ("wl,n,k\n500,1.5,0\n\n# more\n550,1.5,x\n", "line 5"),
        ("500 1.5 0\n550 1.5\n", "line 2"),
        ("wl,n,k\nn/a,1.5,0\n550,1.5,0\n", "line 2"),
        ("500 1.5 -0.1\n550 1.5 -0.1\n", ["wavelength 520", "gain"]),
        ("0 1.5 0\n550 1.5 0\n", "not positive"),
        (page(formula(2, "0 1 0.3")), "no real n"),
        (page(formula(10, "1")), "1 to 9"),
        (page(formula(8, "1 2 3 4 5")), "coefficients"),
        (page(tabulated("n2", "0.5 1e-20")), "tabulated n2"),
        (page(tabulated("nk", "0.5 1\n0.6 1 0")), "3 numbers"),
        (page(formula(5, "1.5", "0.3 0.4"), tabulated("k", K)), "do not meet"),
        ("DATA:\n  - type: [\n", "damaged"),
        ("DATA: " + "[" * 100000, "limit"),
        ("<!DOCTYPE html>\n<html>\n", "without its data"),
        ("", "no numbers"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_table_is_understood_or_refused(refused, rod, text, words):
    refused(f"{ROD} --material - --unit nm --wavelength 520", words, text)


@pytest.mark.parametrize(
    "flags, words",
    [
        ("--material 1.5 --wavelength 500 --host 1.33+0.01i", "lossy host"),
        ("--material 1.5 --wavelength 500 --host nm.txt", "lossy host"),
        ("--material ev.txt --wavelength 500", ["eV", "--unit"]),
        ("--material 1.5 --wavenumber 1", "without --wavelength"),
        ("--material 1.5 --wavelength 500 --wavenumber 1", "cannot be combined"),
        ("--bc transmission --index 1.5 --host 1.3 --wavelength 500", "--material"),
        ("--bc neumann --material 1.5 --wavelength 500", "--bc transmission"),
        ("--material 1.5,1.6 --wavelength 500", "2 values"),
        ("--material ev.txt --wavelength 500 --unit nm --columns nm,n,k", "--columns has no meaning"),
        ("--material nm.txt --wavelength 500 --columns nm,n", "3 columns"),
        ("--material nm.txt --wavelength 500 --columns E,n,k", "not understood"),
        ("--material 1.5 --wavelength 500 --unit eV", "nm, um"),
        ("--material 1.5 --wavelength 400:800", "FIRST:LAST:COUNT"),
        ("--material 1.5 --wavelength 400:800:1e9", "COUNT"),
        ("--material 1.5 --wavelength 0", "not positive"),
        ("--bc transmission --spectrum glass.yml --unit nm", "give --wavelength"),
    ],
)
def test_flags_that_are_refused(refused, rod, flags, words):
    Path("nm.txt").write_text(NM)
    Path("ev.txt").write_text("eV n k\n" + EV)
    Path("glass.yml").write_text(page(formula(5, "1.5")))
    refused(f"{ROD} {flags}", words)


def test_doubts_are_told(sh, refused, rod):
    Path("m.yml").write_text(page(tabulated("nk", UM)))
    assert "taken to be in um" in sh(f"{ROD} --material m.yml --wavelength 500", status=2).err
    assert "in spite of" in sh(f"{ROD} --bc transmission --spectrum -", "# the dielectric function of gold\n" + NM).err
    assert "same unit" in sh(f"{ROD} --material 1.5 --wavelength 5e5").err
    assert "not as a start, a step and an end" in sh(f"{ROD} --material m.yml --wavelength 400:10:800", status=2).err
    sh("discretize sphere --size 16x8 --scale 20 -o g.json")
    done = sh("cross-sections g.json --pde maxwell --bc transmission --spectrum m.yml --plane-wave 0,0,1", status=1)
    assert "same unit" in done.err and "--wavenumber" not in done.err and done.out == ""


def test_all_rows_are_checked_before_any_is_solved(sh, rod):
    for last, status in ("600 1.5 -1", 2), ("1e-4 1.5 0", 1):
        assert sh(f"{ROD} --bc transmission --spectrum -", NM + last, status).out == ""
