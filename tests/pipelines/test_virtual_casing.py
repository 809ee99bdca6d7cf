"""virtual-casing, and the equilibria that it and discretize read."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import special
from scipy.io import netcdf_file
from support import drawn, matrix, mismatch, nodes, records, stats


def loop_field(points, radius, height=0.0):
    """Of a circular current about the z axis."""
    rho, z = np.hypot(points[:, 0], points[:, 1]), points[:, 2] - height
    far, near = (radius + rho) ** 2 + z**2, (radius - rho) ** 2 + z**2
    k, e = special.ellipkm1(near / far), special.ellipe(1 - near / far)
    radial = z / rho**2 * ((radius**2 + rho**2 + z**2) / near * e - k)
    return np.c_[radial * points[:, 0], radial * points[:, 1], (radius**2 - rho**2 - z**2) / near * e + k] / np.sqrt(far)[:, None]


def helical_field(points):
    """Of a closed wire that follows the built-in stellarator's axis."""
    u = np.arange(1000) * 2 * np.pi / 1000
    r, dr = 4.49 + 0.48 * np.cos(5 * u), -2.4 * np.sin(5 * u)
    z, dz = 0.46 * np.sin(5 * u), 2.3 * np.cos(5 * u)
    wire = np.c_[r * np.cos(u), r * np.sin(u), z]
    step = np.c_[dr * np.cos(u) - r * np.sin(u), dr * np.sin(u) + r * np.cos(u), dz] * np.pi / 1000
    field = np.zeros_like(points)
    for point, tangent in zip(wire, step):
        d = points - point
        field += np.cross(tangent, d) / ((d * d).sum(1) ** 1.5)[:, None]
    return field


def coil_field(points):
    x, y = points[:, :2].T
    return loop_field(points, 7, 2) + 20 * np.c_[-y, x, 0 * x] / (x**2 + y**2)[:, None]


def table(done):
    return np.loadtxt(io.StringIO(done.out), delimiter=",", skiprows=1, ndmin=2)


def test_a_wire_inside_and_coils_outside_are_told_apart(sh, refused):
    sh("discretize stellarator --size 128x144 --periods auto -o g.json")
    grid = nodes(sh, "g.json")
    points, normals = grid[:, :3], grid[:, 3:6]
    total = helical_field(points) + coil_field(points)
    np.save("b.npy", total)
    allowed = 1e-9 * np.abs(total).max()
    command = "virtual-casing g.json --field b.npy --digits 9"
    done = sh(command)
    assert done.out.startswith("x,y,z,bx,by,bz,bn\n") and done.err == ""
    assert np.abs(table(done) - np.c_[points, coil_field(points), (coil_field(points) * normals).sum(1)]).max() < allowed
    heights = np.resize([0, 1e-9, 1e-5, 1e-2], 32)[:, None]
    for part, side, exact in ("external", -1, coil_field), ("plasma", 1, helical_field):
        targets = points[::577] + side * heights * normals[::577]
        np.save("t.npy", targets)
        assert np.abs(table(sh(f"{command} --part {part} --targets t.npy"))[:, 3:] - exact(targets)).max() < allowed
    refused(f"{command} --targets t.npy", "only --part plasma")


def gradient_of(field, points, step=2e-3):
    """By differences of order 8."""
    weights = {1: 4 / 5, 2: -1 / 5, 3: 4 / 105, 4: -1 / 280}
    slopes = [sum(w * (field(points + n * step * e) - field(points - n * step * e)) for n, w in weights.items()) for e in np.eye(3)]
    return np.stack(slopes, axis=2).reshape(-1, 9) / step


def test_the_gradient_is_that_of_the_coils_or_of_the_wire(sh):
    sh("discretize stellarator --size 128x144 --periods auto -o g.json")
    points, normals = np.split(nodes(sh, "g.json")[:, :6], 2, axis=1)
    np.save("b.npy", helical_field(points) + coil_field(points))
    command = "virtual-casing g.json --field b.npy --gradient --digits 7"
    done, exact = sh(f"{command} --stats"), gradient_of(coil_field, points)
    assert done.out.startswith("x,y,z,dbx_dx,dbx_dy,dbx_dz,dby_dx,") and stats(done)["current_defect"] < 1e-9
    assert mismatch(table(done)[:, :3], points) < 1e-14 and mismatch(table(done)[:, 3:], exact) < 1e-7
    heights = np.resize([0, 1e-9, 1e-5, 1e-2], 32)[:, None]
    for part, side, field in ("external", -1, coil_field), ("plasma", 1, helical_field):
        targets = points[::577] + side * heights * normals[::577]
        np.save("t.npy", targets)
        assert mismatch(matrix(sh(f"{command} --part {part} --targets t.npy --format mtx")), gradient_of(field, targets)) < 1e-7


def test_the_defect_of_a_current_that_is_not_conserved_is_measured(sh):
    """R B_phi varies about the tube by a share of itself, which is no gradient's part."""
    sh("discretize torus --size 64x24 --set major=10 --set minor=1 -o g.json")
    x, y, z = nodes(sh, "g.json")[:, :3].T
    for share, turns, warns in (1e-3, 1, False), (0.05, 1, True), (0.05, 5, False), (0.3, 5, True):
        wave = 1 + share * np.cos(turns * np.arctan2(z, np.hypot(x, y) - 10))
        np.save("b.npy", np.c_[-y, x, 0 * x] * (wave / (x**2 + y**2))[:, None])
        done = sh("virtual-casing g.json --field b.npy --digits 2 --stats")
        found = stats(done)
        assert found["current_defect"] == pytest.approx(share, rel=0.35) and ("not conserved" in done.err) == warns
        assert found["distant_current_defect"] == pytest.approx(found["current_defect"] * (turns == 1), abs=1e-6)


def write_wout(path, asymmetric=False, leave_out="", **changes):
    """A rotating ellipse with the vacuum field 1 / R along phi, plus a made-up poloidal one if asymmetric."""
    m, n = np.array([0, 0, 1, 1]), np.array([0, 3, 0, 3])
    variables = {"nfp": 3, "ns": 4, "ier_flag": 0, "lasym__logical__": int(asymmetric), "xm": m, "xn": n}
    series = {"rmnc": [3, 0.1, 0.6, 0.15], "zmns": [0, 0.1, 0.6, -0.15]}
    if asymmetric:
        series |= {"rmns": [0, 0.05, 0.1, 0], "zmnc": [0.2, 0, 0, 0.05]}
    variables |= {name: np.outer([0.5, 0.7, 0.9, 1], values) for name, values in series.items()}
    m2, n2 = (each.ravel() for each in np.meshgrid(np.arange(20), 3 * np.arange(-19, 20)))
    m2, n2 = m2[(m2 > 0) | (n2 >= 0)], n2[(m2 > 0) | (n2 >= 0)]
    phi, theta = (each.ravel()[:, None] for each in np.meshgrid(np.arange(48) * np.pi / 72, np.arange(48) * np.pi / 24))
    radius = np.cos(m * theta - n * phi) @ series["rmnc"] + np.sin(m * theta - n * phi) @ series.get("rmns", [0] * 4)
    # Half way between the surfaces, so that 1.5 and -0.5 times the last two give 1.
    profile = np.array([0, 9, 1.6, 1.2])[:, None]
    for suffix, wave in [("c", np.cos)] + [("s", np.sin)] * asymmetric:
        modes = (wave(m2 * theta - n2 * phi) / radius[:, None] ** 2).mean(0) * np.where((m2 == 0) & (n2 == 0), 1, 2)
        variables |= {f"bsupvmn{suffix}": profile * modes, f"bsupumn{suffix}": profile * modes * 0.5}
    variables |= {"xm_nyq": m2, "xn_nyq": n2} | changes
    variables.pop(leave_out, None)
    with netcdf_file(path, "w") as file:
        for name, values in variables.items():
            for count in np.shape(values):
                if f"d{count}" not in file.dimensions:
                    file.createDimension(f"d{count}", count)
            file.createVariable(name, "d" if np.ndim(values) else "i", [f"d{count}" for count in np.shape(values)]).data[...] = values
    return m, n, series


def exact_wout(wout, phi, theta):
    """The points, du x dv, and the total field of write_wout(), with phi as the first index."""
    m, n, series = wout
    angle = m * theta[None, :, None] - n * phi[:, None, None]
    pair = lambda cosine, sine: (series.get(cosine, [0] * 4), series.get(sine, [0] * 4))
    value = lambda c, s: np.cos(angle) @ c + np.sin(angle) @ s
    slope = lambda c, s, rate: np.cos(angle) @ (rate * s) - np.sin(angle) @ (rate * c)
    r, z = pair("rmnc", "rmns"), pair("zmnc", "zmns")
    turn = np.exp(1j * phi)[:, None]
    vector = lambda across, up: np.stack([(across * turn).real, (across * turn).imag, up], -1)
    du, dv = vector(slope(*r, -n) + 1j * value(*r), slope(*z, -n)), vector(slope(*r, m), slope(*z, m))
    return vector(value(*r), value(*z)), np.cross(du, dv), (du + 0.5 * dv) / value(*r)[..., None] ** 2


@pytest.mark.parametrize("asymmetric", [False, True])
def test_a_wout_file_gives_its_boundary_and_its_field(sh, asymmetric):
    wout = write_wout("http:wout.nc", asymmetric)
    points, _, total = (each.transpose(1, 0, 2) for each in exact_wout(wout, np.arange(48) * np.pi / 72, np.arange(48) * np.pi / 24))
    sh("cat http:wout.nc | discretize --size 48x48 --periods auto -o g.json")
    assert mismatch(nodes(sh, "g.json")[:, :3], points.reshape(-1, 3)) < 1e-14
    np.save("b.npy", total.reshape(-1, 3))
    fine = table(sh("virtual-casing g.json --field b.npy --digits 9")).reshape(48, 48, 7)
    coarse = sh("virtual-casing http:wout.nc --size 4x3 --stats")
    error = np.abs(table(coarse) - fine[::16, ::12].reshape(-1, 7)).max() / np.abs(total).max()
    assert error < min(1e-8, 3 * stats(coarse)["estimated_error"])
    plasma = table(sh("virtual-casing http:wout.nc --size 4x3 --part plasma"))
    assert mismatch(plasma[:, 3:6] + table(coarse)[:, 3:6], total[::16, ::12].reshape(-1, 3)) < 1e-10


@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("sense", [1, -1])
def test_the_file_for_simsopt(sh, half, sense):
    wout = write_wout("wout.nc", zmns=np.outer([1] * 4, [0, 0.1, 0.6, -0.15]) * sense)
    wout[2]["zmns"] = sense * np.array(wout[2]["zmns"])
    sh(f"virtual-casing wout.nc --size 6x8 {'--half-period' * half} -o vcasing.nc")
    with netcdf_file("vcasing.nc", mmap=False) as file:
        found = {name: variable[()] for name, variable in file.variables.items()}
    phi = (np.arange(6) + 0.5) / 36 if half else np.arange(6) / 18
    for prefix in ("src", "trgt"):
        assert (found[f"{prefix}_nphi"], found[f"{prefix}_ntheta"], found["nfp"]) == (6, 8, 3)
        assert mismatch(found[f"{prefix}_phi"], phi) + mismatch(found[f"{prefix}_theta"], np.arange(8) / 8) < 1e-15
    points, normals, total = exact_wout(wout, 2 * np.pi * phi, np.arange(8) * np.pi / 4)
    assert mismatch(found["gamma"], points) < 1e-14 and mismatch(found["B_total"], total) < 1e-10
    assert mismatch(found["unit_normal"], normals / np.linalg.norm(normals, axis=2)[..., None]) < 1e-14
    assert mismatch(found["B_external_normal"], (found["B_external"] * found["unit_normal"]).sum(2)) < 1e-12
    period = table(sh("virtual-casing wout.nc --size 24x8")).reshape(8, 24, 7).transpose(1, 0, 2)[slice(1, None, 2) if half else slice(None, None, 4)]
    assert mismatch(found["B_external"], period[:6, :, 3:6]) < 1e-8
    assert mismatch(found["B_external_normal_extended"], sense * np.tile(period[..., 6], (3, 1))) < 1e-6


def test_shards_and_pictures(sh, refused):
    write_wout("wout.nc")
    command = "virtual-casing wout.nc --size 6x8"
    sh(f"for k in 1 2 3; do {command} --shard $k/3 -o part$k.mtx; done; {command} --part plasma --shard 3/3 -o other.mtx")
    assert mismatch(table(sh("virtual-casing --merge part3.mtx part1.mtx part2.mtx")), table(sh(command))) < 1e-9
    sh("virtual-casing --merge part?.mtx -o b.nc; virtual-casing --merge part?.mtx -o b.vts")
    with netcdf_file("b.nc", mmap=False) as file:
        assert mismatch(file.variables["B_external"][()].transpose(1, 0, 2).reshape(-1, 3), matrix(sh(f"{command} --format mtx"))) < 1e-9
    assert drawn("b.vts")[1].GetNumberOfPolys() == 5 * 8
    sh(f"for k in 1 2; do {command} --gradient --shard $k/2 -o g$k.mtx; done; virtual-casing --merge g?.mtx -o g.vts")
    assert mismatch(table(sh("virtual-casing --merge g?.mtx")), table(sh(f"{command} --gradient"))) < 1e-8
    assert drawn("g.vts")[0].GetPointData().GetArray("grad_bz").GetNumberOfComponents() == 3
    refused("virtual-casing --merge g?.mtx -o g.nc", "--gradient")
    refused("virtual-casing --merge part1.mtx part2.mtx other.mtx", "does not match")
    refused("virtual-casing --merge part1.mtx part2.mtx", "missing")
    refused("correct-matrix --merge part?.mtx", "merge it with that tool")


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"leave_out": "zmns"}, "zmns is missing"),
        ({"leave_out": "bsupumnc"}, "bsupumnc is missing"),
        ({"ier_flag": 4}, "failed"),
        ({"rmnc": np.full((4, 4), np.nan)}, "not finite"),
        ({"rmnc": np.ones((4, 5))}, "a column for each"),
        ({"xn": [0, 1, 0, 3]}, "not a whole number"),
    ],
)
def test_damaged_wout_files(refused, changes, words):
    write_wout("wout.nc", **changes)
    refused("virtual-casing wout.nc -o out.nc", words)
    assert not Path("out.nc").exists()


def test_other_files_are_named(refused):
    write_wout("wout.nc")
    for size in (10, 300, 5000, -9):
        refused("discretize", "truncated", Path("wout.nc").read_bytes()[:size])
    refused("layer-potential wout.nc --kernel laplace-slp --density 1", "discretize")
    write_wout("other.nc", True)
    refused("virtual-casing other.nc --half-period", "asymmetric")
    with netcdf_file("mgrid.nc", "w") as file:
        file.createVariable("nextcur", "i", ()).data[()] = 1
    refused("discretize --file mgrid.nc", "mgrid")
    refused("discretize", "coils file", "periods 3\nbegin filament\nmirror NIL\n1 0 0 1e5\n")
    refused("discretize", "HDF5", b"\x89HDF\r\n\x1a\n" + bytes(100))
    refused("discretize", ".mat", b"MATLAB 5.0 MAT-file" + bytes(200))
    refused("discretize", "simsopt", '{"@module": "simsopt._core.json", "x": -Infinity}')


SPEC = """&physicslist
 Igeometry = 3 Istellsym = 0 Nfp = 3 Mpol = 1 Ntor = 1 Lrad = 4 8
 Rbc(0,0) = 3 Rbc(1,0) = 0.1 Zbs(1,0) = 0.1 Rbc(0,1) = 0.6 Zbs(0,1) = 0.6 Rwc(0,0) = 9
 Rbc(-1,-1) = 0.15 Zbs(-1,-1) = 0.15 Rbs(1,0) = 0.05 Rbs(0,1) = 0.1 Zbc(0,0) = 0.2 Zbc(1,1) = 0.05
/
&numericlist
/
 0 0 3.0 0.0 0.0 0.0
"""
NESCIN = """------ Plasma information from VMEC ----
np     iota_edge       phip_edge       curpol
  3  0.6  -0.08
  4.9

------ Plasma Surface ----
Number of fourier modes in table
  4
Table of fourier coefficients
m,n,crc,czs,cls,crs,czc,clc
 0  0 3    0     7 0    0.2  7
 0 -1 0.1  0.1   7 0.05 0    7
 1  0 0.6  0.6   7 0.1  0    7
 1 -1 0.15 -0.15 7 0    0.05 7

------ Current Surface: Coil-Plasma separation = 0.3 -----
Number of fourier modes in table
  2
Table of fourier coefficients
m,n,crc2,czs2,crs2,czc2
 0 0 3 0 0 0
 1 0 1 1 0 0
"""


@pytest.mark.parametrize("code", ["spec", "nescin", "json"])
def test_other_codes_give_the_boundary_of_the_wout_file(sh, code):
    m, n, series = write_wout("wout.nc", True)
    entries = lambda name: [{"n": int(b) // 3, "m": int(a), "value": value} for a, b, value in zip(m, n, series[name])]
    document = {"lasym": True, "nfp": 3, "mpol": 2, "ntor": 1, "ns_array": [4], "rbc": entries("rmnc"), "zbs": entries("zmns"), "rbs": entries("rmns"), "zbc": entries("zmnc")}
    Path("boundary").write_text({"spec": SPEC, "nescin": NESCIN, "json": json.dumps(document)}[code])
    assert mismatch(nodes(sh, "boundary --size 48x16"), nodes(sh, "wout.nc --size 48x16")) < 1e-14
    assert ("--surface" in sh("discretize boundary --size 48x16").err) == (code == "nescin")


def test_what_those_files_may_also_say(sh, refused):
    [info] = records(sh("discretize --surface current --info", NESCIN))
    assert info["volume"] == pytest.approx(6 * np.pi**2, rel=1e-13)
    refused("discretize", "truncated", NESCIN[:-14])
    refused("discretize", "cylinder", SPEC.replace("Igeometry = 3", "Igeometry = 2"))
    assert "free-boundary" in sh("discretize", SPEC.replace("Nfp", "Lfreebound = 1 Nfp")).err
    assert "Istellsym" in sh("discretize", SPEC.replace("Istellsym = 0", "")).err
