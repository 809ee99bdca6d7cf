import io
import json
import os
from pathlib import Path

import numpy as np
import scipy.io

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ZETAQUAD_BUILD", ROOT / "build")).resolve()
DATA = ROOT / "tests/data"
TOOLS = "epstein wigner stencil-weights discretize correct-matrix layer-potential solve-bvp convergence".split()


def records(done):
    return [json.loads(line) for line in done.out.splitlines()]


def matrix(source):
    """A Matrix Market file, or a command's output, as SciPy reads it."""
    loaded = scipy.io.mmread(source if isinstance(source, str) else io.BytesIO(source.stdout))
    return loaded if isinstance(loaded, np.ndarray) else loaded.tocsr()


def nodes(sh, geometry):
    """The columns x, y, z, nx, ny, nz, w, E, F, G, or x, y, nx, ny, w of a curve."""
    return np.loadtxt(
        io.StringIO(sh(f"discretize --file {geometry} --format csv").out), delimiter=",", skiprows=1
    )


def mismatch(computed, exact):
    computed, exact = np.asarray(computed), np.asarray(exact)
    assert computed.shape == exact.shape
    return np.abs(computed - exact).max() / np.abs(exact).max()
