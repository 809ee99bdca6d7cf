"""Real boundaries from simsopt's test files, which are not shipped. ZETAQUAD_BOUNDARIES names their folder."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from support import DATA, check_gauss_law, check_green, matrix, mismatch, nodes, records, stats
from test_virtual_casing import gradient_of, loop_field

FOLDER = os.environ.get("ZETAQUAD_BOUNDARIES")
pytestmark = pytest.mark.skipif(not FOLDER, reason="ZETAQUAD_BOUNDARIES is not set")


def boundary(name):
    [path] = Path(FOLDER).glob(f"*{name}*")
    return path


@pytest.mark.parametrize(
    "name, volume, area, r, z",
    [
        ("circular_tokamak", 473.741011252289, 473.7410112523, 7.529684374569, 1.2884353744754),
        ("input.li383", 2.97871721453671, 24.51949746024, 1.5591503491017, 0.3252651273924),
        ("Landreman", 0.199228326303124, 4.646433515032, 1.148301017891, 0.078347450733018),
        ("W7-X", 29.7299555532737, 141.3573946918, 5.8628449554418, 0.41331945153398),
        ("rotating_ellipse", 197.392088021787, 320.0080042218, 3.0518984460173, -1.4573246510678),
        ("non_stellsym", 167.413164653478, 284.4323331725, 7.840332761726, -1.1892493348519),
    ],
)
def test_volumes_areas_and_points(sh, name, volume, area, r, z):
    done = sh(f"discretize --file {boundary(name)} --size 900x600 --info")
    [info] = records(done)
    assert info["volume"] == pytest.approx(volume, rel=1e-12) and info["area"] == pytest.approx(
        area, rel=1e-9
    )
    assert ("MPOL" in done.err) == (name == "input.li383")

    points = nodes(sh, f"{boundary(name)} --size 129x33")[:, :3].reshape(33, 129, 3)
    waves = np.exp(
        1j * (0.7 * np.fft.fftfreq(33, 1 / 33)[:, None] + 0.3 * np.fft.fftfreq(129, 1 / 129))
    )
    point = [(np.fft.fft2(points[:, :, c]) * waves).mean().real for c in range(3)]
    assert point == pytest.approx([r * np.cos(0.3), r * np.sin(0.3), z], abs=1e-11)


def test_focus(sh):
    [info] = records(sh(f"discretize --file {boundary('half_tesla')} --size 300x100 --info"))
    assert info["volume"] == pytest.approx(2.962, abs=1e-3) and info["area"] == pytest.approx(
        24.5871, abs=1e-4
    )


GAUSS = [
    ("circular_tokamak", "192x64", "unified", [1.4e-5, 9.3e-6, 8.5e-8, 6.5e-8, 3.9e-10, 2.5e-10]),
    ("circular_tokamak", "192x64", "compact", [1.5e-6, 7.0e-7, 9.0e-10, 3.8e-10, 1.3e-14, 2.3e-15]),
    ("rotating_ellipse", "512x128", "unified", [1.5e-4, 1.7e-6, 1.1e-5, 2.5e-8, 1.3e-6, 1.5e-10]),
    ("rotating_ellipse", "512x128", "compact", [1.2e-4, 5.8e-7, 5.0e-6, 1.0e-9, 3.3e-8, 3.2e-14]),
    ("W7-X", "640x64", "unified", [5.2e-2, 2.8e-5, 0.34, 2.3e-6, 6600, 3.1e-7, 5.2e-2, 3.1e-7]),
    ("W7-X", "640x64", "compact", [5.4e-2, 2.9e-6, 7.1e-2, 2.2e-8, 3.1, 1.3e-11, 5.4e-2, 1.3e-11]),
]


@pytest.mark.parametrize("name, size, scheme, figures", GAUSS)
def test_gauss_law(sh, name, size, scheme, figures):
    sh(f"discretize --file {boundary(name)} --size {size} -o g.json")
    check_gauss_law(sh, "g.json", scheme, figures)


@pytest.mark.parametrize(
    "name, size, k",
    [
        ("circular_tokamak", "96x32", 0.4),
        ("input.li383", "120x48", 2),
        ("Landreman", "200x20", 3),
        ("W7-X", "200x32", 0.5),
        ("rotating_ellipse", "96x40", 0.4),
        ("non_stellsym", "108x32", 0.4),
        ("half_tesla", "150x60", 2),
    ],
)
@pytest.mark.parametrize("pde", ["laplace", "helmholtz", "stokes"])
def test_greens_identities_to_the_digits(sh, name, size, k, pde):
    waves = f" --wavenumber {k}+{k / 5}i" if pde == "helmholtz" else ""
    check_green(sh, f"--file {boundary(name)} --sizes {size}", pde + waves)


@pytest.mark.parametrize("name, size", [("circular_tokamak", "64x32"), ("Landreman", "160x16"), ("non_stellsym", "72x32")])
def test_greens_identities_on_grids_that_hold_fewer_digits(sh, name, size):
    """These grids do not resolve the sources' field to 9 digits. The values are off by 2.0e-9, 1.2e-9
    and 1.8e-9 at 12 digits too, so no rule can do better. They must give 7 digits, and refuse 9."""
    sweep = f"convergence --problem green --side interior --file {boundary(name)} --sizes {size} --digits"
    assert all(row["error"] < 1e-7 for row in records(sh(f"{sweep} 7")))
    done = sh(f"{sweep} 9", status=1)
    value, flux = records(done)
    assert value["error"] < 3e-9 and flux["error"] < 1e-7 and "value has 8" in done.err
    assert all(row["error"] < 3 * row["estimated_error"] for row in (value, flux))


def test_gauss_law_to_the_digits(sh):
    done = sh(
        f"discretize --file {boundary('W7-X')} --size 160x32 |"
        "layer-potential --kernel laplace-dlp --density 1 --digits 9"
    )
    assert np.abs(matrix(done) + 0.5).max() < 5e-10 and done.err == ""


def test_virtual_casing_against_reference_values(sh):
    done = sh(f"virtual-casing {boundary('wout_li383')} --size 48x48 --format mtx")
    field = matrix(done).reshape(48, 48, 3)
    rows = [json.loads(line) for line in (DATA / "virtual-casing.jsonl").read_text().splitlines()]
    largest = max(np.linalg.norm(row["total"]) for row in rows)
    for row in rows:
        x, y, z = field[row["j"], row["i"] % 48]
        across = (x + 1j * y) * np.exp(2j * np.pi * (row["i"] // 48) / 3)
        assert row["size"] == [144, 48] and np.abs(np.array([across.real, across.imag, z]) - row["external"]).max() < 1e-8 * largest
    assert done.err == ""


def test_the_gradient_on_li383_is_symmetric_as_far_as_its_current_is_conserved(sh):
    """The curl of either part is the field of the current's divergence, which is 0 for coils alone."""
    wout = boundary("wout_li383")
    sh(f"discretize {wout} --size 64x96 --periods auto -o g.json")
    points = nodes(sh, "g.json")[:, :3]
    np.save("b.npy", loop_field(points, 3, 1) + loop_field(points, 0.4, -0.5))
    found = matrix(sh("virtual-casing g.json --field b.npy --gradient --digits 7 --format mtx"))
    assert mismatch(found, gradient_of(lambda x: loop_field(x, 3, 1) + loop_field(x, 0.4, -0.5), points)) < 1e-7
    found = found.reshape(-1, 3, 3)
    assert mismatch(found, found.transpose(0, 2, 1)) < 1e-7

    done = sh(f"virtual-casing {wout} --size 48x48 --gradient --digits 7 --format mtx --stats")
    found = matrix(done).reshape(-1, 3, 3)
    assert abs(np.trace(found, axis1=1, axis2=2)).max() < 1e-7 * abs(found).max()
    assert mismatch(found, found.transpose(0, 2, 1)) > stats(done)["current_defect"] > 0.01

    assert "not conserved" in sh(f"virtual-casing {wout} --part plasma").err

    def field(x):
        np.save("t.npy", x)
        return matrix(sh(f"virtual-casing {wout} --targets t.npy --digits 11 --format mtx"))

    inside = points.reshape(96, 64, 3).mean(axis=0)[24:40:5]
    exact = gradient_of(field, inside, 4e-3)
    np.save("t.npy", inside)
    assert mismatch(matrix(sh(f"virtual-casing {wout} --targets t.npy --gradient --format mtx")), exact) < 1e-7
