"""Bodies above a substrate, against images, series, Sommerfeld's integral and the balance of energy."""

import json
from pathlib import Path

import numpy as np
import pytest
from layered import Shell
from mie import Mie
from substrate_forms import Substrate, circle_drags, mirrored, sphere_capacitance, sphere_drag
from support import mismatch, nodes, records
from test_media import join
from test_responses import response

BEAD = "sphere --move 0.3,0,1.5"
DISC = "circle --move 0.3,1.5"


def solved(sh, flags, points, kind="--targets", digits=6):
    """A row for each point."""
    np.savetxt("points.txt", points)
    assert sh(f"solve-bvp g.json {flags} {kind} points.txt --digits {digits} -o u.npy").err == ""
    return np.load("u.npy").reshape(len(points), -1)


def listed(vector):
    return ",".join(str(part).strip("()").replace("j", "i") for part in vector)


@pytest.mark.parametrize("gap", [0.01, 3])
@pytest.mark.parametrize("substrate, image", [("dirichlet", 1), ("neumann", -1), ("transmission --substrate-contrast 4", 0.6)])
def test_a_spheres_capacitance_follows_its_images(sh, gap, substrate, image):
    sh(f"discretize sphere --move 2,-1,{1 + gap} -o g.json")
    exact = sphere_capacitance(gap, -image)
    assert mismatch(response(sh, "capacitance", f"--substrate {substrate} --digits 6")[0], [exact]) < 1e-6


def test_a_lying_body_of_revolution_resolves_its_gap(sh):
    """This capsule is a sphere, whose rings go about the x axis."""
    sh("discretize capsule --set radius=1 --set length=2 --rotate 0,1,0,1.5707963267948966 --move 0,0,1.01 -o g.json")
    assert mismatch(response(sh, "capacitance", "--substrate dirichlet --digits 3")[0], [sphere_capacitance(0.01, -1)]) < 1e-3


def test_two_bodies_share_one_plane(sh):
    """They have no common axis, so only the plane's own sum goes by modes."""
    shapes = ["sphere --move 0,0,1.5", "ellipsoid --move 2.5,0.5,1.3"]
    join(sh, *shapes, *(shape.replace(",1.", ",-1.") for shape in shapes))
    four = response(sh, "capacitance", "--digits 7")
    join(sh, *shapes)
    assert mismatch(response(sh, "capacitance", "--substrate dirichlet --digits 6"), four[:2, :2] - four[:2, 2:]) < 1e-6


@pytest.mark.parametrize("gap", [0.01, 0.5])
def test_a_sphere_has_brenners_drag_toward_a_wall(sh, gap):
    sh(f"discretize sphere --move 0,0,{1 + gap} -o g.json")
    exact = sphere_drag(gap)
    for kind, value in [("resistance", exact), ("mobility", 1 / exact)]:
        assert mismatch(response(sh, kind, "--substrate dirichlet --apply 0,0,1,0,0,0 --digits 6")[:, 0], value * np.eye(6)[2]) < 1e-6


@pytest.mark.parametrize("gap", [0.01, 2])
def test_a_circle_by_a_wall_has_its_closed_forms(sh, gap):
    sh(f"discretize circle --move 5,{1 + gap} -o g.json")
    alpha = np.arccosh(1 + gap)
    assert mismatch(response(sh, "capacitance", "--substrate dirichlet --digits 6")[0], [2 * np.pi / alpha]) < 1e-6
    assert abs(response(sh, "resistance", "--substrate dirichlet --digits 6") / circle_drags(gap) - np.eye(3)).max() < 1e-6


def test_a_free_sphere_lags_behind_a_shear(sh):
    """Goldman, Cox and Brenner's table has five digits, and the tractions must have no force."""
    sh(f"discretize sphere --move 0,0,{np.cosh(1)} -o g.json")
    flags = "--substrate dirichlet --flow 'z; 0; 0' --digits 5"
    motion = response(sh, "mobility", flags)[:, 0]
    assert [motion[0] / np.cosh(1), 2 * motion[4]] == pytest.approx([0.92185, 0.92368], abs=1e-4)
    traction, weights = response(sh, "mobility", f"{flags} --traction"), nodes(sh, "g.json")[:, 6]
    assert abs(weights @ traction).max() < 1e-5 * (weights @ abs(traction)).max()


@pytest.mark.parametrize("shape, flags", [("cylinder", "--contrast 5"), ("box", "")])
def test_a_polarizability_is_half_that_of_a_body_and_its_image(sh, shape, flags):
    """The image in a grounded plane has the same dipole across it."""
    join(sh, f"{shape} --move 0,0,1.3", f"{shape} --move 0,0,-1.3")
    pair = response(sh, "polarizability", f"{flags} --apply 0,0,1 --digits 4")
    sh("mv b0.json g.json")
    assert mismatch(response(sh, "polarizability", f"{flags} --substrate dirichlet --apply 0,0,1 --digits 4"), pair / 2) < 2e-4


@pytest.mark.parametrize("shape, points", [(BEAD, [[2, 1, 0.5], [0, 0, 0], [-1, 0, 4]]), (DISC, [[2, 0.5], [0, 0], [-1, 4]])])
@pytest.mark.parametrize("substrate, sign", [("dirichlet", -1), ("neumann", 1)])
def test_sound_over_an_impenetrable_plane_has_an_image(sh, shape, points, substrate, sign):
    join(sh, shape, shape.replace("1.5", "-1.5"))
    flags, wave = "--pde helmholtz --wavenumber 2 --bc neumann --total", [0.6, 0, -0.8][:: 4 - len(points[0])]
    pair = solved(sh, f"{flags} --plane-wave {listed(wave)}", np.r_[points, mirrored(points)], digits=7)
    sh("mv b0.json g.json")
    assert mismatch(solved(sh, f"{flags} --plane-wave {listed(wave)} --substrate {substrate}", points), pair[:3] + sign * pair[3:]) < 1e-6


@pytest.mark.parametrize("kind, points", [("--targets", [[2, 1, 0.5], [0, 0, 0.1], [0.3, 0.2, 1.4]]), ("--far-field", [[0, 0.6, 0.8], [0, 0, 1], [1, 0, 0]])])
@pytest.mark.parametrize("field, sign", [("", -1), ("--magnetic", 1)])
def test_light_over_a_conductor_has_an_image(sh, kind, points, field, sign):
    join(sh, BEAD, BEAD.replace("1.5", "-1.5"))
    flags = f"--pde maxwell --wavenumber 1.5 --bc transmission --index 1.5 --plane-wave 0.6,0,-0.8 --polarization 0.8,1i,0.6 {field}"
    pair = solved(sh, flags, np.r_[points, mirrored(points)], kind, digits=7)
    sh("mv b0.json g.json")
    assert mismatch(solved(sh, f"{flags} --substrate conductor", points, kind), pair[:3] + sign * mirrored(pair[3:])) < 1e-6


@pytest.mark.parametrize("index, contrast", [(1.5, 0.7), (0.6, 1), (1.2 + 0.8j, 2)])
def test_a_hidden_source_has_sommerfelds_field_on_both_sides(sh, index, contrast):
    sh("discretize sphere --size 8x24 --move 0,0,1.2 -o g.json")
    substrate, source = Substrate(2, index, contrast), np.array([0, 0, 1.1])
    np.save("data.npy", substrate.of_source(source, nodes(sh, "g.json")[:, :3]))
    points = np.array([[2, 1, 0.5], [0, 0.3, 0], [1, 0, -0.01], [0, -3, -2], [0, 0, 5]])
    flags = f"--pde helmholtz --wavenumber 2 --bc dirichlet --data data.npy --substrate transmission --substrate-index {listed([index])} --substrate-contrast {contrast}"
    assert mismatch(solved(sh, flags, points)[:, 0], substrate.of_source(source, points)) < 1e-6


@pytest.mark.parametrize("wave", ["0.6,0,-0.8", "0,0,1"])
def test_a_substrate_of_index_1_leaves_mies_sections(sh, wave):
    sh(f"discretize {BEAD} -o g.json")
    (row,) = records(sh(f"cross-sections g.json --pde maxwell --bc transmission --index 1.5+0.1i --wavenumber 1.5 --plane-wave {wave} --substrate transmission --digits 6"))
    found = [row[name] for name in ("extinction", "scattering", "absorption", "backscattering")]
    assert mismatch(found, Mie(1.5, [Shell(1, index=1.5 + 0.1j)]).sections()) < 1e-6


def test_a_gold_sphere_over_glass_absorbs_as_a_separate_model_found(sh):
    sh("discretize sphere --scale 40 --move 0,0,42 -o g.json; printf '500 1.4 1e-8\\n600 1.6 1e-8\\n' > glass.txt")
    done = sh("cross-sections g.json --pde maxwell --material 0.43+2.455i --wavelength 550 --plane-wave 0,0,-1 --substrate transmission --substrate-index glass.txt --digits 6")
    assert records(done)[0]["absorption"] == pytest.approx(4638.574, abs=0.007) and "clear" in done.err


@pytest.mark.parametrize("shape, pde, polarization", [(BEAD, "maxwell", "s"), (BEAD, "maxwell", "p"), (DISC, "helmholtz", "")])
@pytest.mark.parametrize("sine, below", [(0.5, False), (0.4, True), (0.8, True)])
def test_the_bare_waves_lose_the_extinction(sh, shape, pde, polarization, sine, below):
    """That is the optical theorem, with a term for each wave that leaves. The last is totally reflected."""
    sh(f"discretize {shape} -o g.json")
    own, other = (1.5, 1) if below else (1, 1.5)
    sign, flat = 1 if below else -1, shape == DISC
    cosine, beyond = np.sqrt(1 - sine**2), np.sqrt(1 - (own * sine / other) ** 2 + 0j)
    a, b = (cosine / own, beyond / other) if polarization == "p" else (cosine * own, beyond * other)
    leaving = [(np.array([sine, 0, -sign * cosine]), (a - b) / (a + b), own)]
    if beyond.real > 0:
        leaving.append((np.array([own * sine / other, 0, sign * beyond.real]), 2 * a / (a + b) * (own / other if polarization == "p" else 1), other))
    field = lambda direction: np.cross([0, 1, 0], direction) if polarization == "p" else np.array([1] if flat else [0, 1, 0])
    wave, keep = np.array([sine, 0, sign * cosine]), slice(None, None, 1 + flat)
    flags = f"--pde {pde} --wavenumber 1.2 --bc transmission --index 1.8+0.2i --plane-wave {listed(wave[keep])} --substrate transmission --substrate-index 1.5"
    flags += "" if flat else f" --polarization {listed(field(wave))}"
    far = solved(sh, flags, [direction[keep] for direction, _, _ in leaving], "--far-field")
    lost = 0
    for value, (direction, amplitude, index) in zip(far, leaving):
        factor = -np.sqrt(8j * np.pi / (1.2 * index)) if flat else -4j * np.pi / (1.2 * index)
        lost += index / own * (factor * np.conj(amplitude) * (field(direction) @ value)).real
    assert records(sh(f"cross-sections g.json {flags} --digits 6"))[0]["extinction"] == pytest.approx(lost, rel=3e-6)


def test_light_meets_the_conditions_across_a_magnetic_substrate(sh):
    """Far down, H is the index times the contrast times the direction's product with E."""
    sh("discretize ellipsoid --set a=0.6 --set b=0.6 --set c=0.8 --move 0,0,1 -o g.json")
    flags = "--pde maxwell --wavenumber 1 --bc conductor --plane-wave 0.8,0,0.6 --polarization 0.6,1i,-0.8"
    flags += " --substrate transmission --substrate-index 1.5 --substrate-contrast 0.8"
    points, down = [[x, 0.2, z] for z in (0, -1e-12) for x in (0, 1)], [[0, 0.6, -0.8], [0.96, 0, -0.28]]
    for field, constant in [("", 1.5**2 * 0.8), ("--magnetic", 1 / 0.8)]:
        above, below = np.split(solved(sh, f"{flags} --total {field}", points, digits=4), 2)
        assert mismatch(below * [1, 1, constant], above) < 3e-4
    electric, magnetic = (solved(sh, f"{flags} {field}", down, "--far-field", 4) for field in ("", "--magnetic"))
    assert mismatch(magnetic, 1.5 * 0.8 * np.cross(down, electric)) < 2e-4


@pytest.mark.parametrize("shape, field", [(BEAD, [1, 0, 2]), (DISC, [1, 2])])
@pytest.mark.parametrize("bc", ["dirichlet", "transmission --contrast 3"])
def test_a_potential_meets_the_conditions_across_a_dielectric(sh, shape, field, bc):
    sh(f"discretize {shape} -o g.json")
    points = np.array([[x, 0, z] for z in (0, -1e-12) for x in (0, 0.5, 3)])[:, :: 4 - len(field)]
    flags = f"--pde laplace --bc {bc} --uniform-field {listed(field)} --total --substrate transmission --substrate-contrast 4"
    assert mismatch(*np.split(solved(sh, flags, points), 2)) < 2e-6
    above, below = np.split(solved(sh, f"{flags} --gradient", points), 2)
    below[:, -1] *= 4
    assert mismatch(below, above) < 5e-6


@pytest.mark.parametrize("shape, axis", [(BEAD, "1,0,0"), (DISC, "1,0")])
def test_a_conductor_is_the_limit_of_dielectrics(sh, shape, axis):
    """A dielectric's polarizability is a series in 1 over its contrast. An insulator has an image."""
    join(sh, shape, shape.replace("1.5", "-1.5"))
    pair = response(sh, "polarizability", f"--apply {axis} --digits 7")
    sh("mv b0.json g.json")
    assert mismatch(response(sh, "polarizability", f"--substrate neumann --apply {axis} --digits 6"), pair / 2) < 1e-6
    flags = "--substrate transmission --substrate-contrast 4 --digits 6"
    low, high = (response(sh, "polarizability", f"{flags} --contrast {contrast}") for contrast in (1e4, 2e4))
    assert mismatch(response(sh, "polarizability", flags), 2 * high - low) < 4e-6


def test_a_potential_has_one_far_field_on_both_sides(sh):
    """A charge Q has the potential Q / (4 pi r), over the mean of both contrasts."""
    sh("discretize sphere --move 0,0,1.5 -o g.json")
    far = solved(sh, "--pde laplace --bc dirichlet --data 1 --substrate transmission --substrate-contrast 4", [[0.6, 0, 0.8], [0, 0, -1]], "--far-field")
    assert mismatch(far[:, 0], np.full(2, sphere_capacitance(0.5, -0.6) / (4 * np.pi * 2.5))) < 1e-6


def test_a_density_and_a_force_are_those_of_the_bodies_alone(sh):
    sh("discretize circle --size 64 --move 0,2 -o g.json")
    sh("solve-bvp g.json --pde stokes --bc dirichlet --data-formula '1; 0' --substrate dirichlet --digits 6 --report r.json -o t.npy")
    (entry,) = json.loads(Path("r.json").read_text())["forces"]
    assert np.load("t.npy").size == 128 and mismatch(entry["force"], [-4 * np.pi / np.arccosh(2), 0]) < 1e-6


SOUND = "solve-bvp --pde helmholtz --wavenumber 1 --bc dirichlet"


@pytest.mark.parametrize(
    "shape, command, words",
    [
        ("sphere --move 0,0,1", "response-matrix --kind capacitance --substrate dirichlet", "a gap of 0.01 works"),
        ("box", "response-matrix --kind capacitance --substrate dirichlet", "cross the substrate"),
        (BEAD, "response-matrix --kind mobility --substrate neumann", "only --substrate dirichlet"),
        (BEAD, "response-matrix --kind added-mass --substrate dirichlet", "only --substrate neumann"),
        (BEAD, "response-matrix --kind mobility --flow '1; 0; 0' --substrate dirichlet", "on the wall"),
        (BEAD, f"{SOUND} --plane-wave 1,0,0 --substrate neumann", "grazes"),
        (BEAD, f"{SOUND} --plane-wave 0,0,1 --substrate transmission --substrate-index 2+1i", "without loss"),
        (BEAD, f"{SOUND} --plane-wave 0,0,-1 --substrate neumann --targets below.txt", "impenetrable"),
        (BEAD, f"{SOUND} --plane-wave 0,0,-1 --substrate neumann --far-field below.txt", "direction 1"),
        (BEAD, f"{SOUND} --plane-wave 0,0,-1 --substrate neumann --substrate-index 2", "without --substrate transmission"),
        (BEAD, f"{SOUND} --plane-wave 0,0,-1 --substrate neumann --order 5", "no fixed rule"),
        (BEAD, f"{SOUND} --plane-wave 0,0,-1 --substrate conductor", "for maxwell"),
        (BEAD, "solve-bvp --pde laplace --bc neumann --uniform-field 1,0,0 --substrate dirichlet", "across"),
        (BEAD, "cross-sections --pde maxwell --bc conductor --wavenumber 1 --average --substrate conductor", "--average"),
    ],
)
def test_refusals(sh, refused, shape, command, words):
    Path("below.txt").write_text("0 0 -1\n")
    refused(f"discretize {shape} | {command}", words)
