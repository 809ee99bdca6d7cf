from pathlib import Path

import numpy as np
import pytest
from layered import Layered, Shell
from mie import Mie
from scipy import special
from support import matrix, records

NAMES = "extinction", "scattering", "absorption", "backscattering"
TOOL = "cross-sections g.json --pde helmholtz"


def series(body):
    """From the outgoing coefficients, by Parseval's identity and mode by mode."""
    degrees = np.arange(len(body.modes(np.ones(1))))
    b = np.array([body.coefficients(n)[0][1] for n in degrees])
    whole = 4 * np.pi if body.dimension == 3 else 2 * np.pi
    weights = whole * (2 * degrees + 1) / body.k**2 if body.dimension == 3 else 4 * np.minimum(degrees + 1, 2) / body.k
    scattering = weights @ np.abs(b) ** 2
    lossy = any(np.imag(shell.index) or np.real(shell.impedance) for shell in body.shells)
    extinction = -weights @ b.real if lossy else scattering
    back = whole * abs(body.far(-np.eye(body.dimension)[-1:])[0]) ** 2
    return np.array([extinction, scattering, extinction - scattering, back])


def check(row, exact, digits):
    error = np.abs([row[name] for name in NAMES] - np.asarray(exact)).max() / exact[0]
    assert error < 10.0**-digits and row["estimated_error"] <= 10.0**-digits


@pytest.mark.parametrize("shape, dimension, digits", [("circle --size 64", 2, 8), ("sphere --size 24x12", 3, 5)])
@pytest.mark.parametrize(
    "flags, shell",
    [
        ("dirichlet", Shell(1, "dirichlet")),
        ("neumann", Shell(1, "neumann")),
        ("impedance --impedance 0.5+0.2i", Shell(1, "impedance", impedance=0.5 + 0.2j)),
        ("transmission --index 1.5 --contrast 0.6", Shell(1, index=1.5, contrast=0.6)),
        ("transmission --index 1.3+0.01i", Shell(1, index=1.3 + 0.01j)),
    ],
)
def test_round_bodies_have_the_sections_of_their_series(sh, shape, dimension, digits, flags, shell):
    """At the lowest wavenumber, the optical theorem would cancel without loss."""
    sh(f"discretize {shape} --move {','.join(['3'] * dimension)} -o g.json")
    wave = ",".join(["0.6", "0.8", "0"][:dimension])
    rows = records(sh(f"{TOOL} --bc {flags} --wavenumber 0.01,3 --plane-wave {wave} --digits {digits}"))
    assert [row["wavenumber"] for row in rows] == [0.01, 3]
    for row in rows:
        check(row, series(Layered(dimension, row["wavenumber"], [shell])), digits)


def test_a_lossy_ellipsoid_has_its_reference_values(sh):
    """They come from a least-squares fit of point sources, and hold to 1e-8."""
    sh("discretize ellipsoid --size 36x18 --set a=1 --set b=0.9 --set c=0.8 -o g.json")
    flags = "--bc transmission --index 1.33+0.05i --contrast 0.6 --wavenumber 3 --plane-wave 0.6,0,0.8 --digits 7"
    (row,) = records(sh(f"{TOOL} {flags}"))
    assert [row["extinction"], row["scattering"]] == pytest.approx([3.3076517924207254, 2.2644226009634503], abs=3.3e-7)


def test_the_optical_theorem_holds_on_a_blob_without_loss(sh):
    sh("discretize blob --size 40x20 -o g.json; echo 1 2 2 > d.txt")
    problem = "--bc transmission --index 1.4 --contrast 0.7 --wavenumber 2 --plane-wave d.txt --digits 5"
    (row,) = records(sh(f"{TOOL} {problem}"))
    forward = matrix(sh(f"solve-bvp g.json --pde helmholtz {problem} --far-field d.txt"))[0, 0]
    assert row["absorption"] == 0 and row["extinction"] == pytest.approx(2 * np.pi * forward.imag, rel=3e-5)


def test_the_mean_is_that_over_many_waves(sh):
    sh("discretize starfish --size 200 -o g.json")
    np.savetxt("angles.txt", 0.1 + 2 * np.pi * np.arange(150) / 150)
    problem = f"{TOOL} --bc impedance --impedance 0.3 --wavenumber 4 --digits 9"
    rows = records(sh(f"{problem} --plane-wave angles.txt"))
    assert [row["wave"] for row in rows] == list(range(1, 151))
    (mean,) = records(sh(f"{problem} --average"))
    check(mean, [np.mean([row[name] for row in rows]) for name in NAMES], 8.7)


def test_the_mean_for_a_sphere_is_its_value(sh):
    sh("discretize sphere --size 24x12 -o g.json")
    (row,) = records(sh(f"{TOOL} --bc neumann --wavenumber 1 --average --digits 5"))
    check(row, series(Layered(3, 1, [Shell(1, "neumann")])), 5)


LIGHT = "cross-sections g.json --pde maxwell"


def test_bohren_and_huffmans_sphere(sh):
    sh("discretize sphere --size 40x20 --scale 0.525 -o g.json; echo 0.6328 1.55 0 > nk.txt")
    (row,) = records(sh(f"{LIGHT} --bc transmission --spectrum nk.txt --plane-wave 0,0,1 --polarization 2,2i,0 --digits 6"))
    efficiencies = np.array([row["extinction"], row["backscattering"]]) / (np.pi * 0.525**2)
    assert efficiencies == pytest.approx([3.10543, 2.92534], abs=5e-6)


@pytest.mark.parametrize(
    "flags, exact",
    [
        ("conductor", [5.641180586779109, 5.641180586918582, 3.1635869636279295]),
        ("transmission --index 1.33+0.05i", [3.8597389914227445, 2.7940701661296368, 0.3127190967040635]),
    ],
)
def test_light_on_an_ellipsoid_has_its_reference_values(sh, flags, exact):
    sh("discretize ellipsoid --size 32x20 --set a=1 --set b=0.9 --set c=0.8 -o g.json")
    (row,) = records(sh(f"{LIGHT} --bc {flags} --wavenumber 3 --plane-wave 0.6,0,0.8 --polarization 0,1,0 --digits 7"))
    check(row, [exact[0], exact[1], exact[0] - exact[1], exact[2]], 7)


@pytest.mark.parametrize("flags, shell", [("conductor", Shell(1, "conductor")), ("transmission --index 0.2+3.3i", Shell(1, index=0.2 + 3.3j))])
def test_unpolarized_light_on_a_sphere_down_to_a_tiny_one(sh, flags, shell):
    sh("discretize sphere --size 20x10 -o g.json")
    for row in records(sh(f"{LIGHT} --bc {flags} --wavenumber 0.001,0.9,1 --plane-wave 1,2,3 --digits 5")):
        check(row, Mie(row["wavenumber"], [shell]).sections(), 5)


def test_the_mean_for_a_small_ellipsoid_is_rayleighs(sh):
    sh("discretize ellipsoid --size 20x10 --set a=1 --set b=0.9 --set c=0.8 -o g.json")
    (row,) = records(sh(f"{LIGHT} --bc transmission --index 1.5 --wavenumber 0.002 --average --digits 4"))
    squares, volume = np.array([1, 0.81, 0.64]), 4 * np.pi / 3 * 0.72
    factors = np.array([0.72 / 3 * special.elliprd(*np.roll(squares, 2 - axis)) for axis in range(3)])
    scattering = 0.002**4 / (6 * np.pi) * np.mean((volume * 1.25 / (1 + 1.25 * factors)) ** 2)
    assert row["scattering"] == pytest.approx(scattering, rel=1e-4)


def test_neighbouring_wavenumbers_each_get_their_digits(sh):
    """The later ones start from the grid and the solution before them, across a sharp resonance."""
    sh("discretize circle --size 40 -o g.json")
    ks = np.round(np.linspace(4, 6.5, 40), 3)
    rows = records(sh(f"{TOOL} --bc transmission --index 2 --wavenumber {','.join(map(str, ks))} --plane-wave 0 --digits 7"))
    for row, k in zip(rows, ks, strict=True):
        check(row, series(Layered(2, k, [Shell(1, index=2)])), 7)


TABLE = "wavelength,n,k\n2,1.5,0.2\n3,1.45,0.1\n5,0.3,3\n"
SPECTRUM = f"{TOOL} --bc transmission --spectrum nk.csv --plane-wave 0"


@pytest.fixture
def rod(sh):
    sh("discretize circle --size 64 -o g.json")
    Path("nk.csv").write_text(TABLE)


def test_a_spectrum_follows_its_table(sh, rod):
    rows = records(sh(f"{SPECTRUM} --plot p.svg"))
    for row, (wavelength, n, k) in zip(rows, np.loadtxt("nk.csv", delimiter=",", skiprows=1), strict=True):
        assert row["wavelength"] == wavelength
        check(row, series(Layered(2, 2 * np.pi / wavelength, [Shell(1, index=n + 1j * k)])), 8)
    assert all(f">{word}<" in Path("p.svg").read_text() for word in ["wavelength", *NAMES])
    for flags, separator in ("--format table", None), ("--format csv", ","):
        heading, *lines = (line.split(separator) for line in sh(f"{SPECTRUM} {flags}").out.splitlines())
        assert heading == list(rows[0])
        assert [float(line[3]) for line in lines] == pytest.approx([row["extinction"] for row in rows], rel=1e-9)


def test_shards_merge_into_the_whole_sweep(sh, refused, rod):
    sh(f"for k in 1 2 3 4; do {SPECTRUM} --shard $k/4 -o s$k.jsonl; done")
    assert sh("cross-sections --merge s4.jsonl s[1-3].jsonl --format csv").out == sh(f"{SPECTRUM} --format csv").out
    refused("cross-sections --merge s[123].jsonl", "row 3")
    refused("cross-sections --merge s?.jsonl s2.jsonl", "twice")
    sh(f"{SPECTRUM} --contrast 2 --shard 4/4 -o s4.jsonl")
    refused("cross-sections --merge s?.jsonl", "other settings")
    refused(f"{SPECTRUM} | cross-sections --merge", "--shard")


def test_a_missed_row_is_named_and_loses_no_other(sh):
    sh("discretize circle --size 64 -o g.json")
    done = sh(f"{TOOL} --bc neumann --wavenumber 1,1e-7 --plane-wave 0 --digits 10 -o rows.jsonl", status=1)
    assert "in row 2" in done.err and len(Path("rows.jsonl").read_text().splitlines()) == 2


def test_an_invisible_body_is_told_as_zero(sh, rod):
    done = sh(f"{TOOL} --bc transmission --wavenumber 2 --plane-wave 0 --digits 6")
    assert "zero to within" in done.err and records(done)[0]["extinction"] < 1e-15


@pytest.mark.parametrize(
    "flags, words, status",
    [
        ("--bc neumann --wavenumber 1,2+1i --plane-wave 0", "real and positive", 2),
        ("--bc neumann --wavenumber 1", "--average", 2),
        ("--bc neumann --wavenumber 1e9 --average", ["wavenumber 1e+09", "grid"], 1),
        ("--bc neumann --spectrum nk.csv --average", "--bc transmission", 2),
        ("--bc transmission --spectrum gain.txt --average", ["wavelength 2", "gain"], 2),
        ("--bc transmission --spectrum long.txt --average", "a wavelength, n and k", 2),
        ("--bc transmission --spectrum nk.csv --index 2 --average", "--index", 2),
        ("--bc neumann --wavenumber 1 --average --shard 1/2 --format csv", "jsonl", 2),
    ],
)
def test_refusals(sh, refused, rod, flags, words, status):
    sh("echo 2 1.5 -0.1 > gain.txt; echo 2 1.5 0 7 > long.txt")
    refused(f"{TOOL} {flags} -o rows", words, status=status)
    assert not Path("rows").exists()
