"""Point sources above a substrate, against Sommerfeld's integral, images and the balance of energy."""

import json
from pathlib import Path

import numpy as np
import pytest
from substrate_forms import Substrate, mirrored
from support import mismatch
from test_media import join
from test_substrates import BEAD, DISC, listed, solved

SOUND = "--pde helmholtz --wavenumber 2"
LIGHT = "--pde maxwell --wavenumber 1"
GLASS = "--substrate transmission --substrate-index 1.5"
ABOVE = [[2, 1, 0.5], [0, 0.3, 0], [0, 0, 4]]
BOTH = [*ABOVE, [1, 0, -0.01], [0, -2, -1]]
FAR = [[0.1, 0, 1], [0.6, 0, -0.8], [0.96, 0.1, -0.28]]


@pytest.mark.parametrize(
    "shape, flags, strength, points",
    [
        (BEAD, "--pde stokes --bc dirichlet --substrate dirichlet --targets", "1 2 -1", ABOVE),
        (DISC, "--pde stokes --bc dirichlet --substrate dirichlet --viscosity 3 --targets", "1 -2", ABOVE),
        (BEAD, "--pde laplace --bc neumann --substrate transmission --substrate-contrast 3 --gradient --targets", "1", BOTH),
        (DISC, "--pde laplace --bc dirichlet --substrate neumann --targets", "1", ABOVE),
        (BEAD, f"{SOUND} --bc neumann --substrate dirichlet --targets", "1", ABOVE),
        (DISC, f"{SOUND} --bc neumann {GLASS} --substrate-contrast 0.5 --gradient --targets", "1", BOTH),
        (DISC, f"{SOUND} --bc dirichlet {GLASS} --far-field", "1", FAR),
        (BEAD, f"{LIGHT} --bc conductor {GLASS} --targets", "1 2 -1", BOTH),
        (BEAD, f"{LIGHT} --bc conductor {GLASS} --substrate-contrast 0.8 --magnetic --far-field", "1 2 -1", FAR),
    ],
)
def test_the_windowed_plane_gives_a_hidden_sources_bare_field(sh, shape, flags, strength, points):
    """The bare field comes from images or from Sommerfeld's integral, of which the solve knows nothing."""
    keep = slice(None, None, 1 + (shape == DISC))
    np.savetxt("points.txt", np.array(points)[:, keep])
    Path("source.txt").write_text(f"{' '.join(['0.4', '0.05', '1.4'][keep])} {strength}\n")
    assert sh(f"discretize {shape} | solve-bvp {flags} points.txt --sources source.txt --digits 6 --report r.json -o u.npy").err == ""
    assert json.loads(Path("r.json").read_text())["error"] < 1e-6


@pytest.mark.parametrize("index, contrast", [(1.5, 0.7), (1.2 + 0.8j, 2), (0.1 + 2j, (0.1 + 2j) ** -2)])
def test_a_source_beside_a_clear_body_has_sommerfelds_field(sh, index, contrast):
    sh("discretize sphere --scale 0.2 --move 0,0,1 -o g.json; echo '0 0 0.05 1' > source.txt")
    points = np.array([[1, 0.5, 0.02], [0, 0, 0], [1, 0, -0.01], [0, -0.3, -0.5], [0, 0, 1.1]])
    flags = f"{SOUND} --bc transmission --incident source.txt --total --substrate transmission --substrate-index {listed([index])} --substrate-contrast {listed([contrast])}"
    assert abs(solved(sh, flags, points)[:, 0] / Substrate(2, index, contrast).of_source(np.array([0, 0, 0.05]), points) - 1).max() < 1e-6


@pytest.mark.parametrize("index", [1.5, 0.43 + 2.455j])
@pytest.mark.parametrize("axis", [0, 2])
def test_a_dipole_over_a_bare_substrate_has_its_known_reflection(sh, index, axis):
    """The integrals are Chance, Prock and Silbey's, which give the decay rate. The body has the index 1."""

    def integrand(q, a, b):
        of_e, of_h = (a - b) / (a + b), (index**2 * a - b) / (index**2 * a + b)
        return -q / a * (q * q * of_h if axis == 2 else (of_e - a * a * of_h) / 2) * np.exp(0.6j * a) / (4 * np.pi)

    sh("discretize sphere --scale 0.2 --move 0,0,1 -o g.json")
    np.savetxt("source.txt", [[0, 0, 0.3, *np.eye(3)[axis]]])
    flags = f"{LIGHT} --bc transmission --incident source.txt --total --substrate transmission --substrate-index {listed([index])}"
    assert mismatch(solved(sh, flags, [[0, 0, 0.3]])[0], Substrate(1, index).integral(integrand, 0.6) * np.eye(3)[axis]) < 1e-6


def test_a_dipole_beside_a_bead_radiates_the_work_that_it_does(sh):
    """In free space that is k^2 / (6 pi). The angles are split at the critical one, where the pattern has a root."""
    sh("discretize sphere --scale 0.5 --move 0,0,0.8 -o g.json; echo '0 0 0.15 0 0 1' > source.txt")
    flags = f"{LIGHT} --bc transmission --index 2 --incident source.txt --total {GLASS}"
    places, weights = np.polynomial.legendre.leggauss(40)
    ends = np.array([[0, np.pi / 2], [np.pi / 2, np.pi - np.arcsin(1 / 1.5)], [np.pi - np.arcsin(1 / 1.5), np.pi]])
    angles = (ends[:, :1] + np.diff(ends) * (1 + np.sin(np.pi / 2 * places)) / 2).ravel()
    weights = (np.diff(ends) * np.pi / 4 * np.cos(np.pi / 2 * places) * weights).ravel() * np.sin(angles) * np.where(angles > np.pi / 2, 1.5, 1)
    far = solved(sh, flags, np.c_[np.sin(angles), 0 * angles, np.cos(angles)], "--far-field")
    work = 1 / (6 * np.pi) - solved(sh, flags, [[0, 0, 0.15]], digits=6)[0, 2].real
    assert 2 * np.pi * weights @ (abs(far) ** 2).sum(axis=1) == pytest.approx(work, rel=2e-6)


def test_a_dipole_over_a_conductor_has_an_image(sh):
    join(sh, BEAD, BEAD.replace("1.5", "-1.5"))
    flags, source = f"{LIGHT} --bc transmission --index 1.5 --incident source.txt --total", np.array([0.5, 0, 4, 1, 2, 3])
    np.savetxt("source.txt", [source, [*mirrored(source[:3]), *-mirrored(source[3:])]])
    pair = solved(sh, flags, ABOVE, digits=7)
    sh("mv b0.json g.json")
    np.savetxt("source.txt", [source])
    assert mismatch(solved(sh, f"{flags} --substrate conductor", ABOVE), pair) < 1e-6


@pytest.mark.parametrize(
    "source, flags, words",
    [
        ("3 0 0 1", f"{SOUND} --substrate neumann", "above the substrate"),
        ("3 0 1e6 1", f"{SOUND} {GLASS}", "give a plane wave"),
        ("3 0 1 1", f"{SOUND} {GLASS} --substrate-contrast -2", "negative index"),
        ("3 0 1 1", f"--pde helmholtz --wavenumber 2+1i {GLASS}", "real and positive"),
    ],
)
def test_refusals(sh, refused, source, flags, words):
    Path("source.txt").write_text(source + "\n")
    refused(f"discretize {BEAD} | solve-bvp --bc dirichlet {flags} --incident source.txt", words)
