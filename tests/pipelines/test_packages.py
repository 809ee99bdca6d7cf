"""The tools work from an installed copy, a tarball and a .deb, away from the checkout."""

import re
from pathlib import Path

import pytest
from support import BUILD, TOOLS, matrix

UNPACK = {
    "install": f'cmake --install {BUILD} --prefix "$PWD/a prefix"',
    "tarball": f"cpack --config {BUILD}/CPackConfig.cmake -G TGZ -B .; tar xf *.tar.gz; mv zetaquad-*/ 'a prefix'",
    "deb": f"cpack --config {BUILD}/CPackConfig.cmake -G DEB -B .; dpkg-deb -f *.deb Depends | grep libfmt;"
    "dpkg-deb -x *.deb root; mv root/usr 'a prefix'",
}


@pytest.mark.parametrize("kind", UNPACK)
def test_the_main_job_runs(sh, monkeypatch, kind):
    sh(UNPACK[kind])
    prefix = Path("a prefix").resolve()
    monkeypatch.setenv("PATH", f"{prefix / 'bin'}:/usr/bin:/bin")
    assert sh("command -v discretize").out.startswith(str(prefix))
    found = matrix(
        sh("discretize torus --size 64x32 | correct-matrix --kernel laplace-dlp --order 7")
    )
    assert found.nnz == 64 * 32 * 140
    assert sh("convergence stokes-curve --quick --check").out
    for tool in TOOLS:
        assert (prefix / f"share/man/man1/{tool}.1").exists()
    assert (prefix / "share/man/man7/zetaquad.7").exists() and (
        prefix / "share/doc/zetaquad/method/zeta.md"
    ).exists()
    for guide in (prefix / "share/doc/zetaquad").rglob("*.md"):
        for link in re.findall(r"\]\((?!http)([^)#]+)", guide.read_text()):
            assert (guide.parent / link).exists(), link

    def complete(tool, word, previous):
        script = f"source '{prefix}/share/bash-completion/completions/{tool}'; _zetaquad {tool} '{word}' {previous}"
        return sh(f"set +e; {script}; echo ${{COMPREPLY[@]}}").out.split()

    assert complete("correct-matrix", "--sch", "correct-matrix") == ["--scheme"]
    assert complete("correct-matrix", "c", "--scheme") == ["compact"]
    assert complete("discretize", "wob", "discretize") == ["wobbly-torus"]
    assert complete("convergence", "tab", "convergence") == ["table1"]
    refusal = sh("discretize torus --size 9x9 | correct-matrix --kernel none", status=2).err
    kernels = refusal.split("choose from ")[1].strip().split(", ")
    assert "maxwell-efie" in kernels and complete("convergence", "", "--kernel") == kernels
