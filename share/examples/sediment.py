"""Lets unit spheres sink in a viscous fluid, each under a force of 1, and prints their paths.

    python3 sediment.py CENTRES STEPS TIME_STEP

CENTRES has a row x y z for each sphere. Each line of the output has the time, and then all centres.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def velocities(centres: Array, folder: Path) -> Array:
    bodies = [str(folder / f"{k}.json") for k in range(len(centres))]
    for centre, body in zip(centres, bodies):
        move = ",".join(f"{x:.17g}" for x in centre)
        subprocess.run(["discretize", "sphere", "--size", "16x8", f"--move={move}", "-o", body], check=True)
    geometry, loads, motions = (str(folder / name) for name in ("all.json", "loads.txt", "motions.npy"))
    subprocess.run(["discretize", "-q", "--join", *bodies, "-o", geometry], check=True)
    # A row for each sphere: its force, and then its torque.
    np.savetxt(loads, np.tile([0, 0, -1, 0, 0, 0], (len(centres), 1)))
    mobility = ["response-matrix", geometry, "--kind", "mobility", "--digits", "4"]
    subprocess.run([*mobility, "--apply", loads, "-o", motions], check=True)
    return np.asarray(np.load(motions).reshape(-1, 6)[:, :3])


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    centres, steps, step = np.loadtxt(sys.argv[1], ndmin=2), int(sys.argv[2]), float(sys.argv[3])
    print(0, *centres.ravel())
    with tempfile.TemporaryDirectory() as name:
        # The midpoint rule. A sphere's spin does not change its shape.
        for count in range(1, steps + 1):
            middle = centres + step / 2 * velocities(centres, Path(name))
            centres = centres + step * velocities(middle, Path(name))
            print(count * step, *centres.ravel(), flush=True)


if __name__ == "__main__":
    main()
