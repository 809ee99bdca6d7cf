"""A sweep that stops keeps its finished rows, and a rerun goes on from them."""

import re
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import mismatch, records

SWEEP = "cross-sections g.json --pde helmholtz --material 1.5+0.1i --plane-wave w --digits 8"
SHORT = f"{SWEEP} --wavelength 2:3:4"


@pytest.fixture(autouse=True)
def rod(sh, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(Path.cwd()))
    sh("discretize ellipse --size 48 -o g.json; printf '0\n1\n' > w")


def failed(sh, command):
    """The first wavelength is solved, and then its row cannot be printed."""
    done = sh(f"{command} > /dev/full", status=1)
    return re.search(r"error: cannot write.*add --resume (\S+)\n", done.err)[1]


def test_an_interrupted_run_names_its_rows(sh):
    command = f"{SWEEP} --wavelength 2:3:100000 -o rows.jsonl"
    with subprocess.Popen(command.split(), stderr=subprocess.PIPE, text=True) as run:
        while run.poll() is None and not (Path("rows.jsonl.partial").exists() and Path("rows.jsonl.partial").stat().st_size):
            time.sleep(0.01)
        run.send_signal(signal.SIGTERM)
        assert "--resume rows.jsonl.partial" in run.stderr.read()
    assert run.returncode == -signal.SIGTERM and not Path("rows.jsonl").exists()
    assert "1 of the 2 wavenumbers are taken from rows.jsonl.partial" in sh(f"{SWEEP} --wavelength 2,5 -o rows.jsonl").err


def test_a_rerun_takes_the_kept_rows_and_solves_the_rest(sh):
    wanted = records(sh(SHORT))
    kept = Path(failed(sh, SHORT))
    kept.write_text(re.sub(r'("numbers":\[[^,]*,[^,]*,)[^,]*', r"\g<1>7", kept.read_text()) + '\n{"resume":"waven')
    done = sh(f"{SHORT} --resume {kept}")
    assert "1 of the 4" in done.err and "damaged" in done.err
    rows = records(done)
    assert [row["absorption"] == 7 for row in rows] == [True] * 2 + [False] * 6
    assert [list(row) for row in rows] == [list(row) for row in wanted]
    assert mismatch([row["extinction"] for row in rows], [row["extinction"] for row in wanted]) < 1e-8
    assert sorted(path.name for path in Path().iterdir()) == ["g.json", "w"]


@pytest.mark.parametrize("old, new", [("0.1i", "0.2i"), ("--digits 8", "--digits 9"), ("-wave w", "-wave 0"), ("2:3", "2.1:3.1")])
def test_rows_of_other_settings_are_not_taken_and_not_lost(sh, old, new):
    kept = failed(sh, SHORT)
    assert "0 of the 4" in sh(f"{SHORT.replace(old, new)} --resume {kept}").err
    assert "1 of the 4" in sh(f"{SHORT} --resume {kept}").err


def test_a_kept_row_that_missed_its_digits_still_fails(sh):
    sweep = "cross-sections g.json --pde helmholtz --bc neumann --wavenumber 1e-7,1 --plane-wave 0 --digits 10"
    wanted = sh(sweep, status=1).err
    assert "in row 1" in wanted and sh(f"{sweep} --resume {failed(sh, sweep)}", status=1).err.endswith(wanted)


def test_no_other_file_is_touched(sh, refused):
    before = Path("g.json").read_text()
    refused(f"{SHORT} --resume g.json", "not from an unfinished run")
    refused(f"{SHORT} --resume rows -o ./rows", "two files")
    assert "cannot go on" in sh(f"{SHORT} --resume nowhere/kept").err
    sh(f"({SWEEP} --wavelength 2:3:100000 || true) | head -n 1")
    assert Path("g.json").read_text() == before and sorted(path.name for path in Path().iterdir()) == ["g.json", "w"]
