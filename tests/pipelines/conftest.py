import os
import subprocess

import pytest

pytest.register_assert_rewrite("support")
from support import BUILD

# tests/CMakeLists.txt has CTest report this status as a skip.
ALL_SKIPPED = 77


def pytest_sessionfinish(session, exitstatus):
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if exitstatus == 0 and "skipped" in outcomes and "passed" not in outcomes:
        session.exitstatus = ALL_SKIPPED


@pytest.fixture
def sh(tmp_path, monkeypatch):
    """Runs a bash command in an empty folder, with the tools on the PATH, and checks its status."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{BUILD / 'bin'}:{os.environ['PATH']}")
    monkeypatch.setenv("PARALLEL_HOME", str(tmp_path.parent))
    monkeypatch.setenv("PARALLEL", "--will-cite")

    def run(command, stdin="", status=0):
        given = stdin if isinstance(stdin, bytes) else stdin.encode()
        done = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", command], input=given, capture_output=True
        )
        done.out = done.stdout.decode(errors="replace")
        done.err = done.stderr.decode(errors="replace")
        assert done.returncode == status, f"{command}\n{done.err}"
        return done

    return run


@pytest.fixture
def refused(sh):
    """Checks that a command fails with one error line that holds some words."""

    def check(command, words, stdin="", status=2):
        errors = [
            line
            for line in sh(command, stdin, status).err.splitlines()
            if ": warning: " not in line
        ]
        assert len(errors) == 1 and ": error: " in errors[0], errors
        assert all(part in errors[0] for part in ([words] if isinstance(words, str) else words)), errors

    return check
