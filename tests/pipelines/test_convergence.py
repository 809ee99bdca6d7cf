import json
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import BUILD, DATA, ROOT, records

EXPERIMENTS = sorted(path.stem for path in (ROOT / "share/experiments").glob("*.json"))
SWEEP = "convergence --problem green --shape starfish --orders 4,8 --sizes 200,400"


def finer_rows(done):
    return [row for row in records(done) if row["observed_order"] is not None]


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_experiment_shows_its_orders_in_quick_form(sh, name):
    done = sh(f"convergence {name} --quick --check")
    rows = finer_rows(done)
    assert rows and "checked nothing" not in done.err
    if name.endswith("-curve"):
        # The Stokes double layer is smooth on a curve, so it has no rate.
        assert all(row["error"] > row["floor"] for row in rows if row["quantity"] != "stokes-dlp")


@pytest.mark.parametrize(
    "experiment",
    [
        "laplace-curve --sizes 200,500",
        "helmholtz-curve --sizes 250,500",
        "stokes-curve --sizes 200,500",
    ],
)
def test_the_figures_on_curves_reach_round_off_and_check_says_so(sh, experiment):
    done = sh(f"convergence {experiment} --check")
    rows = finer_rows(done)
    assert rows and all(row["error"] < row["floor"] for row in rows)
    assert "warning: --check checked nothing" in done.err


PATCH = "--problem self --shape quartic-patch"
WAVES = "--pde helmholtz --wavenumber"
STARFISH = "--problem green --shape starfish --orders 4,8,12 --sizes 180,220"
CIRCLE = f"--problem green --shape circle {WAVES} 25 --sizes 150,160"


# Short waves hold the errors of high orders above round-off. On a curve those orders come within
# 15% of their rate before round-off ends the series.
@pytest.mark.parametrize(
    "flags, series, slack",
    [
        (f"{PATCH} --schemes unified,compact --orders 3,5,7 --sizes 57x57,65x65", 24, 0.3),
        (f"{PATCH} --schemes unified,compact --orders 9 --sizes 57x57,65x65", 8, 0.5),
        (f"{PATCH} {WAVES} 5+i --schemes unified,compact --orders 3,5 --sizes 65x65,81x81", 16, 0.3),
        (f"{PATCH} {WAVES} 40 --orders 7,9,11,13 --sizes 81x81,97x97", 16, 0.7),
        (f"{PATCH} {WAVES} 40 --schemes compact --orders 7 --sizes 81x81,97x97", 4, 0.3),
        (f"{PATCH} {WAVES} 80 --schemes compact --orders 9,11,13 --sizes 65x65,81x81", 12, 0.3),
        ("--problem self --shape wobbly-torus --schemes compact --orders 11 --sizes 160x80,180x90", 4, 1),
        (STARFISH, 6, 1),
        (f"{STARFISH} --pde stokes", 9, 1.5),
        (f"{CIRCLE} --orders 8,16", 4, 1.2),
        (f"{CIRCLE} --orders 24", 2, 0.15 * 24),
        (f"{CIRCLE} --orders 32", 2, 0.15 * 32),
    ],
)
def test_observed_orders_are_nominal_above_round_off(sh, flags, series, slack):
    rows = finer_rows(sh(f"convergence {flags}"))
    assert len(rows) == series
    for row in rows:
        assert row["error"] > row["floor"] and row["observed_order"] > row["order"] - slack, row


@pytest.mark.parametrize("scheme", ["unified", "compact"])
def test_the_highest_orders_reach_round_off_on_the_patch(sh, scheme):
    rows = records(
        sh(f"convergence quartic-patch --schemes {scheme} --orders 9,11,13 --sizes 193x193")
    )
    assert len(rows) == 8 * 3 and all(row["error"] < row["floor"] for row in rows)


def test_green_measures_all_nodes_or_says_that_it_does_not(sh):
    command = "convergence --problem green --shape wobbly-torus --orders 3"
    done = sh(f"{command} --sizes 260x130 --tolerance 1e-6")
    assert done.err == "" and [row["stride"] for row in records(done)] == [1, 1]
    sampled = sh(f"{command} --sizes 260x130 --stride 97")
    assert sampled.err == "" and [row["stride"] for row in records(sampled)] == [97, 97]
    assert all(a["error"] > b["error"] for a, b in zip(records(done), records(sampled)))
    direct = sh(f"{command} --sizes 260x130 --summation direct")
    assert "--stride 1" in direct.err and [row["stride"] for row in records(direct)] == [3, 3]


@pytest.mark.parametrize("kernel", ["stokes", "stokes-dlp", "stokes-slp,stokes-dlp-pressure"])
def test_a_kernel_stands_for_its_pde(sh, kernel):
    command = "convergence --problem green --shape ellipse --sizes 100"
    by_kernel, by_pde = sh(f"{command} --kernel {kernel}"), sh(f"{command} --pde stokes")
    assert by_kernel.err == "" and len(records(by_pde)) == 3
    assert [row["error"] for row in records(by_kernel)] == [row["error"] for row in records(by_pde)]


def test_rows_have_the_documented_fields(sh):
    first, _, second, _ = records(
        sh("convergence --problem green --shape wobbly-torus --sizes 160x80,320x160")
    )
    assert (
        list(first)[:10]
        == "problem quantity scheme order size nodes h error observed_order seconds".split()
    )
    assert first["size"] == [160, 80] and first["observed_order"] is None
    assert [first["error"], second["error"]] == pytest.approx([5.9e-5, 3.0e-6], rel=0.05)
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
        ({"orders": [3, 2.5]}, "field 'orders'"),
        ({"stride": 2}, "--stride has no meaning"),
        ({"problem": "green", "kernel": "power"}, "no PDE"),
    ],
)
def test_bad_experiments(refused, change, words):
    experiment = {"problem": "self", "shape": "quartic-patch", "sizes": [[33, 33]]}
    refused("convergence -", words, json.dumps(experiment | change))


@pytest.mark.parametrize("locale", ["-u LANG -u LC_ALL -u LC_CTYPE", "LC_ALL=C"])
def test_a_plot_is_quiet_without_a_locale(sh, locale):
    done = sh(f"env {locale} convergence stokes-curve --quick --plot orders.png")
    assert done.err == "" and Path("orders.png").read_bytes().startswith(b"\x89PNG")
