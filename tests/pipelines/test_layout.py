import platform
import re
from pathlib import Path

import pytest
from support import ROOT, TOOLS

LAYERS = (
    "support formats zeta rules geometry kernels summation correction operators accuracy solve "
    "physics study files"
).split()


def test_folders_depend_one_way_only():
    assert sorted(path.name for path in (ROOT / "libcore").iterdir() if path.is_dir()) == sorted(
        LAYERS
    )
    for depth, layer in enumerate(LAYERS):
        for path in (ROOT / "libcore" / layer).rglob("*.*"):
            assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= set(
                LAYERS[: depth + 1]
            ), path


@pytest.mark.parametrize("layer", LAYERS)
def test_the_library_names_no_flag(layer):
    """A message takes a Setting, which the tools spell. Strings and comments both count."""
    flag = re.compile(r'(?<![\w-])--[a-z]|[\s"]-[a-z] [A-Z]+\b')
    strings_and_comments = re.compile(r'"(?:\\.|[^"\\])*"|//.*')
    assert not [
        f"{path.name}: {line.strip()}"
        for path in (ROOT / "libcore" / layer).rglob("*.*")
        for line in path.read_text().splitlines()
        if any(flag.search(text) for text in strings_and_comments.findall(line))
    ]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="elsewhere Highway finds the processor's features")
@pytest.mark.parametrize("tool", TOOLS)
def test_no_tool_loads_a_library_that_starts_slowly(sh, tool):
    loaded = sh(f"ldd $(command -v {tool})").out
    assert "libfmt" in loaded and not re.search("libhwy|libopenblas|libnetcdf|libarchive|libyaml|libhdf5", loaded)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="these are flags of x86")
def test_the_instruction_sets_are_those_that_the_kernel_reports(sh):
    flags = set(re.search(r"(?m)^flags.*", Path("/proc/cpuinfo").read_text())[0].split())
    present = [name for name, flag in [("avx512", "avx512bw"), ("avx2", "avx2")] if flag in flags]
    refusal = sh("discretize torus --size 9x9 | ZETAQUAD_SIMD=none correct-matrix --kernel laplace-slp", status=2).err
    assert re.findall("avx512|avx2|neon|scalar", refusal) == [*present, "scalar"]
