"""Maxwell scattering from conductors and dielectrics."""

import json
from pathlib import Path

import numpy as np
import pytest
from layered import Shell
from mie import Mie
from support import matrix, mismatch, unit_vectors
from test_media import join, text

WAVE = "--plane-wave 0,0,1 --polarization 1,0,0"


def solve(sh, flags):
    done = sh(f"solve-bvp g.json --pde maxwell {flags} --report r.json")
    return matrix(done), json.loads(Path("r.json").read_text())


def flags_of(sh, body):
    """Makes the geometry too."""
    join(sh, *(f"sphere --size 20x10 --scale {shell.radius}" for shell in body.shells))
    flags = f"--wavenumber {body.k} --bc {','.join(shell.bc for shell in body.shells)}"
    for name in ["index", "contrast"] if body.shells[0].bc == "transmission" else []:
        flags += f" --{name}={','.join(text(complex(getattr(shell, name))) for shell in body.shells)}"
    return flags


def targets_in(body):
    """On each shell, just beside it and well away, wherever there is a field."""
    last = body.shells[-1]
    radii = [factor * shell.radius for shell in body.shells for factor in (0.8, 1 - 1e-5, 1, 1.2)]
    radii = np.array([r for r in [*radii, 3 * body.shells[0].radius] if last.bc == "transmission" or r >= last.radius])
    np.save("t.npy", radii[:, None] * unit_vectors(len(radii)))
    return np.load("t.npy")
