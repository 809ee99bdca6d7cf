"""What make does about missing packages, on a mock of a machine that lacks two."""

import os
from pathlib import Path

import pytest
from support import ROOT

MOCKS = {
    "dpkg-query": 'case "$4" in libhwy-dev | doctest-dev) exit 1 ;; esac; echo install ok installed',
    "apt-get": 'echo "$*" >> "$(dirname "$0")/apt.log"',
    "sudo": '"$@"',
    "cmake": "echo no hwy; exit 1",
}


@pytest.fixture
def make(sh, monkeypatch):
    for name, script in MOCKS.items():
        Path(name).write_text(f"#!/bin/sh\n{script}\n")
        Path(name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path.cwd()}:{os.environ['PATH']}")
    monkeypatch.delenv("MAKEFLAGS", raising=False)
    return lambda target: sh(f'make -C {ROOT} BUILD="$PWD/build" {target}', status=2)


def test_plain_make_names_them_and_installs_nothing(make):
    assert "Missing packages: libhwy-dev\n" in make("").err
    assert not Path("apt.log").exists()


@pytest.mark.parametrize(
    "target, missing", [("demo", "libhwy-dev"), ("test", "libhwy-dev doctest-dev")]
)
def test_the_readme_commands_install_them_and_say_which(make, target, missing):
    assert f"Installing missing packages: {missing}\n" in make(target).out
    update, install = Path("apt.log").read_text().splitlines()
    assert (
        update.startswith("update") and install.startswith("install") and install.endswith(missing)
    )
