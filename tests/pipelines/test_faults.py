"""What every tool does at the edges: usage, terminals, signals and failed writes."""

import json
import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import TOOLS

WRITE = "discretize torus --size 64x32 | correct-matrix --kernel laplace-dlp"


@pytest.mark.parametrize("tool", TOOLS)
def test_common_flags(sh, refused, tool):
    assert sh(f"{tool} --version").out.startswith(f"{tool} (zetaquad) ")
    assert "\nExamples:\n" in sh(f"{tool} --help").out
    refused(f"{tool} --nonsense", "--nonsense")
    refused(f"{tool} --threads 0", "--threads")
    refused(f"{tool} --threads 1 --threads 2", "more than once")


@pytest.mark.parametrize("command", TOOLS + ["epstein -s 1", "correct-matrix --kernel laplace-slp"])
def test_a_tool_does_not_wait_on_a_terminal(sh, command):
    leader, terminal = pty.openpty()
    done = subprocess.run(
        command.split(), stdin=terminal, capture_output=True, text=True, timeout=60
    )
    os.close(leader)
    os.close(terminal)
    assert done.returncode == 2 and done.stderr.startswith("Usage:")


def test_progress_on_a_terminal_shows_the_residual(sh):
    sh("discretize torus --size 200x100 -o g.json")
    leader, terminal = pty.openpty()
    command = "solve-bvp g.json --pde helmholtz --wavenumber 20 --bc neumann --plane-wave 1,0,0 --max-iterations 500"
    with subprocess.Popen(command.split(), stdout=subprocess.DEVNULL, stderr=terminal) as tool:
        os.close(terminal)
        shown = b""
        while b"residual" not in shown:
            shown += os.read(leader, 1000)
        tool.terminate()
    os.close(leader)
    assert b"GMRES [" in shown


def test_stats(sh):
    stats = json.loads(sh(f"{WRITE} --stats --threads 1").err)
    assert (
        min(stats["read_seconds"], stats["compute_seconds"], stats["write_seconds"]) > 0
        and stats["threads"] == 1
    )


def test_a_closed_pipe_ends_a_tool_quietly(sh):
    done = sh(f"set +o pipefail; trap '' PIPE; {WRITE} | head -n 1")
    assert done.err == "" and done.out.startswith("%%MatrixMarket")


def test_a_failed_write_leaves_the_older_file(sh, refused):
    refused(f"{WRITE} -o /dev/full", "No space left", status=1)
    refused(f"{WRITE} -o missing/C.mtx", "missing/C.mtx", status=1)
    Path("C.mtx").write_text("older")
    refused(f"ulimit -f 100; {WRITE} -o C.mtx", "cannot write C.mtx", status=1)
    refused("epstein -s 1 -o C.mtx", "line 2", "1 0 1\n1 1 1\n")
    assert os.listdir() == ["C.mtx"] and Path("C.mtx").read_text() == "older"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_nothing_behind(sh, number):
    Path("out").write_text("older")
    with subprocess.Popen(
        ["epstein", "-s", "1", "-o", "out"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as tool:
        tool.stdin.write(b'{"E": 1, "F": 0, "G": 1}\n')
        tool.stdin.flush()
        while sum(path.stat().st_size for path in Path().iterdir()) == len("older"):
            assert tool.poll() is None
            time.sleep(0.01)
        tool.send_signal(number)
        assert tool.wait() == -number
    assert os.listdir() == ["out"] and Path("out").read_text() == "older"


def test_devices_pipes_and_links(sh):
    exact = sh(WRITE).out
    assert sh(f"{WRITE} -o /dev/stdout").out == exact
    assert sh(f"echo first > log; {WRITE} -o /dev/stdout >> log; cat log").out == "first\n" + exact
    assert sh(f"mkfifo pipe; {WRITE} -o pipe & cat pipe; wait").out == exact
    sh(f"touch real; chmod 640 real; ln -s real link; {WRITE} -o link")
    assert Path("link").is_symlink() and Path("real").read_text() == exact
    assert Path("real").stat().st_mode & 0o777 == 0o640 and Path("pipe").is_fifo()


@pytest.mark.parametrize(
    "text, words",
    [
        ('{"points": [[1, 0],\n[0, NaN]]}', "line 2"),
        ('{"points": [[1, 0],\n[0, 1e999]]}', "line 2"),
        ('{"points": [[1, 0],\n[0, 1', "truncated"),
        ('{"size": [2, 3], "points": [[1, 0, 0]]}', "too small"),
        ('{"format": "zetaquad-geometry", "version": 7}', "version 7"),
        ("", "empty"),
    ],
)
def test_bad_geometry_names_the_place(refused, text, words):
    refused("correct-matrix --kernel laplace-slp", words, text)
