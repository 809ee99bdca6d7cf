"""Modes of a shape that its grid takes for longer ones."""

import json

import numpy as np
import pytest
from support import DATA, matrix

RIPPLE = f"discretize {DATA}/input.ripple"
AT_ORIGIN = "layer-potential g.json --kernel laplace-slp --density 1 --digits 3 --targets x.txt"


def ripple_potential():
    """The single layer of 1 at the origin, by the trapezoidal rule on the formula."""
    u, v = np.meshgrid(np.arange(64) * 2 * np.pi / 64 / 72, np.arange(64) * 2 * np.pi / 64)
    r = 3 + np.cos(v) + 0.01 * np.cos(72 * u)
    area = np.hypot(r, 0.72 * np.sin(72 * u) * np.cos(v))
    return np.pi * np.mean(area / np.hypot(r, np.sin(v)))


def test_an_aliased_ripple_is_told_and_a_resolved_one_is_right(sh):
    assert ripple_potential() == pytest.approx(3.080782, abs=1e-6)
    assert "aliases modes" in sh(f"echo 0 0 0 > x.txt; {RIPPLE} --size 72x32 -o g.json").err
    assert "shape" in sh(AT_ORIGIN, status=1).err
    sh(f"{RIPPLE} --size 720x32 -o g.json")
    assert matrix(sh(AT_ORIGIN))[0, 0] == pytest.approx(ripple_potential(), rel=1e-3)


@pytest.mark.parametrize("size", [21, 55, 64, 89, 144, 233, 987])
@pytest.mark.parametrize("multiple", [1, 2, 5, 8, 13, 34, 64, 144])
def test_no_size_and_no_mode_hides(sh, size, multiple):
    """The nodes lie on a circle, which is up to twice the amplitude from the shape."""
    done = sh(f"discretize starfish --set arms={size * multiple} --set amplitude=0.01 --size {size}")
    assert 0.005 < json.loads(done.out)["uncertainty"] <= 0.02
