"""Input past the stated limits is refused under a cap of 1 GB of memory."""

import pytest
from support import matrix, mismatch

CAP = "ulimit -v 1000000; export OMP_NUM_THREADS=2; "
APPLY = "layer-potential <(discretize circle --size 32) --kernel laplace-slp --density"
HUGE_NPY = (
    b"\x93NUMPY\x01\x00\x46\x00"
    + b"{'descr': '<f8', 'fortran_order': False, 'shape': (1000000000000,), }\n"
)


@pytest.mark.parametrize(
    "command, stdin, words",
    [
        ("discretize torus --size 1000000x1000000", "", "limit"),
        ("discretize circle --size 1e12", "", "limit"),
        ("discretize", '{"size": [1000000, 1000000], "points": []}', "limit"),
        ("discretize", '{"size": [7000, 7000], "points": [[0, 0, 0]]}', "needs 49000000"),
        ("discretize", '{"a": ' + "[" * 100000, "nested deeper"),
        ("discretize", "&INDATA RBC(-1000:1000,0:1000) = 1000000*1 /", "limit"),
        ("discretize", "#\n1000000000000 1 0\n#\n#\n0 0 1 0 0 0\n", "limit"),
        ("epstein -s 1", '{"a": ' * 100000, "nested deeper"),
        ("epstein -s 1", "E F G\n1 0 " + "1" * (17 << 20), "longer than the limit"),
        ("epstein -s 1", "E,F,G\n" + "1," * (7 << 20), "limit"),
        ("epstein -s 1", "{" + '"a" : 1,' * 100000, "limit"),
        (f"{APPLY} -", "%%MatrixMarket matrix array real general\n1000000000000 1\n", "limit"),
        (f"{APPLY} -", "%%MatrixMarket matrix array real general\n20000 20000\n1\n", "truncated"),
        (f"{APPLY} -", "%%MatrixMarket matrix coordinate real general\n20000 20000 0\n", "sparse"),
        (
            f"{APPLY} 1 --correction -",
            "%%MatrixMarket matrix coordinate real general\n32 32 1e12\n",
            "truncated",
        ),
        (f"{APPLY} -", HUGE_NPY, "limit"),
    ],
    ids=range(16),
)
def test_refused_quickly(refused, command, stdin, words):
    refused(CAP + command, words, stdin)


def test_running_out_of_memory_is_an_error(refused):
    refused(CAP + "discretize torus --size 7000x7000", "out of memory", status=1)


def test_the_size_of_all_bodies_is_refused_before_any_is_made(sh, refused):
    sh("discretize sphere --size 8x4 -o a.json; discretize a.json --move 3,0,0 -o b.json")
    refused(CAP + "discretize --join a.json b.json | discretize --size 8000x4000", "2 bodies")


@pytest.mark.parametrize("kibibytes", [150000, 260000, 400000])
def test_a_solve_ends_whatever_memory_is_left_for_openblas(sh, kibibytes):
    sh("discretize ellipse --size 200 -o g.json; seq 0 0.1 6 > waves.txt; echo 1 0 > far.txt")
    command = "solve-bvp g.json --pde helmholtz --bc dirichlet --wavenumber 5 --plane-wave waves.txt --far-field far.txt"
    limited = sh(f"ulimit -v {kibibytes}; timeout 60 {command} --threads 2")
    assert mismatch(matrix(limited), matrix(sh(command))) < 1e-8
    assert ("memory is too short" in limited.err) or kibibytes > 150000


def test_a_serial_openblas_is_not_shared_by_threads(sh):
    sh("echo 'int openblas_get_parallel(void) { return 0; }' | cc -shared -x c - -o libopenblas.so.0")
    sh("discretize ellipse --size 200 -o g.json; seq 0 0.1 6 > waves.txt; echo 1 0 > far.txt")
    command = "solve-bvp g.json --pde helmholtz --bc dirichlet --wavenumber 5 --plane-wave waves.txt --far-field far.txt"
    serial = sh(f"LD_LIBRARY_PATH=. {command} --threads 2")
    assert "serial build" in serial.err and mismatch(matrix(serial), matrix(sh(command))) < 1e-8
