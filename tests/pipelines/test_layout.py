import re

import pytest
from support import ROOT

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


def test_the_filters_load_no_vector_library(sh):
    assert "libhwy" in sh("ldd $(command -v correct-matrix)").out
    for tool in ("epstein", "wigner", "stencil-weights"):
        assert "libhwy" not in sh(f"ldd $(command -v {tool})").out
