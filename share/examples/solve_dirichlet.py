"""Solves an interior Laplace problem on a torus with SciPy, from zetaquad's correction matrix.

The double layer is A = (kernel x weight, with a zero diagonal) + C, and (A - 1/2) t = u.
"""

import io
import subprocess

import numpy as np
import numpy.typing as npt
import scipy.sparse

Array = npt.NDArray[np.float64]


def run(command: str, given: bytes = b"") -> bytes:
    return subprocess.run(command.split(), input=given, stdout=subprocess.PIPE, check=True).stdout


def double_layer(targets: Array, nodes: Array) -> Array:
    """The kernel times the weight, for rows of x, y, z, nx, ny, nz, w; 0 where points coincide."""
    d = targets[:, None, :] - nodes[None, :, 0:3]
    r = np.linalg.norm(d, axis=2)
    r[r == 0] = np.inf
    values: Array = (d * nodes[:, 3:6]).sum(axis=2) / (4 * np.pi * r**3) * nodes[:, 6]
    return values


def harmonic(points: Array) -> Array:
    values: Array = np.exp(points[:, 0]) * np.cos(points[:, 1]) + points[:, 2]
    return values


def main() -> None:
    geometry = run("discretize torus --size 64x28")
    table = run("discretize --format csv", geometry)
    nodes = np.loadtxt(io.BytesIO(table), delimiter=",", skiprows=1)
    archive = run(
        "correct-matrix --kernel laplace-dlp --scheme compact --order 9 --format npz", geometry
    )
    correction = scipy.sparse.load_npz(io.BytesIO(archive))

    operator = double_layer(nodes[:, 0:3], nodes) + correction.toarray()
    density = np.linalg.solve(operator - np.eye(len(nodes)) / 2, harmonic(nodes))
    targets = np.array([[1.0, 0.0, 0.0], [0.0, -1.0, 0.05]])
    print("error:", np.abs(double_layer(targets, nodes) @ density - harmonic(targets)).max())


if __name__ == "__main__":
    main()
