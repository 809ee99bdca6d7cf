"""The built-in stellarator, whose ridges are as sharp as W7-X's."""

import numpy as np
import pytest
from support import check_gauss_law, matrix, mismatch, nodes, records


def grid_of(sh, nu, nv):
    """The columns of nodes(), indexed by v and then u."""
    sh(f"discretize stellarator --size {nu}x{nv} -o g.json")
    return nodes(sh, "g.json").reshape(nv, nu, -1)


def test_it_has_five_field_periods(sh):
    x, y, z = grid_of(sh, 160, 32)[..., :3].T
    plane = x + 1j * y
    assert mismatch(np.roll(plane, -32, axis=0), plane * np.exp(2j * np.pi / 5)) < 1e-14
    assert mismatch(np.roll(z, -32, axis=0), z) < 1e-14
    assert mismatch(np.roll(z, -16, axis=0), z) > 0.1


def test_no_cross_section_crosses_itself_or_the_axis(sh):
    x, y, z = grid_of(sh, 320, 128)[:, :64, :3].T
    assert np.hypot(x, y).min() > 3
    for corners in np.hypot(x, y) + 1j * z:
        edges = np.roll(corners, -1) - corners
        side = (edges.conj()[:, None] * (corners - corners[:, None])).imag
        straddles = side * np.roll(side, -1, axis=1) < -1e-20
        assert not (straddles & straddles.T).any()


def test_160x32_resolves_the_points_and_the_vector_area(sh):
    [info] = records(sh("discretize stellarator --size 160x32 --info"))
    assert info["resolved"]
    table = grid_of(sh, 320, 64)
    u, v = np.meshgrid(np.fft.fftfreq(320, 1 / 320), np.fft.fftfreq(64, 1 / 64))
    beyond = (abs(u) >= 80) | (abs(v) >= 16)
    for field in table[..., :3], table[..., 3:6] * table[..., 6:7]:
        spectrum = abs(np.fft.fft2(field, axes=(0, 1)))
        assert spectrum[beyond].max() < 1e-14 * spectrum.max()


def test_periods_must_be_whole(refused):
    refused("discretize stellarator --size 160x32 --set periods=2.5", "whole number of periods")


@pytest.mark.parametrize(
    "scheme, figures",
    [
        ("unified", [4.3e-2, 3.1e-5, 2.4e-1, 2.5e-6, 1.3e4, 2.9e-7, 4.3e-2, 2.9e-7]),
        ("compact", [4.4e-2, 5.4e-6, 5.0e-2, 3.9e-8, 2.6, 2.7e-11, 4.4e-2, 2.7e-11]),
    ],
)
def test_gauss_law_on_the_ridges(sh, scheme, figures):
    sh("discretize stellarator --size 640x64 -o g.json")
    check_gauss_law(sh, "g.json", scheme, figures)


@pytest.mark.parametrize("digits", [11, 12])
def test_gauss_law_to_the_most_digits(sh, digits):
    sh("discretize stellarator --size 32x32 --periods auto -o g.json")
    done = sh(f"layer-potential g.json --kernel laplace-dlp --density 1 --digits {digits}")
    assert mismatch(matrix(done), np.full((1024, 1), -0.5)) < 10.0**-digits and done.err == ""
