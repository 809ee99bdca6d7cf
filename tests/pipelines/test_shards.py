import io
from pathlib import Path

import numpy as np
import pytest
from support import mismatch

COMMAND = "correct-matrix -q g.json --kernel maxwell-mfie --wavenumber 2 --order 3"


@pytest.fixture
def shards(sh):
    sh("discretize quartic-patch --size 13x11 -o g.json")
    sh(f"parallel {COMMAND} --shard {{}}/3 -o part{{}}.mtx ::: 1 2 3")


@pytest.mark.parametrize("kind", ["mtx", "npz", "petsc"])
def test_merged_shards_equal_a_single_run(sh, shards, kind):
    merged = sh(f"correct-matrix --merge part3.mtx part1.mtx part2.mtx --format {kind}")
    assert merged.stdout == sh(f"{COMMAND} --format {kind}").stdout


def test_more_shards_than_nodes_and_dense_rows(sh):
    command = "correct-matrix -q g.json --kernel laplace-slp --order 2 --full"
    sh(
        f"discretize -q circle --size 5 -o g.json; parallel {command} --shard {{}}/7 -o p{{}}.mtx ::: 1 2 3 4 5 6 7"
    )
    assert sh("correct-matrix --merge p?.mtx").out == sh(command).out


@pytest.mark.parametrize(
    "damage, words",
    [
        ("rm part2.mtx", "shard 2/3 is missing"),
        ("cp part2.mtx part4.mtx", "repeated"),
        ("truncate -s -3 part2.mtx", "truncated"),
        ("sed -i '$d' part2.mtx", "truncated"),
        (f"{COMMAND} --adaptive --shard 2/3 -o part2.mtx", "does not match"),
        (f"{COMMAND} --shard 2/4 -o part2.mtx", "does not match"),
        (
            f"discretize quartic-patch --size 13x11 --set seed=2 -o g.json; {COMMAND} --shard 2/3 -o part2.mtx",
            "geometry",
        ),
        (f"{COMMAND} -o part2.mtx", "not a shard"),
    ],
)
def test_bad_shards(sh, refused, shards, damage, words):
    sh(damage)
    refused("correct-matrix --merge part?.mtx -o C.mtx", words)
    assert not Path("C.mtx").exists()


@pytest.mark.parametrize("flags", ["--order 8", "--digits 9", "--targets t.txt"])
def test_shards_of_potentials(sh, refused, flags):
    sh("discretize --join <(discretize starfish --size 150) <(discretize circle --size 40 --move 4,0) -o g.json")
    sh("seq 0 9 | awk '{ print $1 / 2, 0.1 }' > t.txt")
    command = f"layer-potential g.json --kernel stokes-slp {flags} --density"
    sh(f"for k in 1 2 3; do {command} 1,2 --shard $k/3 -o part$k; done; {command} 1,3 --shard 3/3 -o other")
    merged, single = (
        np.genfromtxt(io.StringIO(sh(f"{each} --format csv").out), delimiter=",", names=True)
        for each in ("layer-potential --merge part3 part1 part2", f"{command} 1,2")
    )
    assert merged.dtype == single.dtype
    assert mismatch(merged.tolist(), single.tolist()) <= (0 if "order" in flags else 1e-9)
    refused("layer-potential --merge part1 part2 other", "does not match")
    refused("head -c -5 part3 > cut; layer-potential --merge part1 part2 cut", "truncated")
