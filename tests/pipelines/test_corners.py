"""Curves with corners: their files, their rows, and solutions that are singular there."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import scipy.special
from support import DATA, matrix, mismatch, nodes, records, stats

REFERENCES = [json.loads(line) for line in (DATA / "polygons.jsonl").read_text().splitlines()]
SQUARE, ELL = (np.array(each["corners"]) @ [1, 1j] for each in REFERENCES)
# Far from the origin, so that nodes near it are rounded.
CORNER = 1 + 1j


def save_points(name, points, *more):
    np.savetxt(name, np.column_stack([np.real(points), np.imag(points), *more]))


def polygon(sh, corners, size, *marks, name="g.json", flags=""):
    """Returns the nodes and the normals as complex numbers, and the weights."""
    save_points("corners.txt", corners, *marks)
    assert sh(f"discretize --polygon corners.txt --size {size} {flags} -o {name}").err == ""
    table = nodes(sh, name)
    return table[:, :2] @ [1, 1j], table[:, 2:4] @ [1, 1j], table[:, 4]


def info(sh, points, *marks, flags=""):
    save_points("corners.txt", points, *marks)
    return records(sh(f"discretize --polygon corners.txt --info {flags}"))[0]


def column(done):
    return matrix(done)[:, 0]


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda each: each["shape"])
@pytest.mark.parametrize("digits", [5, 8])
def test_reference_values(sh, reference, digits):
    polygon(sh, np.array(reference["corners"]) @ [1, 1j], 100)
    save_points("way.txt", [np.exp(2j)])
    wave = "solve-bvp g.json --pde helmholtz --wavenumber 5 --plane-wave 0 --far-field way.txt --bc"
    for command, exact in [
        (f"{wave} dirichlet", complex(*reference["soft"])),
        (f"{wave} neumann", complex(*reference["hard"])),
        (f"{wave} neumann --formulation regularized", complex(*reference["hard"])),
        (f"{wave} impedance --impedance 0", complex(*reference["hard"])),
        ("response-matrix g.json --kind polarizability --contrast 10", reference["polarizability"]),
    ]:
        done = sh(f"{command} --digits {digits} --stats")
        error = abs(matrix(done)[0, 0] / exact - 1)
        # The references themselves are right to 1e-11.
        assert error < 10.0**-digits and error < stats(done)["estimated_error"] + 2e-11, command


def test_closed_forms_of_the_square(sh):
    polygon(sh, SQUARE, 100)
    conducting = math.gamma(0.25) ** 4 / (8 * math.pi**2)
    response = "response-matrix g.json --digits 10 --kind"
    assert mismatch(matrix(sh(f"{response} polarizability")), conducting * np.eye(2)) < 1e-10
    assert mismatch(matrix(sh(f"{response} added-mass"))[:2, :2], (conducting - 1) * np.eye(2)) < 1e-10


def notched(degrees, curved):
    """A polygon or a sector with a notch at CORNER, which opens along x; and its marks."""
    half = np.radians(degrees / 2)
    if curved:
        arc = np.exp(1j * np.linspace(half, 2 * np.pi - half, 61))
        return CORNER + np.r_[0, arc], np.r_[1, 1, np.zeros(59), 1]
    rim = [np.exp(1j * half), 1.2j, -1 + 0.3j, -1 - 0.6j, -1j, np.exp(-1j * half)]
    return CORNER + np.r_[0, rim], np.ones(7)


@pytest.mark.parametrize("degrees,curved", [(90, False), (20, False), (60, True)])
@pytest.mark.parametrize("k", [0, 3])
def test_singular_solutions_keep_their_digits_beside_the_corner(sh, degrees, curved, k):
    """r^power or J_power(k r), times the sine or cosine that meets the notch's own condition."""
    corners, marks = notched(degrees, curved)
    x, n, w = polygon(sh, corners, 1400, marks)
    half = np.radians(degrees / 2)
    power = np.pi / (2 * np.pi - 2 * half)
    z = x - CORNER
    r = abs(z)
    in_notch = abs(abs(np.angle(z)) - half) * r < 1e-14

    def radial(at):
        return scipy.special.jv(power, k * abs(at)) if k else abs(at) ** power

    def turn(at):
        return power * (np.angle(-at) + np.pi - half)

    slope = k * scipy.special.jvp(power, k * r) if k else power * r ** (power - 1)
    local = n * r / z
    flux = slope * np.cos(turn(z)) * local.real - power * radial(z) / r * np.sin(turn(z)) * local.imag
    flux[in_notch] = 0
    angles = half + np.array([0, 1e-9, 0.01, 0.3, 0.9]) * (2 * np.pi - 2 * half)
    targets = CORNER + np.outer([1e-6, 1e-4, 1e-2, 0.5], np.exp(1j * angles)).ravel()
    save_points("targets.txt", targets)
    t = targets - CORNER
    even, exact = radial(z) * np.cos(turn(z)), radial(t) * np.cos(turn(t))
    pde = f"helmholtz --wavenumber {k}" if k else "laplace"
    for bc, data, wanted in [
        ("dirichlet", np.where(in_notch, 0, radial(z) * np.sin(turn(z))), radial(t) * np.sin(turn(t))),
        ("neumann", flux, exact - (0 if k else even @ w / w.sum())),
        ("impedance --impedance 2", flux + 2 * (1j * k or 1) * even, exact),
    ]:
        np.save("data.npy", data)
        done = sh(
            f"solve-bvp g.json --side interior --pde {pde} --bc {bc} --data data.npy "
            "--targets targets.txt --digits 8"
        )
        assert mismatch(column(done), wanted) < 1e-8, bc


@pytest.mark.parametrize(
    "material",
    [
        "dirichlet",
        "neumann",
        "impedance --impedance 1+1i",
        "transmission --index 1.5+0.1i --contrast 5",
    ],
)
@pytest.mark.parametrize(
    "corners,point,digits",
    [
        (ELL, 2 + 1j + 1e-4 * np.exp(0.4j), 8),
        (CORNER + np.array([0, -2, -2 * np.exp(1j * np.pi / 9)]), CORNER + 1e-6 * np.exp(0.4j), 6),
    ],
    ids=["ell", "wedge"],
)
def test_reciprocity_with_a_point_beside_a_corner(sh, material, corners, point, digits):
    """A wave's scattered field at a point is the scattered far field of a source there."""
    polygon(sh, corners, 600)
    k, way = 4, np.exp(0.7j)
    save_points("point.txt", [point])
    save_points("source.txt", [point], [1])
    save_points("back.txt", [-way])
    solve = f"solve-bvp g.json --pde helmholtz --wavenumber {k} --bc {material} --digits {digits}"
    near = column(sh(f"{solve} --plane-wave 0.7 --targets point.txt"))
    far = column(sh(f"{solve} --incident source.txt --far-field back.txt"))
    assert mismatch(far, near * np.exp(1j * np.pi / 4) / np.sqrt(8 * np.pi * k)) < 2 * 10.0**-digits


@pytest.mark.parametrize("material", ["neumann", "transmission --index 1.5 --contrast 0.2"])
def test_cross_sections_obey_the_optical_theorem(sh, material):
    polygon(sh, ELL, 100)
    save_points("way.txt", [np.exp(1j)])
    wave = f"g.json --pde helmholtz --wavenumber 3 --bc {material} --plane-wave 1 --digits 8"
    forward = column(sh(f"solve-bvp {wave} --far-field way.txt"))[0]
    extinction = -(np.sqrt(8 * np.pi / 3) * np.exp(1j * np.pi / 4) * forward).real
    assert records(sh(f"cross-sections {wave}"))[0]["scattering"] == pytest.approx(extinction, rel=2e-8)


def test_stokes_responses_in_a_round_container(sh):
    polygon(sh, ELL, 100)
    sh("discretize circle --size 100 --scale 4 -o wall.json; discretize --join wall.json g.json -o both.json")
    response = "response-matrix both.json --side interior --digits 8 --kind"
    resistance, mobility = (matrix(sh(f"{response} {kind}")) for kind in ("resistance", "mobility"))
    assert mismatch(resistance @ mobility, np.eye(3)) < 2e-8 and mismatch(resistance, resistance.T) < 1e-8


@pytest.mark.parametrize("seed", range(4))
def test_random_polygons_give_their_sources_field(sh, seed):
    random = np.random.default_rng(seed)
    count = random.integers(4, 9)
    angles = 2 * np.pi * (np.arange(count) + 0.7 * random.random(count)) / count
    scale = 10.0 ** random.integers(-7, 4)
    corners = scale * (random.uniform(0.5, 2, count) * np.exp(1j * angles))[:: random.choice([1, -1])]
    polygon(sh, corners, 300)
    save_points("targets.txt", np.r_[corners * (1 + 1e-6), (corners + np.roll(corners, 1)) / 2, 3 * corners])
    for pde, bc, strength in [
        ("stokes", "dirichlet", [[1], [2]]),
        ("laplace", "dirichlet --formulation direct", [[1]]),
        (f"helmholtz --wavenumber {(3 + 1j) / scale:.17g}", "dirichlet --summation fast", [[1]]),
    ]:
        save_points("source.txt", [0.02 * scale], *strength)
        sh(
            f"solve-bvp g.json --pde {pde} --bc {bc} --sources source.txt --targets targets.txt "
            "--digits 8 --report report.json"
        )
        report = json.loads(Path("report.json").read_text())
        assert report["error"] < 1e-8 and report["scheme"] == "graded", report


def test_misses_are_told(sh, refused):
    polygon(sh, SQUARE, 200)
    save_points("corner.txt", [1 + 1j])
    wave = "solve-bvp g.json --pde helmholtz --wavenumber 2 --plane-wave 0 --targets corner.txt --digits"
    assert mismatch(column(sh(f"{wave} 8 --bc dirichlet")), [-np.exp(2j)]) < 1e-8
    refused(f"{wave} 4 --bc dirichlet --gradient", "do not settle", status=1)
    refused(f"{wave} 12 --bc neumann", "of 12 digits were reached", status=1)
    # Between -3 and -1/3 a right angle has no solution of finite energy.
    refused("response-matrix g.json --kind polarizability --contrast=-2 --digits 3", "negative contrast", status=1)
    resonant = f"--side interior --pde helmholtz --bc dirichlet --wavenumber {math.pi * math.sqrt(2)}"
    refused(f"solve-bvp g.json {resonant} --data 1 --digits 3", "resonance", status=1)
    np.save("noise.npy", 1 + 1e-3 * np.random.default_rng(1).normal(size=200))
    save_points("far.txt", [3])
    for tool in ("solve-bvp --pde laplace --bc dirichlet --data", "layer-potential --kernel laplace-slp --density"):
        refused(f"{tool} noise.npy g.json --targets far.txt --digits 8", "data are rough", status=1)
    refused("layer-potential g.json --kernel helmholtz-slp --wavenumber 500 --density 1", "times the nodes", status=1)
    assert "no digits at the nodes nearest" in sh("layer-potential g.json --kernel laplace-slp --density 1 --order 8").err


def test_the_density_is_the_charge_of_a_conductor(sh):
    """Outside the unit square, the charge density is 1 / (2 pi |f'|) for its conformal map f. At the
    middle of a side that is 1 / (2 pi sqrt(2) capacity), and at a corner it grows like r^(-1/3)."""
    x, _, w = polygon(sh, SQUARE, 4 * 201)
    command = "solve-bvp g.json --pde laplace --bc dirichlet --data 0 --net-strength 1 --formulation direct"
    charge = -column(sh(f"{command} --digits 8"))
    capacity = math.gamma(0.25) ** 2 / (4 * math.pi**1.5)
    assert x[100] == pytest.approx(0.5) and charge @ w == pytest.approx(1, abs=1e-8)
    assert charge[100] == pytest.approx(1 / (2 * math.pi * math.sqrt(2) * capacity), rel=1e-8)
    near = (x.imag == 0) & (x.real > 1e-8) & (x.real < 1e-6)
    assert np.polyfit(np.log(x.real[near]), np.log(charge[near]), 1)[0] == pytest.approx(-1 / 3, abs=1e-4)


def log_integral(corners, x):
    """The Laplace single layer of 1 on a polygon."""
    total = 0
    for a, b in zip(corners, np.roll(corners, -1)):
        for end, sign in ((b, 1), (a, -1)):
            z = (end - x) * abs(b - a) / (b - a)
            total += sign * (z.real * (np.log(abs(z)) - 1) + abs(z.imag) * np.arctan2(z.real, abs(z.imag)))
    return -total / (2 * np.pi)


@pytest.mark.parametrize("corners", [ELL, notched(20, False)[0][::-1]], ids=["ell", "notch"])
def test_the_correction_serves_a_users_own_sum_at_every_node(sh, corners):
    x, n, w = polygon(sh, corners, 900)
    sh("correct-matrix g.json --kernel laplace-slp,laplace-dlp --digits 10 -o '{kernel}.mtx'")
    d = x[:, None] - x + np.eye(len(x))
    single = -np.log(abs(d)) * w / (2 * np.pi) + matrix("laplace-slp.mtx").toarray()
    double = (n / d).real * (1 - np.eye(len(x))) * w / (2 * np.pi) + matrix("laplace-dlp.mtx").toarray()
    assert mismatch(np.sum(single, 1), log_integral(corners, x)) < 1e-10
    assert mismatch(np.sum(double, 1), np.full(len(x), -0.5)) < 1e-10
    u, flux = np.exp(x).real, (np.exp(x) * n).real
    assert mismatch(single @ flux - double @ u, u / 2) < 1e-10
    assert "scheme: graded" in Path("laplace-slp.mtx").read_text()[:400]
    potential = "layer-potential g.json --kernel laplace-slp --density 1 --digits 10"
    assert mismatch(column(sh(f"{potential} --correction laplace-slp.mtx")), log_integral(corners, x)) < 1e-10
    targets = np.r_[np.add.outer(corners, [1e-6, -1e-9j, 1e-12 + 1e-12j]).ravel(), (x[1:] + x[:-1])[::7] / 2]
    save_points("targets.txt", targets)
    assert mismatch(column(sh(f"{potential} --targets targets.txt")), log_integral(corners, targets)) < 1e-10


def test_hypersingular_rows_keep_their_digits_times_the_distance_to_a_corner(sh):
    x, n, w = polygon(sh, ELL, 900)
    done = sh("correct-matrix g.json --kernel laplace-slpn,laplace-dlpn --full -o '{kernel}.mtx'")
    assert "fewer digits toward a corner" in done.err
    u, flux = np.exp(x).real, (np.exp(x) * n).real
    error = matrix("laplace-slpn.mtx") @ flux - matrix("laplace-dlpn.mtx") @ u - flux / 2
    assert np.max(abs(error) * abs(x[:, None] - ELL).min(1)) < 1e-9 * abs(flux).max()


def test_kernels_that_are_corrected_together_or_as_a_difference(sh):
    polygon(sh, SQUARE, 200)
    kernels = ["laplace-slp", "stokes-slp", "laplace-dlpn", "helmholtz-dlp", "helmholtz-slp"]
    correct = "correct-matrix g.json -q --full --digits 4 --kernel"
    sh(f"{correct} {','.join(kernels)} --wavenumber 2 -o '{{kernel}}.mtx'")
    for kernel in kernels:
        assert mismatch(matrix(f"{kernel}.mtx").toarray(), matrix(sh(f"{correct} {kernel} --wavenumber 2")).toarray()) < 1e-14
    apart = matrix("helmholtz-slp.mtx") - matrix(sh(f"{correct} helmholtz-slp --wavenumber 3"))
    assert mismatch(matrix(sh(f"{correct} helmholtz-slp --wavenumber 2 --index 1.5")).toarray(), apart.toarray()) < 1e-12


def test_the_papers_rule_converges_on_graded_grids(sh):
    save_points("ell.txt", ELL)
    sweep = "convergence --problem dirichlet --polygon ell.txt --sizes 200,400,800"
    errors = [row["error"] for row in records(sh(f"{sweep} --orders 16"))]
    assert errors[0] > 20 * errors[1] > 400 * errors[2] > 0 and errors[2] < 1e-8


def test_tables_of_corners(sh):
    flat = np.r_[0, 0.25, 0.25, 1, 2, 2 + 1j, 1.5 + 1j, 1 + 1j, 1 + 2j, 2j, 0.1j]
    for points in (ELL, ELL[::-1], np.r_[ELL, 0], flat, np.roll(flat, 1)):
        found = info(sh, points)
        assert found["nodes"] == 6 * 128 and [found["length"], found["area"]] == pytest.approx([8, 3], rel=1e-14)
        x, n, w = polygon(sh, points, 333)
        assert len(x) == 333 and (x / n).real @ w == pytest.approx(6)
    for text in ("y,x\n1,0\n0,0\n0,2\n", "0 1\n0 0\n2 0\n", "[[0,1,0],[0,0,0],[2,0,0]]", "0 0 2\n1 0 0\n", "1i\n0\n2\n"):
        done = sh("discretize --polygon - --info", text)
        assert records(done)[0]["area"] == pytest.approx(1) and done.err == "", text
    for sides in (3, 7, 500):
        found = records(sh(f"discretize polygon --set sides={sides} --set radius=2 --size 5000 --info"))[0]
        assert found["area"] == pytest.approx(2 * sides * math.sin(2 * math.pi / sides), rel=1e-13)
    assert "the size is now 32" in sh("discretize polygon --size 10").err


def test_smooth_sides(sh):
    ends = np.r_[1, np.zeros(39), 1]
    steps = np.linspace(0, 1, 41)
    uneven = np.r_[0, steps[1:-1] + np.random.default_rng(1).uniform(-0.008, 0.008, 39), 1]
    for shares in (steps, (1 - np.cos(np.pi * steps)) / 2, uneven):
        found = info(sh, np.exp(1j * np.pi * shares), ends)
        assert found["resolved"] and [found["area"], found["length"]] == pytest.approx([np.pi / 2, np.pi + 2], rel=1e-11)
    t = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    drop = info(sh, np.roll(2 * np.sin(t / 2) - 1j * np.sin(t), 5), np.roll(t == 0, 5))
    assert drop["area"] == pytest.approx(8 / 3, rel=1e-12)
    # Too few points, or a corner that is not marked, leave the shape uncertain by more than it is off.
    for points, marks, area in [
        (np.exp(1j * np.pi * steps[::10]), [1, 0, 0, 0, 1], np.pi / 2),
        (steps + 1j * np.minimum(steps, 1 - steps), ends, 0.25),
    ]:
        found = info(sh, points, marks)
        assert not found["resolved"] and abs(found["area"] / area - 1) < 10.0 ** -found["digits"]
    done = sh("discretize --polygon corners.txt | response-matrix --kind polarizability --digits 6", status=1)
    assert "mark every corner" in done.err and "does not resolve the shape" in done.err


def test_the_geometry_keeps_its_corners(sh, refused):
    corners, marks = notched(60, True)
    polygon(sh, corners, 100, marks)
    assert sh("discretize g.json").out == Path("g.json").read_text()
    assert sh("discretize g.json --size 700").out == sh("discretize --polygon corners.txt --size 700").out
    placed = records(sh("discretize g.json --scale 2 --rotate 1 --move 1e4,0 | discretize --size 600 --info"))[0]
    assert placed["area"] == pytest.approx(4 * np.pi * 5 / 6, rel=1e-11)
    document = json.loads(Path("g.json").read_text())
    assert document["version"] == 3
    assert sh("discretize", json.dumps(document, sort_keys=True)).out == Path("g.json").read_text()
    refused("discretize", "not those that the corners", json.dumps({**document, "points": document["points"][::-1]}))
    refused("discretize", "'grading'", json.dumps({**document, "grading": [1, 2]}))
    # Earlier versions skip such a field.
    circle = json.loads(sh("discretize circle --size 20").out)
    assert sh("discretize", json.dumps({**circle, "corners": ["none"]})).out == sh("discretize circle --size 20").out


def test_bad_shapes_are_refused(sh, refused):
    for text, words in [
        ("0 0\n1 1\n1 0\n0 2\n", "cross or touch"),
        ("0 0\n2 0\n2 2\n1 0\n0 2\n", "cross or touch"),
        ("0 0\n2 0\n1 0\n1 1\n", "cusp"),
        ("0 0\n1 0\n2 0\n", "cusp"),
        ("0 0\n1 0\n1 0\n", "3 different points"),
        ("0 0\n1 0\n1 1e-12\n0 1\n", "cannot resolve"),
        ("0 0 1\n1 0 2\n0 1 5\n", "third column"),
        ("x,y,corner\n0,0,0\n1,0,0\n0,1,0\n", "marks no corner"),
    ]:
        refused("discretize --polygon -", words, text)
    t = np.linspace(0, 1, 20)
    save_points("horn.txt", np.r_[t + 1j * t**2, 1], np.r_[1, np.zeros(18), 1, 1])
    refused("discretize --polygon horn.txt", "cusp")
    refused("discretize polygon --size 100 --periods 4", "no --periods")
    refused("convergence --problem self --shape polygon --sizes 100", "share no node")
    polygon(sh, SQUARE, 100)
    for other in ("g.json --move 1,1", "g.json --move 0.5,0.5", "circle --size 30 --scale 0.51 --move 0.5,0.5"):
        refused(f"discretize {other} -o other.json; discretize --join g.json other.json", "cross or touch")
    for tool in ("discretize --size 100", "layer-potential --kernel laplace-slp --density 1"):
        assert "--polygon" in sh(tool, "0 0\n1 0\n1 1\n0 1\n").err
    assert sh("discretize starfish --size 200 --format csv | discretize").err == ""
