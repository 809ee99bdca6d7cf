import json
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import BUILD, DATA, ROOT, records

EXPERIMENTS = sorted(path.stem for path in (ROOT / "share/experiments").glob("*.json"))
SWEEP = "convergence --problem green --shape starfish --orders 4,8 --sizes 200,400"


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_experiment_shows_its_orders_in_quick_form(sh, name):
    assert records(sh(f"convergence {name} --quick --check"))


@pytest.mark.parametrize("scheme", ["unified", "compact"])
def test_orders_on_the_patch_are_nominal_until_round_off(sh, scheme):
    rows = records(
        sh(
            f"convergence quartic-patch --schemes {scheme} --orders 3,5,7,9,11,13 --sizes 129x129,193x193"
        )
    )
    finer = [row for row in rows if row["size"] == [193, 193]]
    assert len(finer) == 8 * 6
    for row in finer:
        assert row["error"] < row["floor"] or row["observed_order"] > row["order"] - 0.7, row


def test_rows_have_the_documented_fields(sh):
    first, _, second, _ = records(
        sh("convergence --problem green --shape wobbly-torus --sizes 160x80,320x160")
    )
    assert (
        list(first)[:10]
        == "problem quantity scheme order size nodes h error observed_order seconds".split()
    )
    assert first["size"] == [160, 80] and first["observed_order"] is None
    assert [first["error"], second["error"]] == pytest.approx([3.0e-5, 1.7e-6], rel=0.05)
    assert sh(f"{SWEEP} --format table").out.split()[:3] == ["quantity", "scheme", "order"]
    assert len(sh(f"{SWEEP} --format csv").out.splitlines()) == 9


def test_sources_are_placed_inside_any_shape(sh):
    rows = records(
        sh(
            f"convergence --problem green --file {DATA / 'input.spellings'} --schemes compact --orders 9 --sizes 40000"
        )
    )
    rows += records(
        sh(
            "convergence --problem green --shape ellipse --set a=3e-6 --set b=1e-6 --pde stokes --sizes 400"
        )
    )
    assert max(row["error"] for row in rows) < 1e-7


def test_check_fails_on_grids_that_are_too_coarse(sh):
    done = sh(
        "convergence --problem green --shape starfish --orders 32 --sizes 50,60 --check", status=1
    )
    assert "falls short" in done.err and len(records(done)) == 4


def test_jobs_under_parallel_equal_a_single_run(sh, refused):
    def timeless(done):
        return [
            {key: value for key, value in row.items() if key != "seconds"} for row in records(done)
        ]

    sweep = SWEEP + " --name " + shlex.quote("it's; $(touch ran) `touch ran` {}")
    sh(f"{sweep} --jobs | tac | parallel > rows.jsonl")
    assert timeless(sh("convergence --collect rows.jsonl --check")) == timeless(sh(sweep))
    assert not Path("ran").exists()
    refused("head -n 7 rows.jsonl | convergence --collect", "missing")
    refused("convergence --collect rows.jsonl rows.jsonl", "repeated")
    refused("head -c -20 rows.jsonl | convergence --collect", "truncated")
    sh(f"{SWEEP} --case 1 -o other.jsonl")
    refused("convergence --collect rows.jsonl other.jsonl", "does not match")


def test_plots_hold_text_as_text(sh):
    title = "a_b `touch ran` \" @x <&> '; system('touch ran') \\"
    sh(f"{SWEEP} --title {shlex.quote(title)} --name {shlex.quote(title)} --plot 'a b.svg'")
    texts = "".join(ElementTree.parse("a b.svg").getroot().itertext())
    assert 'a_b `touch ran` " @x <&>' in texts and "order 8" in texts and "nominal slope" in texts
    assert not Path("ran").exists()
    sh(f"{SWEEP} --plot p.png")
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_a_missing_gnuplot_is_reported_before_the_sweep(sh):
    done = sh(f"PATH={BUILD / 'bin'} {SWEEP} --plot p.svg", status=2)
    assert "gnuplot" in done.err and done.out == "" and not list(Path().iterdir())


@pytest.mark.parametrize(
    "change, words",
    [
        ({"version": 2}, "version 2"),
        ({"order": 3}, "'order'"),
        ({"sizes": ["64x64"]}, "odd sizes"),
        ({"studies": [{}, {}]}, "name"),
    ],
)
def test_bad_experiments(refused, change, words):
    experiment = {"problem": "self", "shape": "quartic-patch", "sizes": [[33, 33]]}
    refused("convergence -", words, json.dumps(experiment | change))
