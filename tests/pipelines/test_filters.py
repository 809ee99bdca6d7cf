import csv
import io
import json
import subprocess

import pytest
from support import DATA, matrix, mismatch, records

FORM = "--form 1.25,0.375,0.875"


@pytest.mark.parametrize(
    "name, tool, field",
    [("epstein", "epstein", "zeta"), ("line-weights", "stencil-weights", "weights")],
)
def test_reference_records_go_through(sh, name, tool, field):
    exact = [json.loads(line) for line in (DATA / f"{name}.jsonl").read_text().splitlines()]
    found = records(sh(f"jq -c 'del(.{field})' {DATA / name}.jsonl | {tool}"))
    assert len(found) == len(exact)
    for ours, theirs in zip(found, exact):
        assert ours[field] == pytest.approx(theirs[field], rel=1e-13, abs=0)


def test_terms_have_the_documented_layout(sh):
    exact = json.loads((DATA / "stencil-weights.jsonl").read_text().splitlines()[1])
    [found] = records(sh(f"stencil-weights --order 5 {FORM}"))
    for ours, theirs in zip(found["terms"], exact["terms"], strict=True):
        assert mismatch(ours.pop("weights"), theirs.pop("weights")) < 1e-12
    assert found == exact


def test_other_fields_pass_and_flags_win(sh):
    given = {"id": "a", "E": 1, "F": 0, "G": 2, "s": 9, "more": {"x": [1, None]}}
    [found] = records(sh("epstein -s 1+2i --derivatives 1 --direction 1,0,0", json.dumps(given)))
    assert found["id"] == "a" and found["more"] == given["more"] and found["s"] == [1, 2]
    assert found["directional"][1] == pytest.approx(found["partials"][1][0], rel=1e-14)


def test_later_stages_use_what_earlier_ones_computed(sh):
    plain = records(sh(f"epstein -s -1 --derivatives 2 {FORM} | wigner"))[0]["wigner"]
    assert [(entry["s"], entry["degree"]) for entry in plain] == [(-1, 0), (1, 2), (3, 4)]
    direct = records(sh(f"wigner -s 3 --degree 4 {FORM}"))[0]["wigner"][0]
    assert mismatch(plain[2]["limits"], direct["limits"]) < 1e-15
    doubled = records(
        sh(f"epstein -s -1 --derivatives 2 {FORM} | jq -c '.partials[2][] *= 2' | wigner")
    )
    assert mismatch(doubled[0]["wigner"][2]["limits"], [2 * x for x in direct["limits"]]) < 1e-15

    rule = f"wigner --order 3 {FORM} | jq -c '.wigner[0].limits = [7]' | stencil-weights"
    assert records(sh(rule))[0]["terms"][0]["weights"] == [-7]
    chained = records(sh(f"wigner --order 7 --power 3 --offset 1 {FORM} | stencil-weights"))[0]
    alone = records(sh(f"stencil-weights --order 7 --power 3 --offset 1 {FORM}"))[0]
    for ours, theirs in zip(chained["terms"], alone["terms"], strict=True):
        assert mismatch(ours["weights"], theirs["weights"]) < 1e-13


def test_partials_are_never_taken_for_another_s(sh):
    [found] = records(sh(f"epstein -s 1 --derivatives 1 {FORM} | wigner -s 5 --degree 0 | wigner"))
    for entry in found["wigner"]:
        alone = records(sh(f"wigner -s {entry['s']} --degree {entry['degree']} {FORM}"))[0][
            "wigner"
        ][0]
        assert mismatch(entry["limits"], alone["limits"]) < 1e-15


def test_a_kernel_gives_a_record_for_each_term(sh):
    found = records(sh(f"stencil-weights --kernel helmholtz-dlpn --order 3 {FORM}"))
    assert [(record["power"], record["offset"]) for record in found] == [(3, 0), (3, 2), (5, 2)]


def test_line_rules(sh):
    assert records(sh("stencil-weights --line cauchy --half-width 1"))[0]["weights"] == [
        -0.5,
        0,
        0.5,
    ]
    assert records(sh("stencil-weights --line log --order 32"))[0]["half_width"] == 15
    table = matrix(sh("stencil-weights --line power --power 2 --half-width 3 --format mtx"))
    assert (
        list(table[:, 0])
        == records(sh("stencil-weights --line power --power 2 --order 7"))[0]["weights"]
    )


def test_flat_formats_hold_the_same_weights(sh):
    exact = [
        w for term in records(sh(f"stencil-weights {FORM}"))[0]["terms"] for w in term["weights"]
    ]
    rows = list(csv.DictReader(io.StringIO(sh(f"stencil-weights {FORM} --format csv").out)))
    assert [float(row["weight"]) for row in rows] == exact
    table = matrix(sh(f"stencil-weights {FORM} --format mtx"))
    assert list(table[:, 4]) == exact and list(table[:, 2]) == [int(row["mu"]) for row in rows]


def test_text_in_csv_stays_text(sh):
    given = {"E": 1, "F": 0, "G": 1, "label": '=1+1,"x"\ny', "serial": "007"}
    printed = sh("epstein -s 1+1i --format csv", json.dumps(given)).out
    [row] = csv.DictReader(io.StringIO(printed))
    assert row["label"] == "'" + given["label"]
    [again] = records(sh("epstein", printed))
    assert again["serial"] == "007" and again["zeta"] == [
        float(row["zeta_re"]),
        float(row["zeta_im"]),
    ]


def test_a_record_is_answered_before_the_next_arrives(sh):
    with subprocess.Popen(
        ["epstein", "-s", "0"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as tool:
        for side in (1, 2):
            tool.stdin.write(b'{"E": %d, "F": 0, "G": 1}\n' % side)
            tool.stdin.flush()
            assert json.loads(tool.stdout.readline())["zeta"] == -1
        tool.stdin.close()


def test_order_and_errors_do_not_depend_on_threads(sh):
    table = "E F G\n" + "".join(f"{k} 0.5 1\n" for k in range(1, 3000))
    assert sh("epstein -s 3 --threads 1", table).out == sh("epstein -s 3 --threads 3", table).out
    assert "line 3001" in sh("epstein -s 3 --threads 3", table + "1 1 1\n" + "1 2 1\n" * 99, 2).err


@pytest.mark.parametrize(
    "command, words",
    [
        ("epstein -s 2 --form 1,0,1", "pole"),
        ("epstein -s 101 --form 1,0,1", "domain"),
        ("epstein -s nan --form 1,0,1", "finite"),
        ("epstein -s 1 --form 1,2,1", "positive definite"),
        ("epstein -s 1 --form 1,0", "--form"),
        ("epstein -s 1 --form 1,0,1 --derivatives 21", "--derivatives"),
        ("epstein -s 1 --form 1,0,1 --direction 1,0,0", "--derivatives"),
        ("epstein --form 1,0,1", "-s"),
        ("epstein -s 1", "no records"),
        ("wigner --form 1,0,1", "nothing to compute"),
        ("wigner -s 4 --degree 2 --form 1,0,1", "pole"),
        ("stencil-weights --order 15 --form 1,0,1", "--order"),
        ("stencil-weights --line power --power 1", "pole"),
        ("stencil-weights --line log --half-width -1", "--half-width"),
        ("stencil-weights --line log --format c --name 'a;b'", "identifier"),
    ],
)
def test_refusals(refused, command, words):
    refused(command, words)
