"""Benchmarks solves on bodies with edges, beside another build, a T-matrix code and ADDA.

Times are processor seconds on one thread. ZETAQUAD_TMATRIX is as in symmetry.py, and ZETAQUAD_ADDA
may name ADDA's program.
"""

import os
import re
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
from digits import GOLD, cylinder, from_radii, run
from scipy.spatial import ConvexHull
from solves import Build, row
from symmetry import INDEX, LIGHT, SLANTED, Table, extinction, main, mishchenko, other_cells

# Each is our own result at three more digits, and agrees with a separate model's.
GLASS_CYLINDER = 81.7610313
GLASS_CUBE = 1.754240


def rod(build: Build, other: Build | None) -> None:
    """The other build takes one wavelength, on the same shape as a table of points."""
    row("", "seconds", "MB", "other, one", "over ours")
    build.call("discretize capsule --set radius=10 --set length=70 -o g.json")
    np.savetxt("metal.txt", np.linspace([500, 0.9, 1.9], [700, 0.13, 4.1], 100))
    own = run(build, f"{LIGHT} --spectrum metal.txt --plane-wave 1,0,0 --polarization 0,0,1 --digits 3")
    from_radii(build, (16, 48), cylinder(10, 70, 10))
    single = other_cells(other, f"cross-sections g.json {GOLD} --digits 2", own)
    row("100 wavelengths of a gold capsule", f"{own.seconds:.2f}", f"{own.megabytes:.0f}", *single)


def glass_cylinder(build: Build, _: Build | None) -> None:
    row("", "seconds", "MB", "error")
    build.call("discretize cylinder --set radius=2.5 --set height=5 -o g.json")
    for digits in 3, 4, 8:
        own = run(build, f"{LIGHT} --index {INDEX.real}+{INDEX.imag}i --wavenumber 1 {SLANTED} --digits {digits}")
        row(f"glass cylinder, {digits} digits", f"{own.seconds:.3f}", f"{own.megabytes:.0f}", f"{abs(extinction() / GLASS_CYLINDER - 1):.0e}")
    for accuracy in (1e-3, 3e-7, 1e-7) if "ZETAQUAD_TMATRIX" in os.environ else ():
        seconds, found = min(mishchenko(os.environ["ZETAQUAD_TMATRIX"], 2.5 * 1.5 ** (1 / 3), 1, -2, accuracy) for _ in range(3))
        row(f"T-matrix, asked for {accuracy:g}", f"{seconds:.3f}", "", f"{abs(found / GLASS_CYLINDER - 1):.0e}")


def glass_cube(build: Build, _: Build | None) -> None:
    row("", "seconds", "MB", "error")
    build.call("discretize box -o g.json")
    own = run(build, f"{LIGHT} --index 1.5 --wavenumber 3 --plane-wave 0,0,1 --polarization 1,0,0 --digits 4")
    row("glass cube, 4 digits", f"{own.seconds:.2f}", f"{own.megabytes:.0f}", f"{abs(extinction() / GLASS_CUBE - 1):.0e}")
    for grid in (32, 64, 128) if "ZETAQUAD_ADDA" in os.environ else ():
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        flags = f"-shape box -size 3 -m 1.5 0 -grid {grid} -int fcd -pol fcd -scat_matr none -dir adda".split()
        text = subprocess.run([os.environ["ZETAQUAD_ADDA"], *flags], capture_output=True, text=True, check=True).stdout
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        megabytes, found = (float(re.findall(rf"{name}\s*([\d.]+)", text)[-1]) for name in ("Total memory usage:", r"Cext\s*="))
        row(f"ADDA, {grid} dipoles a side", f"{seconds:.2f}", f"{megabytes:.0f}", f"{abs(found / 9 / GLASS_CUBE - 1):.0e}")


def faces(build: Build, _: Build | None) -> None:
    """Each is the hull of points on a spiral about the unit sphere, and has no symmetry."""
    row("", "seconds", "MB")
    for count in 27, 252:
        k = np.arange(count) + 0.5
        z, angle = 1 - 2 * k / count, np.pi * (3 - 5**0.5) * k
        points = np.column_stack([np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z])
        triangles = ConvexHull(points).simplices + 1
        lines = [f"v {a} {b} {c}" for a, b, c in points] + [f"f {a} {b} {c}" for a, b, c in triangles]
        Path("hull.obj").write_text("\n".join([*lines, ""]))
        build.call("discretize hull.obj -o g.json")
        own = run(build, "response-matrix g.json --kind capacitance --digits 3")
        row(f"capacitance of {len(triangles)} faces", f"{own.seconds:.2f}", f"{own.megabytes:.0f}")


TABLES: dict[str, Table] = {"rod": rod, "cylinder": glass_cylinder, "cube": glass_cube, "faces": faces}

if __name__ == "__main__":
    sys.exit(main(__doc__, TABLES))
