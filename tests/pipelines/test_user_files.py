"""Files as other programs write them are read rightly, or named in a message."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from support import DATA, matrix, mismatch, nodes, records

SLP = "layer-potential g.json --order 4 --kernel helmholtz-slp --wavenumber 1"
AT_TARGETS = "layer-potential g.json --kernel laplace-slp --density 1 --targets t"
OCTAVE = DATA / "octave"
POINTS = np.array([[3.5, 0.5, 1.5], [0.25, 2.5, 2.5]])


@pytest.fixture
def wave(sh):
    """A complex density on a circle, and its potential."""
    sh("discretize circle --size 8 -o g.json")
    values = np.round(0.3 - 0.25j + np.exp(2j * np.pi * np.arange(8) / 8), 6)
    np.save("exact.npy", values)
    return values, matrix(sh(f"{SLP} --density exact.npy"))


@pytest.fixture
def torus(sh):
    sh("discretize torus --size 24x12 -o g.json")
    return nodes(sh, "g.json")[:, :3]


def lines(pattern, values):
    sign = lambda z: "-" if z.imag < 0 else "+"
    return "".join(pattern.format(k=k, re=z.real, im=z.imag, sign=sign(z), size=abs(z.imag)) for k, z in enumerate(values))


@pytest.mark.parametrize(
    "header, pattern",
    [
        ("", "  ( {re} , {im} )\n"),
        ("", "({re},{im})"),
        ("", "{re} {sign} {size}im\n"),
        ("", "  {re} {sign} {size}i"),
        ("", "{re}{sign}{size}*I,"),
        ("", "({re}+{im}j)\n"),
        ("# s_re s_im\n", "{re} {im}\n"),
        ("Im(u);Re(u)\n", "{im};{re}\n"),
        ("node,u.real,u.imag\n", "{k},{re},{im}\n"),
        ("index u\n", "{k} {re} {sign} {size}i\n"),
    ],
)
def test_spellings_of_complex_numbers(sh, wave, header, pattern):
    done = sh(f"{SLP} --density -", header + lines(pattern, wave[0]))
    assert mismatch(matrix(done), wave[1]) < 1e-15 and done.err == ""


@pytest.mark.parametrize("writer", ["numpy", "series", "frame", "bare", "fortran"])
def test_what_the_programs_write(sh, wave, writer):
    values = wave[0]
    if writer == "numpy":
        np.savetxt("d", np.c_[values.real, values.imag], header="re im")
    elif writer == "fortran":
        Path("w.f90").write_text("complex(8) :: z(8)\nread(*,*) z\nwrite(*,*) z\nend\n")
        sh("gfortran w.f90 -o w; ./w > d", lines("({re},{im})\n", values))
    else:
        (pd.DataFrame({"u": values}) if writer == "frame" else pd.Series(values)).to_csv("d", index=writer != "bare")
    assert mismatch(matrix(sh(f"{SLP} --density d")), wave[1]) < 1e-15


@pytest.mark.parametrize("name", ["column.csv", "row.txt", "saved.txt", "disp.txt", "num2str.txt"])
def test_densities_from_octave(sh, wave, name):
    done = sh(f"{SLP} --density {OCTAVE}/density-{name}")
    assert mismatch(matrix(done), wave[1]) < 1e-15 and done.err == ""


@pytest.mark.parametrize("name", ["array.json", "rows.csv"])
def test_points_from_octave(sh, name):
    u, v = (angle.ravel() for angle in np.meshgrid(np.arange(8) * np.pi / 4, np.arange(6) * np.pi / 3))
    exact = np.c_[(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)]
    assert mismatch(nodes(sh, f"{OCTAVE}/points-{name} --grid 8x6")[:, :3], exact) < 1e-15


def test_what_octave_writes_for_itself_is_refused_by_line(refused, wave):
    refused(f"{SLP} --density {OCTAVE}/density-mat2str.txt", "line 1")
    refused(f"{SLP} --density {OCTAVE}/density-wrapped.txt", "line 5")
    refused(f"discretize {OCTAVE}/points-saved.txt --grid 8x6", "line 6")


def test_an_index_is_no_part_of_the_data(sh, refused, wave):
    command = "solve-bvp g.json --pde helmholtz --wavenumber 1 --bc dirichlet --order 4 --data -"
    exact = sh(command, lines("{re}\n", wave[0])).out
    assert sh(command, "node,u\n" + lines("{k},{re}\n", wave[0])).out == exact
    bare = sh(command, lines("{k} {re}\n", wave[0]))
    assert bare.out == exact and "counts the rows" in bare.err
    assert "real and imaginary" in sh(command, "a,b\n" + lines("{re},{im}\n", wave[0])).err
    refused(command, "size and a phase", "abs,arg\n" + lines("{re},{im}\n", wave[0]))
    refused(command, "sort them", "node,u\n" + "".join(lines("{k},{re}\n", wave[0]).splitlines(True)[::-1]))


def test_a_file_wins_over_a_constant(sh, wave):
    Path("J").write_text(lines("({re},{im})\n", wave[0]))
    assert mismatch(matrix(sh(f"{SLP} --density J")), wave[1]) < 1e-15


LAYOUTS = {
    "grid": lambda grid: np.save("d", grid),
    "grid by rows": lambda grid: np.save("d", grid.transpose(1, 0, 2)),
    "components first": lambda grid: np.save("d", np.asfortranarray(grid.transpose(2, 0, 1))),
    "columns": lambda grid: np.savetxt("d.npy", grid.transpose(2, 1, 0).reshape(3, -1)),
    "wrapped": lambda grid: np.savetxt("d.npy", grid.transpose(1, 0, 2).reshape(-1, 8)),
    "ragged": lambda grid: Path("d.npy").write_text("".join(f"{x}{' ' if k % 5 < 4 else chr(10)}" for k, x in enumerate(grid.T.ravel()))),
    "json": lambda grid: Path("d.npy").write_text(json.dumps(grid.tolist())),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_grids_of_vectors_in_any_layout(sh, torus, layout):
    np.save("exact.npy", torus)
    LAYOUTS[layout](torus.reshape(12, 24, 3).transpose(1, 0, 2))
    command = "layer-potential g.json --kernel stokes-slp --order 3 --density"
    assert sh(f"{command} d.npy").out == sh(f"{command} exact.npy").out
    assert mismatch(nodes(sh, "d.npy" + " --grid 24x12" * (layout not in ("grid", "json")))[:, :3], torus) == 0


def test_scalars_on_a_grid(sh, torus):
    command = "layer-potential g.json --kernel laplace-slp --order 3 --density d"
    np.savetxt("d", torus[:, 0])
    exact = sh(command).out
    for table in torus[:, 0].reshape(12, 24), torus[:, 0].reshape(12, 24).T:
        np.savetxt("d", table, delimiter=",")
        assert sh(command).out == exact
    np.savetxt("d", torus[:, 0].reshape(12, 24).T.ravel())
    assert "look transposed" in sh(command).err
    sh("discretize torus --size 12x12 -o g.json")
    np.savetxt("d", np.ones((12, 12)))
    assert "first index is taken as u" in sh(command).err


def test_a_vector_on_one_long_line(sh):
    sh("discretize circle --size 30000 -o g.json")
    np.savetxt("d", np.ones((1, 30000)))
    done = sh("layer-potential g.json --kernel laplace-dlp --density d --targets - --order 8", "0 0\n")
    assert mismatch(matrix(done), [[-1]]) < 1e-12


def test_curves_as_rows_or_complex_numbers(sh):
    z = np.exp(2j * np.pi * np.arange(16) / 16) + 0.1
    np.savetxt("rows", [z.real, z.imag])
    np.savetxt("complex", z)
    pd.DataFrame(np.c_[z.real, z.imag]).to_csv("frame", index=False)
    np.savetxt("polar", np.c_[abs(z), np.degrees(np.angle(z))], header="r theta[deg]")
    for name in ("rows", "complex", "frame", "polar"):
        assert mismatch(nodes(sh, name)[:, :2], np.c_[z.real, z.imag]) < 1e-15


@pytest.mark.parametrize(
    "text, words",
    [
        ("R,phi,Z\n" + "".join(f"{np.hypot(x, y)},{np.arctan2(y, x)},{z}\n" for x, y, z in POINTS), ""),
        ("Z [m],Y [m],X [m]\n1.5,0.5,3.5\n2.5,2.5,0.25\n", ""),
        (pd.DataFrame(POINTS).to_csv(), ""),
        (pd.DataFrame(POINTS, columns=list("xyz")).assign(label="a").to_csv(), "'label' are not read"),
        ("a,b,c\n3.5,0.5,1.5\n0.25,2.5,2.5\n", "'a,b,c' names no x and y"),
        ("My targets\n3.5 0.5 1.5\n0.25 2.5 2.5\n", "skipped as a title"),
        ("1 3.5 0.5 1.5\n2 0.25 2.5 2.5\n", "counts the rows"),
        ("3.5 0.25 9 9 9 9 9\n0.5 2.5 9 9 9 9 9\n1.5 2.5 9 9 9 9 9\n", ""),
    ],
)
def test_targets(sh, torus, text, words):
    np.savetxt("t", POINTS)
    exact = matrix(sh(AT_TARGETS))
    Path("t").write_text(text)
    done = sh(AT_TARGETS)
    assert mismatch(matrix(done)[:2], exact) < 1e-9 and (words in done.err if words else done.err == "")


def test_targets_that_may_be_meant_otherwise(sh, refused, torus):
    for text, words in (pd.DataFrame(POINTS).to_csv(index=False), "if it is a header"), ("3.5 4 5 6 7 8\n" * 3, "transpose"):
        Path("t").write_text(text)
        assert words in sh(AT_TARGETS).err
    for text, words in [
        ("r,theta,phi\n3,1,1.5\n", "'r,theta,phi' contradicts"),
        ("********** ********** **********\n3.5 0.5 1.5\n", "line 1"),
        ("NA,NA,NA\n3.5,0.5,1.5\n", "line 1"),
        ("3.5 0.5 1.5\n0.25 2.5\n", "line 2"),
    ]:
        Path("t").write_text(text)
        refused(AT_TARGETS, words)


def test_npz_as_a_correction(sh, refused, torus):
    sh("correct-matrix g.json --kernel laplace-dlp -o C.npz; correct-matrix g.json --kernel laplace-dlp -o C.mtx")
    scipy.sparse.save_npz("small.npz", scipy.sparse.load_npz("C.npz"))
    command = "layer-potential g.json --kernel laplace-dlp --density 1 --correction"
    assert sh(f"{command} C.npz").out == sh(f"{command} small.npz").out == sh(f"{command} C.mtx").out
    assert "--order has no effect" in sh(f"{command} C.mtx --order 9").err and sh(f"{command} C.mtx --order 4").err == ""
    refused(f"{command} -", "truncated", Path("C.npz").read_bytes()[:-30])
    refused(f"{command.replace('laplace-dlp', 'stokes-dlp')} C.npz", "is not 864 x 864")


def namelist(more="", settings="MPOL=4 NTOR=2"):
    return f"&INDATA\n NFP=3 {settings}\n RBC(0,0)=3 RBC(0,1)=1 ZBS(0,1)=1\n{more}\n/\n"


HELICAL = " RBC(1,1)=0.3 ZBS(1,1)=-0.3"
ROUND, TWISTED = 6 * np.pi**2, 6 * np.pi**2 * 0.91


@pytest.mark.parametrize(
    "text, volume, words",
    [
        (namelist(" MGRID_FILE = data/mgrid.nc LFREEB=F\n" + HELICAL), TWISTED, ""),
        (namelist(" NS_ARRAY=16\n#" + HELICAL), ROUND, ""),
        (namelist(" RBC(1:,1)=0.3 ZBS(1:,1)=-0.3"), TWISTED, ""),
        (namelist(" NITER=100 RAC=3", "RBC=0 ZBS=0"), ROUND, ""),
        (namelist(" LFREEB=T MGRID_FILE='NONE'"), ROUND, ""),
        (namelist(" LFREEB=T MGRID_FILE='mgrid.nc'"), ROUND, "wout file"),
        (namelist(HELICAL, "MPOL=4"), TWISTED, "--truncate"),
        (namelist(" RCB(1,1)=0.3"), ROUND, "line 4: 'rcb'"),
        (namelist(" NS_ARRAY=16 stray"), ROUND, "line 4: 'stray'"),
        (namelist() + HELICAL, ROUND, "line 6"),
    ],
)
def test_namelists(sh, text, volume, words):
    done = sh("discretize --size 48x16 --info", text)
    assert records(done)[0]["volume"] == pytest.approx(volume, rel=1e-13)
    assert words in done.err if words else done.err == ""


def test_namelists_that_cannot_be_read(sh, refused):
    for more in " NS_ARRAY=16\n RBC(1,1) 0.3", " NS_ARRAY=16\n LASYM T", "\n PMASS_TYPE='power\n RBC(1,1)=0.3 PIOTA_TYPE='x'":
        refused("discretize", "line 5", namelist(more))
    done = sh("discretize --size 48x16 --info --truncate", namelist(HELICAL, "MPOL=4"))
    assert records(done)[0]["volume"] == pytest.approx(ROUND, rel=1e-13) and done.err == ""
    focus = "#bmn bNfp nbf\n2, 3, 0\n#\n# n m\n0, 0, 3, 0, 0, 0\n0, 1, 1, 0, 0, 1\n"
    assert records(sh("discretize --size 48x16 --info", focus))[0]["volume"] == pytest.approx(ROUND, rel=1e-13)


def test_faults_survive_resampling(sh, refused):
    side = np.arange(-5, 5) / 5
    np.savetxt("square", np.r_[np.c_[side, 0 * side - 1], np.c_[0 * side + 1, side], np.c_[-side, 0 * side + 1], np.c_[0 * side - 1, -side]])
    Path("ripple").write_text("&INDATA NFP=18 NTOR=4 RBC(0,0)=3 RBC(0,1)=1 ZBS(0,1)=1 RBC(4,0)=.01 /\n")
    for command in "square --size 400", "ripple --size 72x32", "<(discretize ripple --size 300x32) --size 72x32":
        assert "not resolved" in sh(f"discretize --file {command} -o g.json").err
        [info] = records(sh("discretize g.json --info"))
        assert not info["resolved"] and info["digits"] < 6
        assert "not resolved" in sh("layer-potential g.json --kernel laplace-dlp --density 1").err
        refused("layer-potential g.json -q --kernel laplace-dlp --density 1 --digits 6", "resolve the shape", status=1)
    assert sh("discretize ripple --size 300x16 --info").err == ""


def test_info_says_what_the_tools_reach(sh):
    t = np.arange(64) * np.pi / 32
    np.savetxt("p", np.round(np.c_[2 * np.cos(t), np.sin(t)], 7))
    digits = records(sh("discretize p --info"))[0]["digits"]
    command = "layer-potential p --kernel laplace-dlp --density 1 --digits"
    assert np.abs(matrix(sh(f"{command} {digits - 1}")) + 0.5).max() < 0.5 * 10.0 ** (1 - digits)
    sh(f"{command} {digits + 1}", status=1)


def test_a_boundary_of_very_many_modes(sh):
    rows = "".join(f"RBC(-150:149,{m})=300*1e-14 ZBS(-150:149,{m})=300*1e-14\n" for m in range(2, 302))
    [info] = records(sh("discretize -q --info", namelist(rows)))
    assert info["volume"] == pytest.approx(ROUND, rel=1e-8)


@pytest.mark.parametrize(
    "command, words, status",
    [
        ("correct-matrix g.json --kernel laplace-slp --order 4 -o C.npy", "written as mtx", 0),
        ("layer-potential g.json --kernel laplace-slp --density 1 -o u.mat", "written as mtx", 0),
        ("discretize g.json --format csv -o g.vts", "written as csv", 0),
        ("discretize g.json --truncate", "--truncate has no effect", 0),
        ("layer-potential g.json --kernel laplace-slp --density 1 --order 4 --adaptive", "--adaptive has no effect", 0),
        ("layer-potential g.json --kernal laplace-slp", "did you mean --kernel?", 2),
        ("layer-potential g.json --kernel laplace_slp --density 1", "did you mean laplace-slp?", 2),
        ("discretize shpere --size 100", "did you mean sphere?", 2),
        ("printf '1 2\\n3 \\xff\\x1b\\xc3\\n' | discretize", "'???'", 2),
        ("head -c 100 /dev/zero | discretize", "is binary", 2),
    ],
)
def test_flags_endings_and_messages(sh, wave, command, words, status):
    assert words in sh(command, status=status).stderr.decode()


def test_one_transposed_field_on_one_body_is_named(sh, torus):
    sh("discretize g.json --move 5,0,0 -o h.json; discretize --join g.json h.json -o both.json")
    good, bad = torus[:, 0], torus[:, 0].reshape(12, 24).T.ravel()
    np.save("d.npy", np.c_[np.r_[good, good], np.r_[good, good], np.r_[good, bad]])
    warned = sh("layer-potential both.json --kernel laplace-slp --order 3 --density d.npy").err
    assert "d.npy, field 3, body 1: the data are rough, and look transposed" in warned
