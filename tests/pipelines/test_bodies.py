"""Several bodies, side by side and nested."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from support import check_green, matrix, mismatch, nodes, records, unit_vectors


def join(sh, *shapes):
    sh("discretize --join " + " ".join(f"<(discretize {shape})" for shape in shapes) + " -o g.json")
    return nodes(sh, "g.json")


def test_placing(sh):
    plain = nodes(sh, "<(discretize blob --size 16x8)")
    placed = nodes(sh, f"<(discretize blob --size 16x8 --scale 2 --rotate 1,1,1,{2 * np.pi / 3} --move 1,2,3)")
    assert mismatch(placed[:, :3], 2 * np.roll(plain[:, :3], 1, 1) + [1, 2, 3]) < 1e-15
    assert mismatch(placed[:, 3:7], np.c_[np.roll(plain[:, 3:6], 1, 1), 4 * plain[:, 6]]) < 1e-14
    assert mismatch(nodes(sh, f"<(discretize ellipse --size 8 --rotate {np.pi / 2} --move -1,0)")[0, :2], [-1, 2]) < 1e-15


def test_documents_and_results_name_the_bodies(sh):
    table = join(sh, "sphere --size 16x8", "torus --size 24x12 --move 4,0,0")
    document = json.loads(Path("g.json").read_text())
    assert document["version"] == 2 and [body.get("topology") for body in document["bodies"]] == ["sphere", None]
    assert json.loads(sh("discretize torus --size 24x12").out)["version"] == 1
    done = sh("layer-potential g.json --kernel laplace-dlp --density 1 --format csv")
    result = np.genfromtxt(io.StringIO(done.out), delimiter=",", names=True)
    assert list(result["body"]) == list(table[:, -1]) == [0] * 128 + [1] * 288
    assert np.abs(result["u"] + 0.5).max() < 5e-9
    again = sh("layer-potential g.json --kernel laplace-dlp --density -", done.out)
    assert mismatch(matrix(again), np.full((416, 1), 0.25)) < 1e-7
    command = "correct-matrix g.json --kernel laplace-dlp"
    assert sh(f"for k in 1 2 3; do {command} --shard $k/3 -o part$k; done; correct-matrix --merge part?").out == sh(command).out


@pytest.mark.parametrize(
    "shapes, words",
    [
        (["circle --size 32", "circle --size 32 --move 1,0"], "cross"),
        (["sphere --size 16x8", "sphere --size 16x8"], "cross"),
        (["sphere --size 16x8", "sphere --size 16x8 --move 0,0,1.999"], "cross"),
        (["circle --size 16 --rotate 0.2", "circle --size 16 --rotate 0.2 --move 1.9999,0"], "cross"),
        (["circle --size 32", "sphere --size 16x8"], "curves and surfaces"),
        (["torus --size 16x8 --periods 2", "sphere --size 16x8 --move 5,0,0"], "same --periods"),
    ],
)
def test_bodies_that_cannot_be_joined(refused, shapes, words):
    refused("discretize -q --join " + " ".join(f"<(discretize {shape})" for shape in shapes), words)


def test_shapes_that_wind_twice(sh, refused):
    sh("discretize torus --set minor=0.01 --size 24x32")
    t = np.arange(101) * 4 * np.pi / 101
    np.savetxt("circle.txt", np.c_[np.cos(t), np.sin(t)])
    u, v = np.meshgrid(t, np.arange(24) * np.pi / 12)
    np.savetxt("torus.txt", np.stack([(3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u), np.sin(v)], -1).reshape(-1, 3))
    refused("layer-potential circle.txt --kernel laplace-dlp --density 1", "winds twice")
    refused("discretize --file torus.txt --grid 101x24", "winds twice")


@pytest.mark.parametrize("pde", ["laplace", "helmholtz --wavenumber 1"])
def test_a_sphere_nearly_touching_a_torus(sh, pde):
    table = join(sh, "torus --size 64x32", "sphere --size 48x24 --scale 0.5 --rotate 1,0,0,0.3 --move 1,0,1.001")
    k, d = 0 if pde == "laplace" else 1, table[:, :3] - [1, 4, 3]
    r = np.linalg.norm(d, axis=1)
    u = np.exp(1j * k * r) / r
    np.save("u.npy", u)
    np.save("f.npy", u * (1j * k - 1 / r) * (d * table[:, 3:6]).sum(1) / r)
    name, *waves = pde.split(" ", 1)
    apply = lambda kernel, file: matrix(sh(f"layer-potential g.json --kernel {name}-{kernel} {''.join(waves)} --density {file} --digits 10"))[:, 0]
    assert mismatch(apply("slp", "f.npy") - apply("dlp", "u.npy"), u / 2) < 1e-9


def test_targets_in_a_narrow_gap(sh):
    join(sh, "sphere --size 24x12", "sphere --size 24x12 --move 2.001,0,0")
    heights = np.array([-1e-4, 0, 1e-9, 1e-5, 5e-4, 1e-3 - 1e-7, 1.1e-3])
    np.save("t.npy", np.c_[1 + heights, 0 * heights, 0 * heights])
    done = sh("layer-potential g.json --kernel laplace-dlp --density 1 --targets t.npy --digits 9")
    assert np.abs(matrix(done)[:, 0] - [-1, -0.5, 0, 0, 0, 0, -1]).max() < 1e-9


def test_a_fixed_rule_warns_of_near_bodies(sh):
    join(sh, "circle --size 64", "circle --size 64 --move 2.01,0")
    assert "--digits" in sh("layer-potential g.json --kernel laplace-dlp --density 1 --order 8").err


def test_the_capacitances_of_two_spheres(sh):
    table = join(sh, "sphere --size 32x16", "sphere --size 32x16 --move 3,0,0")
    beta, n = np.arccosh(1.5), np.arange(1, 60)
    own, mutual = np.sinh(beta) * np.array([(1 / np.sinh((2 * n - 1) * beta)).sum(), -(1 / np.sinh(2 * n * beta)).sum()])
    np.save("d.npy", 1 - table[:, -1])
    # The flux through a sphere about each gives its charge.
    around = nodes(sh, "<(discretize sphere --size 48x24 --scale 1.2)")
    np.save("t.npy", np.r_[around[:, :3], around[:, :3] + [3, 0, 0]])
    gradient = matrix(sh("solve-bvp g.json --pde laplace --bc dirichlet --data d.npy --targets t.npy --gradient --digits 7"))
    charges = -(gradient.reshape(2, -1, 3) * around[:, 3:6]).sum(2) @ around[:, 6] / (4 * np.pi)
    assert mismatch(charges, [own, mutual]) < 1e-7


@pytest.mark.parametrize("shape, dimension", [("circle --size 64", 2), ("sphere --size 24x12", 3)])
def test_the_annulus_and_the_shell(sh, refused, shape, dimension):
    table = join(sh, shape, f"{shape} --scale 2")
    radii = np.linspace(1, 2, 9)
    np.save("t.npy", radii[:, None] * unit_vectors(9, dimension))
    np.save("d.npy", table[:, -1])
    exact = np.log2(radii) if dimension == 2 else 2 - 2 / radii
    command = "solve-bvp g.json --pde laplace --side interior --data d.npy --targets t.npy --digits 9"
    assert mismatch(matrix(sh(f"{command} --bc dirichlet"))[:, 0], exact) < 1e-9
    refused(f"{command} --bc neumann", "incompatible")
    np.save("d.npy", np.where(table[:, -1], 0.5 / np.log(2), 1 / np.log(2)) if dimension == 2 else 2 / 4 ** table[:, -1])
    assert mismatch(matrix(sh(f"{command} --bc neumann"))[:, 0], exact - (2 / 3 if dimension == 2 else 4 / 5)) < 1e-9
    refused("solve-bvp g.json --pde laplace --bc dirichlet --data 1", "body 0 lies inside body 1")
    refused(f"{command} --bc dirichlet".replace("t.npy", "-"), "wrong side", "0.1 " * dimension)


def test_couette_flow(sh):
    table = join(sh, "circle --size 96 --scale 2", "circle --size 64")
    np.save("d.npy", table[:, -1:] * np.c_[-table[:, 1], table[:, 0]])
    targets = np.linspace(1, 2, 9)[:, None] * unit_vectors(9, 2)
    np.save("t.npy", targets)
    done = sh("solve-bvp g.json --pde stokes --bc dirichlet --side interior --data d.npy --targets t.npy --digits 9")
    assert mismatch(matrix(done), (4 / (targets**2).sum(1)[:, None] - 1) / 3 * np.c_[-targets[:, 1], targets[:, 0]]) < 1e-9


# The wavenumber is an eigenvalue of the first hole.
@pytest.mark.parametrize("side", ["exterior", "interior"])
@pytest.mark.parametrize(
    "problem",
    [
        "laplace --bc dirichlet",
        "laplace --bc neumann",
        "laplace --bc dirichlet --formulation direct",
        "laplace --bc neumann --formulation direct",
        "helmholtz --wavenumber 3.682367562681319 --bc dirichlet",
        "helmholtz --wavenumber 4.809651115391546 --bc neumann",
        "stokes --bc dirichlet",
    ],
)
def test_every_formulation_with_two_regions_and_two_holes(sh, problem, side):
    """The holes' lengths add up to that of the body around them."""
    shapes = ["circle --size 128 --scale 0.5 --move -0.6,0", "starfish --size 300 --set amplitude=0.1 --move 5,0", "ellipse --size 160 --scale 0.3 --move 0.7,0"]
    sources, targets = [[-0.6, 0.1], [5, 0.2], [0.7, 0]], [[0, 1], [1.35, 0], [3, 0], [0, 0]]
    if side == "interior":
        shapes.insert(1, "circle --size 200 --scale 1.5")
        sources[1], targets[2] = [2.7, 0], [5.2, 0.3]
    join(sh, *shapes)
    np.savetxt("s.txt", np.c_[sources, [[1, 0.3], [-0.7, 1], [0.4, 0.5]]][:, : 4 if "stokes" in problem else 3])
    np.savetxt("t.txt", targets)
    [report] = records(sh(f"solve-bvp g.json --pde {problem} --side {side} --sources s.txt --targets t.txt -o u.mtx --report /dev/stdout"))
    assert report["error"] < 1e-8 and report["iterations"] < (300 if report["formulation"] == "hypersingular" else 150)


def test_each_region_must_be_compatible(sh, refused):
    table = join(sh, "circle --size 32", "circle --size 32 --move 3,0")
    np.save("d.npy", 2 * table[:, -1] - 1)
    refused("solve-bvp g.json --pde laplace --bc neumann --side interior --data d.npy", "region inside body 0")


def test_stokes_flow_between_surfaces(sh):
    join(sh, "sphere --size 32x16 --scale 3", "sphere --size 24x12 --move 0.3,0,0")
    Path("s.txt").write_text("0.3 0 0.1 1 0.5 0\n0 9 0 0 1 1\n")
    [report] = records(sh("solve-bvp g.json --pde stokes --bc dirichlet --side interior --sources s.txt --digits 5 -o u.mtx --report /dev/stdout"))
    assert report["error"] < 1e-5


def test_a_sweep_over_nested_bodies(sh):
    join(sh, "starfish --size 100 --scale 2", "circle --size 64 --scale 0.4 --move 0.3,0")
    check_green(sh, "--file g.json --sizes 400", "laplace")


def test_the_far_field_of_a_circle(sh):
    from scipy import special

    directions, n = unit_vectors(7, 2), np.arange(-30, 31)[:, None]
    np.save("t.npy", 3 * directions)
    done = sh("discretize circle --size 96 | solve-bvp --pde helmholtz --wavenumber 5 --bc dirichlet --plane-wave 1,0 --far-field t.npy")
    terms = special.jv(n, 5) / special.hankel1(n, 5) * np.exp(1j * n * np.arctan2(directions[:, 1], directions[:, 0]))
    assert mismatch(matrix(done)[:, 0], -np.sqrt(2 / (5j * np.pi)) * terms.sum(0)) < 1e-8
